//! A file's face and vertex properties that could be labels.

use super::Mesh;
use crate::labels::{Domain, LabelSource, Labelling};

/// Doubles hold every whole number up to here.
const LARGEST_WHOLE: f64 = (1u64 << 53) as f64;

#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub name: String,
    pub domain: Domain,
    pub values: Vec<i64>,
}

impl Property {
    /// Adds the values of the elements from `first` on to the property of that name, which may be new.
    pub fn extend(properties: &mut Vec<Self>, name: &str, domain: Domain, first: usize, values: Vec<i64>) {
        let Some(known) = properties.iter_mut().find(|property| property.name == name && property.domain == domain)
        else {
            let values = if first == 0 { values } else { [vec![0; first], values].concat() };
            return properties.push(Self { name: name.to_owned(), domain, values });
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
    let matching = properties.iter().enumerate().filter(|(_, property)| property.name.eq_ignore_ascii_case(name));
    matching
        .min_by_key(|(_, property)| (property.domain == Domain::Vertex, property.name != name))
        .map(|(place, _)| place)
}

impl Mesh {
    pub(crate) fn properties(&self) -> &[Property] {
        &self.data.properties
    }

    pub(crate) fn property(&self, name: &str) -> Option<&Property> {
        self.properties().get(find_property(self.properties(), name)?)
    }

    /// The property that the file's own labels came from.
    pub(crate) fn own_label_property(&self) -> Option<&Property> {
        self.properties().get(self.data.label_property?)
    }

    /// The property that these labels belong in.
    pub(crate) fn property_for(&self, labelling: &Labelling) -> Option<&Property> {
        let chosen =
            if let Some(LabelSource::Property(name)) = &labelling.origin.source { self.property(name) } else { None };
        chosen.or(self.own_label_property())
    }

    /// The values on the vertices that these labels were made from, if they were.
    pub(crate) fn vertex_values_behind<'a>(&'a self, labelling: &'a Labelling) -> Option<&'a [i64]> {
        let imported = labelling.origin.vertex_values.as_deref().filter(|values| values.len() == self.vertex_count());
        let property = self.property_for(labelling).filter(|property| property.domain == Domain::Vertex);
        imported.or(property.map(|property| property.values.as_slice()))
    }

    /// The names that the file gives to its classes, by value.
    pub(crate) fn class_names(&self) -> &std::collections::BTreeMap<i64, String> {
        &self.data.class_names
    }

    /// What `labels-from` can take from this model. For colours it suggests a count.
    pub fn label_sources(&self) -> Vec<LabelSource> {
        let mut sources: Vec<LabelSource> = Vec::new();
        if self.triangle_count() == 0 {
            return sources;
        }
        for property in self.properties() {
            let source = LabelSource::Property(property.name.clone());
            if !sources.contains(&source) {
                sources.push(source);
            }
        }
        if self.data.part_runs.is_varied() {
            sources.push(LabelSource::Objects);
        }
        if self.data.material_runs.is_varied() {
            sources.push(LabelSource::Materials);
        }
        let is_textured = self.materials().iter().any(|material| material.texture.is_some());
        if is_textured || self.has_own_colors() || self.data.material_runs.is_varied() {
            sources.push(LabelSource::Colors(4));
        }
        sources
    }
}
