//! Gathering the properties that could be labels or fields, and noting the others.

use super::header::Element;
use super::names::{self, NEVER_LABELS};
use super::rows::Cell;
use crate::formats::limits;
use crate::labels::{Domain, Field};
use crate::mesh::{Draft, Property};

struct Column {
    place: usize,
    values: Gathered,
}

enum Gathered {
    /// So far.
    Whole(Vec<i64>),
    Real(Vec<f64>),
    Nothing,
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
                let values = match (
                    property.list.is_none() && has_room,
                    NEVER_LABELS.contains(&property.name.as_str()),
                ) {
                    (false, _) => Gathered::Nothing,
                    (true, false) => Gathered::Whole(Vec::new()),
                    (true, true) => Gathered::Real(Vec::new()),
                };
                columns.push(Column { place, values });
            }
        }
        Self { element, columns }
    }

    /// Repeats the row's values until there are `count` of each, because a row of strips is many faces.
    #[inline]
    pub fn extend_to(&mut self, count: usize, row: &[Cell]) {
        for column in &mut self.columns {
            match &mut column.values {
                Gathered::Whole(values) => match Property::value_of(row[column.place].number()) {
                    Some(value) => values.resize(count, value),
                    None => {
                        let mut real: Vec<f64> = values.iter().copied().map(Property::number_of).collect();
                        real.resize(count, row[column.place].number());
                        column.values = Gathered::Real(real);
                    }
                },
                Gathered::Real(values) => values.resize(count, row[column.place].number()),
                Gathered::Nothing => {}
            }
        }
    }

    /// `first` is how many faces earlier elements had.
    pub fn finish(self, domain: Domain, first: usize, draft: &mut Draft) {
        for Column { place, values } in self.columns {
            let name = self.element.properties[place].name.clone();
            match values {
                Gathered::Whole(values) => {
                    Property::extend(&mut draft.properties, &name, domain, first, values);
                    continue;
                }
                Gathered::Real(values) => Field::extend(&mut draft.fields, &name, domain, first, values),
                Gathered::Nothing => {}
            }
            if name == "label" {
                draft.file.warnings.push(format!(
                    "the {domain} labels are not shown: they are not all whole numbers"
                ));
            }
            draft.file.unread.push(format!("the {domain} property '{name}'"));
        }
    }
}
