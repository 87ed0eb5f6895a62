//! What a label file must fit, and what is read from it.

use std::collections::BTreeMap;

use crate::error::Parsed;
use crate::labels::Domain;
use crate::mesh::{Mesh, whole_value};

#[derive(Default)]
pub struct LabelFile {
    pub domain: Domain,
    /// One for each element of the domain.
    pub values: Vec<i64>,
    pub names: BTreeMap<i64, String>,
    pub warnings: Vec<String>,
}

pub enum Expected<'a> {
    /// A label's own number for each triangle.
    Labels { triangle_count: usize },
    /// Any values, for any domain unless the user has named one.
    Values {
        mesh: &'a Mesh,
        domain: Option<Domain>,
        unlabelled: i64,
    },
}

impl Expected<'_> {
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
