//! What each format's `keep` works with.

use super::companions::Companions;
use super::painted::Painted;

pub struct KeepJob<'a> {
    pub model: &'a Painted<'a>,
    /// The model's own file.
    pub original: &'a [u8],
    pub companions: Companions,
    /// What the file cannot hold.
    pub notes: &'a mut Vec<String>,
}
