//! The numbers by which triangles and labels are known.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A triangle's place in file order, after polygons are split.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TriangleId(pub u32);

impl TriangleId {
    /// The id as an index.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for TriangleId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// What a label belongs to: a triangle of a mesh, or a point of a cloud. Both count from 0 in file order, and a model
/// has only one of the two kinds, so one type serves. Code that says `TriangleId` needs a triangle.
pub(crate) type ElementId = TriangleId;

/// A label's number. Every triangle has one, and 0 means unpainted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Label(pub u16);

impl Label {
    /// The label of unpainted triangles.
    pub const NONE: Self = Self(0);
}

impl FromStr for Label {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse()
            .map(Self)
            .map_err(|_| Error::Usage(format!("'{text}' is not a label; use 0 to 65535")))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// What a list of labels has one for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Domain {
    /// Each triangle.
    #[default]
    Triangle,
    /// Each of the file's polygons.
    Face,
    /// Each vertex.
    Vertex,
}

impl fmt::Display for Domain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Triangle => "triangle",
            Self::Face => "face",
            Self::Vertex => "vertex",
        })
    }
}
