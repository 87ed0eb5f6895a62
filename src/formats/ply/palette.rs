//! The palette as header comments: `facepaint label 3 #rrggbb shown NAME`, and `facepaint more NAME` for the rest
//! of a long name. Names are percent-encoded, and lines are short, because readers assume both of a header.

use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::mesh::{Label, LabelInfo, Palette};

const LETTERS_PER_LINE: usize = 160;

pub fn to_comments(palette: &Palette) -> Vec<String> {
    let mut comments = Vec::new();
    for (label, info) in palette.iter() {
        let name = utf8_percent_encode(&info.name, NON_ALPHANUMERIC).to_string();
        let mut pieces = name.as_bytes().chunks(LETTERS_PER_LINE).map(String::from_utf8_lossy);
        let state = if info.hidden { "hidden" } else { "shown" };
        comments.push(format!("facepaint label {label} {} {state} {}", info.color, pieces.next().unwrap_or_default()));
        comments.extend(pieces.map(|piece| format!("facepaint more {piece}")));
    }
    comments
}

pub fn from_comments(comments: &[String]) -> Option<Palette> {
    let mut entries: Vec<(Label, LabelInfo)> = Vec::new();
    for comment in comments {
        match comment.split(' ').collect::<Vec<_>>().as_slice() {
            ["facepaint", "label", label, color, state, name @ ..] => {
                let info =
                    LabelInfo { hidden: *state == "hidden", ..LabelInfo::new(name.concat(), color.parse().ok()?) };
                entries.push((label.parse().ok()?, info));
            }
            ["facepaint", "more", name] => entries.last_mut()?.1.name.push_str(name),
            _ => {}
        }
    }
    entries.first()?;
    let mut palette = Palette::default();
    for (label, info) in entries {
        palette.set(label, Some(LabelInfo { name: percent_decode_str(&info.name).decode_utf8_lossy().into(), ..info }));
    }
    Some(palette)
}
