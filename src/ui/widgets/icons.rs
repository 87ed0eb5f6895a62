//! Line icons, drawn on a grid of 20 by 20 so that they are sharp at any scale.

use egui::{Color32, Painter, Rect, Response, Sense, Shape, Stroke, Ui, Vec2, vec2};

const GRID: f32 = 20.0;

type Point = [f32; 2];

enum Figure {
    Line(&'static [Point]),
    Outline(&'static [Point]),
    /// It must be convex.
    Solid(&'static [Point]),
    /// With its two radii.
    Ellipse(Point, [f32; 2]),
    Dot(Point, f32),
}
use Figure::{Dot, Ellipse, Line, Outline, Solid};

#[derive(Clone, Copy)]
pub struct Icon(&'static [Figure]);

const EYE_LIDS: Figure = Ellipse([10.0, 10.0], [7.5, 4.6]);

const LOCK_BODY: Figure = Outline(&[[4.5, 9.0], [15.5, 9.0], [15.5, 17.0], [4.5, 17.0]]);

impl Icon {
    pub const EYE: Self = Self(&[EYE_LIDS, Dot([10.0, 10.0], 2.2)]);
    pub const EYE_SHUT: Self = Self(&[EYE_LIDS, Line(&[[3.5, 16.5], [16.5, 3.5]])]);
    pub const LOCKED: Self = Self(&[
        LOCK_BODY,
        Line(&[
            [7.0, 9.0],
            [7.0, 5.5],
            [8.5, 3.5],
            [11.5, 3.5],
            [13.0, 5.5],
            [13.0, 9.0],
        ]),
        Dot([10.0, 13.0], 1.6),
    ]);
    pub const UNLOCKED: Self = Self(&[
        LOCK_BODY,
        Line(&[[7.0, 9.0], [7.0, 4.5], [8.5, 2.5], [11.5, 2.5], [13.0, 4.5]]),
    ]);
    pub const TICK: Self = Self(&[Line(&[[4.0, 10.5], [8.3, 15.0], [16.0, 5.5]])]);
    pub const CLOSE: Self = Self(&[Line(&[[5.0, 5.0], [15.0, 15.0]]), Line(&[[15.0, 5.0], [5.0, 15.0]])]);
    pub const PLUS: Self = Self(&[Line(&[[10.0, 4.0], [10.0, 16.0]]), Line(&[[4.0, 10.0], [16.0, 10.0]])]);
    pub const MORE: Self = Self(&[Dot([4.0, 10.0], 1.7), Dot([10.0, 10.0], 1.7), Dot([16.0, 10.0], 1.7)]);
    pub const WARNING: Self = Self(&[
        Outline(&[[10.0, 2.5], [18.0, 17.0], [2.0, 17.0]]),
        Line(&[[10.0, 7.5], [10.0, 12.0]]),
        Dot([10.0, 14.3], 1.0),
    ]);
    pub const FOLDED: Self = Self(&[Line(&[[8.0, 5.5], [12.5, 10.0], [8.0, 14.5]])]);
    pub const UNFOLDED: Self = Self(&[Line(&[[5.5, 8.0], [10.0, 12.5], [14.5, 8.0]])]);

    pub const TRIANGLE: Self = Self(&[
        Outline(&[[10.0, 2.5], [18.0, 16.5], [2.0, 16.5]]),
        Solid(&[[6.0, 9.5], [14.0, 9.5], [10.0, 16.5]]),
    ]);
    pub const BRUSH: Self = Self(&[
        Outline(&[[16.5, 2.0], [18.0, 3.5], [11.5, 11.5], [8.5, 8.5]]),
        Solid(&[[7.0, 10.3], [9.7, 13.0], [8.3, 16.5], [2.0, 18.0], [4.0, 12.0]]),
    ]);
    pub const LASSO: Self = Self(&[
        Ellipse([10.0, 7.5], [7.5, 4.8]),
        Dot([6.0, 11.8], 1.9),
        Line(&[[6.0, 12.0], [7.0, 15.0], [6.2, 17.0], [4.0, 18.3]]),
    ]);
    pub const BUCKET: Self = Self(&[
        Outline(&[[8.5, 4.0], [15.0, 10.5], [8.5, 17.0], [2.0, 10.5]]),
        Solid(&[[2.0, 10.5], [15.0, 10.5], [8.5, 17.0]]),
        Line(&[[6.0, 1.5], [8.5, 4.0]]),
        Dot([17.0, 15.5], 1.8),
    ]);
    pub const WAND: Self = Self(&[
        Solid(&[[1.8, 16.4], [12.4, 5.8], [14.2, 7.6], [3.6, 18.2]]),
        Line(&[[13.5, 1.0], [13.5, 3.8]]),
        Line(&[[16.2, 6.5], [19.0, 6.5]]),
        Line(&[[15.6, 4.4], [17.6, 2.4]]),
        Line(&[[9.2, 2.4], [10.9, 4.1]]),
        Line(&[[15.9, 9.1], [17.6, 10.8]]),
    ]);
    pub const EYEDROPPER: Self = Self(&[
        Outline(&[[2.5, 17.5], [3.2, 14.0], [10.8, 6.4], [13.6, 9.2], [6.0, 16.8]]),
        Line(&[[9.0, 4.6], [15.4, 11.0]]),
        Dot([14.8, 5.2], 3.1),
    ]);
    pub const RULER: Self = Self(&[
        Outline(&[[1.5, 13.5], [13.5, 1.5], [18.5, 6.5], [6.5, 18.5]]),
        Line(&[[4.5, 10.5], [6.5, 12.5]]),
        Line(&[[7.5, 7.5], [10.2, 10.2]]),
        Line(&[[10.5, 4.5], [12.5, 6.5]]),
    ]);
    pub const MAGNIFIER: Self = Self(&[
        Ellipse([8.5, 8.5], [6.0, 6.0]),
        Dot([8.5, 8.5], 1.6),
        Line(&[[12.8, 12.8], [18.0, 18.0]]),
    ]);

    /// In the middle of `room`.
    pub fn draw(self, painter: &Painter, area: Rect, side: f32, ink: Color32) {
        let scale = side / GRID;
        let corner = (area.center() - Vec2::splat(side / 2.0)).round();
        let place = |point: &Point| corner + Vec2::from(point) * scale;
        let stroke = Stroke::new((1.4 * scale).max(1.1), ink);
        for figure in self.0 {
            painter.add(match figure {
                Line(points) => Shape::line(points.iter().map(place).collect(), stroke),
                Outline(points) => Shape::closed_line(points.iter().map(place).collect(), stroke),
                Solid(points) => Shape::convex_polygon(points.iter().map(place).collect(), ink, Stroke::NONE),
                Ellipse(center, radii) => Shape::ellipse_stroke(place(center), Vec2::from(radii) * scale, stroke),
                Dot(center, radius) => Shape::circle_filled(place(center), radius * scale, ink),
            });
        }
    }

    /// A square button without a frame, unless it is lit or under the pointer.
    pub fn button(self, ui: &mut Ui, side: f32, is_lit: bool) -> Response {
        let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::CLICK);
        if is_lit {
            ui.painter().rect_filled(rect, 4.0, ui.visuals().selection.bg_fill);
        } else if response.hovered() {
            ui.painter()
                .rect_filled(rect, 4.0, ui.visuals().widgets.inactive.bg_fill);
        }
        self.draw(ui.painter(), rect, (0.72 * side).round(), ui.visuals().text_color());
        response
    }
}
