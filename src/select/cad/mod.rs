//! The faces that a CAD program had before it made triangles of them. Start at `faces.rs`.
//!
//! Such a program puts every vertex exactly on its surface. So a face is as many connected triangles as one plane,
//! cylinder, cone, sphere or torus passes through, however smoothly it meets the next.

mod estimates;
mod evidence;
mod faces;
mod sheet;
mod surface;

pub use faces::CadFaces;
