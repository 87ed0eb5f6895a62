//! One labelling of a model, with what is kept up to date beside it.

use super::tallies::Tallies;
use crate::labels::{Color, Labelling};

pub(crate) const FIRST_LAYER: &str = "label";
/// The layer that tells the things of one class apart.
pub(crate) const INSTANCE_LAYER: &str = "instance";
pub(crate) const MOST_LAYERS: usize = 32;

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

/// How far the work on a model has come, as its user says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is still to be labelled.
    #[default]
    Todo,
    /// Someone is to check it.
    Review,
    /// It is finished.
    Done,
}

impl Status {
    pub(crate) const ALL: [Self; 3] = [Self::Todo, Self::Review, Self::Done];

    /// As the window shows it.
    pub(crate) fn caption(self) -> &'static str {
        match self {
            Self::Todo => "To do",
            Self::Review => "For review",
            Self::Done => "Done",
        }
    }

    /// As scripts and JSON spell it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Todo => "todo",
            Self::Review => "review",
            Self::Done => "done",
        }
    }
}

/// All that is saved of a model's paint. `L` is a labelling, or a reference to one.
#[derive(Clone, PartialEq)]
pub(crate) struct Annotation<L = Labelling> {
    /// With their names. There is at least the first.
    pub layers: Vec<(String, L)>,
    /// `None` until the user has set one.
    pub status: Option<Status>,
}

impl<L> Annotation<L> {
    pub fn of_one(labelling: L) -> Self {
        Self {
            layers: vec![(FIRST_LAYER.into(), labelling)],
            status: None,
        }
    }
}

impl Annotation {
    pub fn borrowed(&self) -> Annotation<&Labelling> {
        Annotation {
            layers: self
                .layers
                .iter()
                .map(|(name, labelling)| (name.clone(), labelling))
                .collect(),
            status: self.status,
        }
    }
}
