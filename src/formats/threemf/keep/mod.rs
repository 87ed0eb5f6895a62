//! A 3MF's own archive, with new paint codes on the triangles whose labels have changed.

mod changes;
mod copy;
mod model_text;

pub use copy::keep;
