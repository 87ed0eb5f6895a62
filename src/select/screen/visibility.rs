//! Whether any part of a triangle can be seen, however small.
//!
//! A ray goes through the middle of the part in question. If another triangle stops it, that triangle's shadow is
//! cut out and the remaining pieces are asked in turn. Sampling pixels instead would leave speckle.

use glam::{DVec2, DVec3};

use crate::labels::TriangleId;
use crate::paint::ScreenPicker;
use crate::pick::Crossing;
use crate::space::clip::{Clipper, Polygon, clip_polygon};

/// Shadows are widened by this many pixels, so that rounding leaves no slivers between neighbours.
const OVERLAP: f64 = 1e-8;

pub fn signed_area(polygon: &[DVec2]) -> f64 {
    polygon
        .array_windows()
        .map(|&[a, b]| (a - polygon[0]).perp_dot(b - polygon[0]))
        .sum::<f64>()
        / 2.0
}

pub fn middle(polygon: &[DVec2]) -> DVec2 {
    polygon.iter().sum::<DVec2>() / polygon.len() as f64
}

/// The lowest and the highest corner of the rectangle around them.
#[inline]
pub fn bounds_of(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    points.into_iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], point| {
        [low.min(point), high.max(point)]
    })
}

#[inline]
pub fn edges(polygon: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> + Clone {
    (1..polygon.len() + 1).map(|next| (polygon[next - 1], polygon[if next == polygon.len() { 0 } else { next }]))
}

/// `part` is a convex piece of the triangle's outline, in pixels. `nearest` casts the ray through a point of it.
pub fn sees_any_of(
    screen: &ScreenPicker,
    clipper: &Clipper,
    triangle: TriangleId,
    part: Polygon<DVec2>,
    nearest: impl Fn(DVec2) -> Option<Crossing>,
) -> bool {
    sees_with_few_rays(screen, clipper, triangle, part, usize::MAX, nearest) == Some(true)
}

/// As [`sees_any_of`], or `None` if that takes more rays.
pub fn sees_with_few_rays(
    screen: &ScreenPicker,
    clipper: &Clipper,
    triangle: TriangleId,
    part: Polygon<DVec2>,
    mut rays_left: usize,
    nearest: impl Fn(DVec2) -> Option<Crossing>,
) -> Option<bool> {
    let negligible = (1e-3 * signed_area(&part).abs()).clamp(1e-14, 1e-4);
    let mut pieces = smallvec::SmallVec::<[_; 6]>::from_elem(part, 1);
    while let Some(mut piece) = pieces.pop() {
        rays_left = rays_left.checked_sub(1)?;
        let center = middle(&piece);
        let blocker = nearest(center).map(|crossing| crossing.triangle);
        if blocker == Some(triangle) {
            return Some(true);
        }
        let has_holes = |triangle| screen.paint.has_holes(triangle);
        let Some(blocker) = blocker.filter(|&blocker| !has_holes(blocker) && !has_holes(triangle)) else {
            // An alpha mask, or a hidden piece, has no outline to cut along, so the piece is halved down to pixels.
            if signed_area(&piece).abs() > 1.0 {
                let spread: DVec2 = piece.iter().map(|&corner| (corner - center).abs()).sum();
                let axis = spread.max_position();
                pieces.extend([1.0, -1.0].map(|side| clip_polygon(&piece, |corner| side * (corner - center)[axis])));
            }
            continue;
        };
        for line in shadow(screen, clipper, triangle, blocker, center) {
            let depth_in_shadow = |corner: DVec2| line.dot((corner - center).extend(1.0));
            if piece.iter().all(|&corner| depth_in_shadow(corner) >= 0.0) {
                continue;
            }
            let lit = clip_polygon(&piece, |corner| -depth_in_shadow(corner));
            if signed_area(&lit).abs() > negligible {
                pieces.push(lit);
            }
            piece = clip_polygon(&piece, depth_in_shadow);
        }
    }
    Some(false)
}

/// Lines, in offsets from `center`, on whose positive sides `blocker` hides `triangle`. All of them have the
/// centre on that side, as the ray found, so every round makes progress.
fn shadow(
    screen: &ScreenPicker,
    clipper: &Clipper,
    triangle: TriangleId,
    blocker: TriangleId,
    center: DVec2,
) -> Polygon<DVec3> {
    let corners = screen.mesh().corners(triangle);
    let wall = screen.mesh().corners(blocker);
    let outline = clipper.outline(wall);
    let sense = signed_area(&outline).signum();
    let inward = edges(&outline).filter_map(|(from, to)| {
        let normal = (to - from).perp().try_normalize()? * sense;
        Some(normal.extend(normal.dot(center - from).max(0.0) + OVERLAP))
    });
    let mut lines: Polygon<DVec3> = inward.collect();

    // Where the two cut through each other, the shadow ends along that cut.
    let away =
        screen.mesh().normal(blocker).unwrap_or_default() * if screen.frame.sees_front(wall) { -1.0 } else { 1.0 };
    let behind = DVec3::from(corners.map(|corner| away.dot(corner - wall[0])));
    if behind.min_element() < -1e-9 * corners[0].distance(corners[1]) {
        let cut = clipper.weights_from_offset(corners, center).transpose() * behind;
        let cut = cut / cut.truncate().length();
        lines.extend(cut.is_finite().then(|| cut.with_z(cut.z.max(0.0) + OVERLAP)));
    }
    lines
}
