//! The loops along which a surface might be cut, and how likely a person is to cut along each.

mod cuts;
mod loops;
pub mod thickness;
mod weights;

pub use cuts::{Cut, find_cuts, logistic};
