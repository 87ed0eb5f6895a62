//! Labels, their colours and their pieces: what files and paint share. Users reach these through `mesh`.

mod color;
mod field;
mod ids;
mod labelling;
mod numbers;
pub(crate) mod oklab;
mod origin;
mod palette;
pub(crate) mod pieces;
mod values;

pub use color::Color;
pub use ids::{Domain, Label, TriangleId};
pub use labelling::Labelling;
pub use origin::LabelSource;
pub use palette::{LabelInfo, Palette};

pub(crate) use color::{Rgba, encode_srgb, linear_from_rgba, rgba_from_linear, rgba_from_unit};
pub(crate) use field::Field;
pub(crate) use ids::ElementId;
pub(crate) use numbers::Numbers;
pub(crate) use oklab::{linear_from_oklab, nearest_label, oklab_from_linear};
pub(crate) use origin::Origin;
pub(crate) use pieces::{Cut, DEEPEST_SPLIT, MOST_PIECES, PieceMap, Pieces};
