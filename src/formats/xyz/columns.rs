//! What each column of a text cloud is called: after its header, or else after what it holds.

use glam::DVec3;

use crate::formats::syntax::text;

const AXES: [[&str; 4]; 3] = [
    ["x", "easting", "east", "points:0"],
    ["y", "northing", "north", "points:1"],
    ["z", "elevation", "height", "points:2"],
];

/// `None` unless three of the cells name the axes.
pub fn names_in_header(cells: &[&[u8]]) -> Option<Vec<String>> {
    let mut names: Vec<String> = cells
        .iter()
        .map(|cell| text::string(cell).trim_matches('\'').to_owned())
        .collect();
    // Without a unit, as in `X (m)`.
    let bare = |name: &str| name.split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
    for spellings in AXES {
        let place = spellings
            .iter()
            .find_map(|spelling| names.iter().position(|name| bare(name) == *spelling))?;
        names[place] = spellings[0].into();
    }
    for place in 0..names.len() {
        if names[place].is_empty() || names[..place].contains(&names[place]) {
            names[place] = unnamed(place);
        }
    }
    Some(names)
}

pub fn unnamed(place: usize) -> String {
    format!("column{}", place + 1)
}

/// `sample` has some rows of `width` numbers. A PTS file has an intensity before its colours. Also returns a warning if
/// the columns could be read in another way.
pub fn names_by_content(sample: &[Vec<f64>], width: usize, is_pts: bool) -> (Vec<String>, Option<String>) {
    let all_from = |first: usize, holds: &dyn Fn(DVec3) -> bool| {
        let triple = |row: &Vec<f64>| row.get(first..first + 3).map(DVec3::from_slice);
        first + 3 <= width && sample.iter().filter_map(triple).all(holds)
    };
    let is_zero = |first| all_from(first, &|triple| triple == DVec3::ZERO);
    let is_normal = |first| {
        !is_zero(first)
            && all_from(first, &|triple| {
                triple == DVec3::ZERO || (triple.length() - 1.0).abs() < 0.01
            })
    };
    let is_color = |first| {
        let is_within = |triple: DVec3, full: f64| triple.min_element() >= 0.0 && triple.max_element() <= full;
        all_from(first, &|triple| is_within(triple, 1.0))
            || all_from(first, &|triple| is_within(triple, 255.0) && triple == triple.round())
    };

    let mut names: Vec<String> = ["x", "y", "z"].map(String::from).into();
    if is_pts && (width == 4 || width >= 7) {
        names.push("intensity".into());
    }
    let mut warning = None;
    while names.len() < width {
        let place = names.len();
        let lacks = |name: &str| !names.iter().any(|known| known == name);
        if lacks("nx") && is_normal(place) {
            names.extend(["nx", "ny", "nz"].map(String::from));
        } else if lacks("red") && is_color(place) {
            if !is_pts && is_color(place + 1) {
                warning = Some(format!(
                    "it has no header, so columns {} to {} were taken for colours; if they are not, add a line that names the columns",
                    place + 1,
                    place + 3
                ));
            }
            names.extend(["red", "green", "blue"].map(String::from));
        } else {
            names.push(unnamed(place));
        }
    }
    (names, warning)
}
