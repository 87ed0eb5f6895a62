//! Which triangles a tool takes, one tool a file. Tools only read, and they leave hidden triangles alone.

mod cad;
mod colors;
pub mod detail;
mod labels_from;
mod mirror;
pub mod parts;
mod regions;
mod screen;
mod segment;
mod smooth;
mod spread;
mod symmetry;
mod transfer;
mod wand;

pub use cad::CadFaces;
pub use colors::quantize::MOST_COLORS;
pub use labels_from::labels_from;
pub use mirror::Symmetry;
pub use parts::PartFinder;
pub use regions::cad_face::{cad_face, split_by_faces};
pub use regions::connected::{Region, lesser_regions, region_counts, regions_by, without_islands};
pub use regions::creases::split_by_creases;
pub use regions::fill::fill;
pub use regions::grow::{inner_ring, outer_ring};
pub use regions::object::object_at;
pub use regions::part::connected_part;
pub use regions::patch::{Patch, Round, next_patch};
pub use regions::polygon::polygon;
pub use screen::brush::{BrushStroke, brush};
pub use screen::lasso::lasso;
pub use screen::sweep::Sweep;
pub use segment::segment;
pub use smooth::smooth;
pub use spread::spread;
pub use transfer::{Alignment, cloud_as_mesh, far_distance, transfer, transfer_within, votes};
pub use wand::{WandClick, wand, wand_addition, wand_correction};
