//! A cloud as learning sees it: some hundred thousand sites, each with a row of features and its nearest others.

use glam::Vec3;
use rayon::prelude::*;

use super::shape;
use super::voxels::Voxels;
use crate::learn::forest::{Forest, Sample};
use crate::learn::table::Table;
use crate::space::kd_tree::KdTree;

/// A larger cloud is thinned, and each point has the class of its site.
const MOST_SITES: usize = 300_000;
const LINKED: usize = 8;
/// Each mixes a site's probabilities with those of its neighbours, by this share.
const SMOOTHING_ROUNDS: usize = 4;
const SMOOTHING_SHARE: f32 = 0.7;
/// A neighbour that is this many spacings higher or lower counts half.
const SAME_LEVEL: f32 = 0.5;
/// 0 weighs the classes by how much of each is painted, and 1 all alike.
const BALANCE: f32 = 0.7;

pub struct Sites {
    pub of_point: Vec<u32>,
    pub features: Table,
    links: Vec<[(u32, f32); LINKED]>,
}

impl Sites {
    /// Z is up, and some point is finite. `own_values` gives what the file has for a point, such as its colour.
    pub fn new<const N: usize>(
        points: &[Vec3],
        mut spacing: f32,
        own_values: impl Fn(usize) -> [f32; N] + Sync,
    ) -> Self {
        let mut side = spacing
            * if points.len() > MOST_SITES {
                (points.len() as f32 / MOST_SITES as f32).sqrt()
            } else {
                0.05
            };
        let mut voxels = Voxels::new(points, side);
        while voxels.centers.len() > MOST_SITES {
            side *= 1.05 * (voxels.centers.len() as f32 / MOST_SITES as f32).sqrt();
            voxels = Voxels::new(points, side);
        }
        spacing = spacing.max(0.8 * side);
        let Voxels { centers, of_point } = voxels;
        let mut one_point_of = vec![0; centers.len()];
        for point in (0..points.len()).filter(|&point| points[point].is_finite()) {
            one_point_of[of_point[point] as usize] = point;
        }

        let mut features = Table::zeros(centers.len(), shape::FEATURE_COUNT + N);
        let width = features.width;
        shape::describe(&centers, spacing, &mut features.values, width);
        features
            .values
            .par_chunks_mut(width)
            .zip(one_point_of)
            .for_each(|(row, point)| {
                row[shape::FEATURE_COUNT..][..N].copy_from_slice(&own_values(point));
                row.iter_mut()
                    .filter(|value| !value.is_finite())
                    .for_each(|value| *value = 0.0);
            });
        Self {
            of_point,
            features,
            links: links_of(&centers, spacing),
        }
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    /// For each site, the probability of each class. `examples` are rows of other clouds.
    pub fn probabilities(&self, painted: &[Option<usize>], examples: &[(&[f32], usize)], class_count: usize) -> Table {
        let own = self
            .features
            .rows()
            .zip(painted)
            .filter_map(|(row, class)| Some((row, (*class)?)));
        let mut samples = balanced(own.collect(), class_count);
        samples.extend(balanced(examples.to_vec(), class_count));
        let mut votes = Forest::grow(&samples, class_count).votes(&self.features);
        for (site, class) in painted.iter().enumerate() {
            if let &Some(class) = class {
                votes.row_mut(site).fill(0.0);
                votes.row_mut(site)[class] = 1.0;
            }
        }

        let mut smooth = votes.clone();
        for _ in 0..SMOOTHING_ROUNDS {
            let mut next = votes.clone();
            next.values
                .par_chunks_mut(class_count)
                .zip(&self.links)
                .for_each(|(row, links)| {
                    row.iter_mut().for_each(|value| *value *= 1.0 - SMOOTHING_SHARE);
                    for &(other, weight) in links {
                        let theirs = smooth.row(other as usize);
                        row.iter_mut()
                            .zip(theirs)
                            .for_each(|(value, theirs)| *value += SMOOTHING_SHARE * weight * theirs);
                    }
                });
            next.normalize_rows();
            smooth = next;
        }
        smooth
    }
}

/// Their weights add up to 1.
fn balanced(rows: Vec<(&[f32], usize)>, class_count: usize) -> Vec<Sample<'_>> {
    let mut counts = vec![0.0f32; class_count];
    rows.iter().for_each(|&(_, class)| counts[class] += 1.0);
    let total: f32 = counts
        .iter()
        .filter(|&&count| count > 0.0)
        .map(|count| count.powf(1.0 - BALANCE))
        .sum();
    let sample = |(features, class)| Sample {
        features,
        class,
        weight: f32::powf(counts[class], -BALANCE) / total,
    };
    rows.into_iter().map(sample).collect()
}

fn links_of(sites: &[Vec3], spacing: f32) -> Vec<[(u32, f32); LINKED]> {
    let tree = KdTree::new(sites.iter().copied());
    let links = |found: &mut Vec<_>, &site: &Vec3| {
        tree.nearest(site, LINKED + 1, found);
        std::array::from_fn(|place| {
            let Some(near) = found.get(place + 1) else {
                return (0, 0.0);
            };
            let rise = (sites[near.id as usize].z - site.z) / (SAME_LEVEL * spacing);
            (near.id, 1.0 / (1.0 + rise * rise) / LINKED as f32)
        })
    };
    sites.par_iter().map_init(Vec::new, links).collect()
}
