//! Where a text cloud's rows begin, and what its columns are. The reader and `keep` both start here.

use super::columns::{names_by_content, names_in_header};
use crate::error::Parsed;
use crate::formats::syntax::rows::{Delimiter, Rows, holds_a_point, number_in};
use crate::formats::syntax::splice::range_in;
use crate::formats::syntax::text::{Lines, quoted};

/// Titles, comments and the header together.
const MOST_LINES_BEFORE: usize = 200;
const SAMPLE_ROWS: usize = 1000;

pub struct Table<'a> {
    pub rows: Rows<'a>,
    pub names: Vec<String>,
    /// The line that names the columns, without any `//` or `#`, and what parts its cells.
    pub header: Option<(&'a [u8], Delimiter)>,
    pub warnings: Vec<String>,
}

impl<'a> Table<'a> {
    pub fn find(file: &'a [u8]) -> Parsed<Self> {
        let mut header = None;
        let mut names = Vec::new();
        let mut has_count = false;
        let mut unknown_header = None;
        let mut first_row = None;
        for line in Lines::new(file).take(MOST_LINES_BEFORE) {
            let bare = &line[line.iter().take_while(|byte| b"/# ".contains(byte)).count()..];
            let delimiter = header_delimiter(bare);
            let cells = without_empty_end(delimiter.cells(bare).collect());
            if let Some(found) = names_in_header(&cells) {
                names = found;
                header = Some((bare, delimiter));
            } else if !holds_a_point(line) {
                has_count |= !line.trim_ascii().is_empty() && line.trim_ascii().iter().all(u8::is_ascii_digit);
            } else if is_a_row(line, header.is_some()) {
                first_row = Some(line);
                break;
            } else {
                unknown_header = Some(line);
            }
        }
        let first_row = first_row.ok_or("no line of it holds a point, which takes three numbers: x, y and z")?;

        let delimiter = Delimiter::of(first_row);
        let mut cells: Vec<&[u8]> = delimiter.cells(first_row).collect();
        cells.truncate(without_empty_end(cells.clone()).len().max(names.len()));
        let is_axis = |place: usize| {
            names
                .get(place)
                .is_some_and(|name| ["x", "y", "z"].contains(&name.as_str()))
        };
        let holds_numbers = |(place, cell): (usize, &&[u8])| is_axis(place) || number_in(cell).is_ok();
        let is_numeric = cells.iter().enumerate().map(holds_numbers).collect();
        let rows = Rows {
            file,
            start: range_in(file, first_row).start,
            delimiter,
            is_numeric,
        };
        let mut warnings = Vec::new();
        if header.is_none() {
            let numbers = |line| {
                delimiter
                    .cells(line)
                    .map(|cell| number_in(cell).unwrap_or(f64::NAN))
                    .collect()
            };
            let sample: Vec<Vec<f64>> = rows.lines().take(SAMPLE_ROWS).map(numbers).collect();
            let warning;
            (names, warning) = names_by_content(&sample, cells.len(), has_count);
            warnings.extend(warning);
            if let Some(line) = unknown_header {
                warnings.push(format!(
                    "{} does not name x, y and z, so those were taken from the first three columns",
                    quoted(line)
                ));
            }
        } else if names.len() != cells.len() {
            return Err(format!(
                "its header names {} columns, but its first row has {}",
                names.len(),
                cells.len()
            ));
        }
        Ok(Self {
            rows,
            names,
            header,
            warnings,
        })
    }
}

/// A name may hold blanks, so any other delimiter comes first.
fn header_delimiter(line: &[u8]) -> Delimiter {
    let parts_it = |delimiter: &Delimiter| delimiter.cells(line).count() >= 3;
    [b';', b'\t', b',']
        .map(Delimiter::Byte)
        .into_iter()
        .find(parts_it)
        .unwrap_or(Delimiter::Blanks)
}

/// Under a header, some columns may hold text, and only a line without any number, as of units, is passed over.
fn is_a_row(line: &[u8], has_header: bool) -> bool {
    let cells = without_empty_end(Delimiter::of(line).cells(line).collect());
    let is_number = |cell: &&&[u8]| !cell.is_empty() && number_in(cell).is_ok();
    if has_header {
        cells.iter().any(|cell| is_number(&cell))
    } else {
        cells.iter().take_while(is_number).count() >= 3
    }
}

fn without_empty_end(mut cells: Vec<&[u8]>) -> Vec<&[u8]> {
    cells.truncate(
        cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1),
    );
    cells
}
