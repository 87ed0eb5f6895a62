//! CSV as programs and spreadsheets save it. One number a line is a table of one column.

use super::expected::{Expected, LabelFile};
use super::id_columns::IdCandidates;
use super::table_header::{self, Header};
use super::{blank_rows, quotes};
use crate::error::Parsed;
use crate::formats::syntax::text::{self, Lines, at_line, quoted, whole};
use crate::labels::{Domain, TriangleId};

/// Excel takes a table for UTF-8 only after this. A script may take it for part of the first title.
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
/// A spreadsheet would run a cell that starts with one of these. An apostrophe before it keeps it text.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

/// A name as a cell that a spreadsheet takes for text.
pub fn guarded(name: &str) -> String {
    if name.starts_with(FORMULA_STARTS) {
        format!("'{name}")
    } else {
        name.to_owned()
    }
}

pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'')
        .filter(|rest| rest.starts_with(FORMULA_STARTS))
        .unwrap_or(cell)
}

struct Row {
    id: Option<u32>,
    /// `None` for a blank cell.
    value: Option<i64>,
    /// Where it starts, after the header.
    byte: u64,
}

pub fn read(content: &str, expected: &Expected) -> Parsed<LabelFile> {
    let mut lines = Lines::new(content.as_bytes());
    let header = table_header::find(&mut lines);
    let line_at =
        |byte: u64| lines.number + Lines::new(&lines.rest[..(byte as usize + 2).min(lines.rest.len())]).count();
    let has_header = header.is_some();
    let columns = header.unwrap_or(Header {
        titles: Vec::new(),
        warning: None,
        delimiter: ';',
        label: 0,
        ids: None,
        name: None,
        is_spaced: false,
    });

    quotes::check_closed(&lines, columns.delimiter)?;
    let mut file = LabelFile::default();
    file.warnings.extend(columns.warning.clone());
    let mut id_candidates = IdCandidates::of(&columns);
    let mut rows = Vec::new();
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(columns.delimiter as u8)
        .has_headers(false)
        .flexible(true);
    for record in reader.from_reader(lines.rest).records() {
        let record = record.map_err(|error| error.to_string())?;
        let first = record.get(0).unwrap_or_default().trim();
        if record.iter().all(|cell| cell.trim().is_empty()) || text::is_table_comment(first) && columns.name != Some(0)
        {
            continue;
        }
        let byte = record.position().map_or(0, csv::Position::byte);
        if !has_header && (record.len() > 1 || first.contains([',', ' ', '\t'])) {
            return Err(format!(
                "line {}: a table of several columns needs a header with a 'label' column",
                line_at(byte)
            ));
        }
        let row = read_row(&record, &columns, byte, expected).map_err(|cause| at_line(line_at(byte))(cause))?;
        if let Some((value, name)) = row.value.zip(name_in(&record, &columns)) {
            file.names.entry(value).or_insert_with(|| name.to_owned());
        }
        id_candidates.add(&record);
        rows.push(row);
    }
    let mut has_ids = columns.ids.is_some();
    if let Some((warning, ids)) = id_candidates.finish(&columns) {
        file.warnings.push(warning);
        has_ids = ids.is_some();
        for (row, id) in rows.iter_mut().zip(ids.unwrap_or_default()) {
            row.id = Some(id);
        }
    }

    if !has_ids && let Some(is_blank) = blank_rows::find(&lines, rows.len(), expected)? {
        let mut filled = rows.into_iter();
        let row = |is_blank: bool| {
            if is_blank { None } else { filled.next() }.unwrap_or(Row {
                id: None,
                value: None,
                byte: 0,
            })
        };
        rows = is_blank.into_iter().map(row).collect();
    }
    let blank_count = rows.iter().filter(|row| row.value.is_none()).count();
    if blank_count > 0 {
        file.warnings
            .push(format!("{blank_count} cells are blank, and are taken as unpainted"));
    }
    file.domain = expected.domain_with(rows.len(), columns.ids.and_then(|ids| ids.domain))?;
    match columns.ids {
        Some(ids) if ids.domain == Some(Domain::Face) && file.domain == Domain::Triangle && !are_ids(&rows) => {
            group_by_face(&mut rows, expected)
        }
        _ if has_ids => sort_by_id(&mut rows, &mut file),
        _ => Ok(()),
    }
    .map_err(|(byte, cause)| at_line(line_at(byte))(cause))?;
    file.values = rows
        .into_iter()
        .map(|row| row.value.unwrap_or(expected.unlabelled()))
        .collect();
    Ok(file)
}

fn read_row(record: &csv::StringRecord, columns: &Header, byte: u64, expected: &Expected) -> Parsed<Row> {
    let cell = |column: usize| record.get(column).unwrap_or_default().trim().trim_matches('"');
    // A row that ends early is cut off, not blank.
    let is_blank = cell(columns.label).is_empty() && record.len() > columns.label;
    let value = if is_blank {
        None
    } else {
        Some(expected.value(number(cell(columns.label))?)?)
    };
    let id = columns
        .ids
        .map(|ids| whole(number(cell(ids.place))?, "id"))
        .transpose()?;
    Ok(Row { id, value, byte })
}

fn name_in<'a>(record: &'a csv::StringRecord, columns: &Header) -> Option<&'a str> {
    let mut name = record.get(columns.name?).filter(|name| !name.trim().is_empty())?;
    if columns.is_spaced {
        name = name.trim().trim_matches('"');
    }
    Some(unguarded(name))
}

/// Whether each row has an id of its own, and they count from 0 or from 1.
fn are_ids(rows: &[Row]) -> bool {
    let mut ids: Vec<Option<u32>> = rows.iter().map(|row| row.id).collect();
    ids.sort_unstable();
    [0, 1]
        .into_iter()
        .any(|first| ids.iter().copied().eq((first..).map(Some).take(rows.len())))
}

/// The byte where the faulty row starts, and the fault.
type RowFault = (u64, String);

fn sort_by_id(rows: &mut [Row], file: &mut LabelFile) -> Result<(), RowFault> {
    let domain = file.domain;
    let count = rows.len();
    rows.sort_by_key(|row| row.id);
    if let Some([_, again]) = rows.array_windows().find(|[a, b]| a.id == b.id) {
        return Err((
            again.byte,
            format!("{domain} {} is listed twice", again.id.unwrap_or_default()),
        ));
    }
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return Ok(());
    };
    let highest = last.id.unwrap_or_default() as usize;
    if first.id == Some(1) && highest == count {
        file.warnings.push(format!(
            "the ids run from 1 to {count}, so they were taken to count from 1"
        ));
    } else if highest >= count {
        return Err((
            last.byte,
            format!("there is no {domain} {highest}; the model has {count}, counted from 0"),
        ));
    }
    Ok(())
}

/// For a row per triangle that names only its polygon. A polygon's rows keep their order.
fn group_by_face(rows: &mut [Row], expected: &Expected) -> Result<(), RowFault> {
    rows.sort_by_key(|row| row.id);
    let Some(mesh) = expected.mesh() else { return Ok(()) };
    match (0..)
        .map(TriangleId)
        .zip(rows)
        .find(|(triangle, row)| row.id != Some(mesh.face_of(*triangle)))
    {
        Some((_, row)) => Err((
            row.byte,
            format!(
                "face {} does not have that many triangles, or an earlier face has more",
                row.id.unwrap_or_default()
            ),
        )),
        None => Ok(()),
    }
}

pub fn number(cell: &str) -> Parsed<f64> {
    // One in one country and a thousand in another.
    if cell
        .rsplit_once(['.', ','])
        .is_some_and(|(units, rest)| units != "0" && rest.len() == 3 && rest.parse::<u16>().is_ok())
    {
        return Err(format!(
            "{} is ambiguous; save numbers without decimals or thousands separators",
            quoted(cell.as_bytes())
        ));
    }
    text::number(cell.as_bytes())
}
