//! Every number of the view, to be changed by hand.

use egui::{Align2, FontId, Grid, Sense, Shape, Slider, Ui, pos2, vec2};

use super::inspect::convention_switch;
use super::theme::ACCENT;
use super::transform;
use super::widgets::{heading, number, numbers, vector};
use crate::app::viewer::Viewer;
use crate::scene::Style;
use crate::space::numbers::readable;
use crate::space::{Camera, Convention, Lens, Move, View};
use crate::trace::Explanation;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum CameraForm {
    #[default]
    LookAt,
    Spherical,
    Angles,
}

pub fn show(viewer: &mut Viewer, ui: &mut Ui, explanation: Option<&Explanation>) {
    if ui.button("Copy as command line").on_hover_text("A command that opens this very view").clicked() {
        ui.ctx().copy_text(command_line(viewer));
    }
    heading(ui, "Model transform, first step first");
    transform::show(&mut viewer.panels.transform, &mut viewer.document.editor.view, ui);
    heading(ui, "Camera");
    camera(&mut viewer.panels.camera_form, &mut viewer.document.editor.view, ui);
    heading(ui, "Projection");
    lens(viewer.view_mut(), ui);
    clip_distances(viewer.view_mut(), ui);
    heading(ui, "NDC depth against distance");
    ui.horizontal(|ui| convention_switch(viewer, ui));
    let distance = explanation.and_then(|explanation| Some(-explanation.point.as_ref()?.camera.z));
    depth_plot(&viewer.document.editor.view, viewer.panels.convention, distance, ui);
}

fn command_line(viewer: &Viewer) -> String {
    let editor = &viewer.document.editor;
    let model = viewer.document.path.as_ref().map(|path| std::path::absolute(path).unwrap_or_else(|_| path.clone()));
    let subject = model.map_or("--no-spin".into(), |path| path.to_string_lossy().into_owned());
    let quote = |word: String| match word.chars().all(|letter| letter.is_alphanumeric() || "-=,._/:".contains(letter)) {
        true => word,
        false if cfg!(windows) => format!("\"{word}\""),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    };
    let words = ["facepaint".into(), subject]
        .into_iter()
        .chain(editor.view.to_arguments())
        .chain(style_arguments(&editor.style));
    words.map(quote).collect::<Vec<_>>().join(" ")
}

/// The options for whatever differs from the default.
fn style_arguments(style: &Style) -> impl Iterator<Item = String> {
    fn changed<T: clap::ValueEnum + PartialEq>(name: &str, value: T, default: T) -> Option<String> {
        let word = value.to_possible_value().filter(|_| value != default)?;
        Some(format!("--{name}={}", word.get_name()))
    }
    let plain = Style::default();
    let options = [
        changed("msaa", style.samples, plain.samples),
        changed("shading", style.shading, plain.shading),
        (style.background != plain.background).then(|| format!("--background={}", style.background)),
        style.edges.then(|| "--edges".into()),
        changed("overlay", style.overlay, plain.overlay),
    ];
    options.into_iter().flatten()
}

/// One labelled line of a grid. Returns whether it was edited.
fn field(ui: &mut Ui, name: &str, edit: impl FnOnce(&mut Ui) -> bool) -> bool {
    ui.label(name);
    let is_edited = edit(ui);
    ui.end_row();
    is_edited
}

/// An edit that would leave no view, such as the eye on the target, does not take.
fn camera(form: &mut CameraForm, view: &mut View, ui: &mut Ui) {
    ui.horizontal(|ui| {
        for (value, name) in [
            (CameraForm::LookAt, "Look-at"),
            (CameraForm::Spherical, "Spherical"),
            (CameraForm::Angles, "Pitch, yaw, roll"),
        ] {
            ui.selectable_value(form, value, name);
        }
    });
    let (old, speed) = (view.camera, view.camera.distance() / 300.0);
    let (mut eye, mut target, mut up) = (old.eye(), old.target(), old.up());
    let (mut spherical, mut angles) = (old.to_spherical(), old.to_angles());
    let edited = Grid::new("camera").show(ui, |ui| match form {
        CameraForm::LookAt => (field(ui, "eye", |ui| vector(ui, &mut eye, speed))
            | field(ui, "target", |ui| vector(ui, &mut target, speed))
            | field(ui, "up", |ui| vector(ui, &mut up, 0.01)))
        .then(|| Camera::look_at(eye, target, up)),
        CameraForm::Spherical => (field(ui, "target", |ui| vector(ui, &mut target, speed))
            | field(ui, "rho", |ui| number(ui, &mut spherical[0], speed))
            | field(ui, "theta, phi", |ui| numbers(ui, &mut spherical[1..], 0.5)))
        .then(|| Camera::spherical(target, spherical[0], spherical[1], spherical[2].clamp(0.0, 180.0))),
        CameraForm::Angles => (field(ui, "eye", |ui| vector(ui, &mut eye, speed))
            | field(ui, "degrees", |ui| numbers(ui, &mut angles, 0.25)))
        .then(|| Camera::from_angles(eye, old.distance(), [angles[0].clamp(-90.0, 90.0), angles[1], angles[2]])),
    });
    view.camera = edited.inner.and_then(Result::ok).unwrap_or(old);
}

fn lens(view: &mut View, ui: &mut Ui) {
    let kind = match view.lens {
        Lens::Perspective { .. } => 0,
        Lens::OffCenter { .. } => 1,
        Lens::Orthographic { .. } => 2,
    };
    let mut wanted = kind;
    ui.horizontal(|ui| {
        (0..)
            .zip(["Perspective", "Off-centre", "Orthographic"])
            .for_each(|(kind, name)| _ = ui.selectable_value(&mut wanted, kind, name))
    });
    if (wanted == 2) != (kind == 2) {
        view.navigate(Move::ToggleProjection);
    }
    let near = view.frame().volume.near;
    let mut lens = match (wanted, view.lens) {
        (0, lens @ Lens::OffCenter { .. }) => {
            Lens::Perspective { fov_y_degrees: 2.0 * (lens.height_at(1.0) / 2.0).atan().to_degrees() }
        }
        (1, lens) => Lens::OffCenter { window: lens.window_at(1.0, view.viewport.aspect()) },
        (_, lens) => lens,
    };
    Grid::new("lens").show(ui, |ui| match &mut lens {
        Lens::Perspective { fov_y_degrees } => {
            let slider = Slider::new(fov_y_degrees, 1.0..=170.0).clamping(egui::SliderClamping::Edits).suffix("°");
            field(ui, "field of view", |ui| ui.add(slider).changed());
        }
        Lens::Orthographic { height } => {
            let speed = *height / 300.0;
            field(ui, "box height", |ui| number(ui, height, speed));
        }
        Lens::OffCenter { window } => {
            let mut on_near = window.map(|side| side * near);
            let (across, upward) = on_near.split_at_mut(2);
            if field(ui, "left, right", |ui| numbers(ui, across, near / 500.0))
                | field(ui, "bottom, top", |ui| numbers(ui, upward, near / 500.0))
            {
                *window = on_near.map(|side| side / near);
            }
        }
    });
    view.lens = lens.checked().unwrap_or(view.lens);
}

fn clip_distances(view: &mut View, ui: &mut Ui) {
    let (volume, mut edited) = (view.frame().volume, view.clone());
    Grid::new("distances").show(ui, |ui| {
        for (name, given, mut used) in [("near", &mut edited.near, volume.near), ("far", &mut edited.far, volume.far)] {
            ui.label(name);
            let mut is_fitted = given.is_none();
            is_fitted &= !number(ui, &mut used, view.camera.distance() / 300.0);
            ui.checkbox(&mut is_fitted, "fit to the model");
            *given = (!is_fitted).then_some(used);
            ui.end_row();
        }
    });
    if edited.check_clip_distances().is_ok() {
        *view = edited;
    }
}

fn depth_plot(view: &View, convention: Convention, point_distance: Option<f64>, ui: &mut Ui) {
    let (volume, ink) = (view.frame().volume, ui.visuals().weak_text_color());
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width() - 12.0, 130.0), Sense::hover());
    let plot = egui::Rect::from_min_max(response.rect.min + vec2(22.0, 6.0), response.rect.max - vec2(6.0, 18.0));
    let lowest = if convention == Convention::OpenGl { -1.0 } else { 0.0 };
    let place = |distance: f64| {
        let (across, depth) =
            ((distance - volume.near) / (volume.far - volume.near), volume.ndc_depth(distance, convention)?);
        Some((plot.lerp_inside(vec2(across as f32, ((1.0 - depth) / (1.0 - lowest)) as f32)), depth))
    };
    painter.rect_filled(plot, 2.0, ui.visuals().extreme_bg_color);
    // Steps crowd towards the near plane, where the curve is steep.
    let curve =
        (0..=96).filter_map(|step| place(volume.near + (volume.far - volume.near) * (f64::from(step) / 96.0).powi(3)));
    painter.add(Shape::line(curve.map(|(at, _)| at).collect(), (1.5, ui.visuals().text_color())));
    let caption =
        |at, anchor, text: String, color| _ = painter.text(at, anchor, text, FontId::proportional(11.0), color);
    caption(plot.left_top() - vec2(4.0, 0.0), Align2::RIGHT_TOP, "1".into(), ink);
    caption(plot.left_bottom() - vec2(4.0, 0.0), Align2::RIGHT_BOTTOM, readable(lowest), ink);
    caption(plot.left_bottom() + vec2(0.0, 3.0), Align2::LEFT_TOP, format!("near {}", readable(volume.near)), ink);
    caption(plot.right_bottom() + vec2(0.0, 3.0), Align2::RIGHT_TOP, format!("far {}", readable(volume.far)), ink);
    let inside = point_distance.filter(|distance| (volume.near..=volume.far).contains(distance));
    if let Some((distance, (at, depth))) = inside.zip(inside.and_then(place)) {
        painter.line_segment([pos2(at.x, plot.max.y), at], (1.0, ACCENT));
        painter.circle_filled(at, 3.5, ACCENT);
        caption(
            plot.right_bottom() - vec2(4.0, 4.0),
            Align2::RIGHT_BOTTOM,
            format!("the point: {} at {}", readable(depth), readable(distance)),
            ui.visuals().text_color(),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::Color;
    use crate::scene::{Overlay, Samples, Shading};

    #[test]
    fn a_style_is_copied_in_the_command_lines_own_words() {
        assert_eq!(style_arguments(&Style::default()).count(), 0);
        let (samples, shading, overlay) = (Samples::One, Shading::Flat, Overlay::BackFaces);
        let style = Style { samples, shading, overlay, edges: true, background: Color([1, 2, 3]), transparent: false };
        assert_eq!(
            style_arguments(&style).collect::<Vec<_>>(),
            ["--msaa=1", "--shading=flat", "--background=#010203", "--edges", "--overlay=back-faces"]
        );
    }
}
