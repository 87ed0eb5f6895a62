//! A class file: the labels of a data set, as a table of `label,name,color`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::table::{BYTE_ORDER_MARK, guarded, unguarded};
use crate::error::Parsed;
use crate::formats::syntax::text::{self, Lines, at_line, quoted};
use crate::io::atomic;
use crate::io::source::read_file;
use crate::labels::Color;
use crate::mesh::whole_value;
use crate::{Error, Result};

pub const CLASS_FILE: &str = "facepaint-classes.csv";
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// A title or a `sep=` line may come before the table.
const LINES_SEARCHED: usize = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct Class {
    /// What files hold for it.
    pub value: i64,
    pub name: Option<String>,
    pub color: Option<Color>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    pub path: PathBuf,
    pub list: Vec<Class>,
    /// What had to be guessed, for the user.
    pub note: Option<String>,
}

impl Classes {
    /// From the file that the user named, or else the folder's own, if it has one.
    pub fn find(named: Option<&Path>, folder: Option<&Path>) -> Result<Option<Self>> {
        let own = folder
            .map(|folder| folder.join(CLASS_FILE))
            .filter(|path| path.exists());
        named.or(own.as_deref()).map(Self::read).transpose()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (content, guessed) = text::decode_with_guess(&read_file(path)?);
        let list = parse(&content).map_err(|cause| Error::file(path, cause))?;
        let are_names_ascii = list
            .iter()
            .filter_map(|class| class.name.as_ref())
            .all(|name| name.is_ascii());
        let note = match guessed {
            Some(code_page) if !are_names_ascii => {
                Some(format!("{}: {}", path.display(), text::note_on_guess(code_page)))
            }
            _ => None,
        };
        Ok(Self {
            path: path.to_owned(),
            list,
            note,
        })
    }

    /// A file that we did not write may hold more than its classes, so it is kept under the name that this returns.
    pub fn write(&self) -> Result<Option<PathBuf>> {
        let staged = atomic::stage(&self.path, |out| out.write_all(&encode(&self.list)))?;
        let mut backup = None;
        if self.path.exists() {
            let old = read_file(&self.path)?;
            if !parse(&text::decode(&old)).is_ok_and(|list| encode(&list) == old) {
                backup = Some(atomic::back_up(&self.path)?);
            }
        }
        staged.commit()?;
        Ok(backup)
    }
}

fn encode(list: &[Class]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(b"label,name,color\n".to_vec());
    for Class { value, name, color } in list {
        let row = (
            value,
            name.as_deref().map(guarded),
            color.map(|color| color.to_string()),
        );
        writer.serialize(row).expect("a row can always be written to memory");
    }
    let table = writer.into_inner().expect("memory needs no flushing");
    // This file is made to be edited in a spreadsheet.
    if table.is_ascii() {
        table
    } else {
        [BYTE_ORDER_MARK, &table].concat()
    }
}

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
    let number = super::table::number(cell.trim_start_matches('\''))?;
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
