use egui::{Align2, FontId, Rect, ScrollArea, Sense, TextEdit, Ui, pos2, vec2};

use super::theme::from_color;
use super::widgets::{act_on, button, count, heading};
use crate::app::action::Action;
use crate::app::viewer::Viewer;
use crate::editor::Command;
use crate::error::printable;
use crate::mesh::{Color, Label, LabelInfo};
use crate::paint::{StrokeId, next_revision};
use crate::space::numbers::readable;

const ROW_HEIGHT: f32 = 32.0;

#[derive(Default)]
pub struct State {
    /// The name as far as it is typed, which may be ahead of a busy editor.
    typed: Option<String>,
    /// Changes to one name or colour undo together, until the label or the field is left.
    strokes: Option<[StrokeId; 2]>,
    followed: Option<Label>,
}

pub fn show(viewer: &mut Viewer, ui: &mut Ui) {
    let current = viewer.document.editor.label;
    let has_switched = viewer.panels.palette.followed != Some(current);
    if has_switched {
        viewer.panels.palette = State { followed: Some(current), ..State::default() };
    }
    heading(ui, "Labels");
    current_label(viewer, ui, current);
    let labels: Vec<Label> = viewer.document.editor.paint.palette().iter().map(|(label, _)| label).collect();
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.add_space(4.0);
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, labels.len(), |ui, rows| {
        if let Some(place) = labels.iter().position(|&label| label == current).filter(|_| has_switched) {
            let top = ui.cursor().min + vec2(0.0, (place as f32 - rows.start as f32) * ROW_HEIGHT);
            ui.scroll_to_rect(Rect::from_min_size(top, vec2(1.0, ROW_HEIGHT)), None);
        }
        labels[rows].iter().for_each(|&label| _ = ui.push_id(label.0, |ui| row(viewer, ui, label)));
    });
}

fn current_label(viewer: &mut Viewer, ui: &mut Ui, label: Label) {
    let palette = viewer.document.editor.paint.palette();
    let (LabelInfo { name, color: Color(mut rgb), .. }, any_hidden) =
        (palette.info(label), palette.iter().any(|(_, info)| info.hidden));
    let state = &mut viewer.panels.palette;
    let [renaming, recoloring] = *state.strokes.get_or_insert_with(|| [(); 2].map(|()| StrokeId(next_revision())));
    ui.add_enabled_ui(label != Label::NONE, |ui| {
        ui.horizontal(|ui| {
            if ui.color_edit_button_srgb(&mut rgb).on_hover_text("Change the colour").changed() {
                viewer.pending.push(Action::Continue(Command::Recolor(label, Color(rgb)), recoloring));
            }
            let mut text = state.typed.take().unwrap_or(name);
            let field = ui.add(TextEdit::singleline(&mut text).desired_width(f32::INFINITY)).on_hover_text("Rename");
            if field.changed() {
                viewer.pending.push(Action::Continue(Command::Rename(label, text.clone()), renaming));
            }
            state.typed = field.has_focus().then_some(text);
            state.strokes.take_if(|_| field.lost_focus());
        });
    });
    ui.horizontal(|ui| {
        button(viewer, ui, "Add", Action::AddLabel, "Add a label");
        match any_hidden {
            true => button(viewer, ui, "Show all", Action::Edit(Command::ShowAll), "Show every label"),
            false => button(viewer, ui, "Isolate", Action::Edit(Command::Isolate(label)), "Hide every other label"),
        }
        ui.add_enabled_ui(label != Label::NONE, |ui| {
            button(
                viewer,
                ui,
                "Remove",
                Action::Edit(Command::Remove(label)),
                "Erase this label's triangles and remove it",
            );
        });
    });
}

fn row(viewer: &mut Viewer, ui: &mut Ui, label: Label) {
    let editor = &viewer.document.editor;
    let (info, tally, is_current) =
        (editor.paint.palette().info(label), editor.paint.tally(label), editor.label == label);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    let eye = Rect::from_center_size(pos2(rect.max.x - 22.0, rect.center().y), vec2(22.0, ROW_HEIGHT));
    let (visuals, painter) = (ui.visuals(), ui.painter());
    if is_current || response.hovered() {
        painter.rect_filled(
            rect,
            4.0,
            if is_current { visuals.selection.bg_fill } else { visuals.widgets.inactive.bg_fill },
        );
    }
    let (ink, faint) = (
        if info.hidden { visuals.weak_text_color() } else { visuals.text_color() },
        visuals.text_color().gamma_multiply(0.7),
    );
    painter.rect_filled(
        Rect::from_center_size(pos2(rect.min.x + 14.0, rect.center().y), vec2(18.0, 18.0)),
        4.0,
        from_color(info.color),
    );
    let text = painter.with_clip_rect(rect.with_max_x(eye.min.x));
    let name: String = printable(&info.name).chars().take(60).collect();
    text.text(
        rect.min + vec2(30.0, 2.0),
        Align2::LEFT_TOP,
        format!("{label}  {name}"),
        FontId::proportional(13.0),
        ink,
    );
    let amount = format!(
        "{} triangle{}, area {}",
        count(tally.triangles),
        if tally.triangles == 1 { "" } else { "s" },
        readable(tally.area)
    );
    text.text(
        rect.min + vec2(30.0, 17.5),
        Align2::LEFT_TOP,
        if tally.triangles == 0 { "unused" } else { &amount },
        FontId::proportional(10.5),
        faint,
    );
    painter.add(egui::Shape::ellipse_stroke(eye.center(), vec2(6.5, 4.0), (1.0, faint)));
    match info.hidden {
        true => painter.line_segment([eye.center() + vec2(-6.0, 6.0), eye.center() + vec2(6.0, -6.0)], (1.5, ink)),
        false => painter.circle_filled(eye.center(), 2.0, faint),
    };

    act_on(
        viewer,
        response,
        Action::Edit(Command::UseLabel(label)),
        if label == Label::NONE { "Erase (or hold Shift)" } else { "Paint with this label (C takes the next)" },
    );
    let (toggle, tip) = if info.hidden { (Command::Show(label), "Show") } else { (Command::Hide(label), "Hide") };
    act_on(viewer, ui.interact(eye, ui.scope_id().with("eye"), Sense::CLICK), Action::Edit(toggle), tip);
}
