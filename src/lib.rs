//! Facepaint: any triangle of any model can be clicked, painted and explained.
//!
//! Start with [`editor::Editor`], which holds a model, a camera and paint:
//!
//! ```
//! use facepaint::editor::{Command, Editor};
//! use facepaint::space::{PixelPos, ViewOptions};
//!
//! let mut editor = Editor::new(facepaint::formats::cube(), &ViewOptions::default())?;
//! let at = PixelPos::new(560.0, 560.0);
//! editor.apply(Command::Click(at))?;
//! assert_eq!(editor.paint().painted(), [editor.pick(at).unwrap().triangle]);
//! # Ok::<(), facepaint::Error>(())
//! ```
//!
//! The default feature `viewer` adds the window, the command line and the GPU renderer. Without it, nothing depends
//! on wgpu, winit or egui.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// The core has crate-private helpers that only the viewer calls; the full build still reports dead code.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod app;
mod course;
mod dataset;
mod error;
mod io;
mod labels;
mod learn;
mod scene;
mod select;

pub mod editor;
#[cfg(feature = "fitting")]
#[doc(hidden)]
pub mod fitting;
pub mod formats;
pub mod mesh;
pub mod paint;
pub mod pick;
pub mod raster;
pub mod space;
pub mod trace;

#[cfg(feature = "viewer")]
pub mod cli;
#[cfg(feature = "viewer")]
pub mod gpu;
#[cfg(feature = "viewer")]
mod ui;
#[cfg(feature = "viewer")]
mod window;

pub use error::{Error, Result};
pub use glam;
