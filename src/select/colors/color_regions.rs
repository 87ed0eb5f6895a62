//! A model's own colours and textures as a few even regions, without speckle.
//!
//! Each triangle pays its area times its distance from its region's colour, and each border pays for its length. So a
//! small patch stays only if it stands out enough.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::quantize::{Mean, nearest, quantize};
use crate::labels::{Color, TriangleId, linear_from_oklab, oklab_from_linear, rgba_from_linear};
use crate::mesh::Mesh;
use crate::select::symmetry::even_weights;

/// The price of a border, for a model of area 1. It keeps a black spot on white down to a hundredth of the model's
/// width, and removes a faint one several times that.
const BORDER_PRICE: f64 = 0.0015;
const MOST_ROUNDS: usize = 6;

pub struct ColorRegions {
    /// `None` for a triangle that the file hides.
    pub cluster_of: Vec<Option<u8>>,
    pub colors: Vec<Color>,
    /// The same in Oklab.
    pub centers: Vec<Vec3>,
}

struct Regions<'a> {
    mesh: &'a Mesh,
    oklab: Vec<Vec3>,
    centers: Vec<Vec3>,
    cluster_of: Vec<Option<u8>>,
    border_price: f64,
}

/// With `looks_inside`, colours count that cover only parts of triangles.
pub fn color_regions(mesh: &Mesh, count: usize, looks_inside: bool) -> ColorRegions {
    let ids = (0..mesh.triangle_count() as u32).into_par_iter().map(TriangleId);
    let oklab: Vec<Vec3> = ids.map(|triangle| typical_color(mesh, triangle)).collect();
    let is_helper = mesh.objects.helper_mask();
    let is_shown = |triangle: &TriangleId| is_helper.get(triangle.index()) != Some(&true);
    // A triangle without area still needs some colour to be nearest to.
    let weight = |triangle: TriangleId| mesh.triangle_area(triangle).max(1e-200);
    let shown = mesh.triangle_ids().filter(is_shown);
    let centers = if looks_inside {
        quantize(
            shown.flat_map(|triangle| colors_inside(mesh, triangle, weight(triangle))),
            count,
            2,
        )
    } else {
        quantize(shown.map(|t| (oklab[t.index()], weight(t))), count, 1)
    };
    let cluster_of = mesh
        .triangle_ids()
        .map(|t| is_shown(&t).then(|| nearest(&centers, oklab[t.index()]) as u8))
        .collect();

    let mut regions = Regions {
        mesh,
        oklab,
        centers,
        cluster_of,
        border_price: BORDER_PRICE * mesh.area().sqrt(),
    };
    for _ in 0..MOST_ROUNDS {
        let mut has_changed = regions.merge_islands();
        for triangle in mesh.triangle_ids() {
            has_changed |= regions.join_a_neighbour(&[triangle]);
        }
        if !has_changed {
            break;
        }
    }
    let to_color = |&oklab: &Vec3| Color::from_rgba(rgba_from_linear(linear_from_oklab(oklab).extend(1.0)));
    ColorRegions {
        colors: regions.centers.iter().map(to_color).collect(),
        cluster_of: regions.cluster_of,
        centers: regions.centers,
    }
}

/// Evenly by area, each with its share of `weight`.
fn colors_inside(mesh: &Mesh, triangle: TriangleId, weight: f64) -> impl Iterator<Item = (Vec3, f64)> {
    const SAMPLES: f64 = 200_000.0;
    let count = (SAMPLES * weight / mesh.area()).ceil().clamp(1.0, SAMPLES) as u32;
    (0..count).map(move |sample| {
        let weights = even_weights(sample as usize);
        (
            oklab_from_linear(mesh.materials.linear_color_at(triangle, weights, 0.0).truncate()),
            weight / f64::from(count),
        )
    })
}

/// The mean of those samples that are like most others, since a mean across an edge is a colour that is not there.
fn typical_color(mesh: &Mesh, triangle: TriangleId) -> Vec3 {
    let at = |weights: DVec3| oklab_from_linear(mesh.materials.linear_color_at(triangle, weights, 0.0).truncate());
    let center = at(DVec3::splat(1.0 / 3.0));
    if mesh.materials.of(triangle).texture.is_none() {
        return center;
    }
    let mut samples = vec![center];
    for corner in DVec3::AXES {
        samples.extend([at(corner * 0.6 + 0.4 / 3.0), at(corner * -0.3 + 1.3 / 3.0)]);
    }
    let spread = |sample: &&Vec3| samples.iter().map(|other| other.distance(**sample)).sum::<f32>();
    let median = samples
        .iter()
        .min_by(|a, b| spread(a).total_cmp(&spread(b)))
        .copied()
        .unwrap_or(center);
    let mut mean = Mean::default();
    for &sample in samples.iter().filter(|sample| sample.distance(median) < 0.15) {
        mean.add(sample, 1.0);
    }
    mean.get().unwrap_or(center)
}

impl Regions<'_> {
    /// Smallest first. Returns whether any changed.
    fn merge_islands(&mut self) -> bool {
        let mut is_seen = vec![false; self.mesh.triangle_count()];
        let mut islands = Vec::new();
        for seed in self.mesh.triangle_ids() {
            if std::mem::replace(&mut is_seen[seed.index()], true) {
                continue;
            }
            let mut island = vec![seed];
            let mut next = 0;
            while let Some(&triangle) = island.get(next) {
                next += 1;
                for other in self.mesh.neighbours(triangle) {
                    if self.cluster_of[other.index()] == self.cluster_of[seed.index()] && !is_seen[other.index()] {
                        is_seen[other.index()] = true;
                        island.push(other);
                    }
                }
            }
            island.sort_unstable();
            islands.push(island);
        }
        islands.sort_by_key(Vec::len);
        let mut has_changed = false;
        for island in &islands {
            has_changed |= self.join_a_neighbour(island);
        }
        has_changed
    }

    /// Moves a sorted patch of one cluster to a neighbouring cluster, if that costs less.
    fn join_a_neighbour(&mut self, patch: &[TriangleId]) -> bool {
        let Some(own) = self.cluster_of[patch[0].index()] else {
            return false;
        };
        let mut borders = smallvec::SmallVec::<[(u8, f64); 4]>::new();
        for &triangle in patch {
            for (other, length) in self.mesh.adjacency.neighbours_with_edge_length(triangle) {
                let Some(cluster) = self.cluster_of[other.index()] else {
                    continue;
                };
                if cluster == own && patch.binary_search(&other).is_ok() {
                    continue;
                }
                match borders.iter_mut().find(|border| border.0 == cluster) {
                    Some(border) => border.1 += length,
                    None => borders.push((cluster, length)),
                }
            }
        }
        if borders.iter().all(|border| border.0 == own) {
            return false;
        }
        let cost = |cluster: u8| {
            let center = self.centers[usize::from(cluster)];
            let error =
                |&t: &TriangleId| f64::from(self.oklab[t.index()].distance(center)) * self.mesh.triangle_area(t);
            let border: f64 = borders
                .iter()
                .filter(|border| border.0 != cluster)
                .map(|border| border.1)
                .sum();
            patch.iter().map(error).sum::<f64>() + self.border_price * border
        };
        let costs = borders.iter().map(|&(cluster, _)| (cluster, cost(cluster)));
        let Some((best, _)) = costs
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|best| best.1 < cost(own))
        else {
            return false;
        };
        for triangle in patch {
            self.cluster_of[triangle.index()] = Some(best);
        }
        true
    }
}
