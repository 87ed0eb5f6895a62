//! The cells of a class file: CSV, or the blank-separated colour table of 3D Slicer, FreeSurfer or ITK-SNAP.

use super::columns::{is_header, is_number};
use crate::error::Parsed;
use crate::formats::label_files::quotes;
use crate::formats::syntax::text::{self, Lines};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// A title or a `sep=` line may come before the table.
const LINES_SEARCHED: usize = 20;

#[derive(Default)]
pub struct Table {
    /// Empty if there is no header.
    pub titles: Vec<String>,
    /// Each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
}

pub fn read(content: &str) -> Parsed<Table> {
    match color_table(content) {
        Some(table) => Ok(table),
        None => csv_table(content),
    }
}

/// `N NAME R G B A` is 3D Slicer's and FreeSurfer's row, and `N R G B A VISIBLE MESH "NAME"` is ITK-SNAP's.
fn color_table(content: &str) -> Option<Table> {
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(Lines::new(content.as_bytes()).map(text::string)) {
        if line.trim_start().starts_with('#') || line.trim().is_empty() {
            continue;
        }
        let (before_quote, quoted) = line
            .split_once('"')
            .map_or((&line[..], None), |(before, rest)| (before, rest.rsplit_once('"')));
        let words: Vec<&str> = before_quote
            .split_whitespace()
            .take_while(|word| !word.starts_with('#'))
            .collect();
        let (label, name, channels) = match (quoted, &words[..]) {
            (Some((name, _)), [label, channels @ .., _, _, _]) if channels.len() == 3 => (label, name, channels),
            (None, [label, name, rest @ ..]) if rest.len() >= 3 => (label, *name, &rest[..3]),
            _ => return None,
        };
        if !channels.iter().chain([label]).all(|word| word.parse::<i64>().is_ok())
            || quoted.is_none() && is_number(name)
        {
            return None;
        }
        rows.push((
            number,
            [label, &name]
                .into_iter()
                .chain(channels)
                .map(|cell| (*cell).to_owned())
                .collect(),
        ));
    }
    (!rows.is_empty()).then(|| Table {
        titles: ["label", "name", "r", "g", "b"].map(String::from).into(),
        rows,
    })
}

fn cells(line: &str, delimiter: char) -> Vec<String> {
    line.split(delimiter)
        .map(|cell| cell.trim().trim_matches('"').trim().to_owned())
        .collect()
}

/// Returns the delimiter and the titles, and leaves `lines` at the first row.
fn find_start(lines: &mut Lines) -> (char, Vec<String>) {
    let mut rest = lines.clone();
    let mut line_above = String::new();
    for _ in 0..LINES_SEARCHED {
        let before = rest.clone();
        let Some(line) = rest.next().map(text::string) else {
            break;
        };
        let is_row = |&delimiter: &char| line.contains(delimiter) && is_number(&cells(&line, delimiter)[0]);
        if let Some(delimiter) = DELIMITERS
            .into_iter()
            .filter(is_row)
            .max_by_key(|&delimiter| line.matches(delimiter).count())
        {
            *lines = before;
            // Words that we do not know are a header if each column has one.
            let titles = cells(&line_above, delimiter);
            let are_titles = titles.iter().filter(|title| !title.is_empty()).count() > 1;
            return (delimiter, if are_titles { titles } else { Vec::new() });
        }
        if let Some(delimiter) = DELIMITERS
            .into_iter()
            .find(|&delimiter| is_header(&cells(&line, delimiter)))
        {
            *lines = rest;
            return (delimiter, cells(&line, delimiter));
        }
        if !text::is_table_comment(&line) && !line.trim().is_empty() {
            line_above = line.into_owned();
        }
    }
    (',', Vec::new())
}

fn csv_table(content: &str) -> Parsed<Table> {
    let mut lines = Lines::new(content.as_bytes());
    let (delimiter, titles) = find_start(&mut lines);
    let text = without_blanks_before_quotes(&text::string(lines.rest), delimiter)
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    quotes::check_closed(
        &Lines {
            rest: text.as_bytes(),
            number: lines.number,
        },
        delimiter,
    )?;
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All);
    let mut rows = Vec::new();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|error| error.to_string())?;
        if let Some(position) = record.position()
            && !record.iter().all(str::is_empty)
            && !text::is_table_comment(&record[0])
        {
            // The position is from before any blank lines.
            let blank_lines = text[position.byte() as usize..]
                .bytes()
                .take_while(|&byte| byte == b'\n')
                .count();
            rows.push((
                lines.number + position.line() as usize + blank_lines,
                record.iter().map(str::to_owned).collect(),
            ));
        }
    }
    Ok(Table { titles, rows })
}

/// In `1, "a, b"` the quotes are meant to hold the cell together, but CSV sees them only at its very start.
fn without_blanks_before_quotes(rows: &str, delimiter: char) -> String {
    let stretches = rows.split('"').enumerate().map(|(place, stretch)| {
        let trimmed = stretch.trim_end_matches(' ');
        if place % 2 == 0 && trimmed.ends_with(delimiter) {
            trimmed
        } else {
            stretch
        }
    });
    stretches.collect::<Vec<_>>().join("\"")
}
