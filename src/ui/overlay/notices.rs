//! The messages and the progress bar over the scene.

use std::time::Duration;

use egui::{Align2, Area, Context, Frame, Order, ProgressBar, Rect, Ui, vec2};

use crate::app::{Action, App, Notice, Offer, Severity, ShaderTrouble};
use crate::error::printable;
use crate::ui::widgets::common::button;

const PROGRESS_TICK: Duration = Duration::from_millis(100);

pub fn show(app: &App, context: &Context, scene: Rect, actions: &mut Vec<Action>) {
    let trouble = app.shader_file().and_then(|file| file.trouble());
    if app.notices().is_empty()
        && trouble.is_none()
        && app.has_tools()
        && app.loading().is_none()
        && app.running_job().is_none()
    {
        return;
    }
    let area = Area::new(egui::Id::unique("notices"))
        .order(Order::Middle)
        .pivot(Align2::LEFT_BOTTOM)
        .fixed_pos(scene.left_bottom() + vec2(10.0, -10.0));
    area.show(context, |ui| {
        ui.set_max_width((scene.width() - 40.0).clamp(100.0, 520.0));
        if !app.has_tools() {
            let text = "The tools are off: a vertex function moves the mesh, so a ray no longer finds what you see.";
            Frame::popup(ui.style()).show(ui, |ui| ui.label(text));
        }
        if let Some(trouble) = trouble {
            Frame::popup(ui.style()).show(ui, |ui| shader_trouble(app, trouble, ui, actions));
        }
        for notice in app.notices() {
            Frame::popup(ui.style()).show(ui, |ui| message(notice, ui, actions));
        }
        if let Some(loading) = app.loading() {
            let name = loading.path().file_name().unwrap_or_default().to_string_lossy();
            progress(
                app,
                &format!("Opening {}", printable(&name)),
                loading.fraction(),
                ui,
                actions,
            );
        } else if let Some((done, all)) = app.running_job().map(|export| export.progress()) {
            progress(
                app,
                &format!("{done} of {all} models are done"),
                done as f64 / all as f64,
                ui,
                actions,
            );
        }
    });
}

fn message(notice: &Notice, ui: &mut Ui, actions: &mut Vec<Action>) {
    let color = match notice.severity {
        Severity::Error => ui.visuals().error_fg_color,
        Severity::Warning => ui.visuals().warn_fg_color,
        Severity::Note | Severity::Passing => ui.visuals().text_color(),
    };
    ui.colored_label(color, &notice.text);
    if notice.severity == Severity::Passing && notice.offer.is_none() {
        return;
    }
    ui.horizontal(|ui| {
        if let Some(offer) = &notice.offer
            && ui.button(offer.caption()).clicked()
        {
            actions.push(Action::AcceptOffer(notice.id));
        }
        if let Some(Offer::LoadClasses(path)) = &notice.offer
            && ui.button("Update the whole folder").clicked()
        {
            actions.extend([
                Action::DismissNotice(notice.id),
                Action::UpdateFolderClasses(path.clone()),
            ]);
        }
        if ui.button("OK").clicked() {
            actions.push(Action::DismissNotice(notice.id));
        }
    });
}

fn shader_trouble(app: &App, trouble: &ShaderTrouble, ui: &mut Ui, actions: &mut Vec<Action>) {
    match trouble {
        ShaderTrouble::Faulty(error) => {
            ui.colored_label(ui.visuals().error_fg_color, error);
            ui.weak(if app.shader().is_some() {
                "The last good shader stays until you save again."
            } else {
                "It is read again when you save it."
            });
        }
        ShaderTrouble::Suspended(text) => {
            ui.colored_label(ui.visuals().warn_fg_color, printable(text));
            actions.extend(button(
                app,
                ui,
                "Load it again",
                Action::ReloadShader,
                "F5 does that too",
            ));
        }
    }
}

fn progress(app: &App, text: &str, fraction: f64, ui: &mut Ui, actions: &mut Vec<Action>) {
    Frame::popup(ui.style()).show(ui, |ui| {
        ui.label(text);
        ui.horizontal(|ui| {
            ui.add(ProgressBar::new(fraction as f32).desired_width(240.0).show_percentage());
            actions.extend(button(app, ui, "Cancel", Action::Cancel, "Stop it"));
        });
    });
    ui.ctx().request_repaint_after(PROGRESS_TICK);
}
