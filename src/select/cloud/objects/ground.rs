//! The ground or the table: the widest plane that has nearly all else on one side, and what runs on smoothly from it.

use glam::Vec3;

use super::patches::{Patch, Patches};
use super::surfels::Plane;

const PLANES_TRIED: usize = 300;
/// For a patch that lies in a plane: its height in spacings, and the cosine between the normals.
const IN_PLANE_HEIGHT: f32 = 1.5;
const IN_PLANE_COSINE: f32 = 0.9;
/// The same from one patch to the next, where the ground is not flat.
const SMOOTH_SINE: f32 = 0.12;
const SMOOTH_COSINE: f32 = 0.98;
const STEEPEST_COSINE: f32 = 0.75;
const LEAST_SHARE: f32 = 0.08;

pub struct Ground {
    /// Its normal points up.
    pub plane: Plane,
    pub has_patch: Vec<bool>,
}

impl Ground {
    pub fn find(patches: &Patches) -> Option<Self> {
        let list = &patches.list;
        let refitted = |mut plane: Plane| {
            for _ in 0..3 {
                plane = Plane::through(
                    list.iter()
                        .filter(|patch| lies_in(patch, &plane))
                        .map(|patch| patch.plane.center),
                );
            }
            plane
        };
        let candidates = list
            .iter()
            .step_by(list.len().div_ceil(PLANES_TRIED).max(1))
            .map(|patch| refitted(patch.plane));
        let (_, mut plane) = candidates
            .map(|plane| (merit(list, &plane), plane))
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        let [below, above] = sides_of(list, &plane);
        if below > above {
            plane.normal = -plane.normal;
        }

        let mut has_patch: Vec<bool> = list.iter().map(|patch| lies_in(patch, &plane)).collect();
        let mut smooth_neighbours = vec![Vec::new(); list.len()];
        for &[a, b] in patches
            .borders
            .keys()
            .filter(|&&[a, b]| is_smooth(&list[a].plane, &list[b].plane))
        {
            smooth_neighbours[a].push(b);
            smooth_neighbours[b].push(a);
        }
        let mut pending: Vec<usize> = (0..list.len()).filter(|&patch| has_patch[patch]).collect();
        while let Some(patch) = pending.pop() {
            for &other in &smooth_neighbours[patch] {
                if list[other].plane.normal.dot(plane.normal).abs() > STEEPEST_COSINE
                    && !std::mem::replace(&mut has_patch[other], true)
                {
                    pending.push(other);
                }
            }
        }
        let size: usize = list
            .iter()
            .zip(&has_patch)
            .filter(|(_, is_ground)| **is_ground)
            .map(|(patch, _)| patch.size)
            .sum();
        (size as f32 > LEAST_SHARE * patches.of_point.len() as f32).then_some(Self { plane, has_patch })
    }
}

fn lies_in(patch: &Patch, plane: &Plane) -> bool {
    plane.height_of(patch.plane.center).abs() < IN_PLANE_HEIGHT * patch.spacing
        && plane.normal.dot(patch.plane.normal).abs() > IN_PLANE_COSINE
}

fn is_smooth(a: &Plane, b: &Plane) -> bool {
    let across = (b.center - a.center).normalize_or_zero();
    a.normal.dot(b.normal).abs() > SMOOTH_COSINE
        && [a, b].iter().all(|plane| plane.normal.dot(across).abs() < SMOOTH_SINE)
}

/// How many points are clearly below a plane, and above it.
fn sides_of(list: &[Patch], plane: &Plane) -> [f32; 2] {
    let mut sides = [0.0; 2];
    for patch in list {
        let height = plane.height_of(patch.plane.center) / patch.spacing;
        if height.abs() > 3.0 * IN_PLANE_HEIGHT {
            sides[usize::from(height > 0.0)] += patch.size as f32;
        }
    }
    sides
}

/// The side of a box may have more points than what shows of a crowded table, but it does not reach as far.
fn merit(list: &[Patch], plane: &Plane) -> f32 {
    let inside = || list.iter().filter(|patch| lies_in(patch, plane));
    let size: f32 = inside().map(|patch| patch.size as f32).sum();
    let distance = |center: Vec3| center.distance(plane.center);
    let reach = inside()
        .map(|patch| patch.size as f32 * distance(patch.plane.center))
        .sum::<f32>()
        / size.max(1.0);
    let [below, above] = sides_of(list, plane);
    size * reach / (1.0 + 3.0 * below.min(above) / size.max(1.0))
}
