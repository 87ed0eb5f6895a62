//! From the numbers that files hold to labels.
//!
//! A value from 1 to 65535 is the label of that number. Any other class takes a spare label, from the top down.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rayon::prelude::*;

use super::ids::Label;
use super::palette::{LabelInfo, Palette};

/// Wherever it occurs, it means unpainted.
const UNLABELLED: i64 = -1;

impl Palette {
    pub(crate) fn set_value(&mut self, label: Label, value: i64) {
        let value = Some(value).filter(|&value| value != i64::from(label.0));
        self.set(
            label,
            Some(LabelInfo {
                value,
                ..self.info(label)
            }),
        );
    }

    /// As they are listed, with unpainted first.
    pub(crate) fn in_order_of_value(&self) -> Vec<Label> {
        let mut labels: Vec<Label> = self.iter().map(|(label, _)| label).collect();
        labels.sort_by_key(|&label| (label != Label::NONE, self.value(label)));
        labels
    }

    /// An empty palette in which unpainted has the same value as here.
    pub(crate) fn emptied(&self) -> Self {
        let mut palette = Self::default();
        palette.set_value(Label::NONE, self.value(Label::NONE));
        palette
    }

    /// The label of each value. Those that are new are defined.
    pub(crate) fn labels_for(&mut self, values: &[i64]) -> Result<Vec<Label>, String> {
        self.labels_for_each(values.len(), |place| values[place])
    }

    /// The same, for values that are not in a list.
    pub(crate) fn labels_for_each(
        &mut self,
        count: usize,
        value_at: impl Fn(usize) -> i64 + Sync,
    ) -> Result<Vec<Label>, String> {
        // Nearly all values are small, and for those a table is far quicker than a search.
        let as_small = |value: i64| u16::try_from(value).ok().map(usize::from);
        let mut has_small = vec![false; 1 << 16];
        let mut distinct = BTreeSet::new();
        for value in (0..count).map(&value_at) {
            let is_known = as_small(value).is_some_and(|small| std::mem::replace(&mut has_small[small], true));
            if !is_known && distinct.insert(value) && distinct.len() > 1 << 16 {
                return Err(TOO_MANY.into());
            }
        }
        let label_of = self.define_values(&distinct)?;
        let mut label_of_small = vec![Label::NONE; 1 << 16];
        for (&value, &label) in &label_of {
            if let Some(small) = as_small(value) {
                label_of_small[small] = label;
            }
        }
        let label = |value: i64| as_small(value).map_or_else(|| label_of[&value], |small| label_of_small[small]);
        Ok((0..count).into_par_iter().map(|place| label(value_at(place))).collect())
    }

    pub(crate) fn only_named(&self) -> Self {
        let mut named = self.emptied();
        for (label, info) in self.iter().filter(|&(label, _)| self.is_named(label)) {
            named.set(label, Some(info.clone()));
        }
        named
    }

    /// Gives each label the name and colour that its value has in another palette.
    pub(crate) fn take_looks_from(&mut self, other: &Self) {
        let looks: HashMap<i64, &LabelInfo> = other.iter().map(|(label, info)| (other.value(label), info)).collect();
        let classes: Vec<Label> = self
            .iter()
            .map(|(label, _)| label)
            .filter(|&label| label != Label::NONE)
            .collect();
        for label in classes {
            let value = self.value(label);
            if value != other.value(Label::NONE)
                && let Some(look) = looks.get(&value)
            {
                self.set(
                    label,
                    Some(LabelInfo {
                        name: look.name.clone(),
                        color: look.color,
                        ..self.info(label)
                    }),
                );
            }
        }
    }

    /// Names the labels of these values, and defines those that are new.
    pub(crate) fn name_values(&mut self, names: &BTreeMap<i64, String>) -> Result<(), String> {
        let label_of = self.define_values(&names.keys().copied().collect())?;
        for (value, name) in names {
            let label = label_of[value];
            self.set(
                label,
                Some(LabelInfo {
                    name: name.clone(),
                    ..self.info(label)
                }),
            );
        }
        Ok(())
    }

    fn define_values(&mut self, values: &BTreeSet<i64>) -> Result<HashMap<i64, Label>, String> {
        if values.contains(&UNLABELLED) && self.value(Label::NONE) == 0 {
            self.set_value(Label::NONE, UNLABELLED);
        }
        // Own numbers are given out first, so that no spare one takes them.
        let (housed, homeless): (Vec<i64>, Vec<i64>) =
            values.iter().partition(|&&value| self.free_own_label(value).is_some());
        let mut label_of = HashMap::new();
        for value in housed.into_iter().chain(homeless) {
            let (label, definition) = self.label_for(value).ok_or(TOO_MANY)?;
            if definition.is_some() {
                self.set(label, definition);
            }
            label_of.insert(value, label);
        }
        Ok(label_of)
    }

    /// The label of a value, with its definition if it is new. `None` if no label is left.
    pub(crate) fn label_for(&self, value: i64) -> Option<(Label, Option<LabelInfo>)> {
        if value == UNLABELLED || value == self.value(Label::NONE) {
            return Some((Label::NONE, None));
        }
        if let Some(label) = self.with_value(value) {
            return Some((label, None));
        }
        if let Some(label) = self.free_own_label(value) {
            return Some((label, Some(LabelInfo::default_for(label))));
        }
        let label = self.spare()?;
        let info = LabelInfo {
            name: format!("label {value}"),
            value: Some(value),
            ..LabelInfo::default_for(label)
        };
        Some((label, Some(info)))
    }

    /// The label whose number is the value, unless it is taken.
    fn free_own_label(&self, value: i64) -> Option<Label> {
        u16::try_from(value)
            .ok()
            .map(Label)
            .filter(|&label| self.get(label).is_none())
    }
}

const TOO_MANY: &str = "it has more different values than the 65535 labels";
