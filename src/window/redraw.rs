//! One frame, in order: panels, the scene, the screen, and then what the panels asked for.

use std::time::{Duration, Instant};

use winit::window::Window;

use super::display::{Display, Presented};
use super::frame_cache::{FrameCache, Request};
use crate::Result;
use crate::app::{Action, App, Switch};
use crate::space::{Size, Viewport};
use crate::ui::Interface;

pub struct Redrawn {
    pub presented: Presented,
    /// When the next frame is due if nothing else happens.
    pub next_frame: Option<Instant>,
}

pub fn redraw(app: &mut App, interface: &mut Interface, display: &mut Display) -> Result<Redrawn> {
    let started = Instant::now();
    let Some(size) = display.size() else {
        return Ok(Redrawn {
            presented: Presented::Skipped,
            next_frame: None,
        });
    };
    let context = display.egui.egui_ctx().clone();
    context.set_theme(if app.settings().light_theme {
        egui::Theme::Light
    } else {
        egui::Theme::Dark
    });
    let was_simplified = display.frame_cache.is_simplified();

    let mut actions = Vec::new();
    let input = display.egui.take_egui_input(&display.window);
    let (mut output, scene) = run_panels(app, interface, (&context, input), size, was_simplified, &mut actions);
    let egui_delay = output
        .viewport_output
        .get(&egui::ViewportId::ROOT)
        .map(|viewport| viewport.repaint_delay);

    // A busy GPU gets no more work until its picture has been shown.
    let busy_since = display.busy_since;
    if busy_since.is_none() {
        update_frame_cache(app, &mut display.frame_cache)?;
    }
    let layers = display.compositor.prepare(&context, &mut output, scene);
    let presented = display.present(size, &layers);
    display
        .egui
        .handle_platform_output(&display.window, output.platform_output);
    let mut has_new_notice = false;
    if presented == Presented::Shown {
        app.note_frame_shown();
        has_new_notice =
            app.save_wanted_capture(|| display.compositor.capture(size, &layers, display.frame_cache.picture()));
    }
    display.frame_cache.note_frame(started.elapsed());
    let has_given_up = deal_with_gpu_errors(app, display, presented);
    if presented != Presented::Busy {
        log_frame(app, display, busy_since.unwrap_or(started));
    }

    let is_stale = !actions.is_empty()
        || has_given_up
        || has_new_notice
        || app.is_animated()
        || was_simplified != display.frame_cache.is_simplified()
        || busy_since.is_some()
        || matches!(presented, Presented::TryAgain | Presented::Busy);
    for action in actions {
        app.perform(action);
    }
    let delay = if is_stale { Some(Duration::ZERO) } else { egui_delay };
    let next_frame = delay.and_then(|delay| started.checked_add(delay.max(shortest_frame(&display.window))));
    Ok(Redrawn { presented, next_frame })
}

/// Also returns the part of the window that is left for the scene, if there is one.
pub fn run_panels(
    app: &mut App,
    interface: &mut Interface,
    (context, input): (&egui::Context, egui::RawInput),
    size: Size,
    is_simplified: bool,
    actions: &mut Vec<Action>,
) -> (egui::FullOutput, Option<Viewport>) {
    let mut free = Viewport::filling(size);
    let output = context.run_ui(input, |root| {
        // The panels take their room first, so that the numbers in them are those of the frame being drawn.
        let layout = interface.lay_out(app, root, size, actions);
        free = layout.free;
        app.begin_frame(size, layout.free, layout.hovered);
        interface.show(app, root, &layout, is_simplified, actions);
    });
    (output, app.workspace().map(|_| free))
}

/// Returns whether full detail has been given up, because the GPU is full.
fn deal_with_gpu_errors(app: &mut App, display: &mut Display, presented: Presented) -> bool {
    let has_given_up = display.gpu.has_run_out_of_memory() && display.frame_cache.give_up_full_detail();
    let first_error = display.gpu.check().err();
    if has_given_up {
        app.report_full_gpu();
    } else if let Some(error) = first_error {
        // After a loss, errors are expected, and a new device follows anyway.
        let is_lost = display.gpu.is_lost() || presented == Presented::SurfaceLost;
        if !is_lost {
            app.report_gpu_error(&error);
        }
    }
    has_given_up
}

/// The vertical blank paces the spin. Where nothing waits for it, twice the display's rate is the limit.
fn shortest_frame(window: &Window) -> Duration {
    let millihertz = window
        .current_monitor()
        .and_then(|monitor| monitor.refresh_rate_millihertz());
    let refresh_time = Duration::from_secs(1000) / millihertz.unwrap_or(0).max(60_000);
    refresh_time / 2
}

pub fn update_frame_cache(app: &App, frame_cache: &mut FrameCache) -> Result<()> {
    let Some((workspace, mut scene)) = app.workspace().zip(app.scene()) else {
        return Ok(());
    };
    let derived = workspace.document().derived();
    // On a software adapter the effects would halve the frame rate.
    let is_moving = app.is_animated() || workspace.gestures().is_navigating();
    if is_moving && frame_cache.is_on_software() {
        scene.style = scene.style.without_effects();
    }
    let shows_ui = app.launch().show_ui;
    // The ground's lines could be taken for part of it.
    let has_drawing = app.lesson().is_some_and(|run| !run.drawing().is_empty());
    frame_cache.update(&Request {
        scene,
        grid_for: (shows_ui && app.is_on(Switch::Grid) && !has_drawing).then(|| workspace.editor().view()),
        marks_edge_faults: shows_ui && app.panels().edge_faults && !app.has_cloud() && derived.has_adjacency(),
        proxy: frame_cache
            .proxy_size(scene.mesh)
            .and_then(|triangles| derived.proxy(triangles)),
    })
}

fn log_frame(app: &App, display: &Display, started: Instant) {
    if !log::log_enabled!(log::Level::Debug) {
        return;
    }
    display.gpu.wait_briefly();
    let detail = if app.workspace().is_none() {
        "blank"
    } else if display.frame_cache.is_simplified() {
        "simplified"
    } else if display.frame_cache.next_work().is_some() {
        "partial"
    } else {
        "full"
    };
    log::debug!("frame: {:.2} ms, {detail}", started.elapsed().as_secs_f64() * 1e3);
}
