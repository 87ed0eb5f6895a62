//! The export dialog: the format, what it keeps and loses, and how a print will stand.

use std::path::{Path, PathBuf};

use egui::{Button, ComboBox, DragValue, Grid, Key, Label, RichText, ScrollArea, TextEdit, Ui, vec2};
use glam::DVec3;

use super::chooser::typed_path;
use crate::app::{Action, Answer, App, ExportChoice, FileKind, Task, USUAL_DESTINATION};
use crate::editor::{Command, Editor};
use crate::error::printable;
use crate::formats::forecast::{Forecast, Print, forecast};
use crate::formats::syntax::gzip;
use crate::formats::{ExportOptions, Feature, Format, Height, Scale};
use crate::io::paths;
use crate::labels::Domain;
use crate::ui::widgets::common::{UP_AXES, answer_button, count, focus_and_select_all, title};
use crate::ui::widgets::row::shortened;
use crate::ui::widgets::theme::from_color;
use crate::{Error, Result};

pub struct ExportDialog {
    choice: ExportChoice,
    folder: PathBuf,
    name: String,
    is_for_all: bool,
    /// The folder that all the models go to.
    destination: String,
    is_new: bool,
    /// The last that is known. It stays while the next is made, so that the dialog does not jump.
    forecast: Option<Result<Forecast>>,
    forecast_task: Option<Task<Forecast>>,
    /// The choice, the up axis and the state of the paint of the latest forecast that was begun.
    forecast_for: Option<(ExportChoice, DVec3, u64)>,
}

impl ExportDialog {
    pub fn new(choice: ExportChoice, is_for_all: bool, app: &App) -> Self {
        Self {
            choice,
            folder: paths::whole(app.usual_folder()),
            name: FileKind::Export(choice)
                .suggested_name(app.model_path())
                .unwrap_or_default(),
            is_for_all,
            destination: USUAL_DESTINATION.into(),
            is_new: true,
            forecast: None,
            forecast_task: None,
            forecast_for: None,
        }
    }

    pub fn show(&mut self, app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) -> Option<Answer> {
        let name_id = egui::Id::unique("export name");
        // Enter and Escape belong to a number that is being typed, or to an open list.
        let has_keys =
            ui.memory(|memory| memory.focused().is_none_or(|id| id == name_id)) && !egui::Popup::is_any_open(ui.ctx());
        title(ui, "Export");
        let height = (ui.ctx().content_rect().height() - 150.0).max(40.0);
        let grid = Grid::new("export")
            .num_columns(2)
            .min_col_width(70.0)
            .spacing([10.0, 7.0]);
        let body = ScrollArea::vertical()
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| {
                grid.show(ui, |ui| {
                    if let Some(folder) = app.folder().filter(|folder| folder.current().is_some()) {
                        self.scope_row(folder.models().len(), ui);
                    }
                    self.format_rows(editor, ui);
                    let browses = self.name_rows(editor, name_id, ui);
                    self.forecast_rows(editor, ui, actions);
                    browses
                })
            });
        self.update_forecast(app, editor);

        ui.add_space(8.0);
        let pressed = |ui: &mut Ui, text: &str, key: Key| {
            if has_keys {
                answer_button(ui, text, key)
            } else {
                ui.button(text).clicked()
            }
        };
        let [exports, cancels] = ui
            .horizontal(|ui| [pressed(ui, "Export", Key::Enter), pressed(ui, "Cancel", Key::Escape)])
            .inner;
        let kind = FileKind::Export(self.choice);
        if cancels {
            Some(Answer::Cancel)
        } else if body.inner.inner {
            Some(Answer::ChooseFile(kind))
        } else if self.is_for_all {
            let destination = typed_path(&self.folder, &self.destination);
            (exports && !self.destination.trim().is_empty()).then_some(Answer::ExportAll(self.choice, destination))
        } else {
            let path = typed_path(&self.folder, &self.name);
            (exports && !self.name.trim().is_empty()).then_some(Answer::File {
                kind,
                path,
                may_replace: false,
            })
        }
    }

    fn scope_row(&mut self, model_count: usize, ui: &mut Ui) {
        ui.label("What");
        ui.horizontal(|ui| {
            ui.radio_value(&mut self.is_for_all, false, "This model");
            ui.radio_value(
                &mut self.is_for_all,
                true,
                format!("All {} in the folder", count(model_count)),
            );
        });
        ui.end_row();
    }

    fn format_rows(&mut self, editor: &Editor, ui: &mut Ui) {
        let is_cloud = editor.mesh().is_cloud();
        let own_format = Format::to_keep(editor.mesh());
        let title_of = |format: Format| match format.spec().export {
            Some(export) if !(is_cloud && (format.is_model() || own_format == Some(format))) => export.title.to_owned(),
            _ => format!("{} points", format.spec().name),
        };
        let is_offered = |format: Format| {
            own_format == Some(format) || format.is_written() && !(is_cloud && format.spec().is_for_printing)
        };
        let mut format = self.choice.format;
        let shown = title_of(format);
        ui.label("Format");
        ComboBox::from_id_salt("format")
            .selected_text(shown)
            .width(220.0)
            .height(400.0)
            .show_ui(ui, |ui| {
                for offered in Format::all_that(is_offered) {
                    ui.selectable_value(&mut format, offered, title_of(offered));
                }
            });
        ui.end_row();
        if format != self.choice.format {
            self.choice = ExportChoice::suggested(format, editor);
            if Format::to_export_to(Path::new(&self.name)).is_some() {
                self.name = gzip::unpacked_name(Path::new(&self.name))
                    .with_extension(format.extension())
                    .to_string_lossy()
                    .into();
            }
        }

        let options = &mut self.choice.options;
        let option = |ui: &mut Ui, is_on: &mut bool, text: &str| {
            ui.label("");
            ui.checkbox(is_on, text);
            ui.end_row();
        };
        if own_format == Some(format) && format.is_written() {
            option(ui, &mut options.keep, "Copy the file, and change only its labels");
        }
        if options.keep {
            *options = ExportOptions {
                upright: false,
                height: None,
                scale: None,
                split: false,
                join: false,
                each: false,
                per: Domain::Triangle,
                ..*options
            };
        } else if editor.paint().has_pieces() && !format.is_label_list() && !format.holds(Feature::Pieces) {
            option(ui, &mut options.split, "Cut the finer paint into the mesh");
        }
        if !options.keep && format.holds_mesh() {
            option(ui, &mut options.each, "A file for each label");
        }
        if options.has_vertex_ids(format) && Format::of_mesh(editor.mesh()) == Some(Format::Stl) {
            option(ui, &mut options.join, "Join equal corners into shared vertices");
        }
        if format == Format::ThreeMf {
            option(ui, &mut options.slicer, "Also for OrcaSlicer and Bambu Studio");
        }
        if format == Format::Csv {
            option(
                ui,
                &mut options.excel,
                "Mark it for Excel, which some scripts do not expect",
            );
        }
        if !options.keep && options.height.is_none() && format.holds_mesh() && format != Format::ThreeMf {
            scale_row(&mut options.scale, ui);
        }
        let domains: &[Domain] = match format {
            _ if is_cloud => &[],
            Format::Ply if !options.keep => &[Domain::Triangle, Domain::Vertex],
            _ if format.is_label_list() => &[Domain::Triangle, Domain::Face, Domain::Vertex],
            _ => &[],
        };
        if !domains.is_empty() {
            ui.label("A label for");
            ui.horizontal(|ui| {
                for &domain in domains {
                    ui.radio_value(&mut options.per, domain, format!("each {domain}"));
                }
            });
            ui.end_row();
        }
    }

    /// Typing the extension of another format chooses that. Returns whether the user wants to browse.
    fn name_rows(&mut self, editor: &Editor, id: egui::Id, ui: &mut Ui) -> bool {
        let (title, text) = if self.is_for_all {
            ("Folder", &mut self.destination)
        } else {
            ("Name", &mut self.name)
        };
        ui.label(title);
        let is_focus_free = ui.memory(|memory| memory.focused().is_none()) && !egui::Popup::is_any_open(ui.ctx());
        if std::mem::take(&mut self.is_new) || is_focus_free {
            focus_and_select_all(ui.ctx(), id, text);
        }
        let browses = ui.horizontal(|ui| {
            ui.add(
                TextEdit::singleline(text)
                    .id(id)
                    .return_key(None)
                    .desired_width(ui.available_width() - 90.0),
            );
            !self.is_for_all && ui.button("Browse…").clicked()
        });
        ui.end_row();
        if let Some(typed) =
            Format::to_export_to(Path::new(self.name.trim())).filter(|&typed| typed != self.choice.format)
        {
            self.choice = ExportChoice::suggested(typed, editor);
        }
        ui.label("");
        let named = if self.is_for_all {
            typed_path(&self.folder, &self.destination).join("NAME")
        } else {
            typed_path(&self.folder, &self.name)
        };
        let (path, _) = self.choice.for_name(&named);
        ui.add(Label::new(RichText::new(path.to_string_lossy()).small().weak()).truncate());
        ui.end_row();
        browses.inner
    }

    fn update_forecast(&mut self, app: &App, editor: &Editor) {
        if let Some(outcome) = self.forecast_task.as_ref().and_then(Task::poll) {
            self.forecast = Some(outcome);
            self.forecast_task = None;
            app.waker().wake();
        }
        let choice = self.choice;
        let up = editor.view().object_up();
        let wanted = (choice, up, editor.paint().state());
        if self.forecast_task.is_none() && self.forecast_for.replace(wanted) != Some(wanted) {
            let paint = editor.shared_paint().clone();
            self.forecast_task = Some(Task::spawn(app.waker(), move || {
                forecast(paint.mesh(), paint.labelling(), choice.format, choice.options, up).map_err(Error::Failed)
            }));
        }
    }

    fn forecast_rows(&mut self, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
        let text_row = |ui: &mut Ui, name: &str, text: RichText| {
            ui.label(name);
            ui.add(Label::new(text).wrap());
            ui.end_row();
        };
        let warning = ui.visuals().warn_fg_color;
        match &self.forecast {
            None => {}
            Some(Err(error)) => text_row(
                ui,
                "Impossible",
                RichText::new(error.to_string()).color(ui.visuals().error_fg_color),
            ),
            Some(Ok(Forecast {
                holds,
                left_out,
                notes,
                print,
            })) => {
                text_row(ui, "Keeps", RichText::new(*holds));
                if let Some(left_out) = left_out {
                    text_row(ui, "Loses", RichText::new(printable(left_out)).color(warning));
                }
                for note in notes {
                    text_row(ui, "Note", RichText::new(note));
                }
                if let Some(print) = print {
                    print_rows(print, &mut self.choice.options, editor, ui, actions);
                    vanishing_row(print, editor, ui, actions);
                }
            }
        }
    }
}

fn scale_row(scale: &mut Option<Scale>, ui: &mut Ui) {
    let mut factor = scale.map_or(1.0, |scale| scale.0);
    ui.label("Scale");
    let field = DragValue::new(&mut factor)
        .speed(0.0)
        .custom_formatter(|factor, _| factor.to_string())
        .update_while_editing(false);
    if ui
        .add(field)
        .on_hover_text("Type 0.001 to go from millimetres to metres")
        .changed()
    {
        *scale = Scale::new(factor).ok().filter(|scale| scale.0 != 1.0);
    }
    ui.end_row();
}

fn print_rows(print: &Print, options: &mut ExportOptions, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    // Turning and scaling go by the view's up axis.
    let mut stand_on = |up: DVec3, options: &mut ExportOptions| {
        options.upright = true;
        if up != editor.view().object_up() {
            actions.push(Action::ChooseUp(
                editor.view().transform.world_from_object().transform_vector3(up),
            ));
        }
    };
    ui.label("Up");
    ui.add_enabled_ui(!options.keep, |ui| {
        let shown = UP_AXES
            .iter()
            .find(|(axis, _)| axis.abs_diff_eq(print.up, 1e-9))
            .map_or("view's up", |(_, name)| name);
        ComboBox::from_id_salt("up")
            .selected_text(format!("The model's {shown}"))
            .show_ui(ui, |ui| {
                for (axis, name) in UP_AXES {
                    if ui.selectable_label(name == shown, name).clicked() {
                        stand_on(axis, options);
                    }
                }
            });
    });
    ui.end_row();

    ui.label("Size");
    ui.horizontal(|ui| {
        let DVec3 { x, y, z } = print.millimeters;
        let mut height = options
            .height
            .map_or(z, |height| height.length() * print.millimeters_per_unit);
        ui.label(format!("{} × {} ×", millimeters(x), millimeters(y)));
        let field = DragValue::new(&mut height)
            .speed(0.2)
            .custom_formatter(|height, _| millimeters(height))
            .update_while_editing(false);
        if ui
            .add_enabled(!options.keep, field)
            .on_hover_text("Type the height that the print should have")
            .changed()
            && let Ok(height) = Height::new(height / print.millimeters_per_unit)
        {
            options.height = Some(height);
            options.scale = None;
            stand_on(print.up, options);
        }
        ui.label("mm high");
    });
    ui.end_row();

    if !print.slots.is_empty() {
        ui.label("Filaments");
        ui.horizontal_wrapped(|ui| {
            for &(label, slot) in &print.slots {
                let info = editor.paint().palette().info(label);
                let swatch = egui::Atom::paint(vec2(12.0, 12.0), move |ui, place| {
                    ui.painter().rect_filled(place.rect, 3.0, from_color(info.color));
                });
                let name: String = shortened(&info.name).chars().take(20).collect();
                ui.add(
                    Button::new((swatch, format!("{slot}: {name}  ")))
                        .frame(false)
                        .sense(egui::Sense::hover()),
                );
            }
        });
        ui.end_row();
    }
}

fn vanishing_row(print: &Print, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    let Some((vanishing, warning)) = &print.vanishing else {
        return;
    };
    ui.label("");
    ui.vertical(|ui| {
        ui.add(Label::new(RichText::new(printable(warning)).color(ui.visuals().warn_fg_color)).wrap());
        if let Some(free) = vanishing.free
            && ui.button(format!("Give it filament {free}")).clicked()
        {
            let palette = editor.paint().palette();
            let info = palette.info(vanishing.label);
            if palette.is_named(vanishing.label) {
                actions.push(Action::Edit(Command::Rename(free, info.name)));
            }
            actions.push(Action::Edit(Command::Recolor(free, info.color)));
            actions.push(Action::Edit(Command::Merge(vanishing.label, free)));
        }
    });
    ui.end_row();
}

/// To three digits, or to the millimetre.
fn millimeters(length: f64) -> String {
    let decimals = if length > 0.0 {
        (2.0 - length.log10().floor()).clamp(0.0, 9.0) as usize
    } else {
        0
    };
    format!("{length:.decimals$}")
}
