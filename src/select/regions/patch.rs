//! What is left to paint, one connected patch at a time.

use std::cmp::Ordering;

use super::flood::Flood;
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::{Appearance, Paint};

/// Where a patch comes in the round: the largest first. It still serves once the patch has been painted.
#[derive(Clone, Copy)]
pub struct Rank {
    area: f64,
    first: TriangleId,
}

impl Rank {
    fn order(&self, other: &Self) -> Ordering {
        other.area.total_cmp(&self.area).then(self.first.cmp(&other.first))
    }
}

pub struct UnpaintedPatch {
    pub triangles: Vec<TriangleId>,
    pub rank: Rank,
    /// From 1.
    pub number: usize,
    pub patch_count: usize,
}

/// After the last comes the first again. What has no area cannot be seen or clicked, and is passed over.
pub fn next_unpainted_patch(mesh: &Mesh, paint: &Paint, after: Option<Rank>) -> Option<UnpaintedPatch> {
    let is_unpainted = |triangle| paint.appearance(triangle) == Appearance::Unpainted;
    let mut flood = Flood::new(mesh, 180.0);
    let mut ranks = Vec::new();
    for first in mesh.triangle_ids() {
        if is_unpainted(first) && !flood.has_reached(first) {
            let area = flood
                .spread(first, is_unpainted)
                .into_iter()
                .map(|triangle| mesh.triangle_area(triangle))
                .sum();
            ranks.extend((area > 0.0).then_some(Rank { area, first }));
        }
    }
    ranks.sort_by(Rank::order);
    let place = after
        .and_then(|after| ranks.iter().position(|rank| rank.order(&after).is_gt()))
        .unwrap_or(0);
    let rank = *ranks.get(place)?;
    let triangles = Flood::new(mesh, 180.0).spread(rank.first, is_unpainted);
    Some(UnpaintedPatch {
        triangles,
        rank,
        number: place + 1,
        patch_count: ranks.len(),
    })
}
