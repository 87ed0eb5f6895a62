//! The labels that are selected in the list, and their menu.

use std::collections::BTreeSet;

use egui::{Button, Modifiers, ScrollArea, Ui};

use crate::app::Action;
use crate::editor::{Command, Editor};
use crate::labels::{Label, Palette};
use crate::paint::{StrokeId, next_revision};
use crate::ui::widgets::row::{ROW_HEIGHT, shortened};

/// The labels that are selected besides the current one.
#[derive(Default)]
pub struct Selection(BTreeSet<Label>);

/// What the menu asks of the list itself.
pub enum Request {
    Rename,
}

impl Selection {
    pub fn has(&self, label: Label) -> bool {
        self.0.contains(&label)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Returns the label that is to be the current one. `listed` is the order on screen.
    pub fn click(&mut self, label: Label, current: Label, modifiers: Modifiers, listed: &[Label]) -> Label {
        let place = |wanted: Label| listed.iter().position(|&label| label == wanted);
        if modifiers.shift
            && let Some((from, to)) = place(current).zip(place(label))
        {
            self.0.extend(&listed[from.min(to)..=from.max(to)]);
        } else if !modifiers.command {
            self.0.clear();
            return label;
        } else if !self.0.remove(&label) {
            self.0.insert(label);
        }
        self.0.remove(&current);
        current
    }

    fn all(&self, current: Label, palette: &Palette) -> Vec<Label> {
        let others = self.0.iter().copied().filter(|&label| palette.get(label).is_some());
        std::iter::once(current).chain(others).collect()
    }

    /// `label` was clicked, and is among the selected ones.
    pub fn menu(&mut self, editor: &Editor, label: Label, ui: &mut Ui, actions: &mut Vec<Action>) -> Option<Request> {
        let paint = editor.paint();
        let palette = editor.paint().palette();
        let labels = self.all(editor.current_label(), palette);
        let mut item = |ui: &mut Ui, text: &str, commands: &mut dyn Iterator<Item = Command>| {
            if ui.add(Button::new(text).truncate()).clicked() {
                // They undo as one step.
                let stroke = StrokeId(next_revision());
                actions.extend(commands.map(|command| Action::Continue(command, stroke)));
            }
        };
        let each = |command: fn(Label) -> Command| labels.iter().copied().map(command);
        let into_this = |from: Label| Command::Merge(from, label);
        ui.set_max_width(280.0);

        let mut request = None;
        if labels.len() > 1 {
            let text = format!(
                "Merge {} labels into {}",
                labels.len(),
                shortened(&palette.info(label).name)
            );
            item(
                ui,
                &text,
                &mut labels.iter().copied().filter(|&other| other != label).map(into_this),
            );
        } else {
            request = ui.button("Rename").clicked().then_some(Request::Rename);
            ui.menu_button("Merge into", |ui| {
                let mut others = palette.in_order_of_value();
                others.retain(|&other| other != label);
                ui.set_width(200.0);
                ScrollArea::vertical()
                    .max_height(12.0 * ROW_HEIGHT)
                    .show_rows(ui, 18.0, others.len(), |ui, rows| {
                        for &other in &others[rows] {
                            item(
                                ui,
                                &shortened(&palette.info(other).name),
                                &mut [Command::Merge(label, other)].into_iter(),
                            );
                        }
                    });
            });
            let is_unnamed = |&other: &Label| !palette.is_named(other) && paint.is_in_use(other);
            let unnamed = palette
                .iter()
                .map(|(other, _)| other)
                .filter(|&other| other != label && other != Label::NONE);
            let unnamed: Vec<Label> = unnamed.filter(is_unnamed).collect();
            if unnamed.len() > 1 {
                let text = format!("Merge the {} unnamed labels into this", unnamed.len());
                item(ui, &text, &mut unnamed.into_iter().map(into_this));
            }
            if label != Label::NONE {
                item(ui, "Give the rest this label", &mut [Command::Rest].into_iter());
            }
        }
        ui.separator();
        if palette.info(label).is_locked {
            item(ui, "Unlock", &mut each(|label| Command::Lock(label, false)));
        } else {
            item(ui, "Lock", &mut each(|label| Command::Lock(label, true)));
        }
        if palette.info(label).hidden {
            item(ui, "Show", &mut each(Command::Show));
        } else {
            item(ui, "Hide", &mut each(Command::Hide));
        }
        item(
            ui,
            "Isolate",
            &mut [Command::Isolate(label)].into_iter().chain(each(Command::Show)),
        );
        item(ui, "Show all", &mut [Command::ShowAll].into_iter());
        if labels != [Label::NONE] {
            ui.separator();
            item(
                ui,
                "Erase and remove",
                &mut each(Command::Remove).filter(|command| *command != Command::Remove(Label::NONE)),
            );
        }
        request
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shift_selects_a_range_and_ctrl_one_more_or_less() {
        let mut selection = Selection::default();
        let listed = [0, 9, 1, 2, 3, 4].map(Label);
        assert_eq!(selection.click(Label(9), Label(3), Modifiers::SHIFT, &listed), Label(3));
        for label in [1, 4] {
            selection.click(Label(label), Label(3), Modifiers::COMMAND, &listed);
        }
        assert_eq!(selection.0, BTreeSet::from([2, 4, 9].map(Label)));
        assert_eq!(selection.click(Label(1), Label(3), Modifiers::NONE, &listed), Label(1));
        assert!(selection.0.is_empty());
    }
}
