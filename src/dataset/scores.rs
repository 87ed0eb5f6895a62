//! How well some labels agree with the truth, by area.

use std::collections::{BTreeMap, BTreeSet};

use crate::labels::{Label, Labelling};
use crate::mesh::Mesh;

#[derive(Default)]
pub struct Confusion {
    /// By the true value, and then the given one.
    areas: BTreeMap<(i64, i64), f64>,
    names: BTreeMap<i64, String>,
}

pub struct ClassScore {
    pub value: i64,
    pub name: String,
    /// The area that both give the class, over the area that either does.
    pub iou: f64,
}

impl Confusion {
    pub fn new(mesh: &Mesh, given: &Labelling, truth: &Labelling) -> Self {
        let mut by_label: BTreeMap<(Label, Label), f64> = BTreeMap::new();
        for triangle in mesh.geometry.element_ids() {
            *by_label
                .entry((truth.labels()[triangle.index()], given.labels()[triangle.index()]))
                .or_default() += mesh.geometry.element_weight(triangle);
        }
        // One side may write 0 for unpainted, and the other -1.
        let unpainted = given.palette().value(Label::NONE);
        let is_a_true_class = by_label
            .keys()
            .any(|&(label, _)| label != Label::NONE && truth.palette().value(label) == unpainted);
        let true_value = |label| {
            if label == Label::NONE && !is_a_true_class {
                unpainted
            } else {
                truth.palette().value(label)
            }
        };

        let mut confusion = Self::default();
        for ((true_label, given_label), area) in by_label.into_iter().filter(|(_, area)| *area > 0.0) {
            let values = (true_value(true_label), given.palette().value(given_label));
            *confusion.areas.entry(values).or_default() += area;
            for (palette, label, value) in [
                (given.palette(), given_label, values.1),
                (truth.palette(), true_label, values.0),
            ] {
                if palette.is_named(label) || !confusion.names.contains_key(&value) {
                    confusion.names.insert(value, palette.info(label).name);
                }
            }
        }
        confusion
    }

    pub fn add(&mut self, other: Self) {
        for (values, area) in other.areas {
            *self.areas.entry(values).or_default() += area;
        }
        self.names.extend(other.names);
    }

    /// `None` if there is no area.
    pub fn accuracy(&self) -> Option<f64> {
        let right: f64 = self
            .areas
            .iter()
            .filter(|((truth, given), _)| truth == given)
            .map(|(_, area)| area)
            .sum();
        (!self.areas.is_empty())
            .then(|| crate::space::numbers::without_negative_zero(right) / self.areas.values().sum::<f64>())
    }

    pub fn area(&self, truth: i64, given: i64) -> f64 {
        self.areas.get(&(truth, given)).copied().unwrap_or(0.0)
    }

    /// For the values that occur on either side, in order.
    pub fn classes(&self) -> Vec<ClassScore> {
        let mut unions: BTreeMap<i64, f64> = BTreeMap::new();
        for (&(truth, given), area) in &self.areas {
            for value in BTreeSet::from([truth, given]) {
                *unions.entry(value).or_default() += area;
            }
        }
        unions
            .into_iter()
            .map(|(value, union)| ClassScore {
                value,
                name: self.names[&value].clone(),
                iou: self.area(value, value) / union,
            })
            .collect()
    }

    pub fn mean_iou(&self) -> Option<f64> {
        let classes = self.classes();
        (!classes.is_empty()).then(|| classes.iter().map(|class| class.iou).sum::<f64>() / classes.len() as f64)
    }

    /// Each as its true name, its given name, and its share of the area. The largest comes first.
    pub fn mistakes(&self) -> Vec<(&str, &str, f64)> {
        let whole: f64 = self.areas.values().sum();
        let wrong = self.areas.iter().filter(|((truth, given), _)| truth != given);
        let mut mistakes: Vec<_> = wrong
            .map(|((truth, given), area)| (self.names[truth].as_str(), self.names[given].as_str(), area / whole))
            .collect();
        mistakes.sort_by(|a, b| b.2.total_cmp(&a.2));
        mistakes
    }
}
