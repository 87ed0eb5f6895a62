//! STL. Every facet has three vertices of its own, so triangle `t` has vertices `3t`, `3t + 1` and `3t + 2`.

mod binary;
mod keep;
mod text;
mod write;

pub use binary::{FACET_BYTES, HEADER_BYTES, count_matches_size, read_binary};
pub use keep::{keep_binary, keep_text};
pub use text::read_text;
pub use write::write;

use crate::mesh::{Draft, FileInfo};

fn draft() -> Draft {
    Draft { file: FileInfo { z_is_up: true, ..FileInfo::default() }, ..Draft::default() }
}
