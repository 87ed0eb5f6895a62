//! A bounding volume hierarchy for long, thin things that lie at a slant.
//!
//! The box around a slanted sliver is nearly empty, and the boxes of a fan all overlap. A capsule fits both: it is
//! what a ball covers on its way between two points, while it grows or shrinks.

use std::ops::Range;

use glam::{DVec3, DVec4};
use smallvec::SmallVec;

use crate::space::Ray;

const LEAF_SIZE: usize = 4;
/// Below this depth, splits go by count, which bounds the recursion whatever the geometry.
pub(super) const DEEPEST_SPATIAL_SPLIT: usize = 40;
/// As a share of a coordinate. It outweighs the rounding of every test here.
const ROUNDING: f64 = 1e-13;

#[derive(Clone, Copy)]
pub(crate) struct Capsule {
    ends: [DVec3; 2],
    radii: [f64; 2],
}

impl Capsule {
    pub fn around_segment(from: DVec3, to: DVec3) -> Self {
        // Neighbours must agree on which end is the first. Any direction will do that no model is aligned with.
        let is_forward = (to - from).dot(DVec3::new(0.61, 0.57, 0.55)) > 0.0;
        Self {
            ends: if is_forward { [from, to] } else { [to, from] },
            radii: [0.0; 2],
        }
    }

    pub fn around_triangle([a, b, c]: [DVec3; 3]) -> Self {
        let mut turns = [[a, b, c], [b, c, a], [c, a, b]];
        turns.sort_by(|p, q| p[0].distance_squared(p[1]).total_cmp(&q[0].distance_squared(q[1])));
        let [[left, right, tip], _, [from, to, third]] = turns;
        let height = (third - from).cross(to - from).length() / from.distance(to).max(f64::MIN_POSITIVE);
        let is_needle = left.distance(right) < 4.0 * height;
        if is_needle {
            Self {
                ends: [tip, left.midpoint(right)],
                radii: [0.0, left.distance(right) / 2.0],
            }
        } else {
            Self {
                radii: [height; 2],
                ..Self::around_segment(from, to)
            }
        }
    }

    fn around_all(capsules: impl Iterator<Item = Self> + Clone) -> Self {
        let ends = [0, 1].map(|end| {
            let [low, high] = range_of(capsules.clone().map(|capsule| capsule.ends[end]));
            low.midpoint(high)
        });
        let slack = ROUNDING * (ends[0].abs() + ends[1].abs()).element_sum();
        let radii = [0, 1].map(|end| {
            let reaches = capsules
                .clone()
                .map(|capsule| capsule.ends[end].distance(ends[end]) + capsule.radii[end]);
            reaches.fold(0.0, f64::max) * (1.0 + ROUNDING) + slack
        });
        Self { ends, radii }
    }

    /// Negative inside.
    pub fn distance_to(&self, point: DVec3) -> f64 {
        let [from, to] = self.ends;
        let growth = self.radii[1] - self.radii[0];
        let length = from.distance(to);
        // How far along its way the ball is nearest, from 0 to 1.
        let share = if length <= growth.abs() {
            // The larger ball holds all the others.
            if growth > 0.0 { 1.0 } else { 0.0 }
        } else {
            let axis = (to - from) / length;
            let along = (point - from).dot(axis);
            let across = (point - from - axis * along).length();
            let slope = growth / ((length - growth) * (length + growth)).sqrt().max(f64::MIN_POSITIVE);
            ((along + across * slope) / length).clamp(0.0, 1.0)
        };
        point.distance(from.lerp(to, share)) - (self.radii[0] + growth * share)
    }

    /// Whether the origin is within `slack` of it. The nearest point of its axis mostly settles that, without any root.
    #[inline]
    fn holds_origin(&self, slack: f64) -> bool {
        let [from, to] = self.ends;
        let [first, last] = self.radii;
        let axis = to - from;
        let share = (-from.dot(axis) / axis.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        let squared_distance = (from + axis * share).length_squared();
        let is_within = |radius: f64| squared_distance <= (radius + slack) * (radius + slack);
        is_within(first.max(last))
            && (is_within(first + (last - first) * share) || self.distance_to(DVec3::ZERO) <= slack)
    }

    /// A test for many capsules. If the ray may touch one, it gives a parameter before which it does not.
    pub fn entries_of(ray: &Ray) -> impl Fn(&Self) -> Option<f64> {
        let speed = ray.direction.length();
        let heading = ray.direction / speed;
        let slack = ROUNDING * ray.origin.abs().element_sum();
        move |capsule| {
            let from = capsule.ends[0] - ray.origin;
            let to = capsule.ends[1] - ray.origin;
            let depths = [from.dot(heading), to.dot(heading)];
            let radii = capsule.radii;
            // Seen along the ray, the ray is a point and the capsule is still a capsule.
            let seen = Self {
                ends: [from - heading * depths[0], to - heading * depths[1]],
                radii,
            };
            let nearest = (depths[0] - radii[0]).min(depths[1] - radii[1]) - slack;
            let farthest = (depths[0] + radii[0]).max(depths[1] + radii[1]) + slack;
            let is_missed = !seen.holds_origin(slack) || farthest / speed < ray.t_min;
            (!is_missed).then_some(nearest / speed)
        }
    }

    /// Whether each of the planes has some of it on its positive side.
    fn reaches(&self, planes: &[DVec4]) -> bool {
        planes.iter().all(|plane| {
            let steepness = plane.truncate().length();
            (0..2).any(|end| plane.dot(self.ends[end].extend(1.0)) + self.radii[end] * steepness >= 0.0)
        })
    }
}

fn range_of(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    points.fold([DVec3::MAX, DVec3::MIN], |[low, high], point| {
        [low.min(point), high.max(point)]
    })
}

struct Node {
    capsule: Capsule,
    items: Range<usize>,
    /// The first child comes right after its parent. A leaf has 0 here.
    second_child: usize,
}

pub(crate) struct CapsuleTree<T> {
    nodes: Vec<Node>,
    /// Each node holds a range of these.
    pub items: Vec<T>,
}

impl<T> CapsuleTree<T> {
    pub fn new(mut items: Vec<(Capsule, T)>) -> Self {
        let mut nodes = Vec::new();
        if !items.is_empty() {
            add_subtree(&mut items, 0, 0, &mut nodes);
        }
        Self {
            nodes,
            items: items.into_iter().map(|(_, item)| item).collect(),
        }
    }

    /// Offers the items roughly near to far. `distance` is asked about a capsule and the range of items in it, and
    /// answers `None` to pass them over. `visit` returns how far the search still needs to go.
    pub fn search(
        &self,
        mut reach: f64,
        distance: impl Fn(&Capsule, &Range<usize>) -> Option<f64>,
        mut visit: impl FnMut(&T) -> f64,
    ) {
        let measured = |place: usize| {
            let node = self.nodes.get(place)?;
            Some((distance(&node.capsule, &node.items)?, place))
        };
        let mut pending: SmallVec<[(f64, usize); 32]> = measured(0).into_iter().collect();
        while let Some((away, place)) = pending.pop() {
            let node = &self.nodes[place];
            if away > reach {
                continue;
            }
            if node.second_child == 0 {
                for item in &self.items[node.items.clone()] {
                    reach = visit(item);
                }
            } else {
                match (measured(place + 1), measured(node.second_child)) {
                    // The last is taken first.
                    (Some(first), Some(second)) => {
                        let (farther, nearer) = if second.0 > first.0 {
                            (second, first)
                        } else {
                            (first, second)
                        };
                        pending.push(farther);
                        pending.push(nearer);
                    }
                    (Some(only), None) | (None, Some(only)) => pending.push(only),
                    (None, None) => {}
                }
            }
        }
    }

    /// Adds every item that may be on the positive side of all the planes.
    pub fn collect_within(&self, planes: &[DVec4], found: &mut Vec<T>)
    where
        T: Copy,
    {
        self.search(
            0.0,
            |capsule, _| capsule.reaches(planes).then_some(0.0),
            |&item| {
                found.push(item);
                0.0
            },
        );
    }
}

/// `first` is the items' place among all.
fn add_subtree<T>(items: &mut [(Capsule, T)], first: usize, depth: usize, nodes: &mut Vec<Node>) {
    let place = nodes.len();
    nodes.push(Node {
        capsule: Capsule::around_all(items.iter().map(|item| item.0)),
        items: first..first + items.len(),
        second_child: 0,
    });
    if items.len() <= LEAF_SIZE {
        return;
    }
    let middle = divide(items, depth);
    let (lower, upper) = items.split_at_mut(middle);
    add_subtree(lower, first, depth + 1, nodes);
    nodes[place].second_child = nodes.len();
    add_subtree(upper, first + middle, depth + 1, nodes);
}

/// Puts the items in two groups, by whichever coordinate of whichever end varies most. Returns the first one's size.
fn divide<T>(items: &mut [(Capsule, T)], depth: usize) -> usize {
    let ranges = [0, 1].map(|end| range_of(items.iter().map(|item| item.0.ends[end])));
    let extents = ranges.map(|[low, high]| high - low);
    let end = usize::from(extents[1].max_element() > extents[0].max_element());
    let axis = extents[end].max_position();
    let coordinate = |item: &(Capsule, T)| item.0.ends[end][axis];

    // Halfway along is between two clusters, such as a cylinder's two rims, where the median would cut through one.
    let halfway = ranges[end][0].midpoint(ranges[end][1])[axis];
    let mut count = items.iter().filter(|item| coordinate(item) < halfway).count();
    if count == 0 || depth > DEEPEST_SPATIAL_SPLIT {
        count = items.len() / 2;
    }
    items.select_nth_unstable_by(count, |a, b| coordinate(a).total_cmp(&coordinate(b)));
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capsule_holds_every_point_of_its_triangles() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut point = |size: f64| DVec3::new(rng.f64(), rng.f64(), rng.f64()) * size;
        for round in 0..2000 {
            let triangles = [0.0, 0.5, 1.0].map(|share| {
                let [from, to] = [point(1.0), point(1.0)];
                [from, to, from.lerp(to, share) + point(0.1f64.powi(round % 9))]
            });
            let capsule = Capsule::around_all(
                triangles[..1 + round as usize % 3]
                    .iter()
                    .copied()
                    .map(Capsule::around_triangle),
            );
            for [a, b, c] in &triangles[..1 + round as usize % 3] {
                for inside in [*a, *b, *c, (a + b + c) / 3.0] {
                    assert!(capsule.distance_to(inside) <= 0.0);
                    let outside = point(5.0);
                    assert!(capsule.distance_to(outside) <= outside.distance(inside));
                    let entry = Capsule::entries_of(&Ray::new(outside, inside - outside))(&capsule);
                    assert!(entry.is_some_and(|t| t <= 1.0));
                }
            }
        }
    }
}
