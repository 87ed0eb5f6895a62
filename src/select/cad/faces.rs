//! Finding all the faces: the plain planes first, then the curved ones from the best founded to the narrowest.

use std::collections::HashMap;

use glam::DVec3;

use super::evidence::{is_convincing, lie_on_two_lines};
use super::sheet::{Neighbourhood, Sheet};
use super::surface::{Kind, Surface};
use crate::labels::TriangleId;
use crate::mesh::{DisjointSets, Mesh};
use crate::space::linear::Moments;

/// Each face that is taken leaves cleaner neighbourhoods to the rest, so this is gone through twice.
const SEARCHES: [(Neighbourhood, Kind); 4] = [
    (Neighbourhood::Round(40), Kind::Torus),
    (Neighbourhood::Round(18), Kind::Torus),
    (Neighbourhood::AcrossSlivers(8), Kind::Cone),
    (Neighbourhood::AcrossSlivers(4), Kind::Cylinder),
];
/// After this many failures in a row, every second seed is passed over, and so on. A scan has no such faces.
const PATIENCE: usize = 40;
/// A fit to more points is no better.
const MOST_FITTED_POINTS: usize = 300;
/// In radians, between a triangle's normal and its surface's at one of its corners.
const MOST_TILT: f64 = 0.6;
/// A triangle that is tilted by more than this, and by this many times the median, is a flat on a shaft.
const SUSPECT_TILT: f64 = 0.22;
const SUSPECT_FACTOR: f64 = 3.0;
/// A spline is an arc over a short stretch, so a curved face that turns by fewer radians may be a piece of one.
const LEAST_TURN: f64 = 0.3;
/// Of the pieces that are in doubt, this many or more make a free-form face, if their areas are within this
/// factor of their neighbours'.
const LEAST_FREE_FORM_PIECES: usize = 5;
const ALIKE_IN_AREA: f64 = 8.0;

#[derive(Clone, Copy)]
enum Face {
    Plane,
    Curved(Surface),
    FreeForm,
}

pub struct CadFaces {
    faces: Vec<Face>,
    face_of: Vec<u32>,
}

impl CadFaces {
    pub fn of(mesh: &Mesh) -> Self {
        let mut search = Search {
            sheet: Sheet::new(mesh),
            faces: Vec::new(),
        };
        search.take_planes(|sheet, triangles| triangles.len() > 2 && !lie_on_two_lines(&sheet.points_of(triangles)));
        for _ in 0..2 {
            let known = search.faces.len();
            SEARCHES
                .into_iter()
                .for_each(|(neighbourhood, most)| search.take_curved(neighbourhood, most));
            if search.faces.len() == known {
                break;
            }
        }
        let first_leftover = search.faces.len();
        search.take_planes(|_, _| true);
        search.give_away_slivers();
        let mut found = Self {
            faces: search.faces,
            face_of: search.sheet.face_of.iter().map(|face| face.unwrap_or(0)).collect(),
        };
        found.join_free_forms(&search.sheet, first_leftover);
        found
    }

    /// Any number that the triangles of one face share.
    pub fn face_of(&self, triangle: TriangleId) -> u32 {
        self.face_of[triangle.index()]
    }

    /// `length` writes one in the model's unit.
    pub fn describe(&self, triangle: TriangleId, length: impl Fn(f64) -> String) -> String {
        match self.faces[self.face_of(triangle) as usize] {
            Face::Plane => "plane".into(),
            Face::FreeForm => "free-form face".into(),
            Face::Curved(Surface {
                kind, radius, shape, ..
            }) => match kind {
                Kind::Cylinder => format!("cylinder of radius {}", length(radius)),
                Kind::Cone => format!(
                    "cone with a half angle of {:.1}°",
                    shape.tan().atan().abs().to_degrees()
                ),
                Kind::Sphere => format!("sphere of radius {}", length(radius)),
                Kind::Torus => format!(
                    "torus of radius {}, with a tube of radius {}",
                    length(radius.abs()),
                    length(shape)
                ),
            },
        }
    }

    fn join_free_forms(&mut self, sheet: &Sheet, first_leftover: usize) {
        let mut areas = vec![0.0; self.faces.len()];
        let mut first_normals = vec![None; self.faces.len()];
        let mut is_in_doubt: Vec<bool> = (0..self.faces.len())
            .map(|face| face >= first_leftover || matches!(self.faces[face], Face::Curved(_)))
            .collect();
        for triangle in sheet.mesh.triangle_ids() {
            let face = self.face_of(triangle) as usize;
            areas[face] += sheet.mesh.triangle_area(triangle);
            if let Some(normal) = sheet.normal(triangle)
                && face < first_leftover
            {
                is_in_doubt[face] &= first_normals[face].get_or_insert(normal).dot(normal).abs() > LEAST_TURN.cos();
            }
        }
        let unclaimed = Sheet::new(sheet.mesh);
        let mut sets = DisjointSets::new(self.faces.len());
        for triangle in sheet.mesh.triangle_ids() {
            for (other, _) in unclaimed.smooth_neighbours(triangle) {
                let [a, b] = [triangle, other].map(|triangle| self.face_of(triangle) as usize);
                if is_in_doubt[a] && is_in_doubt[b] && areas[a].max(areas[b]) < ALIKE_IN_AREA * areas[a].min(areas[b]) {
                    sets.join(a as u32, b as u32);
                }
            }
        }
        let roots = sets.into_roots();
        let mut piece_counts: HashMap<u32, usize> = HashMap::new();
        roots
            .iter()
            .for_each(|&root| *piece_counts.entry(root).or_default() += 1);
        for face in self
            .face_of
            .iter_mut()
            .filter(|face| piece_counts[&roots[**face as usize]] >= LEAST_FREE_FORM_PIECES)
        {
            *face = roots[*face as usize];
            self.faces[*face as usize] = Face::FreeForm;
        }
    }
}

struct Search<'a> {
    sheet: Sheet<'a>,
    faces: Vec<Face>,
}

impl Search<'_> {
    fn take(&mut self, triangles: &[TriangleId], face: Face) {
        for triangle in triangles {
            self.sheet.face_of[triangle.index()] = Some(self.faces.len() as u32);
        }
        self.faces.push(face);
    }

    /// From the largest triangles, whose planes are known best.
    fn take_planes(&mut self, is_wanted: impl Fn(&Sheet, &[TriangleId]) -> bool) {
        let mesh = self.sheet.mesh;
        let mut seeds: Vec<TriangleId> = mesh.triangle_ids().collect();
        seeds.sort_by_cached_key(|&triangle| std::cmp::Reverse(mesh.triangle_area(triangle).to_bits()));
        let mut is_tried = vec![false; seeds.len()];
        for seed in seeds {
            let sheet = &self.sheet;
            if !sheet.is_free(seed) || is_tried[seed.index()] {
                continue;
            }
            let Some(normal) = sheet.normal(seed) else {
                continue;
            };
            let within = |origin: DVec3, normal: DVec3| {
                sheet.flood(seed, |triangle| {
                    mesh.corners(triangle)
                        .iter()
                        .all(|corner| (*corner - origin).dot(normal).abs() <= sheet.tolerance)
                })
            };
            let mut triangles = within(mesh.corners(seed)[0], normal);
            // Far from the seed, the rounding of its corners tilts its plane too much.
            while triangles.len() > 2 {
                let moments = Moments::of(
                    sheet
                        .points_of(&triangles)
                        .into_iter()
                        .map(|point| (point - mesh.corners(seed)[0], 1.0)),
                );
                let more = within(mesh.corners(seed)[0] + moments.mean(), moments.principal_axes()[2].1);
                if more.len() <= triangles.len() + triangles.len() / 100 {
                    triangles = if more.len() > triangles.len() { more } else { triangles };
                    break;
                }
                triangles = more;
            }
            triangles.iter().for_each(|triangle| is_tried[triangle.index()] = true);
            if is_wanted(sheet, &triangles) {
                self.take(&triangles, Face::Plane);
            }
        }
    }

    fn take_curved(&mut self, neighbourhood: Neighbourhood, most: Kind) {
        let mut is_tried = vec![false; self.sheet.face_of.len()];
        let mut failures = 0;
        let mut to_pass_over = 0;
        for seed in self.sheet.mesh.triangle_ids() {
            if !self.sheet.is_free(seed) || is_tried[seed.index()] || self.sheet.normal(seed).is_none() {
                continue;
            }
            if to_pass_over > 0 {
                to_pass_over -= 1;
                continue;
            }
            let near = self.sheet.around(seed, neighbourhood);
            if near.len() < 4 {
                continue;
            }
            match self.curved_face(&near, most) {
                Ok((surface, triangles)) => {
                    self.take(&triangles, Face::Curved(surface));
                    failures = 0;
                }
                Err(hopeless) => {
                    hopeless.iter().for_each(|triangle| is_tried[triangle.index()] = true);
                    failures += 1;
                    to_pass_over = failures / PATIENCE;
                }
            }
        }
    }

    /// Fails with the seeds that would do no better.
    fn curved_face(&self, near: &[TriangleId], most: Kind) -> Result<(Surface, Vec<TriangleId>), Vec<TriangleId>> {
        let sheet = &self.sheet;
        let nearest = || near[..near.len().div_ceil(10)].to_vec();
        let mut surface = sheet
            .sample_of(near)
            .simplest_surface(most, sheet.tolerance)
            .ok_or_else(nearest)?;
        let mut triangles = Vec::new();
        loop {
            let more = sheet.flood(near[0], |triangle| self.lies_on(triangle, &surface, MOST_TILT));
            if more.len() <= triangles.len() {
                break;
            }
            triangles = more;
            let points = sheet.points_of(&triangles);
            surface = surface.fitted_to(
                &points
                    .iter()
                    .copied()
                    .step_by(points.len().div_ceil(MOST_FITTED_POINTS))
                    .collect::<Vec<_>>(),
            );
        }

        // The corners of a narrow flat may lie on the surface too, but it faces another way.
        let mut tilts: Vec<f64> = triangles
            .iter()
            .map(|&triangle| self.tilt(triangle, &surface))
            .collect();
        tilts.sort_by(f64::total_cmp);
        let most_tilt = SUSPECT_TILT.max(SUSPECT_FACTOR * tilts.get(tilts.len() / 2).ok_or_else(nearest)?);
        let start = triangles
            .iter()
            .find(|&&triangle| self.tilt(triangle, &surface) <= most_tilt)
            .ok_or_else(nearest)?;
        let triangles = sheet.flood(*start, |triangle| {
            self.lies_on(triangle, &surface, most_tilt.min(MOST_TILT))
        });

        // Two circles lie on a sphere as well as on a cone, and a small piece of anything on a torus.
        let sample = sheet.sample_of(&triangles);
        let simpler = (surface.kind > Kind::Cone).then(|| sample.simplest_surface(Kind::Cone, sheet.tolerance));
        let surface = simpler.flatten().unwrap_or(surface);
        let inner_points = sample.points.len().saturating_sub(sheet.border_point_count(&triangles));
        if triangles.len() >= near.len() && is_convincing(&surface, &sample.points, inner_points, sheet.tolerance) {
            Ok((surface, triangles))
        } else {
            Err(if triangles.len() > 2 * near.len() {
                triangles
            } else {
                nearest()
            })
        }
    }

    fn lies_on(&self, triangle: TriangleId, surface: &Surface, most_tilt: f64) -> bool {
        surface.passes_through(&self.sheet.mesh.corners(triangle), self.sheet.tolerance)
            && self.tilt(triangle, surface) <= most_tilt
    }

    /// At the corner where it is least. The tip of a cone has no normal.
    fn tilt(&self, triangle: TriangleId, surface: &Surface) -> f64 {
        let Some(normal) = self.sheet.normal(triangle) else {
            return 0.0;
        };
        let cosines = self
            .sheet
            .mesh
            .corners(triangle)
            .map(|corner| surface.normal(corner).dot(normal).abs());
        cosines.into_iter().fold(0.0, f64::max).min(1.0).acos()
    }

    /// Each goes to a face beside it, or else to that of the triangle before it in the file.
    fn give_away_slivers(&mut self) {
        let mesh = self.sheet.mesh;
        for sliver in mesh.triangle_ids() {
            if self.sheet.is_free(sliver) {
                let slivers = self.sheet.flood(sliver, |_| true);
                let beside = slivers
                    .iter()
                    .flat_map(|&own| self.sheet.neighbours(own))
                    .find_map(|(other, _)| self.sheet.face_of[other.index()]);
                match beside.or_else(|| self.sheet.face_of[sliver.index().checked_sub(1)?]) {
                    Some(face) => slivers
                        .iter()
                        .for_each(|own| self.sheet.face_of[own.index()] = Some(face)),
                    None => self.take(&slivers, Face::FreeForm),
                }
            }
        }
    }
}
