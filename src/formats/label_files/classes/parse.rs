//! Reading a table of classes.

use std::collections::HashMap;

use super::class::Class;
use crate::error::Parsed;
use crate::formats::label_files::quotes;
use crate::formats::label_files::table::{self, unguarded};
use crate::formats::syntax::text::{self, Lines, at_line, quoted};
use crate::labels::Color;
use crate::mesh::whole_value;

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// A title or a `sep=` line may come before the table.
const LINES_SEARCHED: usize = 20;

struct Columns {
    delimiter: char,
    label: usize,
    name: Option<usize>,
    color: Option<usize>,
}

fn cells(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    line.split(delimiter).map(|cell| cell.trim().trim_matches('"').trim())
}

fn header_in(line: &str, delimiter: char) -> Option<Columns> {
    let letters = |cell: &str| {
        cell.to_lowercase()
            .replace(|letter: char| !letter.is_alphanumeric(), "")
    };
    let titles: Vec<String> = cells(line, delimiter).map(letters).collect();
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| titles.iter().position(|title| title == name))
    };
    let label = find(&["labelid", "classid", "label", "id", "value", "index"])?;
    let name = find(&["name", "labelname", "classname", "class"]);
    let color = find(&["color", "colour", "hex"]);
    name.or(color).map(|_| Columns {
        delimiter,
        label,
        name,
        color,
    })
}

/// Leaves `lines` at the first row. Without a header, the columns are in the usual order.
fn find_columns(lines: &mut Lines) -> Columns {
    let mut rest = lines.clone();
    for _ in 0..LINES_SEARCHED {
        let before = rest.clone();
        let Some(line) = rest.next().map(text::string) else {
            break;
        };
        let starts_with_number = |&delimiter: &char| {
            line.contains(delimiter) && cells(&line, delimiter).next().is_some_and(|cell| value(cell).is_ok())
        };
        let delimiters = DELIMITERS.into_iter().filter(starts_with_number);
        if let Some(delimiter) = delimiters.max_by_key(|&delimiter| line.matches(delimiter).count()) {
            *lines = before;
            return Columns {
                delimiter,
                label: 0,
                name: Some(1),
                color: Some(2),
            };
        }
        if let Some(columns) = DELIMITERS.into_iter().find_map(|delimiter| header_in(&line, delimiter)) {
            *lines = rest;
            return columns;
        }
    }
    Columns {
        delimiter: ',',
        label: 0,
        name: Some(1),
        color: Some(2),
    }
}

pub fn parse(content: &str) -> Parsed<Vec<Class>> {
    let mut lines = Lines::new(content.as_bytes());
    let columns = find_columns(&mut lines);
    let rows = without_blanks_before_quotes(&text::string(lines.rest), columns.delimiter);
    quotes::check_closed(
        &Lines {
            rest: rows.as_bytes(),
            number: lines.number,
        },
        columns.delimiter,
    )?;
    let line_at = |byte: usize| lines.number + Lines::new(&rows.as_bytes()[..(byte + 2).min(rows.len())]).count();

    let mut list: Vec<Class> = Vec::new();
    let mut place_of_value = HashMap::new();
    let mut reader = csv::ReaderBuilder::new();
    reader
        .delimiter(columns.delimiter as u8)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All);
    for record in reader.from_reader(rows.as_bytes()).records() {
        let record = record.map_err(|error| error.to_string())?;
        if record.iter().all(str::is_empty) || text::is_table_comment(&record[0]) {
            continue;
        }
        let byte = record.position().map_or(0, csv::Position::byte) as usize;
        let class = class_in(&record, &columns).map_err(|cause| at_line(line_at(byte))(cause))?;
        let place = *place_of_value.entry(class.value).or_insert(list.len());
        if place == list.len() {
            list.push(class);
        } else if list[place] != class {
            return Err(at_line(line_at(byte))(format!("label {} is listed twice", class.value)));
        }
    }
    Ok(list)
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

fn class_in(record: &csv::StringRecord, columns: &Columns) -> Parsed<Class> {
    let cell = |column: Option<usize>| record.get(column?).filter(|cell| !cell.is_empty());
    Ok(Class {
        value: value(cell(Some(columns.label)).ok_or("the label's number is missing")?)?,
        name: cell(columns.name).map(|name| unguarded(name).to_owned()),
        color: cell(columns.color).map(color).transpose()?,
    })
}

fn value(cell: &str) -> Parsed<i64> {
    let number = table::number(cell.trim_start_matches('\''))?;
    whole_value(number).ok_or_else(|| format!("{} is not a whole number", quoted(cell.as_bytes())))
}

fn color(cell: &str) -> Parsed<Color> {
    // A remark may follow on the line.
    let word = cell
        .split_whitespace()
        .next()
        .unwrap_or_default()
        .trim_start_matches('\'');
    Color::from_hex(word).ok_or_else(|| format!("{} is not a colour; write it like #ff8800", quoted(cell.as_bytes())))
}
