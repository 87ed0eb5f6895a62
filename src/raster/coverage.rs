//! Which samples a triangle covers: Pineda's edge functions in fixed point, with the top-left rule.

use std::ops::Range;

use glam::{DVec3, I64Vec2, I64Vec3, IVec2};

use crate::scene::{SUBPIXELS, Samples};

pub const TILE: i64 = 8;

/// What the edge functions at a tile's corners say of all its samples.
#[derive(Clone, Copy, PartialEq)]
pub enum TileCover {
    None,
    Unknown,
    Whole,
}

/// A triangle on the subpixel grid, with its corners' reversed depths.
#[derive(Clone, Copy, Debug)]
pub struct Snapped {
    corners: [IVec2; 3],
    pub depths: DVec3,
}

/// A rectangle of pixels.
#[derive(Clone, Debug)]
pub struct Area {
    pub columns: Range<i64>,
    pub rows: Range<i64>,
}

impl Snapped {
    /// From pixel x, y and depth. `None` if snapping leaves no area.
    #[inline]
    pub fn new(window: [DVec3; 3]) -> Option<Self> {
        // Clipping leaves coordinates at 0 or above, where adding a half and truncating rounds.
        let corners = window.map(|corner| (corner.truncate() * SUBPIXELS as f64 + 0.5).as_ivec2());
        Some(Self {
            corners,
            depths: DVec3::from(window.map(|corner| corner.z)),
        })
        .filter(|snapped| snapped.doubled_area() != 0)
    }

    #[inline]
    fn doubled_area(&self) -> i64 {
        let [a, b, c] = self.corners.map(|corner| corner.as_i64vec2());
        (b - a).perp_dot(c - a)
    }

    /// As seen on screen, where y points down.
    pub fn is_counter_clockwise(&self) -> bool {
        self.doubled_area() < 0
    }

    /// The pixels that have a sample within the triangle's bounding box.
    #[inline]
    pub fn reach(&self, samples: Samples) -> Area {
        let [a, b, c] = self.corners.map(|corner| corner.as_i64vec2());
        let (first, last) = if samples == Samples::One { (128, 128) } else { (32, 224) };
        let low = (a.min(b).min(c) - last + SUBPIXELS - 1) >> 8i64;
        let high = ((a.max(b).max(c) - first) >> 8i64) + 1;
        Area {
            columns: low.x..high.x,
            rows: low.y..high.y,
        }
    }

    #[inline]
    pub fn edges(&self) -> Edges {
        let corners = self.corners.map(|corner| corner.as_i64vec2());
        let sense = self.doubled_area().signum();
        let [from, to] = [[1, 2, 0], [2, 0, 1]].map(|order| order.map(|corner| corners[corner]));
        let each = |value: fn(I64Vec2, I64Vec2) -> i64| {
            I64Vec3::from([0, 1, 2].map(|edge| value(from[edge], to[edge]))) * sense
        };
        let a = each(|from, to| from.y - to.y);
        let b = each(|from, to| to.x - from.x);
        // The inside lies to the right of a left edge, and below a top edge. Only those keep samples exactly on them.
        let least = I64Vec3::from([0, 1, 2].map(|edge| i64::from(!(a[edge] > 0 || a[edge] == 0 && b[edge] > 0))));
        Edges {
            a,
            b,
            c: each(|from, to| from.perp_dot(to)),
            least,
        }
    }
}

/// `E(x, y) = a x + b y + c` for the edge opposite each corner, positive inside. The three sum to twice the area.
pub struct Edges {
    a: I64Vec3,
    b: I64Vec3,
    c: I64Vec3,
    least: I64Vec3,
}

impl Edges {
    /// At a position in subpixels.
    #[inline]
    pub fn at(&self, point: I64Vec2) -> I64Vec3 {
        self.a * point.x + self.b * point.y + self.c
    }

    #[inline]
    pub fn covers(&self, values: I64Vec3) -> bool {
        values.cmpge(self.least).all()
    }

    /// `first` holds the values at the tile's top left sample.
    #[inline]
    pub fn tile_cover(&self, first: I64Vec3, size: I64Vec2) -> TileCover {
        let across = self.a * SUBPIXELS * (size.x - 1);
        let down = self.b * SUBPIXELS * (size.y - 1);
        if !self.covers(first + across.max(I64Vec3::ZERO) + down.max(I64Vec3::ZERO)) {
            TileCover::None
        } else if self.covers(first + across.min(I64Vec3::ZERO) + down.min(I64Vec3::ZERO)) {
            TileCover::Whole
        } else {
            TileCover::Unknown
        }
    }

    /// Visits each covered sample at `offset` within its pixel, with the edge values there. Tiles wholly outside an
    /// edge are skipped, and tiles wholly inside all three are not tested.
    #[inline]
    pub fn for_each_tiled(&self, area: &Area, offset: I64Vec2, mut visit: impl FnMut(i64, i64, I64Vec3)) {
        for top in area.rows.clone().step_by(TILE as usize) {
            for left in area.columns.clone().step_by(TILE as usize) {
                let columns = left..area.columns.end.min(left + TILE);
                let rows = top..area.rows.end.min(top + TILE);
                let mut row_start = self.at(I64Vec2::new(left, top) * SUBPIXELS + offset);
                let cover = self.tile_cover(row_start, I64Vec2::new(columns.end - left, rows.end - top));
                if cover == TileCover::None {
                    continue;
                }
                for row in rows {
                    let mut values = row_start;
                    for column in columns.clone() {
                        if cover == TileCover::Whole || self.covers(values) {
                            visit(column, row, values);
                        }
                        values += self.a * SUBPIXELS;
                    }
                    row_start += self.b * SUBPIXELS;
                }
            }
        }
    }

    /// The same samples as [`Edges::for_each_tiled`], found by solving each row for where its span starts and ends.
    pub fn for_each_by_scanline(&self, area: &Area, offset: I64Vec2, mut visit: impl FnMut(i64, i64, I64Vec3)) {
        for row in area.rows.clone() {
            let at_column_0 = self.at(I64Vec2::new(0, row * SUBPIXELS) + offset);
            let mut span = area.columns.clone();
            for edge in 0..3 {
                let slack = at_column_0[edge] - self.least[edge];
                let step = self.a[edge] * SUBPIXELS;
                match step {
                    1.. => span.start = span.start.max(-slack.div_euclid(step)),
                    ..0 => span.end = span.end.min(slack.div_euclid(-step) + 1),
                    0 if slack < 0 => span.end = i64::MIN,
                    0 => {}
                }
            }
            span.for_each(|column| visit(column, row, at_column_0 + self.a * SUBPIXELS * column));
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec2;

    use super::*;

    const AREA: Area = Area {
        columns: 0..40,
        rows: 0..40,
    };

    /// Half of them land on the grid of sample positions, where the ties are.
    fn point(rng: &mut fastrand::Rng) -> DVec2 {
        let point = DVec2::new(rng.f64(), rng.f64()) * 40.0;
        if rng.bool() { (point * 8.0).round() / 8.0 } else { point }
    }

    fn covered(corners: [DVec2; 3], offset: I64Vec2) -> Vec<(i64, i64)> {
        let Some(edges) = Snapped::new(corners.map(|corner| corner.extend(0.5))).map(|snapped| snapped.edges()) else {
            return Vec::new();
        };
        let mut tiled = Vec::new();
        let mut by_scanline = Vec::new();
        edges.for_each_tiled(&AREA, offset, |column, row, values| {
            tiled.push((row, column, values.to_array()))
        });
        edges.for_each_by_scanline(&AREA, offset, |column, row, values| {
            by_scanline.push((row, column, values.to_array()))
        });
        tiled.sort_unstable();
        assert_eq!(tiled, by_scanline);
        tiled.into_iter().map(|(row, column, _)| (row, column)).collect()
    }

    #[test]
    fn a_fan_covers_each_sample_exactly_once_by_either_traversal() {
        let mut rng = fastrand::Rng::with_seed(8);
        for _ in 0..200 {
            let hub = point(&mut rng);
            let [a, b, c, d] = [(); 4].map(|()| point(&mut rng));
            let rim = [
                (0.0, 0.0),
                (a.x, 0.0),
                (40.0, 0.0),
                (40.0, b.y),
                (40.0, 40.0),
                (c.x, 40.0),
                (0.0, 40.0),
                (0.0, d.y),
            ]
            .map(DVec2::from);
            for &offset in [Samples::One, Samples::Four]
                .iter()
                .flat_map(|samples| samples.offsets())
            {
                let triangle = |side: usize| {
                    if side.is_multiple_of(2) {
                        [hub, rim[side], rim[(side + 1) % 8]]
                    } else {
                        [rim[side], hub, rim[(side + 1) % 8]]
                    }
                };
                let mut samples: Vec<_> = (0..8).flat_map(|side| covered(triangle(side), offset)).collect();
                samples.sort_unstable();
                assert!(samples.into_iter().eq((0..1600).map(|index| (index / 40, index % 40))));
            }
        }
    }

    #[test]
    fn top_and_left_edges_keep_their_samples() {
        let corners = [(0.5, 0.5), (2.5, 0.5), (0.5, 2.5)].map(DVec2::from);
        assert_eq!(covered(corners, Samples::One.offsets()[0]), [(0, 0), (0, 1), (1, 0)]);
    }
}
