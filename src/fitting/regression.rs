//! Weights under which good options are likely, where an option's probability is the softmax of its weighted sum.

use bytemuck::Pod;
use rayon::prelude::*;

use crate::select::parts::features::{as_numbers, weighted_sum};
use crate::space::linear::solve;

/// No kind of features has more.
const MOST: usize = 32;
/// How far the credit for an example goes to the fitting options that are likely already. At 1, the weights would grow
/// until one option had all the probability, and the wand could no longer hedge between several.
const SELF_TRUST: f64 = 0.6;
const STEPS: usize = 25;
/// Keeps a weight at 0 unless the examples ask for it.
const RIDGE: f64 = 2e-4;

pub struct Example<F> {
    /// Each with how well it fits what the person drew, from 0 to 1.
    pub options: Vec<(F, f32)>,
    pub weight: f32,
}

impl<F: Pod> Example<F> {
    /// The two examples that make this a logistic regression, for something that this share of people drew.
    pub fn yes_and_no(features: F, share: f32) -> [Self; 2] {
        [(1.0, share), (0.0, 1.0 - share)].map(|(yes, weight)| Self {
            options: vec![(features, yes), (F::zeroed(), 1.0 - yes)],
            weight,
        })
    }
}

/// The gradient of the log likelihood, and the covariance of the features, which stands in for its curvature.
#[derive(Clone, Copy, Default)]
struct Slope {
    gradient: [f64; MOST],
    curvature: [[f64; MOST]; MOST],
}

impl Slope {
    fn with<F: Pod>(mut self, example: &Example<F>, weights: &F) -> Self {
        let scores: Vec<f32> = example
            .options
            .iter()
            .map(|(features, _)| weighted_sum(weights, features))
            .collect();
        let best = scores.iter().copied().fold(f32::NEG_INFINITY, f32::max);
        let odds: Vec<f64> = scores.iter().map(|score| f64::from(score - best).exp()).collect();
        let total: f64 = odds.iter().sum();
        let total_fit: f64 = odds
            .iter()
            .zip(&example.options)
            .map(|(odds, (_, fit))| odds.powf(SELF_TRUST) * f64::from(*fit))
            .sum();
        let mut mean = [0.0; MOST];
        for ((features, _), odds) in example.options.iter().zip(&odds) {
            mean.iter_mut()
                .zip(as_numbers(features))
                .for_each(|(mean, &value)| *mean += odds / total * f64::from(value));
        }
        let weight = f64::from(example.weight);
        for ((features, fit), odds) in example.options.iter().zip(&odds) {
            let offset: [f64; MOST] = std::array::from_fn(|k| {
                as_numbers(features)
                    .get(k)
                    .map_or(0.0, |&value| f64::from(value) - mean[k])
            });
            for row in 0..MOST {
                self.gradient[row] +=
                    weight * odds.powf(SELF_TRUST) * f64::from(*fit) / total_fit.max(1e-300) * offset[row];
                let scaled = weight * odds / total * offset[row];
                self.curvature[row]
                    .iter_mut()
                    .zip(offset)
                    .for_each(|(sum, other)| *sum += scaled * other);
            }
        }
        self
    }

    fn plus(mut self, other: &Self) -> Self {
        self.gradient
            .iter_mut()
            .zip(other.gradient)
            .for_each(|(sum, more)| *sum += more);
        self.curvature
            .as_flattened_mut()
            .iter_mut()
            .zip(other.curvature.as_flattened())
            .for_each(|(sum, more)| *sum += more);
        self
    }
}

/// By damped steps of Newton's method.
pub fn fit<F: Pod + Sync>(examples: &[Example<F>]) -> F {
    let ridge = RIDGE * examples.iter().map(|example| f64::from(example.weight)).sum::<f64>();
    let mut weights = F::zeroed();
    for _ in 0..STEPS {
        let slope_of = |chunk: &[Example<F>]| {
            chunk
                .iter()
                .fold(Slope::default(), |slope, example| slope.with(example, &weights))
        };
        let slopes: Vec<Slope> = examples.par_chunks(256).map(slope_of).collect();
        let mut slope = slopes.iter().fold(Slope::default(), Slope::plus);
        let numbers: &mut [f32] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut weights));
        for row in 0..MOST {
            slope.gradient[row] -= ridge * f64::from(numbers.get(row).copied().unwrap_or(0.0));
            slope.curvature[row][row] += ridge;
        }
        let Some(step) = solve(&slope.curvature, &slope.gradient) else {
            break;
        };
        numbers
            .iter_mut()
            .zip(step)
            .for_each(|(weight, change)| *weight += (0.6 * change) as f32);
    }
    weights
}
