//! Facepaint: any triangle of any model can be clicked, painted and explained.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// The core has crate-private helpers that only the viewer calls; the full build still reports dead code.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod error;

pub mod editor;
pub mod formats;
pub mod mesh;
pub mod paint;
pub mod pick;
pub mod raster;
pub mod space;
pub mod trace;

#[cfg(feature = "viewer")]
mod app;
#[cfg(feature = "viewer")]
pub mod cli;
#[cfg(feature = "viewer")]
pub mod gpu;

pub use error::{Error, Result};
pub use glam;
