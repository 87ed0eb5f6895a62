//! The part under a click, as a person would draw it.

use super::parts::PartFinder;
use super::parts::cells::Constraint;
use super::parts::graphs::Side;
use super::parts::selection::Selection;
use super::regions::flood::Flood;
use crate::labels::{Label, TriangleId};
use crate::paint::{Appearance, Paint};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WandClick {
    pub triangle: TriangleId,
    /// Otherwise it is left out.
    pub is_added: bool,
}

impl WandClick {
    fn side(self) -> Side {
        Side::inside_if(self.is_added)
    }
}

/// The part under the first click, at some size, as the later ones correct it.
pub fn wand(finder: &PartFinder, paint: &Paint, label: Label, clicks: &[WandClick], size: i32) -> Vec<TriangleId> {
    let Some(first) = clicks.first() else { return Vec::new() };
    let parts = finder.parts();
    let is_free = free_for(paint, label, first.triangle);

    let sides = parts
        .cells
        .groups(|triangle| is_free(triangle).then_some(Side::Outside));
    let mut selection = Selection::new(parts, sides, Vec::new());
    let under = paint.label(first.triangle);
    selection.is_on_paint = under != Label::NONE && under != label;
    for (place, click) in clicks.iter().enumerate() {
        selection.click(
            parts.cells.cell_of(click.triangle),
            click.side(),
            if place == 0 { size } else { 0 },
        );
    }
    let sides = parts.cells.refine(finder.mesh(), &selection.sides, |triangle| {
        if !is_free(triangle) {
            return Constraint::Fixed(None);
        }
        let last_click = clicks.iter().rfind(|click| click.triangle == triangle);
        last_click.map_or(Constraint::Free, |click| Constraint::Fixed(Some(click.side())))
    });

    let is_inside = |triangle: TriangleId| sides[triangle.index()] == Some(Side::Inside);
    if !sides.contains(&None) {
        return finder
            .mesh()
            .triangle_ids()
            .filter(|&triangle| is_inside(triangle))
            .collect();
    }
    // A line of paint may be thinner than a cell.
    let mut flood = Flood::new(finder.mesh(), 180.0);
    let mut triangles = Vec::new();
    for click in clicks {
        if is_inside(click.triangle) && !flood.has_reached(click.triangle) {
            triangles.extend(flood.spread(click.triangle, is_inside));
        }
    }
    triangles
}

/// What one more click with a label paints. A part that lies apart from its paint, such as the other leg, is taken
/// alone. As a correction it would bring all that lies between them.
pub fn wand_addition(
    finder: &PartFinder,
    paint: &Paint,
    label: Label,
    earlier: &[TriangleId],
    triangle: TriangleId,
    size: i32,
) -> Vec<TriangleId> {
    let click = WandClick {
        triangle,
        is_added: true,
    };
    let alone = wand(finder, paint, label, &[click], size);
    let touches_paint = |&own: &TriangleId| finder.mesh().neighbours(own).any(|next| paint.label(next) == label);
    if alone.iter().any(touches_paint) {
        wand_correction(finder, paint, label, earlier, click, size)
    } else {
        alone
    }
}

/// What one more click adds to a label's paint, or takes from it. The earlier clicks stay as they are.
pub fn wand_correction(
    finder: &PartFinder,
    paint: &Paint,
    label: Label,
    earlier: &[TriangleId],
    click: WandClick,
    size: i32,
) -> Vec<TriangleId> {
    let parts = finder.parts();
    let is_free = free_for(paint, label, click.triangle);
    let side_of = |triangle| is_free(triangle).then(|| Side::inside_if(paint.label(triangle) == label));
    let wanted = click.side();
    let is_wrong = |triangle| side_of(triangle) == Some(wanted.opposite());
    if !is_wrong(click.triangle) {
        return Vec::new();
    }
    let before = parts.cells.groups(side_of);
    let earlier = earlier.iter().map(|&triangle| parts.cells.cell_of(triangle)).collect();
    let mut selection = Selection::new(parts, before, earlier);
    selection.is_on_paint = paint.label(click.triangle) != Label::NONE;
    selection.click(parts.cells.cell_of(click.triangle), wanted, size);

    let constraint = |triangle| {
        if is_wrong(triangle) {
            Constraint::Free
        } else {
            Constraint::Fixed(side_of(triangle))
        }
    };
    let sides = parts.cells.refine(finder.mesh(), &selection.sides, constraint);
    let has_changed = |triangle: TriangleId| is_wrong(triangle) && sides[triangle.index()] == Some(wanted);
    Flood::new(finder.mesh(), 180.0).spread(click.triangle, has_changed)
}

/// The wand stops at any paint but its own and that on which it starts.
fn free_for(paint: &Paint, label: Label, start: TriangleId) -> impl Fn(TriangleId) -> bool + Sync {
    let under = Some(paint.label(start))
        .filter(|&under| under != label)
        .unwrap_or(Label::NONE);
    move |triangle| [label, under].contains(&paint.label(triangle)) && paint.appearance(triangle) != Appearance::Hidden
}
