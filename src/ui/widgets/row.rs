//! One line of a list of labels, objects or models.

use std::ops::Range;

use egui::{
    Align2, Color32, Rect, Response, RichText, ScrollArea, Sense, TextStyle, TextWrapMode, Ui, WidgetText, vec2,
};

use super::icons::Icon;
use crate::error::printable;

pub const ROW_HEIGHT: f32 = 24.0;
const ICON_SIDE: f32 = 16.0;
/// More than any row can show. Laying out the rest would only take time.
const MOST_LETTERS: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    None,
    Selected,
    Current,
}

/// Its cells are taken from both ends, and the name gets what is left.
pub struct Row {
    pub response: Response,
    pub free: Rect,
}

impl Row {
    pub fn new(ui: &mut Ui, emphasis: Emphasis) -> Self {
        let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
        let fill = match emphasis {
            Emphasis::Current => ui.visuals().selection.bg_fill,
            Emphasis::Selected => ui.visuals().selection.bg_fill.gamma_multiply(0.55),
            Emphasis::None if response.contains_pointer() => ui.visuals().widgets.inactive.bg_fill,
            Emphasis::None => Color32::TRANSPARENT,
        };
        ui.painter().rect_filled(rect.shrink2(vec2(0.0, 0.5)), 4.0, fill);
        Self {
            response,
            free: rect.shrink2(vec2(2.0, 0.0)),
        }
    }

    pub fn take_left(&mut self, width: f32) -> Rect {
        let (cell, rest) = self.free.split_left_right_at_x(self.free.min.x + width);
        self.free = rest;
        cell
    }

    pub fn take_right(&mut self, width: f32) -> Rect {
        let (rest, cell) = self.free.split_left_right_at_x(self.free.max.x - width);
        self.free = rest;
        cell
    }

    /// A cell that takes its own clicks. `name` tells it from the row's other cells.
    pub fn cell(&self, ui: &Ui, cell: Rect, name: &str) -> Response {
        ui.interact(cell, self.response.id.with(name), Sense::CLICK)
    }

    pub fn icon(&self, ui: &Ui, cell: Rect, icon: Icon, ink: Color32) {
        icon.draw(ui.painter(), cell, ICON_SIDE, ink);
    }

    /// At the right. An open eye shows only under the pointer, so that the shut ones stand out.
    pub fn eye(&mut self, ui: &Ui, is_hidden: bool) -> Response {
        let cell = self.take_right(22.0);
        if is_hidden {
            self.icon(ui, cell, Icon::EYE_SHUT, ui.visuals().text_color());
        } else if self.response.contains_pointer() {
            self.icon(ui, cell, Icon::EYE, ui.visuals().text_color());
        }
        self.cell(ui, cell, "eye")
    }

    /// At the right. An open lock takes room only under the pointer.
    pub fn lock(&mut self, ui: &Ui, is_locked: bool) -> Option<Response> {
        if !is_locked && !self.response.contains_pointer() {
            return None;
        }
        let cell = self.take_right(20.0);
        self.icon(
            ui,
            cell,
            if is_locked { Icon::LOCKED } else { Icon::UNLOCKED },
            ui.visuals().text_color(),
        );
        Some(self.cell(ui, cell, "lock"))
    }

    /// A small figure at the right.
    pub fn figure(&mut self, ui: &Ui, text: &str) {
        let font = TextStyle::Small.resolve(ui.style());
        let ink = ui.visuals().text_color().gamma_multiply(0.8);
        let drawn = ui.painter().text(
            self.free.right_center() - vec2(2.0, 0.0),
            Align2::RIGHT_CENTER,
            text,
            font,
            ink,
        );
        self.take_right(drawn.width() + 8.0);
    }

    /// With an ellipsis if it is too long.
    pub fn name(&self, ui: &Ui, name: &str, is_faint: bool) {
        let ink = if is_faint {
            ui.visuals().weak_text_color()
        } else {
            ui.visuals().text_color()
        };
        let text = WidgetText::from(RichText::new(shortened(name)).color(ink));
        let galley = text.into_galley(
            ui,
            Some(TextWrapMode::Truncate),
            self.free.width().max(0.0),
            TextStyle::Body,
        );
        ui.painter()
            .galley(self.free.left_center() - vec2(0.0, galley.size().y / 2.0), galley, ink);
    }
}

/// For rows without gaps, in all the room that is left.
pub fn list_area(ui: &mut Ui, name: &str) -> ScrollArea {
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical()
        .id_salt(name)
        .auto_shrink(false)
        .min_scrolled_height(0.0)
}

/// Before the first of the rows that are `shown` has been added.
pub fn scroll_to_row(ui: &Ui, place: usize, shown: &Range<usize>) {
    let top = ui.cursor().min + vec2(0.0, (place as f32 - shown.start as f32) * ROW_HEIGHT);
    ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None);
}

/// A name from a file, fit to be shown.
pub fn shortened(name: &str) -> String {
    printable(&name.chars().take(MOST_LETTERS).collect::<String>())
}
