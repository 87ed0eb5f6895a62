//! The list of a folder's models.

use egui::{Align, Label, Layout, RichText, Ui};

use crate::app::{Action, App, Entry, FolderList, Switch};
use crate::space::numbers::percentage;
use crate::ui::widgets::common::{button, count, if_clicked};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::row::{Emphasis, ROW_HEIGHT, Row, list_area, scroll_to_row, shortened};

#[derive(Default)]
pub struct FolderPanel {
    /// The open model's place when the list was last shown.
    last_current: Option<usize>,
}

impl FolderPanel {
    pub fn show(&mut self, app: &App, folder: &FolderList, ui: &mut Ui, actions: &mut Vec<Action>) {
        ui.add_space(4.0);
        ui.horizontal(|ui| header(folder, ui, actions));
        let finished = folder.entries().iter().filter(|entry| entry.is_finished()).count();
        ui.weak(format!(
            "{} of {} finished",
            count(finished),
            count(folder.entries().len())
        ));
        ui.with_layout(Layout::bottom_up(Align::Min), |ui| {
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                actions.extend(button(
                    app,
                    ui,
                    "Save and next",
                    Action::SaveAndNext,
                    "Save the paint, and open the next model",
                ));
                actions.extend(button(app, ui, "Export all", Action::ExportAll, &export_all_text(app)));
            });
            ui.with_layout(Layout::top_down(Align::Min), |ui| self.list(app, folder, ui, actions));
        });
    }

    fn list(&mut self, app: &App, folder: &FolderList, ui: &mut Ui, actions: &mut Vec<Action>) {
        let has_switched = std::mem::replace(&mut self.last_current, folder.current()) != folder.current();
        list_area(ui, "models").show_rows(ui, ROW_HEIGHT, folder.entries().len(), |ui, rows| {
            if has_switched && let Some(current) = folder.current() {
                scroll_to_row(ui, current, &rows);
            }
            if rows != *folder.rows_on_screen() {
                actions.push(Action::ShowFolderRows(rows.clone()));
            }
            for place in rows {
                ui.push_id(place, |ui| row(app, folder, place, ui, actions));
            }
        });
    }
}

pub fn export_all_text(app: &App) -> String {
    let remembered = app.settings().export_all();
    remembered.map_or("Export all…".into(), |choice| {
        format!("Export all as {}", choice.format.extension().to_uppercase())
    })
}

fn header(folder: &FolderList, ui: &mut Ui, actions: &mut Vec<Action>) {
    let path = std::path::absolute(folder.path()).unwrap_or_default();
    let name = shortened(&path.file_name().unwrap_or(path.as_os_str()).to_string_lossy());
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        actions.extend(if_clicked(
            Icon::CLOSE.button(ui, 22.0, false),
            Action::Toggle(Switch::FolderList),
            "Close the list",
        ));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(name).strong()).truncate())
        });
    });
}

fn row(app: &App, folder: &FolderList, place: usize, ui: &mut Ui, actions: &mut Vec<Action>) {
    let model = &folder.models()[place];
    let entry = &folder.entries()[place];
    let open_editor = if folder.current() == Some(place) {
        app.editor()
    } else {
        None
    };
    let mut row = Row::new(
        ui,
        if open_editor.is_some() {
            Emphasis::Current
        } else {
            Emphasis::None
        },
    );
    let mark = row.take_left(20.0);
    let mut tip = model.file_name().unwrap_or_default().to_string_lossy().into_owned();
    if let Entry::Unreadable(cause) = entry {
        row.icon(ui, mark, Icon::WARNING, ui.visuals().warn_fg_color);
        tip.clone_from(cause);
    } else if entry.is_finished() {
        row.icon(ui, mark, Icon::TICK, ui.visuals().text_color());
    }
    let unsaved = open_editor
        .filter(|editor| editor.has_unsaved_paint())
        .and_then(|editor| editor.paint().painted_share());
    if let Some(painted) = unsaved.or(entry.standing().map(|standing| standing.painted)) {
        row.figure(ui, &percentage(painted));
    }
    row.name(ui, &model.file_name().unwrap_or_default().to_string_lossy(), false);
    if row.response.on_hover_text(tip).clicked() && open_editor.is_none() {
        actions.push(Action::Open(model.clone()));
    }
}
