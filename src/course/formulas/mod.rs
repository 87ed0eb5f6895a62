//! Each matrix of the pipeline in symbols, with what the symbols stand for and where they are in the scene.

mod camera;
mod matrix;
mod model;

pub use camera::{factors, of_stage};
pub use matrix::{MatrixFormula, Symbol};
pub use model::of_steps;
