//! Gathering the properties that could be labels, and noting those that cannot.

use super::header::Element;
use super::names::{self, NEVER_LABELS};
use super::rows::Cell;
use crate::formats::limits;
use crate::labels::Domain;
use crate::mesh::{Draft, Property};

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
    /// `label_name` is that of the property that holds the file's own labels.
    pub fn of(element: &'a Element, label_name: &str) -> Self {
        let mut columns = Vec::new();
        for (place, property) in element.properties.iter().enumerate() {
            if !names::is_known(&property.name) {
                let has_room =
                    (columns.len() as u64) < limits::PROPERTIES || property.name.eq_ignore_ascii_case(label_name);
                let could_be_labels =
                    property.list.is_none() && has_room && !NEVER_LABELS.contains(&property.name.as_str());
                columns.push(Column {
                    place,
                    values: could_be_labels.then(Vec::new),
                });
            }
        }
        Self { element, columns }
    }

    /// Repeats the row's values until there are `count` of each, because a row of strips is many faces.
    #[inline]
    pub fn extend_to(&mut self, count: usize, row: &[Cell]) {
        for column in &mut self.columns {
            if let Some(values) = &mut column.values {
                match Property::value_of(row[column.place].number()) {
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
                    draft.file.warnings.push(format!(
                        "the {domain} labels are not shown: they are not all whole numbers"
                    ));
                }
                draft.file.unread.push(format!("the {domain} property '{name}'"));
                continue;
            };
            Property::extend(&mut draft.properties, &name, domain, first, values);
        }
    }
}
