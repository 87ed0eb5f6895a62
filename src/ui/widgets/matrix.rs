//! A matrix whose entries explain themselves under the pointer.

use egui::{Align2, FontId, Rect, RichText, Sense, Ui, vec2};
use glam::DMat4;

use crate::trace::matrix_rows;
use crate::trace::wording::MatrixKind;

const CELL_HEIGHT: f32 = 14.0;
const WIDEST_CELL: f32 = 80.0;

pub fn show(ui: &mut Ui, matrix: DMat4, kind: MatrixKind) {
    show_with(ui, matrix, |row, column| kind.entry(row, column));
}

/// For a matrix of which no more can be said than what any matrix does.
pub fn show_plain(ui: &mut Ui, title: &str, matrix: DMat4) {
    ui.label(RichText::new(title).small().weak());
    show_with(ui, matrix, |row, column| {
        let [output, input] = [row, column].map(|axis| ["x", "y", "z", "w"][axis]);
        format!("The new {output} gets this many times the old {input}.")
    });
}

fn show_with(ui: &mut Ui, matrix: DMat4, meaning: impl Fn(usize, usize) -> String) {
    let cell = vec2(
        ((ui.available_width() - 16.0) / 4.0).clamp(20.0, WIDEST_CELL),
        CELL_HEIGHT,
    );
    let (rect, response) = ui.allocate_exact_size(4.0 * cell + vec2(6.0, 4.0), Sense::hover());
    ui.painter().rect_filled(rect, 3.0, ui.visuals().extreme_bg_color);
    let mut hovered = None;
    for (row, entries) in matrix_rows(matrix).into_iter().enumerate() {
        for (column, entry) in entries.into_iter().enumerate() {
            let place = Rect::from_min_size(rect.min + vec2(2.0, 2.0) + cell * vec2(column as f32, row as f32), cell);
            if response.hover_pos().is_some_and(|at| place.contains(at)) {
                ui.painter().rect_filled(place, 2.0, ui.visuals().selection.bg_fill);
                hovered = Some((row, column));
            }
            // What differs from the identity is what the matrix does.
            let is_plain = entry == if row == column { "1" } else { "0" };
            let ink = if is_plain {
                ui.visuals().weak_text_color()
            } else {
                ui.visuals().strong_text_color()
            };
            ui.painter().text(
                place.right_center() - vec2(2.0, 0.0),
                Align2::RIGHT_CENTER,
                entry,
                FontId::monospace(10.5),
                ink,
            );
        }
    }
    if let Some((row, column)) = hovered {
        response.on_hover_ui_at_pointer(|ui| {
            ui.set_max_width(260.0);
            ui.label(meaning(row, column));
        });
    }
}
