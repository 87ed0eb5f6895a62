//! Laying one model onto another, to see which of their sites correspond.
//!
//! Every way to match their principal axes is tried, and improved by the iterative closest points of Besl and McKay,
//! "A method for registration of 3-D shapes" (1992). The best is then bent to fit.

use glam::{Mat3, Quat, Vec3};
use rayon::prelude::*;

use super::context::{PrincipalFrame, thinned};
use crate::select::parts::graphs::Node;

/// What opposite normals count, as half a distance. The models are scaled to a radius of about 1.
const NORMAL_WEIGHT: f32 = 0.2;
const TURNING_ROUNDS: usize = 10;
/// Over what distance a bend is smooth, round by round.
const BEND_WIDTHS: [f32; 8] = [1.0, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2];
const MOST_BENT: usize = 3;
const BEND_COST: f32 = 0.3;

pub struct Alignment {
    /// For each site of the one model, the nearest of the other's.
    pub counterparts: Vec<usize>,
    /// The mean distance that is left, with a share of how far it was bent.
    pub misfit: f32,
}

pub fn align(own: &[Node], other: &[Node]) -> Alignment {
    let [own, other] = [own, other].map(standardized);
    let sample = |sites: &[Node], count| {
        thinned(sites, count)
            .into_iter()
            .map(|(_, site)| site)
            .collect::<Vec<_>>()
    };
    let (few_own, few_other) = (sample(&own, 120), sample(&other, 200));
    let mut turns: Vec<(f32, Quat)> = axis_turns()
        .into_par_iter()
        .map(|turn| improved(turn, &few_own, &few_other))
        .collect();
    turns.sort_by(|a, b| a.0.total_cmp(&b.0));
    turns.dedup_by(|a, b| a.1.angle_between(b.1) < 0.3);

    let (some_own, some_other) = (sample(&own, 400), sample(&other, 400));
    let bends = turns
        .par_iter()
        .take(MOST_BENT)
        .map(|&(_, turn)| Bend::onto(turn, &some_own, &some_other));
    let Some(bend) = bends.min_by(|a, b| a.misfit.total_cmp(&b.misfit)) else {
        return Alignment {
            counterparts: vec![0; own.len()],
            misfit: f32::INFINITY,
        };
    };
    let (places, targets): (Vec<usize>, Vec<Node>) = thinned(&other, 2000).into_iter().unzip();
    let counterpart = |site: &Node| {
        places
            .get(nearest(&bend.applied_to(site), &targets).0)
            .copied()
            .unwrap_or(0)
    };
    Alignment {
        counterparts: own.par_iter().map(counterpart).collect(),
        misfit: bend.misfit,
    }
}

/// In their principal frame, with a root mean square radius of 1.
fn standardized(sites: &[Node]) -> Vec<Node> {
    let PrincipalFrame {
        center,
        axes: [x, y, _],
        deviations,
    } = PrincipalFrame::of(sites);
    let frame_from_model = Mat3::from_cols(x, y, x.cross(y)).transpose();
    let standard = |site: &Node| Node {
        center: frame_from_model * (site.center - center) / deviations.length(),
        normal: frame_from_model * site.normal,
        ..*site
    };
    sites.iter().map(standard).collect()
}

/// The 24 that take a cube onto itself.
fn axis_turns() -> Vec<Quat> {
    let directions = || Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
    let pairs = directions().flat_map(|x| directions().filter(move |y| x.dot(*y) == 0.0).map(move |y| (x, y)));
    pairs
        .map(|(x, y)| Quat::from_mat3(&Mat3::from_cols(x, y, x.cross(y))))
        .collect()
}

fn turned(site: &Node, turn: Quat) -> Node {
    Node {
        center: turn * site.center,
        normal: turn * site.normal,
        ..*site
    }
}

/// Its place and its distance.
fn nearest(site: &Node, others: &[Node]) -> (usize, f32) {
    let normal_weight = NORMAL_WEIGHT * NORMAL_WEIGHT;
    let mut best = (0, f32::INFINITY);
    for (place, other) in others.iter().enumerate() {
        let squared =
            site.center.distance_squared(other.center) + normal_weight * site.normal.distance_squared(other.normal);
        if squared < best.1 {
            best = (place, squared);
        }
    }
    (best.0, best.1.sqrt())
}

/// The places of the nearest pairs, looked for from both sides, and their mean distance.
fn closest_pairs(own: &[Node], other: &[Node]) -> (Vec<(usize, usize)>, f32) {
    if own.is_empty() || other.is_empty() {
        return (Vec::new(), f32::INFINITY);
    }
    let forth = own
        .iter()
        .enumerate()
        .map(|(place, site)| (place, nearest(site, other)))
        .map(|(a, (b, distance))| ((a, b), distance));
    let back = other
        .iter()
        .enumerate()
        .map(|(place, site)| (place, nearest(site, own)))
        .map(|(b, (a, distance))| ((a, b), distance));
    let (pairs, distances): (Vec<_>, Vec<f32>) = forth.chain(back).unzip();
    (pairs, distances.iter().sum::<f32>() / distances.len() as f32)
}

/// Each round turns as a rigid body would, if springs pulled at its nearest pairs. Also returns the mean distance.
fn improved(mut turn: Quat, own: &[Node], other: &[Node]) -> (f32, Quat) {
    let mut misfit = f32::INFINITY;
    for _ in 0..TURNING_ROUNDS {
        let moved: Vec<Node> = own.iter().map(|site| turned(site, turn)).collect();
        let (pairs, distance) = closest_pairs(&moved, other);
        let torque: Vec3 = pairs
            .iter()
            .map(|&(a, b)| moved[a].center.cross(other[b].center) + 0.1 * moved[a].normal.cross(other[b].normal))
            .sum();
        turn = (Quat::from_scaled_axis(2.0 * torque / pairs.len().max(1) as f32) * turn).normalize();
        misfit = distance;
    }
    (misfit, turn)
}

/// A turn, and then a smooth shift that is known at some places.
struct Bend {
    turn: Quat,
    /// Each after the turn, with its shift.
    handles: Vec<(Vec3, Vec3)>,
    misfit: f32,
}

impl Bend {
    fn onto(turn: Quat, own: &[Node], other: &[Node]) -> Self {
        let rigid: Vec<Node> = own.iter().map(|site| turned(site, turn)).collect();
        let mut moved = rigid.clone();
        for width in BEND_WIDTHS {
            let (pairs, _) = closest_pairs(&moved, other);
            let pulls: Vec<(Vec3, Vec3)> = pairs
                .iter()
                .map(|&(a, b)| (rigid[a].center, other[b].center - moved[a].center))
                .collect();
            for (site, before) in moved.iter_mut().zip(&rigid) {
                site.center += 1.5 * interpolated(&pulls, before.center, width);
            }
        }
        let handles: Vec<(Vec3, Vec3)> = rigid
            .iter()
            .zip(&moved)
            .map(|(before, after)| (before.center, after.center - before.center))
            .collect();
        let bent = handles.iter().map(|(_, shift)| shift.length()).sum::<f32>() / handles.len().max(1) as f32;
        Self {
            turn,
            handles,
            misfit: closest_pairs(&moved, other).1 + BEND_COST * bent,
        }
    }

    fn applied_to(&self, site: &Node) -> Node {
        let site = turned(site, self.turn);
        Node {
            center: site.center + interpolated(&self.handles, site.center, 0.1),
            ..site
        }
    }
}

/// The mean of the vectors at about that distance from a point.
fn interpolated(known: &[(Vec3, Vec3)], point: Vec3, width: f32) -> Vec3 {
    let mut sum = glam::Vec4::ZERO;
    for (at, vector) in known {
        sum += vector.extend(1.0) / (1.0 + at.distance_squared(point) / (2.0 * width * width)).powi(4);
    }
    sum.truncate() / sum.w.max(f32::MIN_POSITIVE)
}
