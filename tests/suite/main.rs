//! Every integration test, in one binary so that it links once. `scripts/test` installs what they need.

mod cad_faces;
mod classes;
mod clouds;
mod copying;
mod cost;
mod export;
mod formats;
mod keep;
mod label_files;
mod label_layers;
mod layers;
mod learning;
mod objects;
mod own_labels;
mod paint;
mod paint_file;
mod palette;
mod parts;
mod pick;
mod plain_export;
mod prints;
mod saved_work;
mod space;
mod support;
mod trace;

#[cfg(feature = "viewer")]
mod cli;
#[cfg(feature = "viewer")]
mod detail;
#[cfg(feature = "viewer")]
mod docs;
#[cfg(feature = "viewer")]
mod exercises;
#[cfg(feature = "viewer")]
mod folders;
#[cfg(feature = "viewer")]
mod released;
#[cfg(feature = "viewer")]
mod renderers;
#[cfg(feature = "viewer")]
mod shader;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;
