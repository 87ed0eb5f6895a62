//! The list of a folder's models.

use egui::{Align, ComboBox, Label, Layout, RichText, Ui};

use crate::app::{Action, App, Entry, FolderList, Switch};
use crate::dataset::Standing;
use crate::editor::{Command, Editor};
use crate::paint::Status;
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
        ui.horizontal(|ui| progress_and_filter(folder, ui, actions));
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
            if let Some(editor) = app.editor().filter(|_| folder.current().is_some()) {
                ui.horizontal(|ui| status_chooser(editor, ui, actions));
            }
            ui.with_layout(Layout::top_down(Align::Min), |ui| self.list(app, folder, ui, actions));
        });
    }

    fn list(&mut self, app: &App, folder: &FolderList, ui: &mut Ui, actions: &mut Vec<Action>) {
        let has_switched = std::mem::replace(&mut self.last_current, folder.current()) != folder.current();
        let places: Vec<usize> = folder.rows().collect();
        list_area(ui, "models").show_rows(ui, ROW_HEIGHT, places.len(), |ui, rows| {
            if has_switched && let Some(current) = places.iter().position(|&place| Some(place) == folder.current()) {
                scroll_to_row(ui, current, &rows);
            }
            if rows != *folder.rows_on_screen() {
                actions.push(Action::ShowFolderRows(rows.clone()));
            }
            for &place in &places[rows] {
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

fn progress_and_filter(folder: &FolderList, ui: &mut Ui, actions: &mut Vec<Action>) {
    let count_of = |status| count(folder.entries().iter().filter(|entry| entry.status() == status).count());
    ui.weak(format!(
        "{} of {} done",
        count_of(Status::Done),
        count(folder.entries().len())
    ));
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        let chooser = ComboBox::from_id_salt("filter")
            .width(50.0)
            .selected_text(folder.filter().map_or("All", Status::caption));
        chooser.show_ui(ui, |ui| {
            for filter in [None].into_iter().chain(Status::ALL.map(Some)) {
                let text = filter.map_or("All".into(), |status| {
                    format!("{} ({})", status.caption(), count_of(status))
                });
                if ui.selectable_label(filter == folder.filter(), text).clicked() {
                    actions.push(Action::FilterFolder(filter));
                }
            }
        });
    });
}

fn status_chooser(editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 1.0;
    for status in Status::ALL {
        let response = ui.add(egui::Button::new(status.caption()).selected(Standing::of(editor).status() == status));
        actions.extend(if_clicked(
            response,
            Action::Edit(Command::SetStatus(status)),
            "The model's status, saved with its paint",
        ));
    }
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
    let unsaved = open_editor.filter(|editor| editor.has_unsaved_paint());
    let standing = unsaved.map(Standing::of).or(entry.standing());
    let mark = row.take_left(20.0);
    let mut tip = model.file_name().unwrap_or_default().to_string_lossy().into_owned();
    if let Entry::Unreadable(cause) = entry {
        row.icon(ui, mark, Icon::WARNING, ui.visuals().warn_fg_color);
        tip.clone_from(cause);
    } else {
        match standing.unwrap_or_default().status() {
            Status::Done => row.icon(ui, mark, Icon::TICK, ui.visuals().text_color()),
            Status::Review => row.icon(ui, mark, Icon::MAGNIFIER, ui.visuals().text_color()),
            Status::Todo => {}
        }
    }
    if let Some(standing) = standing.filter(|standing| !standing.has_class_0) {
        row.figure(ui, &percentage(standing.painted));
    }
    row.name(ui, &model.file_name().unwrap_or_default().to_string_lossy(), false);
    if row.response.on_hover_text(tip).clicked() && open_editor.is_none() {
        actions.push(Action::Open(model.clone()));
    }
}
