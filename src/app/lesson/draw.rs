//! The `draw` command of a lesson.

use glam::{DMat4, DVec3};

use crate::course::drawing::{Ink, Kind, Stroke};
use crate::error::require;
use crate::space::numbers::{list, number, vector};
use crate::space::{Bounds, Transform};
use crate::{Error, Result};

const INKS: [(&str, Ink); 6] = [
    ("red", Ink::Red),
    ("green", Ink::Green),
    ("blue", Ink::Blue),
    ("yellow", Ink::Yellow),
    ("plain", Ink::Plain),
    ("grey", Ink::Grey),
];
const LONGEST_GRID: f64 = 60.0;

/// With two numbers, z is 0.
pub fn point(word: &str) -> Result<DVec3> {
    list(word).map(|[x, y]| DVec3::new(x, y, 0.0)).or_else(|_| vector(word))
}

/// `words` follow `draw`. `model` is the model's box, of which a ghost is a copy.
pub fn strokes(words: &[&str], model: Bounds) -> Result<Vec<Stroke>> {
    let ink_of = |word: &&str| INKS.iter().find(|(name, _)| name == word).map(|&(_, ink)| ink);
    let (shape, look) = words.split_at(
        words
            .iter()
            .position(|word| ink_of(word).is_some())
            .unwrap_or(words.len()),
    );
    let ink = look.first().and_then(ink_of).unwrap_or(Ink::Plain);
    let label = look.get(1..).unwrap_or_default().join(" ");
    let through = |kind: Kind, words: &[&str]| -> Result<Vec<Stroke>> {
        Ok(vec![Stroke::new(
            kind,
            words.iter().copied().map(point).collect::<Result<Vec<_>>>()?,
            ink,
            &label,
        )])
    };
    match *shape {
        ["dot", at] => through(Kind::Dot, &[at]),
        ["text", at] => through(Kind::Text, &[at]),
        ["arrow", from, to] => through(Kind::Arrow, &[from, to]),
        ["line", ref points @ ..] if points.len() > 1 => through(Kind::Line, points),
        ["dashes", ref points @ ..] if points.len() > 1 => through(Kind::Dashes, points),
        ["face", ref points @ ..] if points.len() > 2 => through(Kind::Face, points),
        ["arc", center, start, axis, degrees] => Ok(vec![Stroke::arc(
            point(center)?,
            point(start)?,
            point(axis)?,
            number(degrees)?,
            ink,
            &label,
        )]),
        ["ghost", steps] => Ok(ghost(
            model,
            steps.parse::<Transform>()?.world_from_object(),
            ink,
            &label,
        )),
        ["grid", low, high] => grid(point(low)?.ceil(), point(high)?.floor()),
        _ => Err(Error::Usage(format!(
            "'draw {}' is no drawing; use dot, text, arrow, line, dashes, face, arc, ghost or grid, with its points, and then one of {} and a label",
            words.join(" "),
            INKS.map(|(name, _)| name).join(", ")
        ))),
    }
}

/// The model's box, dashed, where a matrix puts it.
pub fn ghost(model: Bounds, world_from_object: DMat4, ink: Ink, label: &str) -> Vec<Stroke> {
    let corners = model.corners().map(|corner| world_from_object.transform_point3(corner));
    let edges = (0..8)
        .flat_map(|corner| [1, 2, 4].map(|bit| [corner, corner | bit]))
        .filter(|[from, to]| from != to);
    let mut strokes: Vec<Stroke> = edges
        .map(|ends| Stroke::new(Kind::Dashes, ends.map(|end| corners[end]), ink, ""))
        .collect();
    strokes.push(Stroke::new(
        Kind::Text,
        [world_from_object.transform_point3(model.center())],
        ink,
        label,
    ));
    strokes
}

/// Unit squares in the xy plane, with the two axes and their numbers.
fn grid(low: DVec3, high: DVec3) -> Result<Vec<Stroke>> {
    let is_small = low.abs().max(high.abs()).max_element() <= LONGEST_GRID;
    require!(is_small, "a grid may reach {LONGEST_GRID} from the origin");
    let mut strokes = Vec::new();
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let along = DVec3::AXES[axis];
        let across = DVec3::AXES[1 - axis];
        for place in low[axis] as i32..=high[axis] as i32 {
            let at = along * f64::from(place);
            strokes.push(Stroke::new(
                Kind::Line,
                [at + across * low, at + across * high],
                Ink::Grey,
                "",
            ));
            if place != 0 && f64::from(place) < high[axis] {
                strokes.push(Stroke::new(
                    Kind::Text,
                    [at - 0.28 * across],
                    Ink::Grey,
                    &place.to_string(),
                ));
            }
        }
        strokes.push(Stroke::new(Kind::Arrow, [along * low, along * high], Ink::Grey, name));
    }
    Ok(strokes)
}
