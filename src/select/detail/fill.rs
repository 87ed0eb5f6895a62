//! A fill that stops at the borders inside triangles.

use std::collections::{BTreeMap, HashSet};

use glam::DVec3;

use super::patches::{Patches, Span, reversed, touching};
use crate::labels::{Label, PieceMap, Pieces, TriangleId};
use crate::mesh::Mesh;
use crate::paint::{Appearance, Paint};
use crate::select::regions::flood::Bend;

const WHOLE_SIDE: [Span; 1] = [Span {
    start: 0.0,
    end: 1.0,
    piece: 0,
}];

#[derive(Default)]
pub struct Region {
    /// Those that it takes whole.
    pub triangles: Vec<TriangleId>,
    /// For the split ones that it reaches, their trees with label 1 on what it takes, and otherwise 0.
    pub masks: PieceMap,
}

/// `edge` runs from that corner of the triangle to the next.
fn spans_along(mesh: &Mesh, split: &BTreeMap<TriangleId, Patches>, triangle: TriangleId, edge: usize) -> Vec<Span> {
    match split.get(&triangle) {
        Some(patches) if mesh.geometry.is_rewound(triangle) => reversed(&patches.sides[2 - edge]),
        Some(patches) => patches.sides[edge].clone(),
        None => WHOLE_SIDE.to_vec(),
    }
}

/// All of the label at a point that it reaches across edges that bend by at most the angle.
pub fn fill(paint: &Paint, seed: TriangleId, weights: DVec3, max_bend_degrees: f64) -> Region {
    let mesh = &**paint.mesh();
    let label = paint.label_at(seed, weights);
    let bend = Bend::new(mesh, max_bend_degrees);
    let mut split = BTreeMap::new();
    let look_into = |split: &mut BTreeMap<TriangleId, Patches>, triangle: TriangleId| {
        if let Some(pieces) = paint.split(triangle) {
            split.entry(triangle).or_insert_with(|| Patches::new(pieces, label));
        }
    };
    look_into(&mut split, seed);
    let first_patch = paint.split(seed).map_or(0, |pieces| {
        split[&seed].patch_of[pieces.piece_at(mesh.geometry.piece_weights(seed, weights)).1]
    });

    let mut is_whole_reached = vec![false; mesh.triangle_count()];
    let mut reached_patches = HashSet::new();
    let mut reach = |triangle: TriangleId, patch: u32| match paint.split(triangle) {
        Some(_) => reached_patches.insert((triangle, patch)),
        None => !std::mem::replace(&mut is_whole_reached[triangle.index()], true),
    };
    reach(seed, first_patch);
    let mut pending = vec![(seed, first_patch, bend.normal(seed))];
    while let Some((triangle, patch, normal)) = pending.pop() {
        for (half, other, is_flipped) in mesh.adjacency.neighbours_across_cracks(triangle) {
            let next = TriangleId(other / 3);
            let is_open = paint.appearance(next) != Appearance::Hidden
                && (paint.label(next) == label || paint.split(next).is_some());
            let Some(normal) = is_open.then(|| bend.cross(normal, next, is_flipped)).flatten() else {
                continue;
            };
            look_into(&mut split, next);
            let mut enter = |patch: u32| pending.extend(reach(next, patch).then_some((next, patch, normal)));
            if !split.contains_key(&triangle) && !split.contains_key(&next) {
                enter(0);
                continue;
            }
            let mut own = spans_along(mesh, &split, triangle, half as usize % 3);
            own.retain(|span| span.piece == patch);
            let theirs = spans_along(mesh, &split, next, other as usize % 3);
            touching(
                &own,
                &if is_flipped { theirs } else { reversed(&theirs) },
                |_, patch| enter(patch),
            );
        }
    }

    let mask = |(&triangle, patches): (&TriangleId, &Patches)| {
        let mut patch_of = patches.patch_of.iter();
        let mut is_reached = || {
            patch_of
                .next()
                .is_some_and(|&patch| reached_patches.contains(&(triangle, patch)))
        };
        let mask = paint.split(triangle)?.map_each(&mut |_| Label(is_reached().into()));
        (mask != Pieces::Whole(Label::NONE)).then_some((triangle, mask))
    };
    let triangles = mesh
        .triangle_ids()
        .filter(|triangle| is_whole_reached[triangle.index()])
        .collect();
    Region {
        triangles,
        masks: split.iter().filter_map(mask).collect(),
    }
}
