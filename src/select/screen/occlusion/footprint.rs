//! A triangle as it lies on the screen. Depth grows away from the eye, and is linear on the screen.

use glam::{DVec2, DVec3, DVec4};

use crate::labels::TriangleId;
use crate::paint::{Appearance, ScreenPicker};
use crate::space::Sides;
use crate::space::clip::Clipper;

/// In pixels. A ray and a projection agree far better than this.
pub const MARGIN: f64 = 1e-5;
/// An edge that enters a triangle by less than this leaves a sliver that the exact test ignores too.
const NEGLIGIBLE: f64 = 1e-9;
/// As a share of the depth. It outweighs rounding, and what a back gives way to a front.
const DEPTH_MARGIN: f64 = 1e-9;

pub struct Footprint {
    pub triangle: TriangleId,
    /// With the depth as z, in the order that gives a positive area.
    pub corners: [DVec3; 3],
    /// Widened by the margins.
    pub bounds: [DVec2; 2],
    pub near: f64,
    pub far: f64,
    /// It is opaque, and only the sides of the view can cut it. Otherwise its corners mean nothing.
    pub is_plain: bool,
    /// The order of its corners had to be turned round.
    pub is_flipped: bool,
    corner_hashes: [u64; 3],
}

/// `None` if it is not drawn.
#[inline(always)]
fn corners_of(screen: &ScreenPicker, triangle: TriangleId) -> Option<[DVec3; 3]> {
    let corners = screen.mesh().corners(triangle);
    let is_culled = screen.frame.sides != Sides::Both && !screen.frame.sides.shows(screen.frame.sees_front(corners));
    (!is_culled && screen.paint.appearance(triangle) != Appearance::Hidden).then_some(corners)
}

/// Its lowest and highest x, y and depth, with its corners if no plane but the sides cuts it.
#[inline(always)]
fn project(screen: &ScreenPicker, clipper: &Clipper, triangle: TriangleId) -> Option<([DVec3; 2], Option<[DVec3; 3]>)> {
    let corners = corners_of(screen, triangle)?;
    let to_screen = |clip: DVec4| clipper.to_window(clip) * DVec3::new(1.0, 1.0, -1.0);
    let is_in_depth = |clip: DVec4| clip.z > 0.0 && clip.z < clip.w * (1.0 - DEPTH_MARGIN);
    let is_kept = |plane: DVec4| corners.iter().all(|corner| plane.dot(corner.extend(1.0)) > 0.0);
    let a = clipper.to_clip(corners[0]);
    let b = clipper.to_clip(corners[1]);
    let c = clipper.to_clip(corners[2]);
    if is_in_depth(a) && is_in_depth(b) && is_in_depth(c) && screen.frame.section.is_none_or(is_kept) {
        let a = to_screen(a);
        let b = to_screen(b);
        let c = to_screen(c);
        return Some(([a.min(b).min(c), a.max(b).max(c)], Some([a, b, c])));
    }
    let left = clipper.clip(corners).into_iter().map(to_screen);
    Some((
        left.map(|corner| [corner; 2])
            .reduce(|[low, high], [next, _]| [low.min(next), high.max(next)])?,
        None,
    ))
}

#[inline(always)]
pub fn screen_bounds(screen: &ScreenPicker, clipper: &Clipper, triangle: TriangleId) -> Option<[DVec2; 2]> {
    let ([low, high], _) = project(screen, clipper, triangle)?;
    Some([low.truncate() - MARGIN, high.truncate() + MARGIN])
}

#[inline(always)]
fn hash(corner: DVec3) -> u64 {
    let mixed =
        u128::from(corner.x.to_bits() ^ 0x9e37_79b9_7f4a_7c15) * u128::from(corner.y.to_bits() ^ 0xc2b2_ae3d_27d4_eb4f);
    mixed as u64 ^ (mixed >> 64) as u64
}

impl Footprint {
    #[inline(always)]
    pub fn new(screen: &ScreenPicker, clipper: &Clipper, triangle: TriangleId) -> Option<Self> {
        let ([low, high], whole) = project(screen, clipper, triangle)?;
        let [a, b, c] = whole.unwrap_or_default();
        let is_flipped = (b - a).truncate().perp_dot((c - a).truncate()) < 0.0;
        let corners = if is_flipped { [a, c, b] } else { [a, b, c] };
        let slack = DEPTH_MARGIN * low.z.abs() + 1e-14;
        Some(Self {
            triangle,
            corners,
            bounds: [low.truncate() - MARGIN, high.truncate() + MARGIN],
            near: low.z - slack,
            far: high.z + slack,
            is_plain: whole.is_some() && !screen.paint.has_holes(triangle),
            is_flipped,
            corner_hashes: [hash(corners[0]), hash(corners[1]), hash(corners[2])],
        })
    }

    #[inline(always)]
    pub fn edge(&self, edge: usize) -> (DVec2, DVec2) {
        (self.corners[edge].truncate(), self.corners[(edge + 1) % 3].truncate())
    }

    /// The same edge the other way round has the opposite number. So the numbers of some edges add up to 0 only if
    /// each of them is between two triangles that lie side by side, short of one chance in 2^60.
    #[inline(always)]
    pub fn edge_number(&self, edge: usize) -> u64 {
        let from = self.corner_hashes[edge];
        let to = self.corner_hashes[(edge + 1) % 3];
        from.wrapping_mul(to.rotate_left(31))
            .wrapping_sub(to.wrapping_mul(from.rotate_left(31)))
    }

    /// `None` if the point is within the margin of its outline.
    #[inline(always)]
    pub fn contains(&self, point: DVec2) -> Option<bool> {
        let mut is_clear = true;
        for edge in 0..3 {
            let (from, to) = self.edge(edge);
            let inside = (to - from).perp_dot(point - from);
            let margin = MARGIN * (to - from).abs().element_sum();
            if inside < -margin {
                return Some(false);
            }
            is_clear &= inside > margin;
        }
        is_clear.then_some(true)
    }

    #[inline(always)]
    pub fn may_contain(&self, point: DVec2) -> bool {
        point.cmpge(self.bounds[0]).all()
            && point.cmple(self.bounds[1]).all()
            && (!self.is_plain || self.contains(point) != Some(false))
    }
}

/// A plain triangle of some thickness, ready for many questions about others.
pub struct Subject<'a> {
    footprint: &'a Footprint,
    /// For each edge, of about unit length.
    inward: [DVec2; 3],
    /// How its depth changes along x and y.
    slope: DVec2,
    depth_error: f64,
}

impl<'a> Subject<'a> {
    pub fn new(footprint: &'a Footprint) -> Self {
        let [a, b, c] = footprint.corners;
        let normal = (b - a).cross(c - a);
        let slope = -normal.truncate() / normal.z;
        let inward = [0, 1, 2]
            .map(|edge| footprint.edge(edge))
            .map(|(from, to)| (to - from).perp() / (to - from).abs().element_sum());
        Self {
            footprint,
            inward,
            slope,
            depth_error: DEPTH_MARGIN * (a.z.abs() + slope.abs().element_sum()) + 1e-14,
        }
    }

    /// Where the two overlap, if they do, the other is in front. It may share corners with this one.
    #[inline]
    pub fn is_behind(&self, other: &Footprint) -> bool {
        other.far < self.footprint.near || self.has_on_one_side(other, -1.0)
    }

    #[inline]
    pub fn is_before(&self, other: &Footprint) -> bool {
        other.near > self.footprint.far || other.is_plain && self.has_on_one_side(other, 1.0)
    }

    #[inline]
    fn has_on_one_side(&self, other: &Footprint, side: f64) -> bool {
        let own = &self.footprint.corners;
        let is_clear = |corner: &DVec3| {
            side * (corner.z - own[0].z - self.slope.dot((*corner - own[0]).truncate())) > self.depth_error
        };
        other.corners.iter().any(is_clear)
            && other
                .corners
                .iter()
                .all(|corner| is_clear(corner) || own.contains(corner))
    }

    /// Whether a line runs through its inside.
    #[inline]
    pub fn is_crossed_by(&self, (from, to): (DVec2, DVec2)) -> bool {
        let corners = self.footprint.corners.map(DVec3::truncate);
        let reaches_inside = |edge: usize| {
            self.inward[edge]
                .dot(from - corners[edge])
                .max(self.inward[edge].dot(to - corners[edge]))
                > NEGLIGIBLE
        };
        if !(reaches_inside(0) && reaches_inside(1) && reaches_inside(2)) {
            return false;
        }
        let sides = DVec3::from(corners.map(|corner| (to - from).perp_dot(corner - from)));
        let least = NEGLIGIBLE * (to - from).abs().element_sum();
        sides.max_element() > least && sides.min_element() < -least
    }
}
