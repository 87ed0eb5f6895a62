//! Normals for smooth shading.

use std::sync::{Arc, OnceLock};

use glam::Vec3;

use super::attribute::Attribute;
use crate::labels::TriangleId;
use crate::mesh::buckets::Buckets;
use crate::mesh::shape::geometry::Geometry;
use crate::mesh::threads::on_own_threads;

/// Sharper bends stay sharp, so that a machined part keeps its edges.
const CREASE_DEGREES: f32 = 50.0;
/// Bounds the work at a vertex that thousands of triangles meet.
const MOST_NEIGHBOURS: usize = 64;

#[derive(Debug)]
pub(crate) struct Normals {
    geometry: Arc<Geometry>,
    pub of_file: Option<Attribute<Vec3>>,
    /// Areas are taken relative to this length, so that they fit into 32 bits in any unit.
    model_radius: f64,
    computed: OnceLock<Vec<[Vec3; 3]>>,
}

#[derive(Clone, Copy)]
struct Facet {
    normal: Vec3,
    area: f32,
}

impl Normals {
    pub fn new(geometry: Arc<Geometry>, of_file: Option<Attribute<Vec3>>, model_radius: f64) -> Self {
        Self {
            geometry,
            of_file,
            model_radius,
            computed: OnceLock::new(),
        }
    }

    pub fn are_in_file(&self) -> bool {
        self.of_file.is_some()
    }

    /// Whether `at_corners` would answer without a wait.
    pub fn are_ready(&self) -> bool {
        self.are_in_file() || self.computed.get().is_some()
    }

    /// The file's normals, or computed ones if it has none. A corner without a usable one takes the triangle's.
    pub fn at_corners(&self, triangle: TriangleId) -> [Vec3; 3] {
        let normals = match &self.of_file {
            Some(normals) => normals.at_corners(triangle.index(), self.geometry.vertices(triangle)),
            None => self.computed()[triangle.index()].map(Some),
        };
        let of_facet = || self.geometry.normal(triangle).unwrap_or_default().as_vec3();
        normals.map(|normal| normal.and_then(Vec3::try_normalize).unwrap_or_else(of_facet))
    }

    pub fn computed(&self) -> &[[Vec3; 3]] {
        self.computed.get_or_init(|| self.averaged_around_vertices())
    }

    /// At each corner, the sum by area of the facets around it that bend away from its own by less than a crease.
    fn averaged_around_vertices(&self) -> Vec<[Vec3; 3]> {
        let geometry = &self.geometry;
        let corners = geometry.triangles.as_flattened();
        let welded = on_own_threads(|| geometry.welded());
        let corners_at = Buckets::new(welded.len(), corners.len(), |corner| {
            Some(welded[corners[corner as usize] as usize])
        });

        let area_scale = self.model_radius.powi(-2);
        let facet_of = |triangle| Facet {
            normal: geometry.normal(triangle).unwrap_or_default().as_vec3(),
            area: (geometry.triangle_area(triangle) * area_scale) as f32,
        };
        let facets: Vec<Facet> = geometry.triangle_ids().map(facet_of).collect();

        let least_cosine = CREASE_DEGREES.to_radians().cos();
        let smoothed = |own: Facet, vertex: u32| {
            let around = corners_at.get(welded[vertex as usize]);
            let mut sum = Vec3::ZERO;
            for &corner in around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS)) {
                let facet = facets[corner as usize / 3];
                if facet.normal.dot(own.normal) >= least_cosine {
                    sum += facet.normal * facet.area;
                }
            }
            sum
        };
        let at_corners = |(vertices, &own): (&[u32; 3], &Facet)| vertices.map(|vertex| smoothed(own, vertex));
        geometry.triangles.iter().zip(&facets).map(at_corners).collect()
    }
}
