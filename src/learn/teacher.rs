//! What the examples say of another model: the votes of a forest, and the labels at the corresponding places.

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::alignment::{Alignment, align};
use super::description::{Example, color_in};
use super::forest::{Forest, Sample};
use super::table::Table;
use crate::select::parts::graphs::Node;

/// 0 weighs the classes by their areas, and 1 all alike.
const BALANCE: f32 = 0.3;
/// An example is laid onto the model only if this share of it is labelled.
const NEARLY_WHOLE: f32 = 0.8;
const MOST_ALIGNED: usize = 12;
/// An example that fits this much worse counts e times less.
const MISFIT_SCALE: f32 = 0.03;
/// With this misfit, an example counts as much as the forest.
const EVEN_MISFIT: f32 = 0.17;
/// A counterpart whose colour is this far off, in Oklab, counts e times less.
const COLOR_SCALE: f32 = 0.08;
/// Even a perfect fit leaves the rest to the forest.
const MOST_TRUST: f32 = 0.5;
/// How far the classes' shares of the area are drawn towards those in the examples, from 0 to 1.
const SHARE_PULL: f32 = 0.3;

#[derive(Clone)]
pub struct Teacher {
    pub examples: Vec<Arc<Example>>,
    /// The value of each class.
    pub values: Vec<i64>,
}

impl Teacher {
    pub fn new(examples: Vec<Arc<Example>>) -> Self {
        let values: BTreeSet<i64> = examples
            .iter()
            .flat_map(|example| example.values.iter().flatten().copied())
            .collect();
        Self {
            values: values.into_iter().collect(),
            examples,
        }
    }

    /// With classes after its own for the values that no example has.
    pub fn also_knowing(&self, values: impl IntoIterator<Item = i64>) -> Self {
        let new: BTreeSet<i64> = values.into_iter().collect();
        let new = new.into_iter().filter(|value| !self.values.contains(value));
        Self {
            values: self.values.iter().copied().chain(new).collect(),
            examples: self.examples.clone(),
        }
    }

    pub fn has_examples(&self) -> bool {
        !self.examples.is_empty()
    }

    pub fn class_of(&self, value: i64) -> usize {
        self.values.iter().position(|&known| known == value).unwrap_or(0)
    }

    /// Their weights add up to 1.
    pub fn samples(&self) -> Vec<Sample<'_>> {
        let mut samples = Vec::new();
        for example in &self.examples {
            for ((site, features), value) in example
                .description
                .sites
                .iter()
                .zip(example.features.rows())
                .zip(&example.values)
            {
                samples.extend(value.map(|value| Sample {
                    features,
                    class: self.class_of(value),
                    weight: site.area,
                }));
            }
        }
        let mut areas = vec![1e-3; self.values.len()];
        samples.iter().for_each(|sample| areas[sample.class] += sample.weight);
        samples
            .iter_mut()
            .for_each(|sample| sample.weight /= areas[sample.class].powf(BALANCE));
        let total = samples
            .iter()
            .map(|sample| sample.weight)
            .sum::<f32>()
            .max(f32::MIN_POSITIVE);
        samples.iter_mut().for_each(|sample| sample.weight /= total);
        samples
    }

    /// For each site, the probability of each class.
    pub fn probabilities(&self, sites: &[Node], features: &Table) -> Table {
        let whole: Vec<&Example> = self
            .examples
            .iter()
            .map(|example| &**example)
            .filter(|example| example.labelled_area() > NEARLY_WHOLE)
            .collect();
        let mut probabilities = Forest::grow(&self.samples(), self.values.len()).votes(features);
        let aligned: Vec<Alignment> = whole
            .par_iter()
            .take(MOST_ALIGNED)
            .map(|example| align(sites, &example.description.sites))
            .collect();
        let mut carried_over = Table::zeros(sites.len(), self.values.len());
        for (Alignment { counterparts, misfit }, example) in aligned.iter().zip(&whole) {
            let weight = ((EVEN_MISFIT - misfit) / MISFIT_SCALE).exp();
            for (site, &counterpart) in counterparts.iter().enumerate() {
                let colors = color_in(features.row(site)).zip(color_in(example.features.row(counterpart)));
                let likeness = colors.map_or(1.0, |(own, theirs)| (-own.distance(theirs) / COLOR_SCALE).exp());
                if let Some(value) = example.values[counterpart] {
                    carried_over.row_mut(site)[self.class_of(value)] += weight * likeness;
                }
            }
        }
        for (site, carried) in carried_over.rows().enumerate() {
            let trust: f32 = carried.iter().sum();
            let share = MOST_TRUST * trust / (1.0 + trust);
            for (probability, weight) in probabilities.row_mut(site).iter_mut().zip(carried) {
                *probability += share * (weight / trust.max(f32::MIN_POSITIVE) - *probability);
            }
        }
        probabilities.normalize_rows();
        if !whole.is_empty() {
            self.draw_to_usual_shares(&mut probabilities, sites, &whole);
        }
        probabilities
    }

    fn draw_to_usual_shares(&self, probabilities: &mut Table, sites: &[Node], examples: &[&Example]) {
        let mut usual = vec![1e-3; self.values.len()];
        for example in examples {
            for (site, value) in example.description.sites.iter().zip(&example.values) {
                value
                    .iter()
                    .for_each(|&value| usual[self.class_of(value)] += site.area / examples.len() as f32);
            }
        }
        for _ in 0..3 {
            let mut shares = vec![1e-3; self.values.len()];
            for (site, row) in sites.iter().zip(probabilities.rows()) {
                shares
                    .iter_mut()
                    .zip(row)
                    .for_each(|(share, probability)| *share += site.area * probability);
            }
            let factors: Vec<f32> = usual
                .iter()
                .zip(shares)
                .map(|(usual, share)| (usual / share).powf(SHARE_PULL))
                .collect();
            probabilities
                .values
                .iter_mut()
                .zip(factors.iter().cycle())
                .for_each(|(probability, factor)| *probability *= factor);
            probabilities.normalize_rows();
        }
    }
}
