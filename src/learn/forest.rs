//! A classifier of many decision trees, each of which splits at the best of a few random thresholds.
//!
//! See Geurts, Ernst and Wehenkel, "Extremely randomized trees" (2006).

use fastrand::Rng;
use rayon::prelude::*;

use super::table::Table;

const TREES: usize = 96;
/// Each tree is grown from this many samples, drawn by their weights, however many there are.
const SAMPLES_PER_TREE: usize = 2500;
const SPLITS_TRIED: usize = 6;

pub struct Sample<'a> {
    pub features: &'a [f32],
    pub class: usize,
    pub weight: f32,
}

enum Branch {
    /// The branch for higher values comes right after `lower`.
    Split {
        feature: usize,
        threshold: f32,
        lower: usize,
    },
    Leaf {
        class: usize,
    },
}

pub struct Forest {
    /// Each begins with its root.
    trees: Vec<Vec<Branch>>,
    class_count: usize,
}

impl Forest {
    /// The result is the same on every run. Without samples, no class gets a vote.
    pub fn grow(samples: &[Sample], class_count: usize) -> Self {
        let running_totals: Vec<f64> = samples
            .iter()
            .scan(0.0, |total, sample| {
                *total += f64::from(sample.weight);
                Some(*total)
            })
            .collect();
        let tree = |seed: usize| {
            let mut random = Rng::with_seed(seed as u64);
            let total = running_totals.last()?;
            let mut draw = || {
                let share = random.f64();
                &samples[running_totals.partition_point(|&sum| sum < share * total)]
            };
            let mut drawn: Vec<&Sample> = (0..SAMPLES_PER_TREE).map(|_| draw()).collect();
            Some(grow_tree(&mut drawn, class_count, &mut random))
        };
        Self {
            trees: (0..TREES).into_par_iter().filter_map(tree).collect(),
            class_count,
        }
    }

    /// For each row of features, the share of the trees that vote for each class.
    pub fn votes(&self, features: &Table) -> Table {
        let mut votes = Table::zeros(features.rows().len(), self.class_count);
        votes
            .values
            .par_chunks_mut(self.class_count)
            .enumerate()
            .for_each(|(site, votes)| {
                for tree in &self.trees {
                    votes[class_by(tree, features.row(site))] += 1.0 / self.trees.len() as f32;
                }
            });
        votes
    }
}

fn class_by(tree: &[Branch], features: &[f32]) -> usize {
    let mut place = 0;
    loop {
        match tree[place] {
            Branch::Split {
                feature,
                threshold,
                lower,
            } => place = lower + usize::from(features[feature] > threshold),
            Branch::Leaf { class } => return class,
        }
    }
}

fn grow_tree(samples: &mut [&Sample], class_count: usize, random: &mut Rng) -> Vec<Branch> {
    let mut tree = vec![Branch::Leaf {
        class: samples[0].class,
    }];
    let mut pending = vec![(0, samples)];
    while let Some((place, samples)) = pending.pop() {
        let Some((feature, threshold)) = best_split(samples, class_count, random) else {
            continue;
        };
        samples.sort_by_key(|sample| sample.features[feature] > threshold);
        let lower_count = samples.partition_point(|sample| sample.features[feature] <= threshold);
        tree[place] = Branch::Split {
            feature,
            threshold,
            lower: tree.len(),
        };
        let (lower, higher) = samples.split_at_mut(lower_count);
        for half in [lower, higher] {
            tree.push(Branch::Leaf { class: half[0].class });
            pending.push((tree.len() - 1, half));
        }
    }
    tree
}

/// By Gini's measure of purity. `None` if the samples are of one class, or cannot be told apart.
fn best_split(samples: &[&Sample], class_count: usize, random: &mut Rng) -> Option<(usize, f32)> {
    if samples.iter().all(|sample| sample.class == samples[0].class) {
        return None;
    }
    let width = samples[0].features.len();
    let mut counts = vec![[0u32; 2]; class_count];
    let try_split = |_| {
        let feature = random.usize(..width);
        let values = || samples.iter().map(|sample| sample.features[feature]);
        let (least, most) = values().fold((f32::INFINITY, f32::NEG_INFINITY), |(least, most), value| {
            (least.min(value), most.max(value))
        });
        let threshold = Some(least + random.f32() * (most - least)).filter(|&threshold| threshold < most)?;
        counts.fill([0; 2]);
        for (sample, value) in samples.iter().zip(values()) {
            counts[sample.class][usize::from(value > threshold)] += 1;
        }
        let purity = |half: usize| {
            counts.iter().map(|count| count[half].pow(2)).sum::<u32>() as f32
                / counts.iter().map(|count| count[half]).sum::<u32>() as f32
        };
        Some((purity(0) + purity(1), feature, threshold))
    };
    let best = (0..width.max(2 * SPLITS_TRIED))
        .filter_map(try_split)
        .take(SPLITS_TRIED)
        .max_by(|a, b| a.0.total_cmp(&b.0));
    best.map(|(_, feature, threshold)| (feature, threshold))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_learns_a_checkerboard_beside_a_feature_that_says_nothing() {
        let mut random = Rng::with_seed(1);
        let rows: Vec<Vec<f32>> = (0..400).map(|_| vec![random.f32(), random.f32(), 7.0]).collect();
        let class_of = |row: &[f32]| usize::from((row[0] > 0.5) != (row[1] > 0.5));
        let samples: Vec<Sample> = rows
            .iter()
            .map(|row| Sample {
                features: row,
                class: class_of(row),
                weight: 1.0,
            })
            .collect();
        let votes = Forest::grow(&samples, 2).votes(&Table::of_rows(&[vec![0.2, 0.2, 7.0], vec![0.2, 0.8, 7.0]]));
        assert!(votes.row(0)[0] > 0.9 && votes.row(1)[1] > 0.9);
    }
}
