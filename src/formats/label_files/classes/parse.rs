//! From the rows of a class file to its classes.

use std::collections::HashMap;

use super::class::Class;
use super::columns::{ColorColumns, Columns};
use super::rows::{self, Table};
use crate::error::Parsed;
use crate::formats::label_files::table::{self, unguarded};
use crate::formats::syntax::text::{self, at_line, quoted};
use crate::labels::Color;
use crate::mesh::whole_value;

/// Also returns what had to be guessed.
pub fn parse(content: &str) -> Parsed<(Vec<Class>, Option<String>)> {
    let Table { titles, rows } = rows::read(content)?;
    let cells: Vec<&[String]> = rows.iter().map(|(_, cells)| &cells[..]).collect();
    let columns = Columns::find(&titles, &cells);
    let full_channel = full_channel(&cells, &columns);
    let mut list: Vec<Class> = Vec::new();
    let mut place_of_value = HashMap::new();
    for (line, cells) in &rows {
        let class = class_in(cells, &columns, full_channel).map_err(at_line(*line))?;
        let place = *place_of_value.entry(class.value).or_insert(list.len());
        if place == list.len() {
            list.push(class);
        } else if list[place] != class {
            return Err(format!("line {line}: label {} is listed twice", class.value));
        }
    }
    Ok((list, columns.note))
}

/// Channels run to 255, unless none in the file is above 1.
fn full_channel(rows: &[&[String]], columns: &Columns) -> f64 {
    let Some(ColorColumns::Channels(places)) = columns.color else {
        return 255.0;
    };
    let mut numbers = rows
        .iter()
        .flat_map(|row| places.map(|place| text::number(row.get(place)?.as_bytes()).ok()))
        .flatten();
    if numbers.any(|number| number > 1.0) { 255.0 } else { 1.0 }
}

fn class_in(cells: &[String], columns: &Columns, full_channel: f64) -> Parsed<Class> {
    let cell = |place: usize| cells.get(place).map(String::as_str).filter(|cell| !cell.is_empty());
    let value = value(cell(columns.label).ok_or("the label's number is missing")?)?;
    let color = match columns.color {
        Some(ColorColumns::Hex(place)) => cell(place).map(color).transpose()?,
        Some(ColorColumns::Channels(places)) if places.iter().any(|&place| cell(place).is_some()) => {
            let [red, green, blue] = places.map(|place| channel(cell(place).unwrap_or_default(), full_channel));
            Some(Color([red?, green?, blue?]))
        }
        _ => None,
    };
    Ok(Class {
        value,
        name: columns.name.and_then(cell).map(|name| unguarded(name).to_owned()),
        color,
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
    let channels: Vec<&str> = cell
        .split(|letter: char| " ,;()[]rgb".contains(letter))
        .filter(|word| !word.is_empty())
        .collect();
    match channels
        .iter()
        .map(|word| word.parse())
        .collect::<Result<Vec<u8>, _>>()
        .as_deref()
    {
        Ok(&[red, green, blue]) => Ok(Color([red, green, blue])),
        _ => Color::from_hex(word)
            .ok_or_else(|| format!("{} is not a colour; write it like #ff8800", quoted(cell.as_bytes()))),
    }
}

fn channel(cell: &str, full: f64) -> Parsed<u8> {
    let number = text::number(cell.as_bytes())
        .ok()
        .filter(|number| (0.0..=full).contains(number));
    let number = number.ok_or_else(|| {
        format!(
            "{} is not a colour's channel; those run from 0 to 255",
            quoted(cell.as_bytes())
        )
    })?;
    Ok((number * 255.0 / full).round() as u8)
}
