//! What a label file must fit, and what is read from it.

use std::collections::{BTreeMap, HashMap};

use crate::error::Parsed;
use crate::formats::limits;
use crate::labels::{Domain, Label, Palette};
use crate::mesh::{Mesh, whole_value};

#[derive(Default)]
pub struct LabelFile {
    pub domain: Domain,
    /// One for each element of the domain.
    pub values: Vec<i64>,
    pub names: BTreeMap<i64, String>,
    pub warnings: Vec<String>,
    /// The probability of each value, if the file has one for every class. Otherwise empty.
    pub confidence: Vec<f64>,
    /// Lists as long as `values` under other keys of a JSON object.
    pub json_lists: Vec<(String, Vec<i64>)>,
    /// Whatever else that object holds.
    pub json_members: serde_json::Map<String, serde_json::Value>,
}

pub enum Expected<'a> {
    /// A label's own number for each triangle.
    Labels { triangle_count: usize },
    /// Any values, for any domain unless the user has named one.
    Values {
        mesh: &'a Mesh,
        domain: Option<Domain>,
        unlabelled: i64,
        /// The values that the palette has names for.
        names: BTreeMap<i64, String>,
        value_of_name: HashMap<String, i64>,
    },
}

impl<'a> Expected<'a> {
    pub fn values(mesh: &'a Mesh, domain: Option<Domain>, palette: &Palette) -> Self {
        let named = palette.iter().filter(|(label, _)| palette.is_named(*label));
        let names: BTreeMap<i64, String> = named
            .map(|(label, info)| (palette.value(label), info.name.clone()))
            .collect();
        let value_of_name = names.iter().map(|(&value, name)| (name.clone(), value)).collect();
        Self::Values {
            mesh,
            domain,
            unlabelled: palette.value(Label::NONE),
            names,
            value_of_name,
        }
    }

    pub fn value_named(&self, name: &str) -> Option<i64> {
        if let Self::Values { value_of_name, .. } = self {
            value_of_name.get(name).copied()
        } else {
            None
        }
    }

    pub fn is_named(&self, value: i64) -> bool {
        matches!(self, Self::Values { names, .. } if names.contains_key(&value))
    }

    /// For ids with their values, in any order. What is not listed is unpainted.
    pub fn by_id(&self, mut pairs: Vec<(u32, i64)>, said: Option<Domain>) -> Parsed<LabelFile> {
        if pairs.is_empty() {
            return Err("it has no labels".into());
        }
        pairs.sort_unstable();
        let listed = pairs.len();
        pairs.dedup();
        if let Some([(id, _), _]) = pairs.array_windows().find(|[a, b]| a.0 == b.0) {
            return Err(format!("id {id} has two labels"));
        }
        if 2 * pairs.len() <= listed {
            return Err(
                "its lists repeat their numbers, so they are no ids; a list of labels goes under 'labels'".into(),
            );
        }
        let (lowest, highest) = (pairs[0].0 as usize, pairs[pairs.len() - 1].0 as usize);
        let mut warnings = Vec::new();
        // A complete list tells its domain by its length.
        let complete = self
            .domain_with(pairs.len(), said)
            .ok()
            .filter(|_| lowest <= 1 && highest - lowest + 1 == pairs.len());
        let first_id = if complete.is_some() { lowest } else { 0 };
        let (domain, count) = self.domain_or(complete.or(said).unwrap_or(Domain::Face));
        if first_id == 1 {
            warnings.push(format!(
                "the ids run from 1 to {highest}, so they were taken to count from 1"
            ));
        } else if highest >= count {
            return Err(format!(
                "there is no {domain} {highest}; the model has {count}, counted from 0. For other ids, add 'per-vertex' or 'per-triangle'"
            ));
        } else if complete.is_none()
            && said.is_none()
            && domain != Domain::Vertex
            && !matches!(self, Self::Values { domain: Some(_), .. })
        {
            warnings.push(format!(
                "the ids were taken for {domain}s, counted from 0; for vertices, add 'per-vertex'"
            ));
        }
        let mut values = vec![self.unlabelled(); count];
        for (id, value) in pairs {
            values[id as usize - first_id] = value;
        }
        Ok(LabelFile {
            domain,
            values,
            warnings,
            ..LabelFile::default()
        })
    }
    pub fn value(&self, number: f64) -> Parsed<i64> {
        match self {
            Self::Labels { .. } => whole_value(number)
                .filter(|&value| u16::try_from(value).is_ok())
                .ok_or_else(|| {
                    format!("{number} is not a label; labels are whole numbers from 0 (unpainted) to 65535")
                }),
            Self::Values { .. } => {
                whole_value(number).ok_or_else(|| format!("{number} is not a label; labels are whole numbers"))
            }
        }
    }

    /// What a compressed file of that size may unpack to.
    pub fn unpacked_limit(&self, packed: usize) -> u64 {
        let vertex_count = self.mesh().map_or(0, Mesh::vertex_count);
        let (_, count) = self.domain_or(Domain::Triangle);
        limits::unpacked_labels(packed, count.max(vertex_count))
    }

    pub fn unlabelled(&self) -> i64 {
        if let Self::Values { unlabelled, .. } = self {
            *unlabelled
        } else {
            0
        }
    }

    pub fn mesh(&self) -> Option<&Mesh> {
        if let Self::Values { mesh, .. } = self {
            Some(mesh)
        } else {
            None
        }
    }

    /// The domain that the user named, or else `usual`, with its size.
    pub fn domain_or(&self, usual: Domain) -> (Domain, usize) {
        match *self {
            Self::Labels { triangle_count } => (Domain::Triangle, triangle_count),
            Self::Values { mesh, .. } if mesh.is_cloud() => (Domain::Vertex, mesh.point_count()),
            Self::Values { mesh, domain, .. } => {
                (domain.unwrap_or(usual), mesh.geometry.count_of(domain.unwrap_or(usual)))
            }
        }
    }

    /// The domain that has `count` elements. `ids` is what the file's id column is called after.
    pub fn domain_with(&self, count: usize, ids: Option<Domain>) -> Parsed<Domain> {
        let candidates: &[Domain] = match ids {
            None => &[Domain::Triangle, Domain::Face, Domain::Vertex],
            // Many call a triangle a face.
            Some(Domain::Face) => &[Domain::Face, Domain::Triangle],
            Some(ref domain) => std::slice::from_ref(domain),
        };
        let mut sizes: Vec<(Domain, usize)> = candidates.iter().map(|&domain| self.domain_or(domain)).collect();
        sizes.dedup_by_key(|&mut (_, size)| size);
        if let Some(&(domain, _)) = sizes.iter().find(|&&(_, size)| size == count) {
            return Ok(domain);
        }
        let describe = |&(domain, size): &(Domain, usize)| match domain {
            Domain::Vertex if self.mesh().is_some_and(Mesh::is_cloud) => format!("{size} points"),
            Domain::Vertex => format!("{size} vertices"),
            Domain::Triangle | Domain::Face => format!("{size} {domain}s"),
        };
        let sizes: Vec<String> = sizes.iter().map(describe).collect();
        Err(format!("it has {count} labels, but the model has {}", sizes.join(", ")))
    }

    /// For values that come in order, with no ids or names.
    pub fn plain_list(&self, values: Vec<i64>) -> Parsed<LabelFile> {
        Ok(LabelFile {
            domain: self.domain_with(values.len(), None)?,
            values,
            ..LabelFile::default()
        })
    }
}
