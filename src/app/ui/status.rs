//! The status line, and the messages and progress bar over the scene.

use std::time::Duration;

use egui::{Align, Align2, Area, Context, Frame, Label, Layout, Order, ProgressBar, Rect, RichText, Ui, vec2};

use super::widgets::{button, count};
use crate::app::action::Action;
use crate::app::grid;
use crate::app::notices::Severity;
use crate::app::viewer::Viewer;
use crate::error::printable;
use crate::paint::Hit;
use crate::space::numbers::{readable, readable_vector};

const PROGRESS_TICK: Duration = Duration::from_millis(100);

pub fn with_unit(viewer: &Viewer, length: f64) -> String {
    let unit = viewer.document.editor.mesh().unit().map(|unit| match unit {
        "micron" => " µm",
        "millimeter" => " mm",
        "centimeter" => " cm",
        "inch" => " in",
        "foot" => " ft",
        _ => " m",
    });
    readable(length) + unit.unwrap_or_default()
}

fn describe(viewer: &Viewer, hit: &Hit) -> String {
    let (editor, [a, b, c]) = (&viewer.document.editor, hit.vertices);
    let mut facts = vec![format!("triangle {}", hit.triangle)];
    facts.extend((editor.mesh().face_count() != editor.mesh().triangle_count()).then(|| format!("face {}", hit.face)));
    facts.extend([format!("vertices {a}, {b}, {c}"), format!("at {}", readable_vector(hit.position))]);
    facts.extend(editor.mesh().object_of(hit.triangle).map(|name| format!("object {name}")));
    facts
        .extend((hit.label.0 != 0).then(|| format!("{} ({})", editor.paint.palette().info(hit.label).name, hit.label)));
    facts.extend((!hit.front).then(|| "seen from behind".into()));
    printable(&facts.join("   ·   "))
}

pub fn show_line(viewer: &Viewer, ui: &mut Ui) {
    if viewer.is_blank() {
        return;
    }
    let (editor, mesh) = (&viewer.document.editor, viewer.document.editor.mesh());
    let amounts = [(mesh.triangle_count(), "triangles"), (mesh.line_count(), "lines"), (mesh.point_count(), "points")];
    let mut facts: Vec<_> = amounts
        .iter()
        .filter(|(amount, _)| *amount > 0)
        .map(|(amount, what)| format!("{} {what}", count(*amount)))
        .collect();
    facts.push(if editor.view.lens.is_perspective() { "perspective" } else { "orthographic" }.into());
    facts.extend(viewer.settings.grid.then(|| format!("grid {}", with_unit(viewer, grid::spacing(&editor.view)))));
    facts.extend(viewer.panels.is_simplified.then(|| "simplified".into()));
    if let Some(time) = viewer.document.busy_for() {
        facts.extend((time > 3 * PROGRESS_TICK).then(|| format!("working ({} s)", time.as_secs())));
        ui.ctx().request_repaint_after(4 * PROGRESS_TICK);
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if viewer.hover.is_none() || ui.available_width() > 1100.0 {
            ui.weak(facts.join("   ·   "));
        }
        let hint = || RichText::new(format!("{}. H shows the keys.", viewer.tool.hint())).weak();
        let text = viewer.hover.as_ref().map_or_else(hint, |hit| describe(viewer, hit).into());
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(Label::new(text).truncate()));
    });
}

pub fn show_notices(viewer: &mut Viewer, context: &Context, scene: Rect) {
    viewer.notices.expire().into_iter().for_each(|left| context.request_repaint_after(left));
    if viewer.notices.shown.is_empty() && viewer.loading.is_none() {
        return;
    }
    let area = Area::new(egui::Id::unique("notices"))
        .order(Order::Middle)
        .pivot(Align2::LEFT_BOTTOM)
        .fixed_pos(scene.left_bottom() + vec2(10.0, -10.0));
    area.show(context, |ui| {
        ui.set_max_width((scene.width() - 40.0).clamp(100.0, 520.0));
        for notice in std::mem::take(&mut viewer.notices.shown) {
            let is_kept = Frame::popup(ui.style()).show(ui, |ui| {
                let color = match notice.severity {
                    Severity::Error => ui.visuals().error_fg_color,
                    Severity::Warning => ui.visuals().warn_fg_color,
                    _ => ui.visuals().text_color(),
                };
                ui.colored_label(color, &notice.text);
                let buttons = |ui: &mut Ui| {
                    let accepted = notice.offer.iter().find(|(text, _)| ui.button(*text).clicked());
                    viewer.pending.extend(accepted.map(|(_, action)| action.clone()));
                    !ui.button("OK").clicked() && accepted.is_none()
                };
                notice.severity == Severity::Passing || ui.horizontal(buttons).inner
            });
            viewer.notices.shown.extend(is_kept.inner.then_some(notice));
        }
        if let Some(loading) = &viewer.loading {
            let (name, fraction) = (
                loading.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                loading.progress.fraction(),
            );
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.label(format!("Opening {}", printable(&name)));
                ui.horizontal(|ui| {
                    ui.add(ProgressBar::new(fraction as f32).desired_width(240.0).show_percentage());
                    button(viewer, ui, "Cancel", Action::Cancel, "Stop loading");
                });
            });
            context.request_repaint_after(PROGRESS_TICK);
        }
    });
}
