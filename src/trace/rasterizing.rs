//! The CPU renderer's own rasterizers on a coarse grid, taken apart into moves that can be played one by one.

use glam::{DVec2, I64Vec2, I64Vec3, Vec3};

use crate::raster::coverage::{Area, Edges, Snapped, TILE, TileCover};
use crate::raster::lines::bresenham;
use crate::scene::{SUBPIXELS, Samples};

pub const GRID: I64Vec2 = I64Vec2::new(4 * TILE, 3 * TILE);
pub const CORNER_COLORS: [Vec3; 3] = [
    Vec3::new(0.95, 0.3, 0.25),
    Vec3::new(0.3, 0.85, 0.4),
    Vec3::new(0.3, 0.5, 1.0),
];
const PLAIN: Vec3 = Vec3::new(0.4, 0.56, 0.84);
const UNTESTED: Vec3 = Vec3::new(0.36, 0.76, 0.72);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    Line,
    EdgeFunctions,
    /// The same tests, with each value got from the one before by an addition.
    Stepping,
    Scanlines,
    Tiles,
    Colors,
    /// Colours blended down two edges, and then along the row between them.
    Spans,
}

/// A point that a move is about, in the grid's pixels.
pub struct Mark {
    pub at: DVec2,
    pub color: Vec3,
    pub name: &'static str,
}

pub struct Move {
    /// The pixels that it looks at.
    pub focus: Area,
    pub filled: Vec<(I64Vec2, Vec3)>,
    pub caption: String,
    pub marks: Vec<Mark>,
}

fn one_pixel(pixel: I64Vec2) -> Area {
    Area {
        columns: pixel.x..pixel.x + 1,
        rows: pixel.y..pixel.y + 1,
    }
}

fn center() -> I64Vec2 {
    Samples::One.offsets()[0]
}

/// `corners` are in the grid's pixels. A line takes the first two.
pub fn moves(method: Method, corners: [DVec2; 3]) -> Vec<Move> {
    let snapped = Snapped::new(corners.map(|corner| corner.extend(0.0)));
    match (
        method,
        snapped.map(|snapped| (snapped.edges(), snapped.reach(Samples::One))),
    ) {
        (Method::Line, _) => line(corners[0].as_i64vec2(), corners[1].as_i64vec2()),
        (_, None) => Vec::new(),
        (Method::EdgeFunctions, Some((edges, reach))) => edge_functions(&edges, &reach),
        (Method::Stepping, Some((edges, reach))) => stepping(&edges, &reach),
        (Method::Spans, Some((edges, reach))) => spans(corners, colors(&edges, &reach)),
        (Method::Scanlines, Some((edges, reach))) => scanlines(&edges, &reach),
        (Method::Tiles, Some((edges, _))) => tiles(&edges),
        (Method::Colors, Some((edges, reach))) => colors(&edges, &reach),
    }
}

/// Each move looks at the two pixels that could come next, and fills one.
fn line(from: I64Vec2, to: I64Vec2) -> Vec<Move> {
    let diagonal = (to - from).signum();
    let straight = diagonal * I64Vec2::AXES[(to - from).abs().max_position()];
    let mut moves = Vec::new();
    let mut last = from;
    bresenham(from, to, |pixel, along| {
        let filled = vec![(pixel, CORNER_COLORS[0].lerp(CORNER_COLORS[1], along as f32))];
        let choices = [last + straight, last + diagonal];
        let [low, high] = [choices[0].min(choices[1]), choices[0].max(choices[1]) + 1];
        let caption = match pixel - last {
            I64Vec2::ZERO => "It starts at the pixel of the first end.",
            step if step == straight => "The line passes M on the side of the straight step, so that pixel is filled.",
            _ => "The line passes M on the side of the diagonal step, so that pixel is filled.",
        };
        let (focus, marks) = if pixel == from {
            (one_pixel(pixel), Vec::new())
        } else {
            let midpoint = Mark {
                at: (low + high).as_dvec2() / 2.0,
                color: Vec3::ONE,
                name: "M",
            };
            (
                Area {
                    columns: low.x..high.x,
                    rows: low.y..high.y,
                },
                vec![midpoint],
            )
        };
        moves.push(Move {
            focus,
            filled,
            caption: caption.into(),
            marks,
        });
        last = pixel;
    });
    moves
}

fn stepping(edges: &Edges, reach: &Area) -> Vec<Move> {
    let values_at = |pixel: I64Vec2| edges.at(pixel * SUBPIXELS + center()).as_dvec3() / SUBPIXELS.pow(2) as f64;
    let mut moves = edge_functions(edges, reach);
    for one in moves.iter_mut().skip(1) {
        let pixel = I64Vec2::new(one.focus.columns.start, one.focus.rows.start);
        let (step, words) = if pixel.x == reach.columns.start {
            (I64Vec2::Y, "One row down adds B")
        } else {
            (I64Vec2::X, "One pixel right adds A")
        };
        let [before, after] = [pixel - step, pixel].map(values_at);
        let sums = [0, 1, 2].map(|edge| {
            let added = after[edge] - before[edge];
            format!(
                "{:.1} {} {:.1} = {:.1}",
                before[edge],
                if added < 0.0 { '−' } else { '+' },
                added.abs(),
                after[edge]
            )
        });
        one.caption = format!("{words}:     {}", sums.join("       "));
        one.marks.push(Mark {
            at: (pixel - step).as_dvec2() + 0.5,
            color: Vec3::ONE,
            name: "",
        });
    }
    moves
}

/// The pixels and their colours are those of the barycentric weights, because the two ways give the same.
fn spans(corners: [DVec2; 3], mut moves: Vec<Move>) -> Vec<Move> {
    for one in &mut moves {
        let at = DVec2::new(one.focus.columns.start as f64, one.focus.rows.start as f64) + 0.5;
        let crossing = |(from, to): (usize, usize)| {
            let share = (at.y - corners[from].y) / (corners[to].y - corners[from].y);
            let color = CORNER_COLORS[from].lerp(CORNER_COLORS[to], share as f32);
            (0.0..=1.0)
                .contains(&share)
                .then(|| (corners[from].lerp(corners[to], share), color))
        };
        let mut ends: Vec<_> = [(0, 1), (1, 2), (2, 0)].into_iter().filter_map(crossing).collect();
        ends.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        let [left, .., right] = *ends.as_slice() else { continue };
        let share = (at.x - left.0.x) / (right.0.x - left.0.x).max(f64::MIN_POSITIVE);
        one.caption = format!(
            "This pixel is {share:.2} of the way from L to R, so its colour is {:.2} L + {share:.2} R.",
            1.0 - share
        );
        one.marks = [(left, "L"), (right, "R")]
            .map(|((at, color), name)| Mark { at, color, name })
            .into();
    }
    moves
}

fn edge_functions(edges: &Edges, reach: &Area) -> Vec<Move> {
    let test = |pixel: I64Vec2| {
        let values = edges.at(pixel * SUBPIXELS + center());
        let [a, b, c] = (values.as_dvec3() / SUBPIXELS.pow(2) as f64).to_array();
        let verdict = if edges.covers(values) { "inside" } else { "outside" };
        let filled = edges.covers(values).then_some((pixel, PLAIN)).into_iter().collect();
        Move {
            focus: one_pixel(pixel),
            filled,
            caption: format!("The edge functions are {a:.1}, {b:.1} and {c:.1}: {verdict}."),
            marks: Vec::new(),
        }
    };
    reach
        .rows
        .clone()
        .flat_map(|row| reach.columns.clone().map(move |column| I64Vec2::new(column, row)))
        .map(test)
        .collect()
}

fn scanlines(edges: &Edges, reach: &Area) -> Vec<Move> {
    let scan = |row: i64| {
        let focus = Area {
            columns: 0..GRID.x,
            rows: row..row + 1,
        };
        let mut filled = Vec::new();
        edges.for_each_by_scanline(&focus, center(), |column, row, _| {
            filled.push((I64Vec2::new(column, row), PLAIN))
        });
        let caption = match filled.first().zip(filled.last()) {
            Some(((first, _), (last, _))) => format!("Row {row} is filled from column {} to {}.", first.x, last.x),
            None => format!("Row {row} has no centre between the edges."),
        };
        Move {
            focus,
            filled,
            caption,
            marks: Vec::new(),
        }
    };
    reach.rows.clone().map(scan).collect()
}

fn tiles(edges: &Edges) -> Vec<Move> {
    let visit = |corner: I64Vec2| {
        let focus = Area {
            columns: corner.x..corner.x + TILE,
            rows: corner.y..corner.y + TILE,
        };
        let (color, caption) = match edges.tile_cover(edges.at(corner * SUBPIXELS + center()), I64Vec2::splat(TILE)) {
            TileCover::None => (PLAIN, "This tile is wholly outside an edge, so it is skipped."),
            TileCover::Unknown => (PLAIN, "An edge may cross this tile, so each pixel is tested."),
            TileCover::Whole => (
                UNTESTED,
                "This tile is inside all three edges, so it is filled without a test.",
            ),
        };
        let mut filled = Vec::new();
        edges.for_each_tiled(&focus, center(), |column, row, _| {
            filled.push((I64Vec2::new(column, row), color))
        });
        Move {
            focus,
            filled,
            caption: caption.into(),
            marks: Vec::new(),
        }
    };
    let count = GRID / TILE;
    (0..count.x * count.y)
        .map(|tile| I64Vec2::new(tile % count.x, tile / count.x) * TILE)
        .map(visit)
        .collect()
}

fn colors(edges: &Edges, reach: &Area) -> Vec<Move> {
    let mut moves = Vec::new();
    edges.for_each_by_scanline(reach, center(), |column, row, values: I64Vec3| {
        let pixel = I64Vec2::new(column, row);
        let weights = values.as_vec3() / values.element_sum() as f32;
        let color = CORNER_COLORS[0] * weights.x + CORNER_COLORS[1] * weights.y + CORNER_COLORS[2] * weights.z;
        let caption = format!(
            "{:.2} of the red corner, {:.2} of the green and {:.2} of the blue.",
            weights.x, weights.y, weights.z
        );
        moves.push(Move {
            focus: one_pixel(pixel),
            filled: vec![(pixel, color)],
            caption,
            marks: Vec::new(),
        });
    });
    moves
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_way_of_filling_a_triangle_ends_with_the_same_pixels() {
        let corners = [(1.5, 1.5), (30.7, 6.2), (9.5, 22.5)].map(DVec2::from);
        let filled = |method| -> BTreeSet<[i64; 2]> {
            moves(method, corners)
                .into_iter()
                .flat_map(|one| one.filled)
                .map(|(pixel, _)| pixel.to_array())
                .collect()
        };
        let by_edges = filled(Method::EdgeFunctions);
        assert!(by_edges.len().abs_diff(288) < 10, "the triangle's area");
        assert!(
            [Method::Scanlines, Method::Tiles, Method::Colors]
                .into_iter()
                .all(|method| filled(method) == by_edges)
        );
        assert_eq!(filled(Method::Line).len(), 30);
    }
}
