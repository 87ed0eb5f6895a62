//! Which point of a cloud a pixel shows.

use glam::{DVec2, DVec3};

use super::layer::Appearance;
use super::screen::ScreenPicker;
use crate::labels::{Color, ElementId, Label};
use crate::pick::{Splat, Splatter};
use crate::space::PixelPos;

/// In pixels. A click in a gap between the points of a cloud takes one that is this near.
const SLACK: f64 = 4.0;

/// The point of a cloud that is under a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointHit {
    /// Its id.
    pub point: u32,
    /// In the file's coordinates.
    pub object_position: DVec3,
    /// In the world.
    pub position: DVec3,
    /// The unlit colour shown there.
    pub color: Color,
    /// Its label.
    pub label: Label,
}

impl ScreenPicker<'_> {
    pub fn splatter(&self) -> Splatter {
        Splatter::new(self.frame, self.point_size)
    }

    /// The one that is drawn there, or else the nearest within a few pixels.
    pub fn nearest_point(&self, at: PixelPos) -> Option<(ElementId, Splat)> {
        let mesh = self.mesh();
        if !mesh.is_cloud() || !self.frame.viewport.contains(at) {
            return None;
        }
        let at = DVec2::from(at);
        let splatter = self.splatter();
        let reach = self.point_size.most_pixels / 2.0 + SLACK + 1.0;
        let candidates = mesh
            .cloud
            .near(&splatter.planes_between([at - reach, at + reach]), &mesh.extents);
        let shown = candidates
            .into_iter()
            .filter(|&point| self.paint.appearance(point) != Appearance::Hidden);
        let splats: Vec<_> = shown
            .filter_map(|point| Some((point, splatter.splat(mesh.position(point.0))?)))
            .collect();

        // Of equally deep points the last is drawn on top.
        let covering = splats
            .iter()
            .rev()
            .filter(|(_, splat)| splat.covers(at.floor().as_ivec2()));
        let drawn = covering.min_by(|a, b| (a.1.depth as f32).total_cmp(&(b.1.depth as f32)));
        let gap = |splat: &Splat| splat.center.distance(at) - f64::from(splat.side) / 2.0;
        let beside = || {
            splats
                .iter()
                .filter(|(_, splat)| gap(splat) <= SLACK)
                .min_by(|a, b| gap(&a.1).total_cmp(&gap(&b.1)))
        };
        drawn.or_else(beside).copied()
    }

    /// The triangle or the point that is under a pixel, and how far in front of the camera it is there.
    pub fn element_at(&self, at: PixelPos) -> Option<(ElementId, f64)> {
        if self.mesh().is_cloud() {
            self.nearest_point(at).map(|(point, splat)| (point, splat.depth))
        } else {
            self.nearest(at).map(|crossing| (crossing.triangle, crossing.t))
        }
    }

    pub fn point_hit(&self, at: PixelPos) -> Option<PointHit> {
        let (point, _) = self.nearest_point(at)?;
        let object_position = self.mesh().position(point.0);
        Some(PointHit {
            point: point.0,
            object_position,
            position: self.frame.world_from_object.transform_point3(object_position),
            color: match self.paint.appearance(point) {
                Appearance::Painted(color) => color,
                _ => Color::from_rgba(self.mesh().materials.point_color(point.index())),
            },
            label: self.paint.label(point),
        })
    }
}
