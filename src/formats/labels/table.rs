//! CSV as programs and spreadsheets save it. One number a line is a table of one column.

use std::io::{self, Write};

use super::{ImportedLabels, check_count, label};
use crate::formats::Parsed;
use crate::formats::painted::Painted;
use crate::formats::text::{self, Lines, at_line, quoted, whole};
use crate::mesh::Label;

/// A spreadsheet would run a cell that starts with one of these. An apostrophe before it keeps it text.
const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\''];

pub fn write_csv(out: &mut dyn Write, model: &Painted) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(["triangle", "face", "label", "name"])?;
    for triangle in model.mesh.triangle_ids() {
        let label = model.label(triangle);
        let name = model.palette.get(label).filter(|_| label != Label::NONE).map_or("", |info| &info.name);
        let guard = if name.starts_with(FORMULA_STARTS) { "'" } else { "" };
        writer.serialize((
            triangle.0,
            model.mesh.face_of(triangle),
            model.values[triangle.index()],
            format!("{guard}{name}"),
        ))?;
    }
    writer.flush()
}

#[derive(Clone, Copy)]
struct Columns {
    label: usize,
    triangle: Option<usize>,
    name: Option<usize>,
}

impl Columns {
    fn in_header<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let cells: Vec<String> = cells.map(|cell| cell.trim().trim_matches('"').trim().to_lowercase()).collect();
        let find = |names: &[&str]| cells.iter().position(|cell| names.contains(&cell.as_str()));
        Some(Self { label: find(&["label", "labels"])?, triangle: find(&["triangle"]), name: find(&["name"]) })
    }
}

pub fn read(bytes: &[u8], triangle_count: usize) -> Parsed<ImportedLabels> {
    let (content, guessed) = text::decode_with_guess(bytes);
    let mut lines = Lines::new(content.as_bytes());
    // A title or a `sep=` line may come before the header.
    let header = lines.by_ref().take(20).find_map(|line| {
        let line = text::string(line);
        let layouts = [',', ';', '\t', '|'].map(|mark| Some((mark, Columns::in_header(line.split(mark))?)));
        layouts.into_iter().flatten().rev().max_by_key(|&(mark, _)| line.matches(mark).count())
    });
    let (delimiter, columns) = header.unwrap_or_else(|| {
        lines = Lines::new(content.as_bytes());
        (';', Columns { label: 0, triangle: None, name: None })
    });
    let line_at =
        |byte: u64| lines.number + Lines::new(&lines.rest[..(byte as usize + 2).min(lines.rest.len())]).count();

    let (mut rows, mut imported) = (Vec::new(), ImportedLabels::default());
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(delimiter as u8).has_headers(false).flexible(true);
    for record in reader.from_reader(lines.rest).records() {
        let record = record.map_err(|error| error.to_string())?;
        let cell = |column: usize| record.get(column).unwrap_or_default().trim();
        if record.iter().all(|cell| cell.trim().is_empty())
            || text::is_table_comment(cell(0)) && columns.name != Some(0)
        {
            continue;
        }
        let byte = record.position().map_or(0, csv::Position::byte);
        let mut read_row = || -> Parsed<()> {
            if header.is_none() && (record.len() > 1 || cell(0).contains([',', ' ', '\t'])) {
                return Err("a table of several columns needs a header with a 'label' column".into());
            }
            let label = label(number(cell(columns.label))?)?;
            let triangle = columns.triangle.map(|column| whole(number(cell(column))?, "triangle")).transpose()?;
            rows.push((triangle.map_or(rows.len(), |triangle| triangle as usize), label, byte));
            if let Some(name) =
                columns.name.and_then(|column| record.get(column)).filter(|name| !name.trim().is_empty())
            {
                let unguarded = name.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS));
                imported.names.entry(label).or_insert_with(|| unguarded.unwrap_or(name).to_owned());
            }
            Ok(())
        };
        read_row().map_err(|cause| at_line(line_at(byte))(cause))?;
    }
    check_count(rows.len(), triangle_count)?;
    let mut labels = vec![None; triangle_count];
    for (triangle, label, byte) in rows {
        let cause = match labels.get_mut(triangle).map(|place| place.replace(label)) {
            Some(None) => continue,
            Some(Some(_)) => format!("triangle {triangle} is listed twice"),
            None => format!("there is no triangle {triangle}; the model has {triangle_count}, counted from 0"),
        };
        return Err(at_line(line_at(byte))(cause));
    }
    imported.labels = labels.into_iter().flatten().collect();
    imported.names.remove(&Label::NONE);
    if let Some(code_page) = guessed.filter(|_| imported.names.values().any(|name| !name.is_ascii())) {
        let name = code_page.name();
        imported.warnings.push(format!(
            "the file is not UTF-8, so its names were read as {name}; if they look wrong, save it as CSV UTF-8"
        ));
    }
    Ok(imported)
}

fn number(cell: &str) -> Parsed<f64> {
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
