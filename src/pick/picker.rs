use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use glam::{DVec3, DVec4};

use super::Crossing;
use super::bvh::Bvh;
use super::closest::{self, Closest};
use super::triangle::Shear;
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::space::Ray;

/// Casts object-space rays at one mesh. Until [`Picker::prepare`] has run it scans, with the same answers.
pub struct Picker {
    mesh: Arc<Mesh>,
    bvh: OnceLock<Bvh>,
    /// How many triangles [`Picker::within`] has offered without the BVH.
    scanned: AtomicUsize,
}

impl Picker {
    /// Builds nothing yet.
    pub fn new(mesh: Arc<Mesh>) -> Self {
        Self {
            mesh,
            bvh: OnceLock::new(),
            scanned: AtomicUsize::new(0),
        }
    }

    /// The mesh.
    pub fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh
    }

    /// Builds the BVH, which pays for itself after a few dozen rays. Other threads may cast meanwhile.
    pub fn prepare(&self) {
        // Not `get_or_init`: a pool thread that waited in it could be the one that the build needs.
        if self.mesh.is_cloud() {
            self.mesh.cloud.prepare_to_search();
        }
        if !self.is_prepared() {
            let _ = self.bvh.set(Bvh::new(&self.mesh));
        }
    }

    pub(crate) fn is_prepared(&self) -> bool {
        self.bvh.get().is_some()
    }

    /// The first crossing that `accept` takes. Of two at the same distance a front wins, and then the lower id, as on
    /// screen.
    #[inline]
    pub fn nearest(&self, ray: &Ray, accept: impl Fn(&Crossing) -> bool) -> Option<Crossing> {
        let mut best: Option<Crossing> = None;
        let mut best_rank = (f64::INFINITY, TriangleId(u32::MAX));
        self.cast(ray, |crossing| {
            if self.rank(ray, &crossing) < best_rank && accept(&crossing) {
                best = Some(crossing);
                best_rank = self.rank(ray, &crossing);
            }
            best_rank.0.min(ray.t_max)
        });
        best
    }

    /// The distances of two faces that lie back to back differ by rounding, so a back gives way by more than that.
    #[inline]
    fn rank(&self, ray: &Ray, crossing: &Crossing) -> (f64, TriangleId) {
        if crossing.front {
            return (crossing.t, crossing.triangle);
        }
        let model_size = self.mesh.bounds().radius() / ray.direction.length();
        (crossing.t + 1e-11 * (crossing.t.abs() + model_size), crossing.triangle)
    }

    /// As [`Picker::nearest`], of these triangles alone.
    pub(crate) fn nearest_among(
        &self,
        ray: &Ray,
        triangles: impl Iterator<Item = TriangleId>,
        accept: impl Fn(&Crossing) -> bool,
    ) -> Option<Crossing> {
        let shear = Shear::new(ray);
        let crossings = triangles.filter_map(|triangle| shear.cross(triangle, self.mesh.corners(triangle)));
        let accepted = crossings.filter(|crossing| (ray.t_min..=ray.t_max).contains(&crossing.t) && accept(crossing));
        accepted.reduce(|best, next| {
            if self.rank(ray, &next) < self.rank(ray, &best) {
                next
            } else {
                best
            }
        })
    }

    /// Every crossing, near to far.
    pub fn all(&self, ray: &Ray) -> Vec<Crossing> {
        let mut crossings = Vec::new();
        self.cast(ray, |crossing| {
            crossings.push(crossing);
            ray.t_max
        });
        crossings.sort_by(|a, b| a.t.total_cmp(&b.t).then(a.triangle.cmp(&b.triangle)));
        crossings
    }

    /// `found` returns how far the search still needs to go.
    #[inline]
    fn cast(&self, ray: &Ray, mut found: impl FnMut(Crossing) -> f64) {
        let mesh = &*self.mesh;
        let mut shear = None;
        let mut t_max = ray.t_max;
        let mut visit = |triangle: TriangleId, [a, b, c]: [u32; 3]| {
            let corners = [mesh.position(a), mesh.position(b), mesh.position(c)];
            let crossing = shear.get_or_insert_with(|| Shear::new(ray)).cross(triangle, corners);
            if let Some(crossing) = crossing.filter(|crossing| crossing.t >= ray.t_min && crossing.t <= t_max) {
                t_max = found(crossing);
            }
            t_max
        };
        if let Some(bvh) = self.bvh.get() {
            return bvh.along(ray, visit);
        }
        let margin = 1e-9 * mesh.bounds().radius() + 1e-14 * ray.origin.abs().element_sum();
        for (block, bounds) in mesh.extents.of_blocks.iter().enumerate() {
            if bounds.is_some_and(|bounds| bounds.span(ray, margin).is_some()) {
                for triangle in mesh.geometry.block(block) {
                    _ = visit(triangle, mesh.vertices(triangle));
                }
            }
        }
    }

    /// Within `reach`, counting each triangle as further away by its `handicap`. The picker must be prepared.
    pub(crate) fn closest(&self, to: DVec3, reach: f64, handicap: impl Fn(TriangleId) -> f64) -> Option<Closest> {
        let mut best = None;
        let mut best_rank = (reach, TriangleId(u32::MAX));
        if !to.is_finite() {
            return None;
        }
        self.bvh.get()?.around(to, reach, |triangle, vertices| {
            let point = closest::on_triangle(to, vertices.map(|vertex| self.mesh.position(vertex)));
            let distance = point.distance(to);
            if distance <= best_rank.0 && (distance + handicap(triangle), triangle) < best_rank {
                best_rank = (distance + handicap(triangle), triangle);
                best = Some(Closest {
                    triangle,
                    point,
                    distance,
                });
            }
            best_rank.0
        });
        best
    }

    /// Asks about every triangle within `reach`, and perhaps a few more. The picker must be prepared.
    pub(crate) fn any_near(&self, point: DVec3, reach: f64, mut is_wanted: impl FnMut(TriangleId) -> bool) -> bool {
        let mut is_found = false;
        if let Some(bvh) = self.bvh.get() {
            bvh.around(point, reach, |triangle, _| {
                is_found = is_found || is_wanted(triangle);
                if is_found { f64::NEG_INFINITY } else { reach }
            });
        }
        is_found
    }

    /// At least every triangle that reaches the positive side of all the planes.
    pub(crate) fn within(&self, planes: &[DVec4]) -> Vec<TriangleId> {
        // By then, the BVH would have paid for itself.
        if self.bvh.get().is_none() && self.scanned.load(Relaxed) > 4 * self.mesh.triangle_count() {
            self.prepare();
        }
        if let Some(bvh) = self.bvh.get() {
            return bvh.within(planes);
        }
        let mut found = Vec::new();
        for (block, bounds) in self.mesh.extents.of_blocks.iter().enumerate() {
            if bounds.is_some_and(|bounds| bounds.reaches(planes)) {
                found.extend(self.mesh.geometry.block(block));
            }
        }
        self.scanned.fetch_add(found.len(), Relaxed);
        found
    }
}
