//! The pictures of single pixels that take the place of the scene in a lesson.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Sense, StrokeKind, Ui, Vec2, vec2};
use glam::{DVec2, I64Vec2};

use crate::app::{Figure, Lesson};
use crate::editor::Editor;
use crate::trace::rasterizing::{CORNER_COLORS, GRID, Method, moves};
use crate::ui::widgets::common::closed_path;
use crate::ui::widgets::theme::{ACCENT, HALO, from_unit};

use std::sync::{Arc, Weak};

use super::gallery;
use crate::trace::comparisons;

const CAPTION_HEIGHT: f32 = 44.0;
const MARGIN: f32 = 24.0;

pub struct Figures {
    /// In the grid's pixels. They can be dragged.
    corners: [DVec2; 3],
    /// They stay where they were dragged until the lesson is read again.
    lesson: Weak<Lesson>,
}

impl Default for Figures {
    fn default() -> Self {
        Self {
            corners: [(1.5, 1.5), (30.5, 8.5), (8.5, 22.5)].map(DVec2::from),
            lesson: Weak::new(),
        }
    }
}

impl Figures {
    pub fn follow(&mut self, lesson: &Arc<Lesson>) {
        let lesson = Arc::downgrade(lesson);
        if !self.lesson.ptr_eq(&lesson) {
            *self = Self {
                lesson,
                ..Self::default()
            };
        }
    }

    pub fn show(&mut self, figure: Figure, editor: &Editor, area: Rect, ui: &Ui) {
        match figure {
            Figure::Rasterizing(method, share) => self.rasterizing(method, share, area, ui),
            Figure::Antialiasing => gallery::show(comparisons::antialiasing(&editor.scene(), editor.view()), area, ui),
            Figure::Checkerboard(square) => gallery::show(
                comparisons::checkerboard(&editor.scene(), editor.view(), square),
                area,
                ui,
            ),
            Figure::ZFighting(bits) => gallery::show(
                comparisons::z_fighting(&editor.scene(), editor.view(), editor.picker(), bits),
                area,
                ui,
            ),
            Figure::Stages => gallery::stages(editor, area, ui),
        }
    }

    fn rasterizing(&mut self, method: Method, share: f64, area: Rect, ui: &Ui) {
        let free = area.shrink(MARGIN).with_max_y(area.max.y - CAPTION_HEIGHT);
        let size = vec2(GRID.x as f32, GRID.y as f32);
        let cell = (free.size() / size).min_elem().floor().max(1.0);
        let grid = Rect::from_min_size((free.center() - size * cell / 2.0).round(), size * cell);
        let place = |at: DVec2| grid.min + vec2(at.x as f32, at.y as f32) * cell;
        let span = |from: I64Vec2, to: I64Vec2| Rect::from_min_max(place(from.as_dvec2()), place(to.as_dvec2()));
        let painter = ui.painter();
        let visuals = ui.visuals();

        let moves = moves(method, self.corners);
        let played = &moves[..((share * moves.len() as f64).ceil() as usize).min(moves.len())];
        painter.rect_filled(grid, 0.0, visuals.widgets.inactive.bg_fill);
        let mut colors = vec![visuals.extreme_bg_color; (GRID.x * GRID.y) as usize];
        for &(pixel, color) in played.iter().flat_map(|one| &one.filled) {
            colors[(pixel.y * GRID.x + pixel.x) as usize] = from_unit(color);
        }
        for (index, color) in (0..).zip(colors) {
            let pixel = I64Vec2::new(index % GRID.x, index / GRID.x);
            painter.rect_filled(span(pixel, pixel + 1).shrink(0.5), 0.0, color);
            painter.rect_filled(
                Rect::from_center_size(span(pixel, pixel + 1).center(), Vec2::splat(2.0)),
                0.0,
                Color32::from_gray(128),
            );
        }
        let corner_count = if method == Method::Line { 2 } else { 3 };
        let outline: Vec<Pos2> = self.corners[..corner_count]
            .iter()
            .map(|&corner| place(corner))
            .collect();
        closed_path(painter, &outline, (1.5, visuals.strong_text_color()).into());
        if let Some(last) = played.last() {
            let columns = &last.focus.columns;
            let rows = &last.focus.rows;
            let focus = span(
                I64Vec2::new(columns.start, rows.start),
                I64Vec2::new(columns.end, rows.end),
            );
            painter.rect_stroke(focus, 0.0, (2.5, ACCENT), StrokeKind::Middle);
            caption(
                painter,
                grid.center_bottom() + vec2(0.0, 12.0),
                &last.caption,
                visuals.text_color(),
            );
            for mark in &last.marks {
                painter.circle(place(mark.at), 5.5, from_unit(mark.color), (2.0, HALO));
                if !mark.name.is_empty() {
                    let name = Rect::from_center_size(place(mark.at) + vec2(0.0, -cell - 12.0), Vec2::splat(20.0));
                    painter.rect_filled(name, 3.0, HALO);
                    painter.text(
                        name.center(),
                        Align2::CENTER_CENTER,
                        mark.name,
                        FontId::proportional(16.0),
                        Color32::WHITE,
                    );
                }
            }
        }
        for (number, at) in outline.into_iter().enumerate() {
            painter.circle(at, 7.0, from_unit(CORNER_COLORS[number]), (2.0, HALO));
            let handle = ui.interact(
                Rect::from_center_size(at, Vec2::splat(24.0)),
                ui.scope_id().with(number),
                Sense::DRAG,
            );
            if let Some(to) = handle.on_hover_cursor(egui::CursorIcon::Grab).interact_pointer_pos() {
                let to = (to - grid.min) / cell;
                let to = DVec2::new(to.x.into(), to.y.into()).clamp(DVec2::ZERO, GRID.as_dvec2() - 0.01);
                // Bresenham's line runs between the centres of two pixels.
                self.corners[number] = if method == Method::Line { to.floor() + 0.5 } else { to };
            }
        }
    }
}

fn caption(painter: &Painter, at: Pos2, text: &str, ink: Color32) {
    painter.text(at, Align2::CENTER_TOP, text, FontId::proportional(15.0), ink);
}
