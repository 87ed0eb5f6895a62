//! Arrows, lines and points with their labels, over the scene or the observer.

use egui::{Color32, Painter, Pos2, Rect, Shape, Vec2, vec2};
use glam::DVec3;

use crate::course::drawing::{Ink, Kind, Stroke};
use crate::ui::widgets::tex;
use crate::ui::widgets::theme::{ACCENT, AXES};
use crate::ui::widgets::typeset::Pen;

const LABEL_SIZE: f32 = 17.0;

pub struct StrokePainter<'a> {
    pub painter: &'a Painter,
    pub is_on_light: bool,
    /// From the ends of a line in the world to what shows of it.
    pub project: &'a dyn Fn([DVec3; 2]) -> Option<[Pos2; 2]>,
}

impl StrokePainter<'_> {
    pub fn paint(&self, strokes: &[Stroke]) {
        let anchors: Vec<_> = strokes.iter().map(|stroke| self.paint_shape(stroke)).collect();
        let mut taken = Vec::new();
        for (stroke, anchor) in strokes
            .iter()
            .zip(anchors)
            .filter(|(stroke, _)| !stroke.label.is_empty())
        {
            if let Some((at, outward)) = anchor {
                self.paint_label(stroke, at, outward, &mut taken);
            }
        }
    }

    fn color_of(&self, ink: Ink) -> Color32 {
        let color = match ink {
            Ink::Red => AXES[0],
            Ink::Green => AXES[1],
            Ink::Blue => AXES[2],
            Ink::Yellow => ACCENT,
            Ink::Plain => {
                return if self.is_on_light {
                    Color32::BLACK
                } else {
                    Color32::WHITE
                };
            }
            Ink::Grey => return Color32::from_gray(140),
        };
        if self.is_on_light {
            color.lerp_to_gamma(Color32::BLACK, 0.3)
        } else {
            color
        }
    }

    fn ground(&self) -> Color32 {
        if self.is_on_light {
            Color32::from_white_alpha(190)
        } else {
            Color32::from_black_alpha(150)
        }
    }

    /// Returns where its label goes, and in which direction from there.
    fn paint_shape(&self, stroke: &Stroke) -> Option<(Pos2, Vec2)> {
        let color = self.color_of(stroke.ink);
        let place = |point: DVec3| Some((self.project)([point; 2])?[0]);
        let up_and_right = vec2(0.7, -0.7);
        let mut points = stroke.points.clone();
        match stroke.kind {
            Kind::Text => return Some((place(*points.first()?)?, Vec2::ZERO)),
            Kind::Dot => {
                let at = place(*points.first()?)?;
                self.painter.circle(at, 5.0, color, (1.5, self.ground()));
                return Some((at, up_and_right));
            }
            Kind::Face => {
                if let Some(corners) = points.iter().copied().map(place).collect() {
                    fill(self.painter, corners, color.gamma_multiply(0.16));
                }
                points.push(*points.first()?);
            }
            Kind::Line | Kind::Dashes | Kind::Arrow => {}
        }

        let segments: Vec<[Pos2; 2]> = points
            .array_windows()
            .filter_map(|&ends| (self.project)(ends))
            .collect();
        let is_faint = stroke.ink == Ink::Grey;
        for ends in &segments {
            match stroke.kind {
                Kind::Dashes => self.painter.extend(Shape::dashed_line(ends, (1.4, color), 5.0, 4.0)),
                Kind::Line if is_faint => _ = self.painter.line_segment(*ends, (1.0, color.gamma_multiply(0.4))),
                Kind::Face => _ = self.painter.line_segment(*ends, (1.2, color)),
                _ => _ = self.painter.line_segment(*ends, (2.4, color)),
            }
        }
        if stroke.kind == Kind::Arrow {
            let [from, to] = *segments.last()?;
            let back = (from - to).normalized() * 13.0_f32.min(from.distance(to));
            fill(
                self.painter,
                vec![
                    to - 0.2 * back,
                    to + back + 0.45 * back.rot90(),
                    to + back - 0.45 * back.rot90(),
                ],
                color,
            );
            return Some((
                to,
                if from.distance(to) > 1.0 {
                    (to - from).normalized()
                } else {
                    up_and_right
                },
            ));
        }
        let [from, to] = *segments.get(segments.len() / 2)?;
        Some((from.lerp(to, 0.5), (to - from).normalized().rot90()))
    }

    /// It moves aside for the labels that are there already.
    fn paint_label(&self, stroke: &Stroke, at: Pos2, outward: Vec2, taken: &mut Vec<Rect>) {
        let is_faint = stroke.ink == Ink::Grey;
        let label = tex::typeset(
            self.painter,
            &stroke.label,
            Pen::new(if is_faint { 13.0 } else { LABEL_SIZE }, self.color_of(stroke.ink)),
        );
        let room = self.painter.clip_rect().shrink2(label.size() / 2.0 + Vec2::splat(4.0));
        let towards = |direction: Vec2| {
            let center = at + direction * (label.size() / 2.0 + Vec2::splat(9.0));
            Rect::from_center_size(center.min(room.max).max(room.min), label.size())
        };
        let choices = [outward, outward.rot90(), -outward.rot90(), -outward].map(towards);
        let area = choices
            .into_iter()
            .find(|choice| !taken.iter().any(|other| other.intersects(*choice)))
            .unwrap_or(choices[0]);
        if !is_faint {
            taken.push(area.expand(2.0));
            self.painter
                .rect_filled(area.expand2(vec2(3.0, 1.5)), 3.0, self.ground());
        }
        label.paint_centered(self.painter, area);
    }
}

/// A fan of plain triangles, because egui's feathering shoots spikes out of thin polygons.
pub fn fill(painter: &Painter, corners: Vec<Pos2>, color: Color32) {
    let mut mesh = egui::Mesh::default();
    for &corner in &corners {
        mesh.colored_vertex(corner, color);
    }
    for last in 2..corners.len() as u32 {
        mesh.add_triangle(0, last - 1, last);
    }
    painter.add(mesh);
}
