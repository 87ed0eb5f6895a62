//! One labelling of a model, with what is kept up to date beside it.

use super::tallies::Tallies;
use crate::labels::{Color, Labelling};

pub(crate) const FIRST_LAYER: &str = "label";

/// What paint does to the look of a triangle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Appearance {
    Unpainted,
    Painted(Color),
    Hidden,
}

#[derive(Clone)]
pub(super) struct Layer {
    pub name: String,
    pub labelling: Labelling,
    /// By label.
    pub appearances: Vec<Appearance>,
    pub tallies: Tallies,
    /// In the triangles that are split.
    pub piece_count: usize,
    /// For each triangle, whether its label came from spreading. Empty until any has.
    pub is_spread: Vec<bool>,
}
