//! Which column of a class file is which: by its title, or else by what the first row holds.

use crate::formats::syntax::text::{self, quoted};
use crate::labels::Color;

const LABEL_TITLES: &[&str] = &[
    "labelid",
    "classid",
    "labelvalue",
    "label",
    "id",
    "value",
    "index",
    "idx",
    "no",
    "nr",
    "number",
];
const NAME_TITLES: &[&str] = &[
    "name",
    "labelname",
    "classname",
    "class",
    "label",
    "description",
    "descriptions",
    "structure",
];
const COLOR_TITLES: &[&str] = &["color", "colour", "hex", "rgb", "hexcolor", "colorhex"];
const CHANNEL_TITLES: [&[&str]; 3] = [
    &["r", "red", "colorr"],
    &["g", "green", "colorg"],
    &["b", "blue", "colorb"],
];

#[derive(Clone, Copy, PartialEq)]
pub enum ColorColumns {
    Hex(usize),
    Channels([usize; 3]),
}

pub struct Columns {
    pub label: usize,
    pub name: Option<usize>,
    pub color: Option<ColorColumns>,
    /// What had to be guessed.
    pub note: Option<String>,
}

pub fn is_number(cell: &str) -> bool {
    text::number(cell.trim_start_matches('\'').as_bytes()).is_ok_and(f64::is_finite)
}

fn is_hex(cell: &str) -> bool {
    cell.starts_with('#') && cell.split_whitespace().next().and_then(Color::from_hex).is_some()
}

fn stem(title: &str) -> String {
    title
        .to_lowercase()
        .replace(|letter: char| !letter.is_alphanumeric(), "")
}

/// Whether it names the labels' column, and one of names or colours.
pub fn is_header(cells: &[String]) -> bool {
    let known = |titles: &[&str]| {
        cells
            .iter()
            .filter(|cell| titles.contains(&stem(cell).as_str()))
            .count()
    };
    known(LABEL_TITLES) > 0 && known(&[LABEL_TITLES, NAME_TITLES, COLOR_TITLES, CHANNEL_TITLES[0]].concat()) > 1
}

impl Columns {
    /// `titles` may be unknown words, or empty.
    pub fn find(titles: &[String], rows: &[&[String]]) -> Self {
        let first_row = rows.first().copied().unwrap_or_default();
        let cell = |place: usize| first_row.get(place).map_or("", String::as_str);
        let stems: Vec<String> = titles.iter().map(|title| stem(title)).collect();
        let places = |names: &[&str]| -> Vec<usize> {
            names
                .iter()
                .filter_map(|name| stems.iter().position(|stem| stem == name))
                .collect()
        };
        let mut guesses = Vec::new();

        // In `id,label`, the column called `label` holds names.
        let named = places(LABEL_TITLES);
        let numbered: Vec<usize> = named.iter().copied().filter(|&place| is_number(cell(place))).collect();
        let label = numbered.first().or(named.first()).copied().unwrap_or(0);
        let has_rival = numbered
            .iter()
            .any(|&other| rows.iter().any(|row| row.get(other) != row.get(label)));
        if has_rival || named.is_empty() {
            guesses.push((label, "labels"));
        }

        let mut name = places(NAME_TITLES)
            .into_iter()
            .find(|&place| place != label && !numbered.contains(&place));
        let channels = CHANNEL_TITLES.map(|names| places(names).first().copied());
        let mut color = match channels {
            [Some(red), Some(green), Some(blue)] => Some(ColorColumns::Channels([red, green, blue])),
            _ => places(COLOR_TITLES).first().copied().map(ColorColumns::Hex),
        };
        let is_free = |place: usize| place != label && Some(place) != name && !numbered.contains(&place);
        if color.is_none() {
            let hex = (0..first_row.len()).find(|&place| is_free(place) && is_hex(cell(place)));
            let starts_channels =
                |first: usize| (first..first + 3).all(|place| is_free(place) && is_number(cell(place)));
            let red = (0..first_row.len()).find(|&first| starts_channels(first));
            color = hex
                .map(ColorColumns::Hex)
                .or(red.map(|red| ColorColumns::Channels([red, red + 1, red + 2])));
            guesses.extend(hex.or(red).map(|place| (place, "colours")));
        }
        if name.is_none() {
            let holds_text = |place: usize| !is_number(cell(place)) && Some(ColorColumns::Hex(place)) != color;
            name = (0..first_row.len()).find(|&place| place != label && holds_text(place));
            guesses.extend(name.map(|place| (place, "names")));
        }
        if titles.is_empty() && color.is_none() {
            // The usual order, for a first row that leaves its colour out or is named by a number.
            name = Some(1);
            color = Some(ColorColumns::Hex(2));
        }

        let describe =
            |(place, what): (usize, &str)| Some(format!("{} for the {what}", quoted(titles.get(place)?.as_bytes())));
        let guesses: Vec<String> = guesses.into_iter().filter_map(describe).collect();
        let note = (!guesses.is_empty()).then(|| {
            format!(
                "its columns were guessed: {}. To be sure, call them label, name and color",
                guesses.join(", ")
            )
        });
        Self {
            label,
            name,
            color,
            note,
        }
    }
}
