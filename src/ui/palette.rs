//! The list of labels, and the name and colour of the current one.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, ScrollArea, Sense, Shape, TextEdit, Ui, pos2, vec2};

use super::theme::from_color;
use super::widgets::{button, count, heading, if_clicked};
use crate::app::{Action, App};
use crate::editor::{Command, Editor};
use crate::error::printable;
use crate::mesh::{Color, Label, LabelSource, Palette};
use crate::paint::{StrokeId, Tally, next_revision};
use crate::space::numbers::readable;

const ROW_HEIGHT: f32 = 32.0;

/// The editing of one label. Changes to its name, or to its colour, undo together until the field is left.
struct Editing {
    label: Label,
    /// The name as far as it is typed, which may be ahead of a busy editor.
    typed: Option<String>,
    renaming: StrokeId,
    recoloring: StrokeId,
}

#[derive(Default)]
pub struct PalettePanel {
    editing: Option<Editing>,
}

impl PalettePanel {
    pub fn show(&mut self, app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Some(editor) = app.editor() else { return };
        let palette = editor.paint().palette();
        let current = editor.current_label();
        self.editing.take_if(|editing| editing.label != current);
        let has_switched = self.editing.is_none();
        let editing = self.editing.get_or_insert_with(|| Editing::new(current));

        heading(ui, "Labels");
        ui.add_enabled_ui(current != Label::NONE, |ui| ui.horizontal(|ui| editing.show(palette, ui, actions)));
        ui.horizontal(|ui| buttons(app, editor, ui, actions));
        offer_sources(app, editor, ui, actions);
        let labels = palette.in_order_of_value();
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add_space(4.0);
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, labels.len(), |ui, rows| {
            if has_switched && let Some(place) = labels.iter().position(|&label| label == current) {
                let top = ui.cursor().min + vec2(0.0, (place as f32 - rows.start as f32) * ROW_HEIGHT);
                ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None);
            }
            for &label in &labels[rows] {
                ui.push_id(label.0, |ui| row(editor, label, ui, actions));
            }
        });
    }
}

impl Editing {
    fn new(label: Label) -> Self {
        Self { label, typed: None, renaming: StrokeId(next_revision()), recoloring: StrokeId(next_revision()) }
    }

    fn show(&mut self, palette: &Palette, ui: &mut Ui, actions: &mut Vec<Action>) {
        let info = palette.info(self.label);
        let mut rgb = info.color.0;
        if ui.color_edit_button_srgb(&mut rgb).on_hover_text("Change the colour").changed() {
            actions.push(Action::Continue(Command::Recolor(self.label, Color(rgb)), self.recoloring));
        }
        let mut text = self.typed.take().unwrap_or(info.name);
        let field = ui.add(TextEdit::singleline(&mut text).desired_width(f32::INFINITY)).on_hover_text("Rename");
        if field.changed() {
            actions.push(Action::Continue(Command::Rename(self.label, text.clone()), self.renaming));
        }
        if field.has_focus() {
            self.typed = Some(text);
        } else if field.lost_focus() {
            *self = Self::new(self.label);
        }
    }
}

fn buttons(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    let label = editor.current_label();
    actions.extend(button(app, ui, "Add", Action::AddLabel, "Add a label"));
    if editor.paint().palette().iter().any(|(_, info)| info.hidden) {
        actions.extend(button(app, ui, "Show all", Action::Edit(Command::ShowAll), "Show every label"));
    } else {
        actions.extend(button(app, ui, "Isolate", Action::Edit(Command::Isolate(label)), "Hide every other label"));
    }
    if editor.has_unsaved_classes() && app.model_path().is_some() {
        let tip = "Give every model in this folder these names and colours";
        actions.extend(button(app, ui, "Share", Action::Edit(Command::SaveClasses(None)), tip));
    }
    ui.add_enabled_ui(label != Label::NONE, |ui| {
        let tip = "Erase this label's triangles and remove it";
        actions.extend(button(app, ui, "Remove", Action::Edit(Command::Remove(label)), tip));
    });
}

/// Only while there is no paint to replace. The Edit menu always has them all.
fn offer_sources(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    const MOST_OFFERED: usize = 6;
    let mesh = editor.mesh();
    if mesh.sources().is_empty() || !editor.paint().is_blank() {
        return;
    }
    let sources = mesh.label_sources();
    if !sources.is_empty() {
        ui.weak("Take labels from the file's");
        ui.horizontal_wrapped(|ui| {
            for source in sources.into_iter().take(MOST_OFFERED) {
                let (name, tip) = (source_name(&source), format!("labels-from {source}"));
                actions.extend(button(app, ui, &name, Action::Edit(Command::LabelsFrom(source)), &tip));
            }
        });
    }
}

pub fn source_name(source: &LabelSource) -> String {
    match source {
        LabelSource::Objects => "Objects".into(),
        LabelSource::Materials => "Materials".into(),
        LabelSource::Property(name) => printable(name).chars().take(24).collect(),
        LabelSource::Colors(count) => format!("{count} colours"),
    }
}

fn row(editor: &Editor, label: Label, ui: &mut Ui, actions: &mut Vec<Action>) {
    let info = editor.paint().palette().info(label);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    let eye = Rect::from_center_size(pos2(rect.max.x - 22.0, rect.center().y), vec2(22.0, ROW_HEIGHT));
    let (visuals, painter) = (ui.visuals(), ui.painter());
    if editor.current_label() == label {
        painter.rect_filled(rect, 4.0, visuals.selection.bg_fill);
    } else if response.hovered() {
        painter.rect_filled(rect, 4.0, visuals.widgets.inactive.bg_fill);
    }
    let ink = if info.hidden { visuals.weak_text_color() } else { visuals.text_color() };
    let faint = visuals.text_color().gamma_multiply(0.7);
    let swatch = Rect::from_center_size(pos2(rect.min.x + 14.0, rect.center().y), vec2(18.0, 18.0));
    painter.rect_filled(swatch, 4.0, from_color(info.color));

    let text = painter.with_clip_rect(rect.with_max_x(eye.min.x));
    let name: String = printable(&info.name).chars().take(60).collect();
    text.text(
        rect.min + vec2(30.0, 2.0),
        Align2::LEFT_TOP,
        format!("{}  {name}", editor.paint().palette().value(label)),
        FontId::proportional(13.0),
        ink,
    );
    let amount = describe(editor.paint().tally(label));
    text.text(rect.min + vec2(30.0, 17.5), Align2::LEFT_TOP, amount, FontId::proportional(10.5), faint);
    draw_eye(painter, eye.center(), info.hidden, ink, faint);

    let tip = if label == Label::NONE { "Erase (or hold Shift)" } else { "Paint with this label (C takes the next)" };
    actions.extend(if_clicked(response, Action::Edit(Command::UseLabel(label)), tip));
    let (toggle, tip) = if info.hidden { (Command::Show(label), "Show") } else { (Command::Hide(label), "Hide") };
    actions.extend(if_clicked(ui.interact(eye, ui.scope_id().with("eye"), Sense::CLICK), Action::Edit(toggle), tip));
}

fn describe(tally: Tally) -> String {
    match tally.triangles {
        0 => "unused".into(),
        1 => format!("1 triangle, area {}", readable(tally.area)),
        many => format!("{} triangles, area {}", count(many), readable(tally.area)),
    }
}

fn draw_eye(painter: &Painter, center: Pos2, is_shut: bool, ink: Color32, faint: Color32) {
    painter.add(Shape::ellipse_stroke(center, vec2(6.5, 4.0), (1.0, faint)));
    if is_shut {
        painter.line_segment([center + vec2(-6.0, 6.0), center + vec2(6.0, -6.0)], (1.5, ink));
    } else {
        painter.circle_filled(center, 2.0, faint);
    }
}
