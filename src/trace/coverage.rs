//! One triangle's way through the CPU renderer's own clipper and rasterizer.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use glam::{DVec2, DVec3, DVec4, I64Vec2};

use crate::raster::coverage::{Area, Snapped};
use crate::scene::{SUBPIXELS, Samples};
use crate::space::clip::Clipper;
use crate::space::{Convention, Frame, PixelPos, Plane};

/// What clipping leaves of a triangle.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clipped {
    /// The planes that have at least one of its corners outside.
    pub planes: Vec<Plane>,
    /// The remaining polygon in clip space; empty if nothing remains.
    pub clip: Vec<DVec4>,
    /// The same polygon in pixels.
    pub pixels: Vec<PixelPos>,
}

impl Clipped {
    /// Clips a triangle whose corners are in object space.
    pub fn new(frame: &Frame, corners: [DVec3; 3], convention: Convention) -> Self {
        let clipper = Clipper::new(frame);
        let mut planes = frame.planes();
        planes.retain(|(_, plane)| corners.iter().any(|corner| plane.dot(corner.extend(1.0)) < 0.0));
        let polygon = clipper.clip(corners);
        let depth_range = if convention == Convention::OpenGl { 2.0 } else { 1.0 };
        Self {
            planes: planes.into_iter().map(|(name, _)| name).collect(),
            clip: polygon
                .iter()
                .map(|reversed| reversed.with_z(reversed.w - depth_range * reversed.z))
                .collect(),
            pixels: polygon
                .iter()
                .map(|&corner| clipper.to_window(corner).truncate().into())
                .collect(),
        }
    }

    /// The outcome in a few words.
    pub fn summary(&self) -> String {
        let planes = self
            .planes
            .iter()
            .map(|plane| plane.name())
            .collect::<Vec<_>>()
            .join(", ");
        match self.clip.len() {
            _ if self.planes.is_empty() && !self.clip.is_empty() => "no plane cuts it".into(),
            0 => format!("nothing is left (outside: {planes})"),
            count => format!("{count} corners are left (cut by: {planes})"),
        }
    }
}

/// The coverage test at one sample.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SampleCoverage {
    /// Where the sample is.
    pub position: PixelPos,
    /// The edge functions in square pixels, positive inside; each belongs to the edge opposite a corner.
    pub edge_values: DVec3,
    /// Whether the triangle covers it, by the top-left rule on a tie.
    pub covered: bool,
}

/// How a triangle is rasterized at one pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PixelCoverage {
    /// The pixel's samples. A clipped triangle is drawn as a fan, and these are for the piece nearest to each.
    pub samples: Vec<SampleCoverage>,
    /// The corners' weights on screen, at the pixel's centre.
    pub screen_weights: DVec3,
    /// The same after perspective correction, which is what colours and textures use.
    pub weights: DVec3,
}

fn pieces(clipper: &Clipper, corners: [DVec3; 3]) -> Vec<Snapped> {
    let polygon = clipper.clip(corners);
    (2..polygon.len())
        .filter_map(|last| Snapped::new([0, last - 1, last].map(|c| clipper.to_window(polygon[c]))))
        .collect()
}

fn pixel_of(at: PixelPos) -> I64Vec2 {
    DVec2::from(at)
        .clamp(DVec2::splat(-1e6), DVec2::splat(1e6))
        .floor()
        .as_i64vec2()
}

impl PixelCoverage {
    /// `None` if clipping and snapping leave the triangle no area.
    pub fn new(frame: &Frame, corners: [DVec3; 3], at: PixelPos, samples: Samples) -> Option<Self> {
        let clipper = Clipper::new(frame);
        let pixel = pixel_of(at);
        let pieces = pieces(&clipper, corners);
        let test = |offset: &I64Vec2| {
            let point = pixel * SUBPIXELS + offset;
            let outcomes = pieces
                .iter()
                .map(Snapped::edges)
                .map(|edges| (edges.covers(edges.at(point)), edges.at(point)));
            let (covered, values) = outcomes.max_by_key(|(covered, values)| (*covered, values.min_element()))?;
            let position = (point.as_dvec2() / SUBPIXELS as f64).into();
            Some(SampleCoverage {
                position,
                edge_values: values.as_dvec3() / SUBPIXELS.pow(2) as f64,
                covered,
            })
        };
        let over_w = clipper.weights_from_offset(corners, pixel.as_dvec2() + 0.5).z_axis;
        let screen_weights = over_w * DVec3::from(corners.map(|corner| clipper.to_clip(corner).w));
        let samples = samples.offsets().iter().map(test).collect::<Option<_>>()?;
        let weights = over_w / over_w.element_sum();
        weights.is_finite().then_some(Self {
            samples,
            screen_weights,
            weights,
        })
    }
}

/// Every sample within `reach` pixels of the one at `at`, and whether the triangle covers it.
pub(crate) fn covered_samples(
    frame: &Frame,
    corners: [DVec3; 3],
    at: PixelPos,
    reach: i64,
    samples: Samples,
) -> Vec<(DVec2, bool)> {
    let first = pixel_of(at) - reach;
    let side = 2 * reach + 1;
    let area = Area {
        columns: first.x..first.x + side,
        rows: first.y..first.y + side,
    };
    let pieces = pieces(&Clipper::new(frame), corners);
    let at_offset = |&offset: &I64Vec2| {
        let position = |index: i64| {
            (first + I64Vec2::new(index % side, index / side)).as_dvec2() + offset.as_dvec2() / SUBPIXELS as f64
        };
        let mut grid: Vec<_> = (0..side * side).map(|index| (position(index), false)).collect();
        for piece in &pieces {
            piece.edges().for_each_by_scanline(&area, offset, |x, y, _| {
                grid[((y - first.y) * side + x - first.x) as usize].1 = true
            });
        }
        grid
    };
    samples.offsets().iter().flat_map(at_offset).collect()
}

/// The pixel on the triangle's nearest edge. With MSAA, it is one of which the triangle covers most, but not all.
pub(crate) fn nearest_edge_pixel(
    frame: &Frame,
    corners: [DVec3; 3],
    from: PixelPos,
    samples: Samples,
) -> Option<PixelPos> {
    const REACH: i64 = 6;
    let outline = Clipper::new(frame).outline(corners);
    let from = DVec2::from(from);
    let nearest_on_side = |side: usize| {
        let start = outline[side];
        let along = outline[(side + 1) % outline.len()] - outline[side];
        start + along * ((from - start).dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)
    };
    let on_edge = (0..outline.len())
        .map(nearest_on_side)
        .min_by(|a, b| a.distance(from).total_cmp(&b.distance(from)))?;
    let mut covered_in_pixel: BTreeMap<[i64; 2], usize> = BTreeMap::new();
    for (position, _) in covered_samples(frame, corners, on_edge.into(), REACH, samples)
        .into_iter()
        .filter(|(_, is_covered)| *is_covered)
    {
        *covered_in_pixel
            .entry(position.floor().as_i64vec2().to_array())
            .or_default() += 1;
    }
    let center = |pixel: [i64; 2]| I64Vec2::from(pixel).as_dvec2() + 0.5;
    let rank = |&(pixel, covered): &([i64; 2], usize)| {
        (
            covered % samples as usize,
            Reverse(center(pixel).distance(on_edge).to_bits()),
        )
    };
    Some(
        covered_in_pixel
            .into_iter()
            .max_by_key(rank)
            .map_or(on_edge.floor() + 0.5, |(pixel, _)| center(pixel))
            .into(),
    )
}
