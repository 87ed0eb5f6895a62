//! Line icons, drawn on a grid of 20 by 20 so that they are sharp at any scale.

use egui::{Color32, Painter, Rect, Shape, Stroke, Vec2};

const GRID: f32 = 20.0;

type Point = [f32; 2];

enum Figure {
    Line(&'static [Point]),
    /// With its two radii.
    Ellipse(Point, [f32; 2]),
    Dot(Point, f32),
}
use Figure::{Dot, Ellipse, Line};

#[derive(Clone, Copy)]
pub struct Icon(&'static [Figure]);

const EYE_LIDS: Figure = Ellipse([10.0, 10.0], [7.5, 4.6]);

impl Icon {
    pub const EYE: Self = Self(&[EYE_LIDS, Dot([10.0, 10.0], 2.2)]);
    pub const EYE_SHUT: Self = Self(&[EYE_LIDS, Line(&[[3.5, 16.5], [16.5, 3.5]])]);
    pub const FOLDED: Self = Self(&[Line(&[[8.0, 5.5], [12.5, 10.0], [8.0, 14.5]])]);
    pub const UNFOLDED: Self = Self(&[Line(&[[5.5, 8.0], [10.0, 12.5], [14.5, 8.0]])]);

    /// In the middle of `room`.
    pub fn draw(self, painter: &Painter, room: Rect, side: f32, ink: Color32) {
        let scale = side / GRID;
        let corner = (room.center() - Vec2::splat(side / 2.0)).round();
        let place = |point: &Point| corner + Vec2::from(point) * scale;
        let stroke = Stroke::new((1.4 * scale).max(1.1), ink);
        for figure in self.0 {
            painter.add(match figure {
                Line(points) => Shape::line(points.iter().map(place).collect(), stroke),
                Ellipse(center, radii) => Shape::ellipse_stroke(place(center), Vec2::from(radii) * scale, stroke),
                Dot(center, radius) => Shape::circle_filled(place(center), radius * scale, ink),
            });
        }
    }
}
