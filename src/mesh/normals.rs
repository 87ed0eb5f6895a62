//! Normals for smooth shading.

use glam::Vec3;

use super::Mesh;
use super::buckets::Buckets;
use super::threads::on_own_threads;
use crate::labels::TriangleId;

/// Sharper bends stay sharp, so that a machined part keeps its edges.
const CREASE_DEGREES: f32 = 50.0;
/// Bounds the work at a vertex that thousands of triangles meet.
const MOST_NEIGHBOURS: usize = 64;

impl Mesh {
    pub(crate) fn has_file_normals(&self) -> bool {
        self.data.normals.is_some()
    }

    /// The file's normals, or computed ones if it has none. A corner without a usable one takes the triangle's.
    pub(crate) fn corner_normals(&self, triangle: TriangleId) -> [Vec3; 3] {
        let normals = match &self.data.normals {
            Some(normals) => normals.at_corners(triangle.index(), self.vertices(triangle)),
            None => self.computed_normals()[triangle.index()].map(Some),
        };
        normals.map(|normal| {
            normal.and_then(Vec3::try_normalize).unwrap_or_else(|| self.normal(triangle).unwrap_or_default().as_vec3())
        })
    }

    pub(crate) fn has_smooth_normals(&self) -> bool {
        self.has_file_normals() || self.smooth_normals.get().is_some()
    }

    pub(crate) fn computed_normals(&self) -> &[[Vec3; 3]] {
        self.smooth_normals.get_or_init(|| {
            let (corners, welded) = (self.data.triangles.as_flattened(), on_own_threads(|| self.welded()));
            let at_vertex =
                Buckets::new(welded.len(), corners.len(), |place| Some(welded[corners[place as usize] as usize]));
            let scale = self.drawn_bounds.radius().powi(-2);
            let facets: Vec<(Vec3, f32)> = (self.triangle_ids())
                .map(|t| (self.normal(t).unwrap_or_default().as_vec3(), (self.triangle_area(t) * scale) as f32))
                .collect();
            let limit = CREASE_DEGREES.to_radians().cos();
            let smoothed = |own: Vec3, vertex: u32| -> Vec3 {
                let places = at_vertex.get(welded[vertex as usize]);
                let around =
                    places.iter().step_by(places.len().div_ceil(MOST_NEIGHBOURS)).map(|&p| facets[p as usize / 3]);
                around.filter(|(normal, _)| normal.dot(own) >= limit).map(|(normal, area)| normal * area).sum()
            };
            self.triangle_ids().map(|t| self.vertices(t).map(|vertex| smoothed(facets[t.index()].0, vertex))).collect()
        })
    }
}
