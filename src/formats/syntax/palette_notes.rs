//! The palette as lines of text, for the comments or the metadata of any format.
//!
//! `facepaint label 3 #rrggbb shown NAME` defines a label, `facepaint more NAME` goes on with a long name, and
//! `facepaint value -1` gives it a value. `facepaint property NAME` says where the labels are. The lines
//! of a further layer begin `facepaint layer PROPERTY`, and go on in the same way. Names are
//! percent-encoded, and lines are short, because readers assume both of a PLY header.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::labels::{Label, LabelInfo, Palette};

pub const PREFIX: &str = "facepaint ";
const LETTERS_PER_LINE: usize = 160;

#[derive(Default)]
pub struct PaletteNotes {
    pub palette: Option<Palette>,
    pub property: Option<String>,
    /// Each by its property's name.
    pub layers: Vec<(String, Palette)>,
}

fn encoded(name: &str) -> String {
    utf8_percent_encode(name, NON_ALPHANUMERIC).to_string()
}

fn decoded(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().into()
}

/// `property` is left out if it is the usual one.
pub fn to_lines(palette: &Palette, property: Option<&str>) -> Vec<String> {
    let mut lines = Vec::new();
    for (label, info) in palette.iter() {
        let name = encoded(&info.name);
        let mut pieces = name.as_bytes().chunks(LETTERS_PER_LINE).map(String::from_utf8_lossy);
        let state = if info.hidden { "hidden" } else { "shown" };
        let first = format!(
            "facepaint label {label} {} {state} {}",
            info.color,
            pieces.next().unwrap_or_default()
        );
        lines.push(first.trim_end().to_owned());
        lines.extend(pieces.map(|piece| format!("facepaint more {piece}")));
        if let Some(value) = info.value {
            lines.push(format!("facepaint value {value}"));
        }
    }
    if let Some(name) = property.filter(|name| !name.eq_ignore_ascii_case("label")) {
        lines.push(format!("facepaint property {}", encoded(name)));
    }
    lines
}

fn layer_prefix(property: &str) -> String {
    format!("{PREFIX}layer {} ", encoded(property))
}

pub fn to_layer_lines(palette: &Palette, property: &str) -> Vec<String> {
    to_lines(palette, None)
        .iter()
        .map(|line| line.replacen(PREFIX, &layer_prefix(property), 1))
        .collect()
}

/// Whether the line is ours, and about that layer's property or, with `None`, about the first layer.
pub fn is_about(line: &str, layer: Option<&str>) -> bool {
    match layer {
        Some(property) => line.starts_with(&layer_prefix(property)),
        None => line
            .strip_prefix(PREFIX)
            .is_some_and(|rest| !rest.starts_with("layer ")),
    }
}

/// Other lines are passed over. If one of ours is damaged, none is used.
pub fn from_lines(lines: impl IntoIterator<Item = impl AsRef<str>>) -> PaletteNotes {
    let mut of_first = Vec::new();
    let mut of_layers: Vec<(String, Vec<String>)> = Vec::new();
    for line in lines {
        let of_layer = line
            .as_ref()
            .trim()
            .strip_prefix(PREFIX)
            .and_then(|rest| rest.strip_prefix("layer ")?.split_once(' '));
        let Some((property, rest)) = of_layer.map(|(property, rest)| (decoded(property), format!("{PREFIX}{rest}")))
        else {
            of_first.push(line);
            continue;
        };
        match of_layers.last_mut().filter(|(known, _)| *known == property) {
            Some((_, lines)) => lines.push(rest),
            None => of_layers.push((property, vec![rest])),
        }
    }
    let layers = of_layers
        .into_iter()
        .filter_map(|(property, lines)| Some((property, parse(lines)?.palette?)))
        .collect();
    PaletteNotes {
        layers,
        ..parse(of_first).unwrap_or_default()
    }
}

fn parse(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Option<PaletteNotes> {
    let mut entries: Vec<(Label, LabelInfo)> = Vec::new();
    let mut property = None;
    for line in lines {
        let Some(ours) = line.as_ref().trim().strip_prefix(PREFIX) else {
            continue;
        };
        match *ours.split(' ').collect::<Vec<_>>() {
            ["label", label, color, state, ref name @ ..] => {
                let info = LabelInfo::new(name.concat(), color.parse().ok()?);
                entries.push((
                    label.parse().ok()?,
                    LabelInfo {
                        hidden: state == "hidden",
                        ..info
                    },
                ));
            }
            ["more", name] => entries.last_mut()?.1.name.push_str(name),
            ["value", value] => entries.last_mut()?.1.value = Some(value.parse().ok()?),
            ["property", name] => property = Some(decoded(name)),
            _ => {}
        }
    }
    entries.first()?;
    let mut palette = Palette::default();
    for (label, info) in entries {
        palette.set(
            label,
            Some(LabelInfo {
                name: decoded(&info.name),
                ..info
            }),
        );
    }
    Some(PaletteNotes {
        palette: Some(palette),
        property,
        layers: Vec::new(),
    })
}
