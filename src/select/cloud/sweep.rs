//! Brush and lasso on a cloud. Each takes the points whose centre it covers.

use glam::{DVec2, DVec4};
use rayon::prelude::*;

use super::occlusion::{CELL_SPACINGS, Occlusion};
use crate::labels::ElementId;
use crate::paint::Appearance;
use crate::select::screen::brush::distance_to_segment;
use crate::select::screen::lasso::Lasso;
use crate::select::screen::sweep::Sweep;
use crate::select::screen::visibility::bounds_of;
use crate::space::PixelPos;

pub fn lasso_points(sweep: &Sweep, outline: &[PixelPos]) -> Vec<ElementId> {
    let points: Vec<DVec2> = outline.iter().copied().map(DVec2::from).collect();
    let lasso = Lasso::new(&points);
    take(sweep, bounds_of(points), |center| lasso.contains(center))
}

pub fn brush_points(sweep: &Sweep, radius: f64, path: &[PixelPos]) -> Vec<ElementId> {
    // A long path is taken in stretches, so that its cost follows the area that it covers.
    const STRETCH: usize = 16;
    let points: Vec<DVec2> = path.iter().copied().map(DVec2::from).collect();
    let mut taken = Vec::new();
    for start in (0..points.len()).step_by(STRETCH) {
        let stretch = &points[start.saturating_sub(1)..points.len().min(start + STRETCH)];
        let ends = || stretch.iter().zip(stretch.iter().skip(1).chain(stretch.last()));
        let is_covered = |center: DVec2| ends().any(|(&from, &to)| distance_to_segment(center, (from, to)) <= radius);
        let [low, high] = bounds_of(stretch.iter().copied());
        taken.extend(take(sweep, [low - radius, high + radius], is_covered));
    }
    taken
}

/// Of the points between two pixels, those that are covered, and that show unless the tool paints through.
fn take(sweep: &Sweep, [low, high]: [DVec2; 2], is_covered: impl Fn(DVec2) -> bool + Sync) -> Vec<ElementId> {
    /// Over more than this share of the view, scanning all points is quicker than searching the tree.
    const WIDE: f64 = 0.02;
    let screen = &sweep.screen;
    let mesh = screen.mesh();
    let viewport = screen.frame.viewport;
    let low = low.max(viewport.corner());
    let high = high.min(viewport.corner() + viewport.extent());
    if !low.cmple(high).all() {
        return Vec::new();
    }

    // What lies just outside may still hide what is inside.
    let splatter = screen.splatter();
    let spacing = mesh.cloud.spacing().sparse;
    let margin = 2.0 * Occlusion::finest_pixels(viewport);
    let widened = |plane: DVec4| plane + DVec4::W * plane.truncate().length() * 5.0 * CELL_SPACINGS * spacing;
    let planes = splatter.planes_between([low - margin, high + margin]).map(widened);
    let is_wide = (high - low).element_product() > WIDE * viewport.extent().element_product();
    let candidates = if is_wide {
        mesh.cloud.within(&planes, &mesh.extents)
    } else {
        mesh.cloud.near(&planes, &mesh.extents)
    };

    let shown = || {
        let unhidden = candidates
            .par_iter()
            .filter(|&&point| screen.paint.appearance(point) != Appearance::Hidden);
        unhidden.filter_map(|&point| Some((point, splatter.splat(mesh.position(point.0))?)))
    };
    let occlusion = (!sweep.through).then(|| {
        Occlusion::new(
            splatter,
            viewport,
            spacing,
            [low, high],
            shown().map(|(_, splat)| splat),
        )
    });
    let taken = shown().filter(|(_, splat)| {
        let is_inside = splat.center.cmpge(low).all() && splat.center.cmple(high).all();
        is_inside && !occlusion.as_ref().is_some_and(|occlusion| occlusion.hides(splat)) && is_covered(splat.center)
    });
    taken.map(|(point, _)| point).collect()
}
