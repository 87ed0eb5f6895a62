//! Where a model's labels came from, which is where they go back to.

use std::fmt;
use std::sync::Arc;

/// Something in a model's file that can serve as its labels.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LabelSource {
    /// Its objects, groups, solids or nodes.
    Objects,
    /// Its materials.
    Materials,
    /// A face or vertex property, or a VTP array, of whole numbers.
    Property(String),
    /// Its own colours and textures, reduced to at most this many.
    Colors(u16),
    /// The same, with each colour taken for the nearest class. It is what `Colors` becomes if there are classes.
    ClassColors(u16),
}

/// As it follows `labels-from` in a script.
impl fmt::Display for LabelSource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Objects => out.write_str("objects"),
            Self::Materials => out.write_str("materials"),
            Self::Property(name) => write!(out, "property {name}"),
            Self::Colors(count) | Self::ClassColors(count) => write!(out, "colors {count}"),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    /// `None` unless the user chose one.
    pub source: Option<LabelSource>,
    /// Labels that were imported for each vertex. Triangles alone cannot give them back exactly.
    pub vertex_values: Option<Arc<[i64]>>,
    /// How likely each imported label was.
    pub confidence: Option<Arc<super::field::Field>>,
    /// The other members of the JSON object that they were imported from, which are written back with them.
    pub json_members: serde_json::Map<String, serde_json::Value>,
    /// Only while it is exported: its name, if it is a layer other than the first.
    pub layer: Option<String>,
}
