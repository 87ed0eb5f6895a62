//! A file's face and vertex properties that could be labels.

use super::Palette;
use crate::labels::{Domain, LabelSource, Labelling, Numbers};
use std::collections::BTreeMap;

/// Doubles hold every whole number up to here.
const LARGEST_WHOLE: f64 = (1u64 << 53) as f64;

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub name: String,
    pub domain: Domain,
    pub values: Numbers<i64>,
    /// If the file has NaN for some elements, the value that stands for it. It means unpainted.
    pub nan_value: Option<i64>,
}

/// Stands for NaN until all of a property is read.
const NAN_SO_FAR: i64 = i64::MIN;

impl Property {
    /// `None` for a number that cannot be in a property of labels.
    #[inline]
    pub fn value_of(number: f64) -> Option<i64> {
        whole_value(number).or(number.is_nan().then_some(NAN_SO_FAR))
    }

    /// The inverse of [`Property::value_of`].
    pub fn number_of(value: i64) -> f64 {
        if value == NAN_SO_FAR { f64::NAN } else { value as f64 }
    }

    /// Once all of it is read. NaN becomes 0, or -1 if the file has 0 as a class beside it.
    pub fn settle_nan(&mut self) {
        // Readers leave packed only what has no NaN.
        if !self.values.is_packed() && self.values.contains(&NAN_SO_FAR) {
            let stand_in = if self.values.iter().any(|value| matches!(value, -1 | 0)) {
                -1
            } else {
                0
            };
            self.values
                .iter_mut()
                .filter(|value| **value == NAN_SO_FAR)
                .for_each(|value| *value = stand_in);
            self.nan_value = Some(stand_in);
        }
    }
    /// Adds the values of the elements from `first` on to the property of that name, which may be new.
    pub fn extend(properties: &mut Vec<Self>, name: &str, domain: Domain, first: usize, values: Vec<i64>) {
        let known = properties
            .iter_mut()
            .find(|property| property.name == name && property.domain == domain);
        let Some(known) = known else {
            let values = if first == 0 {
                values
            } else {
                [vec![0; first], values].concat()
            };
            properties.push(Self {
                name: name.to_owned(),
                domain,
                values: values.into(),
                nan_value: None,
            });
            return;
        };
        known.values.resize(first, 0);
        known.values.extend(values);
    }
}

/// `None` for a number that cannot be a label's value.
#[inline]
pub(crate) fn whole_value(number: f64) -> Option<i64> {
    (number.abs() <= LARGEST_WHOLE && number as i64 as f64 == number).then_some(number as i64)
}

/// In any letter case, but an exact match comes first, and faces come before vertices.
pub(crate) fn find_property(properties: &[Property], name: &str) -> Option<usize> {
    let matching = properties
        .iter()
        .enumerate()
        .filter(|(_, property)| property.name.eq_ignore_ascii_case(name));
    matching
        .min_by_key(|(_, property)| (property.domain == Domain::Vertex, property.name != name))
        .map(|(place, _)| place)
}

#[derive(Debug)]
pub(crate) struct Properties {
    pub vertex_count: usize,
    pub list: Vec<Property>,
    /// The numeric properties that cannot be labels.
    pub fields: Vec<crate::labels::Field>,
    /// The labels that the file holds, in a property or in another way.
    pub own_labelling: Option<Labelling>,
    /// The place in `list` of the property that those came from.
    pub own_label_place: Option<usize>,
    /// The names that the file gives to its classes, by value.
    pub class_names: BTreeMap<i64, String>,
    /// In a file of ours, the properties that are further layers, each with its palette.
    pub layer_palettes: Vec<(String, Palette)>,
}

impl Properties {
    pub fn named(&self, name: &str) -> Option<&Property> {
        self.list.get(find_property(&self.list, name)?)
    }

    /// The property that the file's own labels came from.
    pub fn of_own_labels(&self) -> Option<&Property> {
        self.list.get(self.own_label_place?)
    }

    /// The property that these labels belong in.
    pub fn holding(&self, labelling: &Labelling) -> Option<&Property> {
        if let Some(LabelSource::Property(name)) = &labelling.origin.source
            && let Some(chosen) = self.named(name)
        {
            return Some(chosen);
        }
        match &labelling.origin.layer {
            Some(layer) => self.named(layer),
            None => self.of_own_labels(),
        }
    }

    /// The values on the vertices that these labels were made from, if they were.
    pub fn vertex_values_behind<'a>(&'a self, labelling: &'a Labelling) -> Option<&'a [i64]> {
        if let Some(imported) = &labelling.origin.vertex_values
            && imported.len() == self.vertex_count
        {
            return Some(imported);
        }
        let property = self.holding(labelling)?;
        (property.domain == Domain::Vertex).then(|| &property.values[..])
    }
}
