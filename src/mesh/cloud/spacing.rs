//! How far apart a cloud's points are, estimated from a sample in a few milliseconds.

use std::f64::consts::PI;

use glam::Vec3;
use xxhash_rust::xxh3::xxh3_64;

use crate::space::kd_tree::KdTree;

const SAMPLE: usize = 60_000;
const PROBES: usize = 1000;
const NEIGHBOURS: usize = 8;

/// The side of the square of surface that one point stands for. It is 0 if all points coincide.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spacing {
    /// The median.
    pub typical: f64,
    /// Only a fifth of the points have more room than this.
    pub sparse: f64,
}

/// About `most` of `count` ids, in order and always the same. One is drawn from each stretch, because a fixed step
/// would keep time with the lines of a scan.
pub(crate) fn even_sample(count: usize, most: usize) -> impl Iterator<Item = u32> {
    let stretches = count.min(most) as u64;
    let start_of = move |stretch: u64| stretch * count as u64 / stretches;
    (0..stretches).map(move |stretch| {
        let length = start_of(stretch + 1) - start_of(stretch);
        (start_of(stretch) + xxh3_64(&stretch.to_le_bytes()) % length) as u32
    })
}

impl Spacing {
    pub fn of(count: usize, position: impl Fn(u32) -> Vec3) -> Self {
        let tree = KdTree::new(even_sample(count, SAMPLE).map(position));
        let mut found = Vec::new();
        let mut spacings = Vec::new();
        for probe in even_sample(tree.entries().len(), PROBES) {
            tree.nearest(tree.entries()[probe as usize].position, NEIGHBOURS + 1, &mut found);
            let disc = PI * found.last().map_or(0.0, |last| f64::from(last.squared_distance));
            if disc > 0.0 {
                spacings.push((disc / (found.len() - 1) as f64).sqrt());
            }
        }
        spacings.sort_by(f64::total_cmp);
        // Points lie on surfaces, so a quarter of them are twice as far apart.
        let thinning = (count.min(SAMPLE) as f64 / count as f64).sqrt();
        let quantile = |fifths: f64| {
            thinning
                * spacings
                    .get((spacings.len() as f64 * fifths / 5.0) as usize)
                    .unwrap_or(&0.0)
        };
        Self {
            typical: quantile(2.5),
            sparse: quantile(4.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_about_that_of_a_grid_whatever_its_size() {
        for side in [30, 1500] {
            let on_the_grid = |id: u32| 0.5 * Vec3::new((id % side) as f32, (id / side) as f32, 0.0);
            let spacing = Spacing::of((side * side) as usize, on_the_grid).typical;
            assert!((0.4..0.6).contains(&spacing), "{spacing}");
        }
        assert_eq!(Spacing::of(50, |_| Vec3::ONE).sparse, 0.0);
    }
}
