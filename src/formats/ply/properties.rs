//! Gathering the properties that could be labels, and noting those that cannot.

use super::header::Element;
use crate::formats::limits;
use crate::labels::Domain;
use crate::mesh::{Draft, Property, whole_value};

/// Those that are read as something else.
const KNOWN: &[&str] = &[
    "x",
    "y",
    "z",
    "nx",
    "ny",
    "nz",
    "normal_x",
    "normal_y",
    "normal_z",
    "s",
    "t",
    "u",
    "v",
    "texture_s",
    "texture_t",
    "texture_u",
    "texture_v",
    "red",
    "green",
    "blue",
    "r",
    "g",
    "b",
    "diffuse_red",
    "diffuse_green",
    "diffuse_blue",
    "texnumber",
    "texcoord",
    "vertex_indices",
    "vertex_index",
    "vertex_ids",
    "indices",
];
const NEVER_LABELS: &[&str] = &["alpha", "a", "diffuse_alpha"];

struct Column {
    place: usize,
    /// `None` once a value has turned out not to be whole.
    values: Option<Vec<i64>>,
}

/// The other properties of one element.
pub struct Columns<'a> {
    element: &'a Element,
    columns: Vec<Column>,
}

impl<'a> Columns<'a> {
    pub fn of(element: &'a Element) -> Self {
        let mut columns = Vec::new();
        for (place, property) in element.properties.iter().enumerate() {
            if !KNOWN.contains(&property.name.as_str()) {
                let could_be_labels = property.list.is_none()
                    && (columns.len() as u64) < limits::PROPERTIES
                    && !NEVER_LABELS.contains(&property.name.as_str());
                columns.push(Column { place, values: could_be_labels.then(Vec::new) });
            }
        }
        Self { element, columns }
    }

    /// Repeats the row's values until there are `count` of each, because a row of strips is many faces.
    #[inline]
    pub fn extend_to(&mut self, count: usize, row: &[Vec<f64>]) {
        for column in &mut self.columns {
            if let Some(values) = &mut column.values {
                match whole_value(row[column.place][0]) {
                    Some(value) => values.resize(count, value),
                    None => column.values = None,
                }
            }
        }
    }

    /// `first` is how many faces earlier elements had.
    pub fn finish(self, domain: Domain, first: usize, draft: &mut Draft) {
        for Column { place, values } in self.columns {
            let name = self.element.properties[place].name.clone();
            let Some(values) = values else {
                if name == "label" {
                    draft
                        .file
                        .warnings
                        .push(format!("the {domain} labels are not shown: they are not all whole numbers"));
                }
                draft.file.unread.push(format!("the {domain} property '{name}'"));
                continue;
            };
            Property::extend(&mut draft.properties, &name, domain, first, values);
        }
    }
}
