//! The status line.

use std::time::Duration;

use egui::{Align, Label, Layout, RichText, Ui};

use super::widgets::common::{count, with_unit};
use crate::app::{App, Switch, Tool, Workspace};
use crate::editor::Editor;
use crate::error::printable;
use crate::labels::{ElementId, TriangleId};
use crate::paint::{Hit, PointHit};
use crate::scene::grid;
use crate::space::numbers::{readable, readable_vector};

const SEPARATOR: &str = "   ·   ";
/// Shorter work is not worth a mention.
const NOTICEABLE: Duration = Duration::from_millis(300);

pub fn show(app: &App, workspace: &Workspace, is_simplified: bool, ui: &mut Ui) {
    let mut facts = about_model(workspace.editor(), app.is_on(Switch::Grid));
    if is_simplified {
        facts.push("simplified".into());
    }
    let percent = workspace.editor().part_finder().percent();
    if percent < 100 && (percent > 0 || app.tool() == Tool::Wand && !app.has_cloud()) {
        facts.push(format!("finding parts ({percent}%)"));
        ui.ctx().request_repaint_after(Duration::from_millis(200));
    }
    if let Some(time) = workspace.document().busy_for() {
        if time > NOTICEABLE {
            facts.push(format!("working ({} s)", time.as_secs()));
        }
        ui.ctx().request_repaint_after(Duration::from_millis(400));
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if workspace.hover().is_none() && workspace.hovered_point().is_none()
            || ui.available_width() > 1100.0
            || (1..100).contains(&percent)
        {
            ui.weak(facts.join(SEPARATOR));
        }
        let text = match workspace.hover() {
            Some(hit)
                if let Some(name) = workspace
                    .proposer()
                    .and_then(|proposer| proposer.proposal()?.name(hit.triangle)) =>
            {
                RichText::new(format!(
                    "proposed: {}{SEPARATOR}{}",
                    printable(name),
                    about_hit(workspace.editor(), hit)
                ))
            }
            Some(hit) if app.tool() == Tool::CadFace => RichText::new(about_cad_face(workspace.editor(), hit)),
            Some(hit) => RichText::new(about_hit(workspace.editor(), hit)),
            None if let Some(hit) = workspace.hovered_point() => RichText::new(about_point(workspace, hit)),
            None if app.lesson().is_some() => {
                RichText::new("PageDown goes on, F5 starts the step again, and Escape leaves.").weak()
            }
            None => RichText::new(format!("{}. H shows the keys.", app.wording_of(app.tool()).1)).weak(),
        };
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(text).truncate())
        });
    });
}

fn about_model(editor: &Editor, has_grid: bool) -> Vec<String> {
    let mesh = editor.mesh();
    let mut facts = Vec::new();
    for (amount, what) in [
        (mesh.triangle_count(), "triangles"),
        (mesh.line_count(), "lines"),
        (mesh.point_count(), "points"),
    ] {
        if amount > 0 {
            facts.push(format!("{} {what}", count(amount)));
        }
    }
    facts.push(
        if editor.view().lens.is_perspective() {
            "perspective"
        } else {
            "orthographic"
        }
        .into(),
    );
    if has_grid {
        facts.push(format!("grid {}", with_unit(mesh, grid::spacing(editor.view()))));
    }
    facts
}

fn about_cad_face(editor: &Editor, hit: &Hit) -> String {
    let face = match editor.cad_faces.get() {
        Some(faces) => faces.describe(hit.triangle, |length| {
            with_unit(editor.mesh(), format!("{length:.3e}").parse().unwrap_or(length))
        }),
        None => "finding the faces".into(),
    };
    [face, about_hit(editor, hit)].join(SEPARATOR)
}

fn about_hit(editor: &Editor, hit: &Hit) -> String {
    let mesh = editor.mesh();
    let [a, b, c] = hit.vertices;
    let mut facts = vec![format!("triangle {}", hit.triangle)];
    if mesh.face_count() != mesh.triangle_count() {
        facts.push(format!("face {}", hit.face));
    }
    facts.extend(about_field(editor, hit.triangle));
    facts.push(format!("vertices {a}, {b}, {c}"));
    facts.push(format!("at {}", readable_vector(hit.position)));
    if let Some(name) = mesh.object_of(hit.triangle) {
        facts.push(format!("object {name}"));
    }
    facts.extend(about_label(editor, hit.triangle, hit.label));
    if !hit.front {
        facts.push("seen from behind".into());
    }
    printable(&facts.join(SEPARATOR))
}

fn about_point(workspace: &Workspace, hit: &PointHit) -> String {
    let editor = workspace.editor();
    let point = TriangleId(hit.point);
    let proposed = workspace
        .proposer()
        .and_then(|proposer| proposer.proposal()?.name(point));
    let mut facts = Vec::from_iter(proposed.map(|name| format!("proposed: {name}")));
    facts.push(format!("point {point}"));
    facts.extend(about_field(editor, point));
    // Map coordinates have more digits than are usually shown.
    let [x, y, z] = hit.position.to_array();
    facts.push(format!("at {x:.3}, {y:.3}, {z:.3}"));
    facts.extend(about_label(editor, point, hit.label));
    printable(&facts.join(SEPARATOR))
}

fn about_field(editor: &Editor, element: ElementId) -> Option<String> {
    let field = editor.field(&editor.color_map.as_ref()?.field).ok()?;
    Some(format!("{} {}", field.name, readable(field.at(element))))
}

fn about_label(editor: &Editor, element: ElementId, label: crate::labels::Label) -> Vec<String> {
    let mut facts = Vec::new();
    if label != crate::labels::Label::NONE {
        let palette = editor.paint().palette();
        facts.push(format!("{} ({})", palette.info(label).name, palette.value(label)));
    }
    if let Some(comparison) = editor
        .comparison
        .as_ref()
        .filter(|comparison| comparison.differs_at(editor.paint(), element))
    {
        facts.push(format!(
            "{} has {}",
            comparison.name,
            comparison.name_at(editor.paint(), element)
        ));
    }
    facts
}
