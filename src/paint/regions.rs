//! The tools that follow the surface. They leave hidden triangles alone.

use glam::DVec3;

use super::{Appearance, Edit, Paint};
use crate::mesh::{Label, LabelInfo, Mesh, TriangleId};
use crate::{Error, Result};

struct Flood<'a> {
    mesh: &'a Mesh,
    reached: Vec<bool>,
    least_cosine: f64,
}

impl<'a> Flood<'a> {
    fn new(mesh: &'a Mesh, max_bend_degrees: f64) -> Self {
        // The allowance lets a limit of exactly 0 or 90 degrees pass the edges that it names.
        let least_cosine = max_bend_degrees.min(180.0).to_radians().cos() - 1e-9;
        Self { mesh, reached: vec![false; mesh.triangle_count()], least_cosine }
    }

    fn spread(&mut self, seed: TriangleId, may_enter: impl Fn(TriangleId) -> bool) -> Vec<TriangleId> {
        let (mut region, mut pending) = (Vec::new(), vec![(seed, self.mesh.normal(seed))]);
        self.reached[seed.index()] = true;
        while let Some((triangle, normal)) = pending.pop() {
            region.push(triangle);
            for (next, is_flipped) in self.mesh.neighbours_with_winding(triangle) {
                if self.reached[next.index()] || !may_enter(next) {
                    continue;
                }
                // A flipped neighbour in the same plane does not bend, and a sliver without area hands the normal on.
                let (expected, own) =
                    (normal.map(|normal: DVec3| if is_flipped { -normal } else { normal }), self.mesh.normal(next));
                if expected.zip(own).is_none_or(|(a, b)| a.dot(b) >= self.least_cosine) {
                    self.reached[next.index()] = true;
                    pending.push((next, own.or(expected)));
                }
            }
        }
        region
    }
}

pub fn fill(mesh: &Mesh, paint: &Paint, seed: TriangleId, max_bend_degrees: f64) -> Vec<TriangleId> {
    Flood::new(mesh, max_bend_degrees).spread(seed, |triangle| paint.label(triangle) == paint.label(seed))
}

pub fn connected_part(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    shown(paint, Flood::new(mesh, 180.0).spread(seed, |_| true))
}

pub fn polygon(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    shown(paint, mesh.triangles_of(mesh.face_of(seed)).map(TriangleId))
}

/// Every part of that name, with the groups inside an OBJ object of that name.
pub fn object_named(mesh: &Mesh, paint: &Paint, name: &str) -> Result<Vec<TriangleId>> {
    let matches = |part: u32| {
        let rest = mesh.data.parts[part as usize].name.strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    let mut runs = mesh.data.part_runs.within(0..mesh.triangle_count());
    runs.retain(|(_, part)| part.is_some_and(matches));
    if runs.is_empty() {
        return Err(Error::Failed(format!("the model has no object named '{name}'")));
    }
    Ok(shown(paint, runs.into_iter().flat_map(|(range, _)| range).map(|index| TriangleId(index as u32))))
}

/// The seed's named object, or else its unnamed stretch of the file.
pub fn object_at(mesh: &Mesh, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    let (name, part) = (mesh.object_of(seed), mesh.data.part_runs.at(seed.index()));
    let mut runs = mesh.data.part_runs.within(0..mesh.triangle_count());
    runs.retain(|(range, other)| {
        *other == part || name.is_some() && mesh.object_of(TriangleId(range.start as u32)) == name
    });
    shown(paint, runs.into_iter().flat_map(|(range, _)| range).map(|index| TriangleId(index as u32)))
}

/// The unpainted triangles that share an edge with the label.
pub fn outer_ring(mesh: &Mesh, paint: &Paint, label: Label) -> Vec<TriangleId> {
    let around = with_label(mesh, paint, label).flat_map(|triangle| mesh.neighbours(triangle));
    shown(paint, around.filter(|&next| paint.label(next) == Label::NONE))
}

/// The label's triangles that share an edge with anything else.
pub fn inner_ring(mesh: &Mesh, paint: &Paint, label: Label) -> Vec<TriangleId> {
    shown(
        paint,
        with_label(mesh, paint, label)
            .filter(|&triangle| mesh.neighbours(triangle).any(|next| paint.label(next) != label)),
    )
}

pub fn with_label(mesh: &Mesh, paint: &Paint, label: Label) -> impl Iterator<Item = TriangleId> {
    mesh.triangle_ids().filter(move |&triangle| paint.label(triangle) == label)
}

/// Gives each smooth patch of the unpainted surface a label that is neither in use nor named.
pub fn split_by_creases(mesh: &Mesh, paint: &Paint, crease_degrees: f64) -> Result<Edit> {
    let is_free = |&label: &Label| {
        paint.tally(label).triangles == 0 && paint.palette().info(label) == LabelInfo::default_for(label)
    };
    let (mut free, mut flood, mut edit) =
        ((1..=u16::MAX).map(Label).filter(is_free), Flood::new(mesh, crease_degrees), Edit::default());
    let is_open = |triangle| paint.appearance(triangle) == Appearance::Unpainted;
    for seed in mesh.triangle_ids() {
        if !flood.reached[seed.index()] && is_open(seed) && mesh.normal(seed).is_some() {
            let label = free.next().ok_or_else(|| {
                Error::Failed(format!(
                    "creases of {crease_degrees} degrees make more patches than the 65535 labels; use a larger angle"
                ))
            })?;
            edit.labels.extend(flood.spread(seed, is_open).into_iter().map(|triangle| (triangle, label)));
        }
    }
    Ok(edit)
}

fn shown(paint: &Paint, triangles: impl IntoIterator<Item = TriangleId>) -> Vec<TriangleId> {
    triangles.into_iter().filter(|&triangle| paint.appearance(triangle) != Appearance::Hidden).collect()
}
