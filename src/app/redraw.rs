//! One frame, in order: panels, the scene, the screen, and then what the panels asked for.

use std::time::{Duration, Instant};

use super::display::{Display, Presented};
use super::notices::Severity;
use super::stage::Request;
use super::tool::Tool;
use super::viewer::Viewer;
use super::{grid, ui};
use crate::Result;
use crate::mesh::Label;
use crate::scene::{Scene, Shading};
use crate::space::Viewport;

/// Paces the spin on displays that do not wait for the vertical blank.
const SHORTEST_FRAME: Duration = Duration::from_micros(8300);

/// Returns how it went, and when the next frame is due if nothing else happens.
pub fn redraw(viewer: &mut Viewer, display: &mut Display) -> Result<(Presented, Option<Instant>)> {
    let (started, Some(size)) = (Instant::now(), display.size()) else { return Ok((Presented::Skipped, None)) };
    viewer.advance_spin();
    let (input, context) = (display.egui.take_egui_input(&display.window), display.egui.egui_ctx().clone());
    context.set_theme(if viewer.settings.light_theme { egui::Theme::Light } else { egui::Theme::Dark });
    viewer.panels.is_simplified = display.stage.is_simplified();
    let mut room = Viewport::filling(size);
    let output = context.run_ui(input, |root| room = ui::show(viewer, root, size));
    let egui_delay = output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);

    if !viewer.is_blank() {
        update_preview(viewer);
        update_stage(viewer, display)?;
    }
    // The panels have no fill of their own: clearing to their colour is far cheaper than blending it.
    let [r, g, b, a] = context.global_style().visuals.window_fill.to_normalized_gamma_f32().map(f64::from);
    let presented = display.present(size, wgpu::Color { r, g, b, a }, (!viewer.is_blank()).then_some(room), output);
    if presented == Presented::Shown && !viewer.is_blank() {
        viewer.on_screen = Some(viewer.document.editor.view.frame());
        viewer.document.prepare_to_paint();
    }
    if let Err(error) = display.gpu.check()
        && !display.gpu.is_lost()
        && presented != Presented::SurfaceLost
    {
        viewer.notices.add(Severity::Error, error);
    }
    if log::log_enabled!(log::Level::Debug) {
        display.gpu.wait(None);
        let detail = match display.stage.next_work() {
            _ if viewer.is_blank() => "blank",
            _ if display.stage.is_simplified() => "simplified",
            Some(_) => "partial",
            None => "full",
        };
        log::debug!("frame: {:.2} ms, {detail}", started.elapsed().as_secs_f64() * 1e3);
    }

    let actions = std::mem::take(&mut viewer.pending);
    let is_stale = !actions.is_empty()
        || viewer.spinning.is_some()
        || viewer.panels.is_simplified != display.stage.is_simplified();
    actions.into_iter().for_each(|action| viewer.perform(action));
    let delay = if is_stale || presented == Presented::TryAgain { Some(Duration::ZERO) } else { egui_delay };
    let next = delay.and_then(|delay| started.checked_add(delay.max(SHORTEST_FRAME)));
    Ok((presented, next))
}

fn update_preview(viewer: &mut Viewer) {
    let is_wanted = viewer.tool == Tool::Fill && viewer.launch.show_ui && viewer.document.has_adjacency();
    let editor = &viewer.document.editor;
    let label = if viewer.pointer.shift { Label::NONE } else { editor.label };
    let seed = viewer.hover.filter(|hit| is_wanted && hit.label != label).map(|hit| hit.triangle);
    viewer.preview.update(
        editor,
        seed,
        viewer.settings.fill_degrees,
        editor.paint.palette().info(label).color,
        &viewer.waker,
    );
}

pub fn update_stage(viewer: &mut Viewer, display: &mut Display) -> Result<()> {
    let document = &mut viewer.document;
    let stand_in = display.stage.stand_in_size(document.editor.picker.mesh()).and_then(|size| document.stand_in(size));
    let marks_edge_faults = viewer.shows_edge_faults && viewer.launch.show_ui && document.has_adjacency();
    let mut style = crate::scene::Style { transparent: false, ..document.editor.style };
    if style.shading == Shading::Smooth && !document.has_smooth_normals() {
        style.shading = Shading::Flat;
    }
    let lines = || grid::lines(&document.editor.view, style.background.is_light());
    display.stage.update(&Request {
        scene: Scene { style, highlight: viewer.preview.highlight(), ..document.editor.scene() },
        grid: (viewer.settings.grid && viewer.launch.show_ui).then_some(&lines),
        marks_edge_faults,
        stand_in,
    })
}
