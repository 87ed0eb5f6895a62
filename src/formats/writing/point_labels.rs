//! Putting a cloud's labels into a column of its own records.

use rayon::prelude::*;

use super::label_column::LabelColumn;
use super::painted::Painted;
use crate::error::Parsed;
use crate::formats::syntax::records::{Column, Packing};
use crate::formats::syntax::rows::{Rows, number_in};
use crate::formats::syntax::scalar::Scalar;
use crate::formats::syntax::splice::{Splicer, range_in};

pub struct PointLabels<'a> {
    pub column: LabelColumn<'a>,
    /// Whether a value differs from the file's. These formats have no place for names.
    pub is_changed: bool,
}

impl<'a> PointLabels<'a> {
    pub fn new(model: &'a Painted, is_taken: impl Fn(&str) -> bool) -> Self {
        let is_changed = match model.mesh.properties.holding(model.labelling) {
            Some(property) => {
                (0..model.values.len()).any(|point| property.values.at(point) != Some(model.values[point]))
            }
            None => model.has_paint(),
        };
        Self {
            column: LabelColumn::new(model, "label", is_taken),
            is_changed,
        }
    }

    /// Whether a file's number stands for that point's value already.
    pub fn is_written_as(&self, point: usize, number: f64) -> bool {
        let value = self.column.values[point];
        number == value as f64 || number.is_nan() && self.column.nan_value == Some(value)
    }

    /// For a column that the file does not have yet.
    pub fn smallest_type(&self) -> Scalar {
        let holds_all = |scalar: &Scalar| self.column.values.iter().all(|&value| scalar.holds(value));
        [Scalar::U32, Scalar::I32]
            .into_iter()
            .find(holds_all)
            .unwrap_or(Scalar::I64)
    }

    /// Into that column of the rows, or else into a new last one. The splicer must not be past the first row.
    pub fn write_rows(&self, splicer: &mut Splicer, rows: &Rows, place: Option<usize>) {
        for (point, (line, value)) in rows.lines().zip(&self.column.values).enumerate() {
            let Some(place) = place else {
                let delimiter = char::from(rows.delimiter.spelling_in(line));
                splicer.insert(
                    rows.end_of_cell(line, rows.is_numeric.len() - 1),
                    format!("{delimiter}{value}"),
                );
                continue;
            };
            if let Some(cell) = rows.delimiter.cells(line).nth(place)
                && !number_in(cell).is_ok_and(|number| self.is_written_as(point, number))
            {
                splicer.replace(range_in(rows.file, cell), value.to_string());
            }
        }
    }

    pub fn write(&self, records: &mut [u8], record_bytes: usize, column: &Column) -> Parsed<()> {
        let refused = |(point, record): (usize, &mut [u8])| {
            let value = *self.column.values.get(point)?;
            let is_written = self.is_written_as(point, column.read(record)) || column.write(record, value);
            (!is_written).then_some(value)
        };
        let Some(value) = records
            .par_chunks_exact_mut(record_bytes)
            .enumerate()
            .find_map_first(refused)
        else {
            return Ok(());
        };
        let room = match (column.packing, column.scalar) {
            (Packing::Bits { count, .. }, _) => format!("0 to {}", (1 << count) - 1),
            (Packing::Plain, Scalar::U8) => "0 to 255".into(),
            (_, scalar) => format!("{} bytes", scalar.bytes()),
        };
        Err(format!(
            "the value {value} does not fit in this file's '{}', which holds {room}; merge that label into another, or export to PLY",
            column.name
        ))
    }
}

/// Each with that many zeros after it.
pub fn lengthened(records: &[u8], record_bytes: usize, more: usize) -> Vec<u8> {
    let mut longer = vec![0; records.len() / record_bytes * (record_bytes + more)];
    for (new, old) in longer
        .chunks_exact_mut(record_bytes + more)
        .zip(records.chunks_exact(record_bytes))
    {
        new[..record_bytes].copy_from_slice(old);
    }
    longer
}
