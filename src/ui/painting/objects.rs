//! The outline of the model's objects and nodes.

use std::collections::HashSet;

use egui::Ui;

use crate::app::Action;
use crate::editor::{Command, Editor, ObjectAction, Objects};
use crate::ui::widgets::common::{count, if_clicked};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::row::{Emphasis, ROW_HEIGHT, Row, list_area, shortened};

const INDENT: f32 = 12.0;
/// Deeper items would leave no room for their names.
const MOST_INDENTS: usize = 6;

#[derive(Default)]
pub struct ObjectsPanel {
    is_open: bool,
    folded: HashSet<usize>,
}

impl ObjectsPanel {
    /// How much of the `room` it wants. A model of one object needs no outline.
    pub fn height(&self, editor: &Editor, area: f32) -> Option<f32> {
        let items = &editor.mesh().outline().items;
        let has_several = items
            .iter()
            .any(|item| item.triangle_count < editor.mesh().triangle_count());
        let rows = if self.is_open { self.listed(editor).len() } else { 0 };
        has_several.then_some(ROW_HEIGHT + (rows as f32 * ROW_HEIGHT).min(0.45 * area))
    }

    pub fn show(&mut self, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.spacing_mut().item_spacing.y = 0.0;
        self.header(editor, ui, actions);
        if !self.is_open {
            return;
        }
        let listed = self.listed(editor);
        list_area(ui, "objects").show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            for &item in &listed[rows] {
                ui.push_id(item, |ui| self.row(editor, item, ui, actions));
            }
        });
    }

    fn header(&mut self, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
        let mut row = Row::new(ui, Emphasis::None);
        let arrow = row.take_left(18.0);
        row.icon(
            ui,
            arrow,
            if self.is_open { Icon::UNFOLDED } else { Icon::FOLDED },
            ui.visuals().text_color(),
        );
        if !editor.paint().hidden_objects().is_empty() {
            actions.extend(if_clicked(
                row.eye(ui, true),
                Action::Edit(Command::ShowAll),
                "Show all",
            ));
        }
        row.name(ui, "Objects", false);
        self.is_open ^= row.response.clicked();
    }

    /// The items that are not folded away.
    fn listed(&self, editor: &Editor) -> Vec<usize> {
        let items = &editor.mesh().outline().items;
        let mut listed = Vec::new();
        let mut item = 0;
        while item < items.len() {
            listed.push(item);
            item = if self.folded.contains(&item) {
                items[item].end
            } else {
                item + 1
            };
        }
        listed
    }

    fn row(&mut self, editor: &Editor, place: usize, ui: &mut Ui, actions: &mut Vec<Action>) {
        let item = &editor.mesh().outline().items[place];
        let is_hidden = editor.paint().hidden_objects().has_item(place);
        let action = |what: ObjectAction| Action::Edit(Command::OnObjects(what, Objects::item(place)));
        let (toggle, toggle_name) = if is_hidden {
            (ObjectAction::Show, "Show")
        } else {
            (ObjectAction::Hide, "Hide")
        };
        let name = if item.name.is_empty() { "(no name)" } else { &item.name };

        let mut row = Row::new(ui, Emphasis::None);
        row.take_left(INDENT * item.depth.min(MOST_INDENTS) as f32);
        let arrow = row.take_left(18.0);
        if item.end > place + 1 {
            let icon = if self.folded.contains(&place) {
                Icon::FOLDED
            } else {
                Icon::UNFOLDED
            };
            row.icon(ui, arrow, icon, ui.visuals().weak_text_color());
            if row.cell(ui, arrow, "fold").clicked() && !self.folded.remove(&place) {
                self.folded.insert(place);
            }
        }
        actions.extend(if_clicked(row.eye(ui, is_hidden), action(toggle), toggle_name));
        row.figure(ui, &count(item.triangle_count));
        row.name(ui, name, is_hidden);

        let response = row
            .response
            .on_hover_text(format!("{}\nClick to frame it, right-click for more", shortened(name)));
        if response.clicked() {
            actions.push(action(ObjectAction::Frame));
        }
        response.context_menu(|ui| {
            for (text, what) in [
                (toggle_name, toggle),
                ("Isolate", ObjectAction::Isolate),
                ("Frame", ObjectAction::Frame),
                ("Paint with the current label", ObjectAction::Paint),
            ] {
                if ui.button(text).clicked() {
                    actions.push(action(what));
                }
            }
        });
    }
}
