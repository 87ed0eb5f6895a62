//! Paint on both sides of a model's plane of symmetry.

use glam::DVec3;

use super::parts::surface::Surface;
use super::symmetry::{TOLERANCE, best_plane};
use super::transfer::counterparts;
use crate::mesh::{Label, TriangleId};
use crate::paint::{Appearance, Edit, Paint};
use crate::pick::Picker;
use crate::{Error, Result};

/// A model is symmetric if this share of its surface has a mirror image.
const LEAST_SHARE: f64 = 0.75;

pub struct Symmetry {
    /// For each triangle, the one that its centre's mirror image lies on.
    twins: Vec<Option<TriangleId>>,
}

impl Symmetry {
    /// Without an axis, the plane may lie any way.
    pub fn find(picker: &Picker, axis: Option<DVec3>) -> Result<Self> {
        let (plane, share) = best_plane(picker, axis);
        if share < LEAST_SHARE {
            let (which, percent) = (if axis.is_some() { " across that axis" } else { "" }, (100.0 * share).round());
            return Err(Error::Failed(format!(
                "the model has no plane of symmetry{which}: the best one mirrors only {percent}% of it"
            )));
        }
        let reach = 3.0 * TOLERANCE * picker.mesh().area().sqrt();
        let surface = Surface::new(picker.mesh());
        let twins = counterparts((picker.mesh(), &surface), plane.reflection(), (picker, &surface), reach);
        Ok(Self { twins: twins.into_iter().map(|twin| twin.map(|(triangle, _)| triangle)).collect() })
    }

    fn pairs(&self) -> impl Iterator<Item = (TriangleId, TriangleId)> {
        (0..).map(TriangleId).zip(&self.twins).filter_map(|(triangle, twin)| Some((triangle, (*twin)?)))
    }

    /// Gives the unpainted triangles the labels of their twins.
    pub fn copy_paint(&self, paint: &Paint) -> Edit {
        let blank = self.pairs().filter(|&(triangle, _)| paint.appearance(triangle) == Appearance::Unpainted);
        let labels =
            blank.map(|(triangle, twin)| (triangle, paint.label(twin))).filter(|(_, label)| *label != Label::NONE);
        Edit { labels: labels.collect(), ..Edit::default() }
    }

    /// Adds what lies opposite. The two sides need not have the same triangles, so a single one may have no twin
    /// that points back at it.
    pub fn with_opposites(&self, paint: &Paint, mut triangles: Vec<TriangleId>) -> Vec<TriangleId> {
        let mut is_taken = vec![false; self.twins.len()];
        triangles.iter().for_each(|triangle| is_taken[triangle.index()] = true);
        let mut opposites: Vec<TriangleId> =
            self.pairs().filter(|(_, twin)| is_taken[twin.index()]).map(|pair| pair.0).collect();
        if opposites.is_empty() {
            opposites.extend(triangles.iter().filter_map(|triangle| self.twins[triangle.index()]));
        }
        triangles.extend(paint.only_shown(opposites));
        triangles
    }
}
