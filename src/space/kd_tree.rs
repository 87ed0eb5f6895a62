//! A k-d tree of points, after Friedman, Bentley and Finkel, "An algorithm for finding best matches in logarithmic
//! expected time" (1977).
//!
//! It has no nodes of its own. The middle entry of a slice splits it, and the two halves are its subtrees.

use glam::{Vec3, Vec4};

/// A slice this short is searched from end to end.
const LEAF: usize = 16;
/// Below this, handing work to another thread costs more than it saves.
const SHARED_FROM: usize = 1 << 13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub position: Vec3,
    pub id: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Neighbour {
    pub squared_distance: f32,
    pub id: u32,
}

#[derive(Debug)]
pub(crate) struct KdTree {
    entries: Vec<Entry>,
    /// For each entry that splits a slice, the axis along which it does.
    axes: Vec<u8>,
}

impl KdTree {
    /// What is not finite is left out.
    pub fn new(positions: impl Iterator<Item = Vec3>) -> Self {
        let mut entries: Vec<Entry> = positions
            .zip(0..)
            .map(|(position, id)| Entry { position, id })
            .collect();
        entries.retain(|entry| entry.position.is_finite());
        let mut axes = vec![0; entries.len()];
        build(&mut entries, &mut axes);
        Self { entries, axes }
    }

    /// Those that follow each other here lie near each other, so work in this order stays in the cache.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Fills `found` with that many, the nearest first. It is meant for a few dozen at most.
    pub fn nearest(&self, to: Vec3, count: usize, found: &mut Vec<Neighbour>) {
        found.clear();
        Search {
            to,
            count,
            squared_limit: f32::INFINITY,
            found,
            is_wanted: |_| true,
        }
        .descend(&self.entries, &self.axes);
    }

    pub fn nearest_within(&self, to: Vec3, reach: f32, is_wanted: impl Fn(u32) -> bool) -> Option<Neighbour> {
        let mut found = Vec::new();
        Search {
            to,
            count: 1,
            squared_limit: (reach * reach).next_up(),
            found: &mut found,
            is_wanted,
        }
        .descend(&self.entries, &self.axes);
        found.pop()
    }

    /// The ids of the points on the positive side of all the planes. `bounds` are the corners of a box round all points.
    pub fn within(&self, planes: &[Vec4], bounds: [Vec3; 2]) -> Vec<u32> {
        let reaches = |[low, high]: [Vec3; 2]| {
            let furthest = |plane: &Vec4| Vec3::select(plane.truncate().cmpgt(Vec3::ZERO), high, low);
            planes.iter().all(|plane| plane.dot(furthest(plane).extend(1.0)) >= 0.0)
        };
        let mut found = Vec::new();
        let mut pending = vec![(0..self.entries.len(), bounds)];
        while let Some((range, [low, high])) = pending.pop() {
            if !reaches([low, high]) {
                continue;
            }
            let middle = range.start + range.len() / 2;
            let own = if range.len() <= LEAF {
                range.clone()
            } else {
                middle..middle + 1
            };
            let inside = self.entries[own].iter().filter(|entry| reaches([entry.position; 2]));
            found.extend(inside.map(|entry| entry.id));
            if range.len() > LEAF {
                let axis = usize::from(self.axes[middle]);
                let [mut lower_end, mut upper_start] = [high, low];
                lower_end[axis] = self.entries[middle].position[axis];
                upper_start[axis] = lower_end[axis];
                pending.extend([
                    (range.start..middle, [low, lower_end]),
                    (middle + 1..range.end, [upper_start, high]),
                ]);
            }
        }
        found
    }
}

fn build(entries: &mut [Entry], axes: &mut [u8]) {
    if entries.len() <= LEAF {
        return;
    }
    let sample = || {
        entries
            .iter()
            .step_by(entries.len().div_ceil(32))
            .map(|entry| entry.position)
    };
    let extent = sample().fold(Vec3::NEG_INFINITY, Vec3::max) - sample().fold(Vec3::INFINITY, Vec3::min);
    let axis = extent.max_position();
    let middle = entries.len() / 2;
    let (lower, _, upper) =
        entries.select_nth_unstable_by(middle, |a, b| a.position[axis].total_cmp(&b.position[axis]));
    axes[middle] = axis as u8;
    let (lower_axes, rest) = axes.split_at_mut(middle);
    if middle < SHARED_FROM {
        build(lower, lower_axes);
        build(upper, &mut rest[1..]);
    } else {
        rayon::join(|| build(lower, lower_axes), || build(upper, &mut rest[1..]));
    }
}

struct Search<'a, F> {
    to: Vec3,
    count: usize,
    squared_limit: f32,
    found: &'a mut Vec<Neighbour>,
    is_wanted: F,
}

impl<F: Fn(u32) -> bool> Search<'_, F> {
    /// Only what is nearer than this can still be among the nearest.
    #[inline]
    fn squared_reach(&self) -> f32 {
        self.found
            .get(self.count - 1)
            .map_or(self.squared_limit, |last| last.squared_distance)
    }

    #[inline]
    fn offer(&mut self, entry: &Entry) {
        let squared_distance = entry.position.distance_squared(self.to);
        if squared_distance < self.squared_reach() && (self.is_wanted)(entry.id) {
            self.found.truncate(self.count - 1);
            let mut place = self.found.len();
            self.found.push(Neighbour {
                squared_distance,
                id: entry.id,
            });
            while place > 0 && self.found[place - 1].squared_distance > squared_distance {
                self.found.swap(place - 1, place);
                place -= 1;
            }
        }
    }

    fn descend(&mut self, entries: &[Entry], axes: &[u8]) {
        if entries.len() <= LEAF {
            entries.iter().for_each(|entry| self.offer(entry));
            return;
        }
        let middle = entries.len() / 2;
        let axis = usize::from(axes[middle]);
        let beyond = self.to[axis] - entries[middle].position[axis];
        let [lower, upper] = [0..middle, middle + 1..entries.len()];
        let (near, far) = if beyond < 0.0 { (lower, upper) } else { (upper, lower) };
        self.descend(&entries[near.clone()], &axes[near]);
        if beyond * beyond < self.squared_reach() {
            self.offer(&entries[middle]);
            self.descend(&entries[far.clone()], &axes[far]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_scan_finds_even_among_equal_points() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut on_a_grid = || Vec3::new(random.u8(..9).into(), random.u8(..9).into(), random.f32().round());
        let points: Vec<Vec3> = (0..2000).map(|_| on_a_grid()).chain([Vec3::NAN]).collect();
        let tree = KdTree::new(points.iter().copied());
        let mut found = Vec::new();
        for to in points.iter().take(40).map(|point| *point + 0.3) {
            let mut all: Vec<f32> = points[..2000].iter().map(|point| point.distance_squared(to)).collect();
            all.sort_by(f32::total_cmp);
            tree.nearest(to, 30, &mut found);
            assert!(
                found
                    .iter()
                    .map(|near| near.squared_distance)
                    .eq(all[..30].iter().copied())
            );
        }
        let plane = Vec4::new(1.0, -1.0, 0.0, -2.5);
        let mut within = tree.within(&[plane], [Vec3::ZERO, Vec3::splat(9.0)]);
        within.sort_unstable();
        assert!(
            within
                .into_iter()
                .eq((0..2000).filter(|&id| plane.dot(points[id as usize].extend(1.0)) >= 0.0))
        );
    }
}
