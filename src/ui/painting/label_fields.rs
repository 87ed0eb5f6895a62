//! Changing a label's name or colour in the list.

use egui::color_picker::{Alpha, color_picker_color32};
use egui::{Key, Modifiers, Rect, TextEdit, Ui};

use crate::app::Action;
use crate::editor::Command;
use crate::labels::{Color, Label, Palette};
use crate::paint::{StrokeId, next_revision};
use crate::ui::widgets::common::focus_and_select_all;
use crate::ui::widgets::theme::from_color;

pub struct Renaming {
    pub label: Label,
    typed: String,
    is_new: bool,
}

pub enum Ending {
    Kept,
    KeptAndNext,
    Cancelled,
}

impl Renaming {
    pub fn new(label: Label, palette: &Palette) -> Self {
        Self {
            label,
            typed: palette.info(label).name,
            is_new: true,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, area: Rect) -> Option<Ending> {
        let id = egui::Id::unique("label name");
        if std::mem::take(&mut self.is_new) {
            focus_and_select_all(ui.ctx(), id, &self.typed);
        }
        let is_pressed = |key: Key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let key = [Key::Enter, Key::Tab, Key::Escape]
            .into_iter()
            .find(|&key| is_pressed(key));
        let field = ui.place(area, TextEdit::singleline(&mut self.typed).id(id).lock_focus(true));
        let ending = match key {
            Some(Key::Tab) => return Some(Ending::KeptAndNext),
            Some(Key::Escape) => Ending::Cancelled,
            None if ui.memory(|memory| memory.has_focus(id)) => return None,
            Some(_) | None => Ending::Kept,
        };
        field.surrender_focus();
        Some(ending)
    }

    /// A label keeps its name rather than have none.
    pub fn into_action(self) -> Option<Action> {
        let name = self.typed.trim();
        (!name.is_empty()).then(|| Action::Edit(Command::Rename(self.label, name.into())))
    }
}

/// All that is changed while the picker is open undoes as one step.
pub struct Recoloring {
    pub label: Label,
    stroke: StrokeId,
    /// As far as it is typed.
    hex: Option<String>,
}

impl Recoloring {
    pub fn new(label: Label) -> Self {
        Self {
            label,
            stroke: StrokeId(next_revision()),
            hex: None,
        }
    }

    pub fn show(&mut self, old: Color, ui: &mut Ui) -> Option<Action> {
        let mut color = old;
        let id = egui::Id::unique("label colour");
        let mut hex = self.hex.take().unwrap_or_else(|| old.to_string());
        let field = ui.add(
            TextEdit::singleline(&mut hex)
                .id(id)
                .font(egui::TextStyle::Monospace)
                .desired_width(80.0),
        );
        if field.gained_focus() {
            focus_and_select_all(ui.ctx(), id, &hex);
        }
        if field.changed() {
            color = Color::from_hex(hex.trim()).unwrap_or(old);
        }
        self.hex = field.has_focus().then_some(hex);

        let mut picked = from_color(old);
        ui.spacing_mut().slider_width = 190.0;
        if color_picker_color32(ui, &mut picked, Alpha::Opaque) {
            color = Color([picked.r(), picked.g(), picked.b()]);
        }
        (color != old).then_some(Action::Continue(Command::Recolor(self.label, color), self.stroke))
    }
}
