//! What brush and lasso share: taking the triangles that show in an area of the screen.

use glam::{DVec2, DVec4};
use rayon::prelude::*;

use super::contours::Contours;
use super::occlusion::Occlusion;
use super::visibility::{bounds_of, edges, sees_with_few_rays, signed_area};
use crate::labels::{Label, TriangleId};
use crate::paint::{Appearance, ScreenPicker};
use crate::space::Sides;
use crate::space::clip::{Clipper, Polygon};

const FEWEST_FOR_A_GRID: usize = 5000;
/// What each triangle gets at first. Among triangles of its own size, it seldom needs more.
const FIRST_RAYS: usize = 16;
/// In pixels. A triangle that a tool takes may reach out of the tool's rectangle.
const GRID_BORDER: f64 = 8.0;
/// In pixels, against rounding.
const SLACK: f64 = 1e-3;

pub struct Sweep<'a> {
    pub screen: ScreenPicker<'a>,
    /// Triangles that have this label already are left out.
    pub label: Label,
    /// Also take the triangles that are behind others.
    pub through: bool,
}

impl Sweep<'_> {
    /// Looks within a rectangle of pixels. `part_of` gives the piece of a triangle's outline that must be visible for
    /// the tool to take it.
    pub(crate) fn take(
        &self,
        rectangle: [DVec2; 2],
        part_of: impl Fn(TriangleId, Polygon<DVec2>) -> Option<Polygon<DVec2>> + Sync,
    ) -> Vec<TriangleId> {
        let ScreenPicker {
            picker, paint, frame, ..
        } = self.screen;
        let clipper = Clipper::new(frame);
        let part_for = |triangle: TriangleId| {
            if paint.label(triangle) == self.label && paint.split(triangle).is_none()
                || paint.appearance(triangle) == Appearance::Hidden
            {
                return None;
            }
            let corners = picker.mesh().corners(triangle);
            let outline = clipper.outline(corners);
            let is_culled = frame.sides != Sides::Both && !frame.sides.shows(frame.sees_front(corners));
            if outline.is_empty() || !self.through && is_culled {
                return None;
            }
            let [low, high] = bounds_of(outline.iter().copied());
            if low.cmpgt(rectangle[1] + SLACK).any() || high.cmplt(rectangle[0] - SLACK).any() {
                return None;
            }
            part_of(triangle, outline).filter(|part| self.through || !is_edge_on(part))
        };
        let mut candidates = picker.within(&self.planes_around(rectangle));
        if self.through {
            return candidates
                .into_par_iter()
                .filter(|&triangle| part_for(triangle).is_some())
                .collect();
        }

        let mut taken = Vec::new();
        if self.is_worth_a_grid(&candidates, part_for) {
            let corner = frame.viewport.corner();
            let extent = frame.viewport.extent();
            let area = [
                rectangle[0].max(corner) - GRID_BORDER,
                rectangle[1].min(corner + extent) + GRID_BORDER,
            ];
            candidates = picker.within(&self.planes_around(area));
            if let Some(verdicts) = (Occlusion {
                screen: self.screen,
                clipper: &clipper,
                area,
            })
            .judge(&candidates, part_for)
            {
                taken = verdicts.seen;
                candidates = verdicts.undecided;
            }
        }
        let wanted: Vec<TriangleId> = candidates
            .into_par_iter()
            .with_min_len(256)
            .filter(|&triangle| part_for(triangle).is_some())
            .collect();
        if !wanted.is_empty() {
            picker.prepare();
        }
        taken.extend(self.seen_among(wanted, &clipper, part_for));
        taken
    }

    /// Shadows settle most triangles with a few rays. Contours cost a pass over all that is nearby, so they wait until
    /// the rays for the rest would cost as much.
    fn seen_among(
        &self,
        mut undecided: Vec<TriangleId>,
        clipper: &Clipper,
        part_for: impl Fn(TriangleId) -> Option<Polygon<DVec2>> + Sync,
    ) -> Vec<TriangleId> {
        let screen = &self.screen;
        let mut seen = Vec::new();
        let mut most_rays = FIRST_RAYS;
        loop {
            let verdict_on = |&triangle: &TriangleId| match part_for(triangle) {
                Some(part) => sees_with_few_rays(screen, clipper, triangle, part, most_rays, |at| {
                    screen.nearest(at.into())
                }),
                None => Some(false),
            };
            let verdicts: Vec<_> = undecided.par_iter().with_min_len(16).map(verdict_on).collect();
            for (triangle, verdict) in std::mem::take(&mut undecided).into_iter().zip(verdicts) {
                match verdict {
                    Some(true) => seen.push(triangle),
                    Some(false) => {}
                    None => undecided.push(triangle),
                }
            }
            if undecided.is_empty() {
                return seen;
            }

            most_rays *= 4;
            let area = bounds_of(undecided.iter().filter_map(|&triangle| part_for(triangle)).flatten());
            let nearby = screen.picker.within(&self.planes_around(area));
            if undecided.len() * most_rays >= nearby.len() {
                let contours = Contours::new(*screen, clipper, &nearby);
                let is_seen = |&triangle: &TriangleId| {
                    part_for(triangle).is_some_and(|part| contours.sees_any_of(triangle, part))
                };
                seen.par_extend(undecided.into_par_iter().filter(is_seen));
                return seen;
            }
        }
    }

    /// The grid must take in every candidate, wanted or not, and a ray costs about as much as a dozen of those.
    fn is_worth_a_grid(
        &self,
        candidates: &[TriangleId],
        part_for: impl Fn(TriangleId) -> Option<Polygon<DVec2>>,
    ) -> bool {
        const SAMPLES: usize = 256;
        if candidates.len() < FEWEST_FOR_A_GRID {
            return false;
        }
        let sample = candidates.iter().step_by(candidates.len() / SAMPLES);
        // A cell as large as a sliver would hold thousands of them.
        let mesh = self.screen.mesh();
        let is_sliver = |&&triangle: &&TriangleId| {
            let [a, b, c] = mesh.corners(triangle);
            a.distance_squared(b).max(a.distance_squared(c)) > 100.0 * mesh.triangle_area(triangle)
        };
        if 4 * sample.clone().filter(is_sliver).count() > SAMPLES {
            return false;
        }
        let wanted = sample.filter(|&&triangle| part_for(triangle).is_some()).count();
        12 * wanted > SAMPLES || !self.screen.picker.is_prepared()
    }

    /// In object space, with the frame's own planes.
    pub(crate) fn planes_around(&self, [low, high]: [DVec2; 2]) -> Vec<DVec4> {
        let frame = self.screen.frame;
        let top_left = frame.viewport.ndc_from_pixel((low - SLACK).into());
        let bottom_right = frame.viewport.ndc_from_pixel((high + SLACK).into());
        let in_clip_space = [
            DVec4::new(1.0, 0.0, 0.0, -top_left.x),
            DVec4::new(-1.0, 0.0, 0.0, bottom_right.x),
            DVec4::new(0.0, -1.0, 0.0, top_left.y),
            DVec4::new(0.0, 1.0, 0.0, -bottom_right.y),
        ];
        let mut planes = in_clip_space
            .map(|plane| frame.clip_from_object.transpose() * plane)
            .to_vec();
        planes.extend(frame.planes().into_iter().map(|(_, plane)| plane));
        planes
    }
}

/// Seen exactly edge-on, a triangle shows nothing.
fn is_edge_on(outline: &[DVec2]) -> bool {
    let perimeter: f64 = edges(outline).map(|(from, to)| from.distance(to)).sum();
    let has_area = signed_area(outline).abs() > 1e-11 * perimeter;
    !has_area
}

#[cfg(test)]
mod tests {
    use crate::select::screen::visibility::sees_any_of;
    use glam::DVec3;

    use super::*;
    use crate::labels::Labelling;
    use crate::mesh::Mesh;
    use crate::paint::Paint;
    use crate::pick::Picker;
    use crate::space::{View, ViewOptions};

    /// Bumpy tubes that fold and cut through each other. One has holes, one is inside out, and one is there twice.
    fn tangle(rng: &mut fastrand::Rng) -> Mesh {
        const SIDE: u32 = 48;
        let mut positions = Vec::new();
        let mut triangles = Vec::new();
        for tube in 0..4 {
            let first = positions.len() as u32;
            let shift = DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5;
            for vertex in 0..SIDE * SIDE {
                let [u, v] = [vertex % SIDE, vertex / SIDE]
                    .map(|step| std::f64::consts::TAU * f64::from(step) / f64::from(SIDE));
                let radius = 0.4 + 0.08 * (5.0 * u).sin() * (3.0 * v).cos() + 0.01 * rng.f64() * f64::from(tube % 2);
                positions.push(
                    shift
                        + DVec3::new(
                            (1.0 + radius * v.cos()) * u.cos(),
                            radius * v.sin(),
                            (1.0 + radius * v.cos()) * u.sin(),
                        ),
                );
                let corner =
                    |across: u32, along: u32| first + (vertex + across) % SIDE + (vertex / SIDE + along) % SIDE * SIDE;
                for [a, b, c] in [
                    [corner(0, 0), corner(0, 1), corner(1, 1)],
                    [corner(0, 0), corner(1, 1), corner(1, 0)],
                ] {
                    match tube {
                        0 => triangles.extend((rng.u8(..20) > 0).then_some([a, b, c])),
                        1 => triangles.push([a, c, b]),
                        2 => triangles.extend([[a, b, c], [a, c, b]]),
                        _ => triangles.push([a, b, c]),
                    }
                }
            }
        }
        Mesh::new(positions, triangles).unwrap()
    }

    #[test]
    fn the_grid_takes_the_same_triangles_as_rays_alone() {
        for seed in 0..12 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let picker = Picker::new(tangle(&mut rng).into());
            let paint = Paint::new(picker.mesh().clone(), Labelling::blank(picker.mesh().triangle_count()));
            let options = ViewOptions {
                eye: Some(
                    (DVec3::new(rng.f64(), rng.f64(), rng.f64()) - 0.5).normalize()
                        * if seed % 4 == 3 { 2.5 } else { 7.0 },
                ),
                ortho_height: (seed % 4 == 1).then_some(4.0),
                near: (seed % 3 == 0 && seed % 4 != 3).then_some(6.4),
                section: (seed % 5 == 2).then(|| "x,0.1".parse().unwrap()),
                sides: [Sides::Both, Sides::Both, Sides::Front][seed as usize % 3],
                ..ViewOptions::default()
            };
            let frame = View::new(&options, picker.mesh().bounds(), DVec3::Y).unwrap().frame();
            let screen = ScreenPicker {
                point_size: Default::default(),
                picker: &picker,
                paint: &paint,
                frame: &frame,
            };
            let clipper = Clipper::new(&frame);
            let part_for = |triangle: TriangleId| {
                let corners = picker.mesh().corners(triangle);
                Some(clipper.outline(corners))
                    .filter(|part| !is_edge_on(part) && frame.sides.shows(frame.sees_front(corners)))
            };
            let all: Vec<TriangleId> = picker.mesh().triangle_ids().collect();
            let area = [DVec2::splat(-8.0), frame.viewport.extent() + 8.0];
            let mut verdicts = Occlusion {
                screen,
                clipper: &clipper,
                area,
            }
            .judge(&all, part_for)
            .unwrap();
            verdicts.seen.sort_unstable();
            picker.prepare();
            assert!(
                verdicts.undecided.len() < all.len() / 4 && verdicts.seen.len() > 300,
                "seed {seed}"
            );
            for triangle in all
                .into_iter()
                .filter(|triangle| verdicts.undecided.binary_search(triangle).is_err())
            {
                let by_rays = part_for(triangle)
                    .is_some_and(|part| sees_any_of(&screen, &clipper, triangle, part, |at| screen.nearest(at.into())));
                assert_eq!(
                    verdicts.seen.binary_search(&triangle).is_ok(),
                    by_rays,
                    "seed {seed}, triangle {triangle}"
                );
            }
        }
    }
}
