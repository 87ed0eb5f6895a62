//! Every number of the view, to be changed by hand. An edit that would leave no view does not take.

use egui::{Grid, Slider, SliderClamping, Ui};

use super::transform::TransformEditor;
use crate::app::{Action, Workspace};
use crate::editor::Command;
use crate::scene::Style;
use crate::space::{Camera, Lens, Move, View, ViewSetting};
use crate::ui::widgets::common::{field, heading, number, numbers, vector};

const EYE: &str = "Where the camera is in the world.";
const TARGET: &str = "The point that it looks at, which is in the middle of the picture.";

#[derive(Clone, Copy, Default, PartialEq)]
enum CameraForm {
    #[default]
    LookAt,
    Spherical,
    Angles,
}

#[derive(Clone, Copy, PartialEq)]
enum LensKind {
    Perspective,
    OffCenter,
    Orthographic,
}

#[derive(Default)]
pub struct Controls {
    camera_form: CameraForm,
    transform: TransformEditor,
}

impl Controls {
    pub fn show(&mut self, workspace: &Workspace, ui: &mut Ui, actions: &mut Vec<Action>) {
        let view = workspace.editor().view();
        if ui
            .button("Copy as command line")
            .on_hover_text("A command that opens this very view")
            .clicked()
        {
            ui.ctx().copy_text(command_line(workspace));
        }
        let mut settings = Vec::new();
        heading(ui, "Model transform, first step first");
        settings.extend(self.transform.show(view, ui));
        heading(ui, "Camera");
        settings.extend(camera(&mut self.camera_form, view.camera, ui).map(ViewSetting::Camera));
        heading(ui, "Projection");
        settings.extend(lens(view, ui, actions).map(ViewSetting::Lens));
        settings.extend(clip_distances(view, ui));
        for setting in settings {
            if view.with(setting.clone()).is_ok() {
                actions.push(Action::Edit(Command::SetView(setting)));
            }
        }
    }
}

fn command_line(workspace: &Workspace) -> String {
    let editor = workspace.editor();
    let subject = match workspace.document().path() {
        Some(path) => std::path::absolute(path)
            .unwrap_or_else(|_| path.to_owned())
            .to_string_lossy()
            .into_owned(),
        None => "--no-spin".into(),
    };
    let mut words = vec!["facepaint".into(), subject];
    words.extend(editor.view().to_arguments());
    words.extend(style_arguments(&editor.style()));
    words.into_iter().map(quoted).collect::<Vec<_>>().join(" ")
}

fn quoted(word: String) -> String {
    if word
        .chars()
        .all(|letter| letter.is_alphanumeric() || "-=,._/:".contains(letter))
    {
        word
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// The options for whatever differs from the default.
fn style_arguments(style: &Style) -> impl Iterator<Item = String> {
    fn changed<T: clap::ValueEnum + PartialEq>(name: &str, value: T, default: T) -> Option<String> {
        if value == default {
            return None;
        }
        let word = value.to_possible_value()?;
        Some(format!("--{name}={}", word.get_name()))
    }
    let plain = Style::default();
    let options = [
        changed("msaa", style.samples, plain.samples),
        changed("shading", style.shading, plain.shading),
        (style.background != plain.background).then(|| format!("--background={}", style.background)),
        style.edges.then(|| "--edges".into()),
        style.cavity.then(|| "--cavity".into()),
        style.outlines.then(|| "--outlines".into()),
        changed("overlay", style.overlay, plain.overlay),
        (style.paint_opacity != plain.paint_opacity).then(|| format!("--paint-opacity={}", style.paint_opacity)),
    ];
    options.into_iter().flatten()
}

/// Returns the camera if it was edited.
fn camera(form: &mut CameraForm, old: Camera, ui: &mut Ui) -> Option<Camera> {
    ui.horizontal(|ui| {
        ui.selectable_value(form, CameraForm::LookAt, "Look-at");
        ui.selectable_value(form, CameraForm::Spherical, "Spherical");
        ui.selectable_value(form, CameraForm::Angles, "Pitch, yaw, roll");
    });
    let speed = old.distance() / 300.0;
    let mut eye = old.eye();
    let mut target = old.target();
    let mut is_edited = false;
    let camera = Grid::new("camera").show(ui, |ui| match form {
        CameraForm::LookAt => {
            let mut up = old.up();
            is_edited |= field(ui, "eye", EYE, |ui| vector(ui, &mut eye, speed));
            is_edited |= field(ui, "target", TARGET, |ui| vector(ui, &mut target, speed));
            is_edited |= field(ui, "up", "A direction that appears upright on screen.", |ui| {
                vector(ui, &mut up, 0.01)
            });
            Camera::look_at(eye, target, up)
        }
        CameraForm::Spherical => {
            let [mut rho, mut angles @ ..] = old.to_spherical();
            is_edited |= field(ui, "target", TARGET, |ui| vector(ui, &mut target, speed));
            is_edited |= field(ui, "rho", "The distance from the target to the eye.", |ui| {
                number(ui, &mut rho, speed)
            });
            is_edited |= field(
                ui,
                "theta, phi",
                "Degrees round z from +x, and degrees down from +z.",
                |ui| numbers(ui, &mut angles, 0.5),
            );
            let [theta, phi] = angles;
            Camera::spherical(target, rho, theta, phi.clamp(0.0, 180.0))
        }
        CameraForm::Angles => {
            let mut angles = old.to_angles();
            is_edited |= field(ui, "eye", EYE, |ui| vector(ui, &mut eye, speed));
            is_edited |= field(
                ui,
                "pitch, yaw, roll",
                "Degrees about the camera's own x, y and z.",
                |ui| numbers(ui, &mut angles, 0.25),
            );
            let [pitch, yaw, roll] = angles;
            Camera::from_angles(eye, old.distance(), [pitch.clamp(-90.0, 90.0), yaw, roll])
        }
    });
    if is_edited { camera.inner.ok() } else { None }
}

/// Returns the lens if it was edited. Going to or from orthographic moves the camera too, which is an action.
fn lens(view: &View, ui: &mut Ui, actions: &mut Vec<Action>) -> Option<Lens> {
    let kind = match view.lens {
        Lens::Perspective { .. } => LensKind::Perspective,
        Lens::OffCenter { .. } => LensKind::OffCenter,
        Lens::Orthographic { .. } => LensKind::Orthographic,
    };
    let mut wanted = kind;
    ui.horizontal(|ui| {
        ui.selectable_value(&mut wanted, LensKind::Perspective, "Perspective");
        ui.selectable_value(&mut wanted, LensKind::OffCenter, "Off-centre");
        ui.selectable_value(&mut wanted, LensKind::Orthographic, "Orthographic");
    });
    let mut view = view.clone();
    if (wanted == LensKind::Orthographic) != (kind == LensKind::Orthographic) {
        view.navigate(Move::ToggleProjection);
        actions.push(Action::Edit(Command::Navigate(Move::ToggleProjection)));
    }
    let mut lens = match (wanted, view.lens) {
        (LensKind::Perspective, lens @ Lens::OffCenter { .. }) => Lens::Perspective {
            fov_y_degrees: 2.0 * (lens.height_at(1.0) / 2.0).atan().to_degrees(),
        },
        (LensKind::OffCenter, lens) => Lens::OffCenter {
            window: lens.window_at(1.0, view.viewport.aspect()),
        },
        (LensKind::Perspective | LensKind::Orthographic, lens) => lens,
    };
    Grid::new("lens").show(ui, |ui| lens_values(&mut lens, view.frame().volume.near, ui));
    (lens != view.lens).then_some(lens)
}

fn lens_values(lens: &mut Lens, near: f64, ui: &mut Ui) {
    match lens {
        Lens::Perspective { fov_y_degrees } => {
            let slider = Slider::new(fov_y_degrees, 1.0..=170.0)
                .clamping(SliderClamping::Edits)
                .suffix("°");
            field(
                ui,
                "field of view",
                "The angle from the bottom of the picture to its top.",
                |ui| ui.add(slider).changed(),
            );
        }
        Lens::Orthographic { height } => {
            let speed = *height / 300.0;
            field(
                ui,
                "box height",
                "How much of the world fits from the bottom of the picture to its top.",
                |ui| number(ui, height, speed),
            );
        }
        Lens::OffCenter { window } => {
            let mut on_near = window.map(|side| side * near);
            let (across, upward) = on_near.split_at_mut(2);
            let mut is_edited = field(
                ui,
                "left, right",
                "Where the sides of the view cross the near plane.",
                |ui| numbers(ui, across, near / 500.0),
            );
            is_edited |= field(
                ui,
                "bottom, top",
                "Where its bottom and top cross the near plane.",
                |ui| numbers(ui, upward, near / 500.0),
            );
            if is_edited {
                *window = on_near.map(|side| side / near);
            }
        }
    }
}

fn clip_distances(view: &View, ui: &mut Ui) -> Option<ViewSetting> {
    let volume = view.frame().volume;
    let row = |ui: &mut Ui, name: &str, given: Option<f64>, mut used: f64| {
        ui.label(name)
            .on_hover_text("Only what lies between the near and the far distance is drawn.");
        let is_edited = number(ui, &mut used, view.camera.distance() / 300.0);
        let mut is_fitted = given.is_none() && !is_edited;
        ui.checkbox(&mut is_fitted, "fit to the model");
        ui.end_row();
        if is_fitted {
            None
        } else if is_edited {
            Some(used)
        } else {
            given.or(Some(used))
        }
    };
    let rows = |ui: &mut Ui| {
        (
            row(ui, "near", view.near, volume.near),
            row(ui, "far", view.far, volume.far),
        )
    };
    let (near, far) = Grid::new("distances").show(ui, rows).inner;
    ((near, far) != (view.near, view.far)).then_some(ViewSetting::ClipDistances(near, far))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::labels::Color;
    use crate::scene::{Overlay, Samples, Shading};

    #[test]
    fn a_style_is_copied_in_the_command_lines_own_words() {
        assert_eq!(style_arguments(&Style::default()).count(), 0);
        let samples = Samples::One;
        let shading = Shading::Flat;
        let overlay = Overlay::BackFaces;
        let style = Style {
            samples,
            shading,
            overlay,
            edges: true,
            background: Color([1, 2, 3]),
            ..Style::default()
        };
        assert_eq!(
            style_arguments(&style).collect::<Vec<_>>(),
            [
                "--msaa=1",
                "--shading=flat",
                "--background=#010203",
                "--edges",
                "--overlay=back-faces"
            ]
        );
    }
}
