//! Paint on both sides of a model's plane of symmetry.

use glam::{DMat4, DVec3};

use super::detail::{Canvas, Original};
use super::parts::surface::Surface;
use super::symmetry::{TOLERANCE, best_plane};
use super::transfer::counterparts;
use crate::labels::{Label, PieceMap, Pieces, TriangleId};
use crate::paint::{Appearance, Edit, Paint};
use crate::pick::Picker;
use crate::space::Bounds;
use crate::{Error, Result};

/// A model is symmetric if this share of its surface has a mirror image.
const LEAST_SHARE: f64 = 0.75;

pub struct Symmetry {
    /// For each triangle, the one that its centre's mirror image lies on.
    twins: Vec<Option<TriangleId>>,
    reflection: DMat4,
    /// How far a mirror image may be from the surface.
    reach: f64,
}

impl Symmetry {
    /// Of the objects that are shown. Without an axis, the plane may lie any way.
    pub fn find(picker: &Picker, paint: &Paint, axis: Option<DVec3>) -> Result<Self> {
        let mesh = picker.mesh();
        if paint.hidden_objects().is_empty() {
            return Self::of_whole(picker, axis);
        }
        let shown: Vec<TriangleId> = mesh
            .triangle_ids()
            .filter(|&triangle| !paint.hidden_objects().has_triangle(triangle))
            .collect();
        let (part, _) = mesh
            .subset(&shown, paint.labelling())
            .map_err(|_| Error::Failed("no object is shown, so there is nothing to mirror".into()))?;
        let of_part = Self::of_whole(&Picker::new(part.into()), axis)?;
        let mut twins = vec![None; mesh.triangle_count()];
        for (triangle, twin) in of_part.pairs() {
            twins[shown[triangle.index()].index()] = Some(shown[twin.index()]);
        }
        Ok(Self { twins, ..of_part })
    }

    fn of_whole(picker: &Picker, axis: Option<DVec3>) -> Result<Self> {
        let (plane, share) = best_plane(picker, axis);
        if share < LEAST_SHARE {
            let which = if axis.is_some() { " across that axis" } else { "" };
            let percent = (100.0 * share).round();
            return Err(Error::Failed(format!(
                "the model has no plane of symmetry{which}: the best one mirrors only {percent}% of it"
            )));
        }
        let reach = 3.0 * TOLERANCE * picker.mesh().area().sqrt();
        let surface = Surface::new(picker.mesh());
        let twins = counterparts((picker.mesh(), &surface), plane.reflection(), (picker, &surface), reach);
        Ok(Self {
            twins: twins
                .into_iter()
                .map(|twin| twin.map(|(triangle, _)| triangle))
                .collect(),
            reflection: plane.reflection(),
            reach,
        })
    }

    fn pairs(&self) -> impl Iterator<Item = (TriangleId, TriangleId)> {
        (0..)
            .map(TriangleId)
            .zip(&self.twins)
            .filter_map(|(triangle, twin)| Some((triangle, (*twin)?)))
    }

    /// Gives the unpainted triangles the labels of their twins.
    pub fn copy_paint(&self, paint: &Paint) -> Edit {
        let blank = self
            .pairs()
            .filter(|&(triangle, _)| paint.appearance(triangle) == Appearance::Unpainted);
        let labels = blank
            .map(|(triangle, twin)| (triangle, paint.label(twin)))
            .filter(|(_, label)| *label != Label::NONE);
        Edit {
            labels: labels.collect(),
            ..Edit::default()
        }
    }

    /// The same, finer than a triangle. The canvas says which labels give way.
    pub fn copy_pieces(&self, picker: &Picker, paint: &Paint, canvas: &Canvas) -> Result<PieceMap> {
        let original = Original {
            picker,
            pieces_of: &|triangle| paint.labelling().pieces(triangle),
            original_from_copy: self.reflection,
            twins: &self.twins,
            paints: &|label| (label != Label::NONE).then_some(label),
            reach: f64::INFINITY,
        };
        original.copy_onto(paint.only_shown(picker.mesh().triangle_ids()), canvas)
    }

    /// Paints what lies opposite to the parts of `mask` that do not have label 0.
    pub fn paint_opposite(
        &self,
        picker: &Picker,
        paint: &Paint,
        (mask, label): (&PieceMap, Label),
        canvas: &Canvas,
    ) -> Result<PieceMap> {
        let corners = mask.keys().flat_map(|&triangle| picker.mesh().corners(triangle));
        let Some(Bounds { min, max }) = Bounds::around(corners.map(|corner| self.reflection.transform_point3(corner)))
        else {
            return Ok(PieceMap::new());
        };
        let planes = DVec3::AXES.map(|axis| {
            [
                axis.extend(self.reach - axis.dot(min)),
                (-axis).extend(self.reach + axis.dot(max)),
            ]
        });
        let original = Original {
            picker,
            pieces_of: &|triangle| mask.get(&triangle).cloned().unwrap_or(Pieces::Whole(Label::NONE)),
            original_from_copy: self.reflection,
            twins: &self.twins,
            paints: &|marked| (marked != Label::NONE).then_some(label),
            reach: f64::INFINITY,
        };
        original.copy_onto(paint.only_shown(picker.within(planes.as_flattened())), canvas)
    }

    /// Adds what lies opposite. The two sides need not have the same triangles, so a single one may have no twin
    /// that points back at it.
    pub fn with_opposites(&self, paint: &Paint, mut triangles: Vec<TriangleId>) -> Vec<TriangleId> {
        let mut is_taken = vec![false; self.twins.len()];
        for triangle in &triangles {
            is_taken[triangle.index()] = true;
        }
        let mut opposites: Vec<TriangleId> = self
            .pairs()
            .filter(|(_, twin)| is_taken[twin.index()])
            .map(|pair| pair.0)
            .collect();
        if opposites.is_empty() {
            opposites.extend(triangles.iter().filter_map(|triangle| self.twins[triangle.index()]));
        }
        triangles.extend(paint.only_shown(opposites));
        triangles
    }
}
