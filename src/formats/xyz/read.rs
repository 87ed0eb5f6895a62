//! From a text cloud to a draft.

use super::table::Table;
use crate::error::Parsed;
use crate::formats::progress::Progress;
use crate::formats::reading::points::{PointReader, is_label_name};
use crate::formats::syntax::records::Column;
use crate::formats::syntax::scalar::Scalar;
use crate::mesh::Draft;

pub fn read(file: &[u8], progress: &Progress) -> Parsed<Draft> {
    let Table {
        rows, names, warnings, ..
    } = Table::find(file)?;
    let mut draft = Draft::default();
    draft.file.warnings = warnings;
    let mut columns = Vec::new();
    for (column, &is_numeric) in Column::in_a_row(names.iter().map(|name| (name, Scalar::F64)))
        .into_iter()
        .zip(&rows.is_numeric)
    {
        let name = &column.name;
        if is_numeric {
            columns.push(column);
            continue;
        }
        if is_label_name(name) {
            draft.file.warnings.push(format!(
                "'{name}' is not shown as labels: it holds text, and not numbers"
            ));
        }
        draft.file.unread.push(format!("the column '{name}'"));
    }

    let mut reader = PointReader::new(&columns, size_of::<f64>() * names.len(), 0)?;
    rows.scan(|numbers, end| {
        reader.append_numbers(numbers);
        progress.reach(end)
    })?;
    reader.into_draft(draft)
}
