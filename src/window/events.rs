//! The winit event loop. It sleeps until input, a finished task or a deadline gives it something to do.

use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Icon, Window, WindowAttributes, WindowId};

use super::display::{Display, Presented};
use super::input::{Focus, Input};
use super::redraw::{self, Redrawn};
use super::termination::Termination;
use crate::app::{Action, App, PointerEvent, Workspace};
use crate::space::PixelPos;
use crate::ui::Interface;
use crate::{Error, Result};

/// A GPU that is waking up may refuse for a moment.
const RESTART_PAUSE: Duration = Duration::from_millis(500);
const MOST_RESTARTS_IN_A_ROW: u32 = 20;
/// A user's shader that takes longer for one frame may never end.
const LONGEST_SHADED_FRAME: Duration = Duration::from_secs(10);

pub struct EventHandler {
    app: App,
    interface: Interface,
    input: Input,
    termination: Termination,
    window: Option<Arc<Window>>,
    /// `None` while a lost device is being replaced.
    display: Option<Display>,
    title: String,
    next_frame: Option<Instant>,
    is_covered: bool,
    restarts_in_a_row: u32,
    failure: Option<Error>,
}

impl EventHandler {
    pub fn new(app: App, termination: Termination) -> Self {
        Self {
            app,
            interface: Interface::default(),
            input: Input::default(),
            termination,
            window: None,
            display: None,
            title: String::new(),
            next_frame: None,
            is_covered: false,
            restarts_in_a_row: 0,
            failure: None,
        }
    }

    pub fn outcome(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    /// After a panic. Closing the window would need the display, which may be gone.
    pub fn abandon_window(&mut self) {
        self.app.shut_down();
        std::mem::forget((self.display.take(), self.window.take()));
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        self.failure.get_or_insert(error);
        event_loop.exit();
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let window = event_loop
            .create_window(attributes(&self.app, event_loop))
            .map_err(|error| Error::Failed(format!("the window cannot be opened: {error}")))?;
        self.app.perform(Action::Pointer(PointerEvent::PixelsPerPointChanged(
            window.scale_factor(),
        )));
        self.interface.set_dialog_parent(&window);
        let window = Arc::new(window);
        self.window = Some(window.clone());
        self.display = Some(Display::new(event_loop, window)?);
        self.request_frame();
        Ok(())
    }

    fn request_frame(&self) {
        if let Some(window) = &self.window {
            window.request_redraw();
        }
    }

    /// The paint lives on the CPU, so a new device only has to be shown it again.
    fn restart_display(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(window) = self.window.clone() else {
            return Ok(());
        };
        log::info!("replacing the GPU device");
        if let Some(old) = self.display.take() {
            if old.gpu.is_lost() {
                self.app.note_device_lost();
            }
            old.close();
        }
        self.restarts_in_a_row += 1;
        let display = Display::new(event_loop, window);
        if self.restarts_in_a_row > MOST_RESTARTS_IN_A_ROW {
            // The reason why there is no new device says more.
            display?;
            return Err(Error::Failed(
                "the GPU keeps failing; unsaved paint will come back when the model is next opened".into(),
            ));
        }
        self.display = display.ok();
        let pause = if self.restarts_in_a_row > 1 {
            RESTART_PAUSE
        } else {
            Duration::ZERO
        };
        self.next_frame = Some(Instant::now() + pause);
        Ok(())
    }

    fn draw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(display) = &mut self.display else {
            return self.restart_display(event_loop);
        };
        if self.app.take_renderer_request() {
            display.gpu.device.destroy();
            display.gpu.wait_briefly();
            return self.restart_display(event_loop);
        }
        if self.app.shader().is_some()
            && display
                .busy_since
                .is_some_and(|since| since.elapsed() > LONGEST_SHADED_FRAME)
        {
            self.app
                .suspend_shader(&format!("a frame took over {} seconds", LONGEST_SHADED_FRAME.as_secs()));
            return self.restart_display(event_loop);
        }
        if display.gpu.is_lost() {
            return self.restart_display(event_loop);
        }
        let gpu = display.gpu.clone();
        let Some(redrawn) = gpu.unless_lost(|| redraw::redraw(&mut self.app, &mut self.interface, display)) else {
            return self.restart_display(event_loop);
        };
        let Redrawn { presented, next_frame } = redrawn?;
        // A window that cannot be seen waits for an event.
        let is_seen = presented != Presented::Skipped && !self.is_covered;
        self.next_frame = if is_seen { next_frame } else { None };
        if presented == Presented::SurfaceLost {
            return self.restart_display(event_loop);
        }
        if presented == Presented::Shown {
            self.restarts_in_a_row = 0;
        }
        Ok(())
    }

    fn take_input(&mut self, event: WindowEvent) {
        let mut focus = Focus {
            panels_have_keys: false,
            scene_has_pointer: false,
        };
        if let Some(display) = &mut self.display {
            // Its answer is always to repaint, which follows anyway.
            let _ = display.egui.on_window_event(&display.window, &event);
            let context = display.egui.egui_ctx();
            focus.panels_have_keys = context.text_edit_focused() || egui::Popup::is_any_open(context);
            let at = match &event {
                WindowEvent::Touch(touch) => Some(PixelPos::new(touch.location.x, touch.location.y)),
                _ => self.app.pointer().position,
            };
            focus.scene_has_pointer = at.is_some_and(|at| self.interface.is_on_scene(&self.app, context, at));
        }
        for action in self.input.actions_for(event, &self.app, &focus) {
            self.app.perform(action);
        }
    }

    /// When the frame cache has more to draw, if the window can be seen.
    fn next_drawing(&self) -> Option<Instant> {
        let display = self.display.as_ref()?;
        if self.is_covered || display.size().is_none() {
            return None;
        }
        display.frame_cache.next_work()
    }

    /// Behind a proxy, full detail is drawn without showing each submission. Returns whether a frame is needed.
    fn draw_unseen(&mut self) -> Result<bool> {
        let Some(display) = &mut self.display else {
            return Ok(false);
        };
        let is_unseen =
            display.frame_cache.is_simplified() && self.app.workspace().is_some_and(Workspace::is_view_on_screen);
        if !is_unseen || display.gpu.is_lost() {
            return Ok(true);
        }
        if !display.gpu.wait_briefly() {
            return Ok(false);
        }
        let Some(updated) = display
            .gpu
            .unless_lost(|| redraw::update_frame_cache(&self.app, &mut display.frame_cache))
        else {
            return Ok(true);
        };
        updated?;
        Ok(!display.frame_cache.is_simplified())
    }

    /// Returns when it has more to do.
    fn poll(&mut self) -> Result<Option<Instant>> {
        let is_due = |when: Option<Instant>| when.is_some_and(|when| when <= Instant::now());
        let polled = self.app.poll()?;
        let mut is_stale = polled.has_changed;
        if !is_stale && is_due(self.next_drawing()) {
            is_stale = self.draw_unseen()?;
        }
        if is_stale || is_due(self.next_frame) {
            self.next_frame = None;
            self.request_frame();
        }
        let title = self.app.title();
        if title != self.title
            && let Some(window) = self.window.as_ref()
        {
            window.set_title(&title);
            self.title = title;
        }
        let next_drawing = if !is_stale { self.next_drawing() } else { None };
        Ok([polled.next_poll, self.next_frame, next_drawing]
            .into_iter()
            .flatten()
            .min())
    }
}

fn attributes(app: &App, event_loop: &ActiveEventLoop) -> WindowAttributes {
    let attributes = Window::default_attributes()
        .with_title(app.title())
        .with_window_icon(icon());
    // The name that ties the window to its desktop entry, on X11 and Wayland alike.
    #[cfg(target_os = "linux")]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "facepaint", "facepaint");
    match app.launch().view.size {
        Some(size) => attributes.with_inner_size(PhysicalSize::new(size.width, size.height)),
        None => attributes.with_inner_size(fitted_to_screen(app.settings().window_size.into(), event_loop)),
    }
}

fn fitted_to_screen(wanted: LogicalSize<f64>, event_loop: &ActiveEventLoop) -> LogicalSize<f64> {
    /// The rest is for the title bar and the desktop's own bars.
    const SHARE_OF_SCREEN: f64 = 0.9;
    let monitor = event_loop
        .primary_monitor()
        .or_else(|| event_loop.available_monitors().next());
    let Some(monitor) = monitor.filter(|monitor| monitor.size().width > 0 && monitor.size().height > 0) else {
        return wanted;
    };
    let screen = monitor.size().to_logical::<f64>(monitor.scale_factor());
    let fit = |side: f64, available: f64| {
        if side < available {
            side
        } else {
            (SHARE_OF_SCREEN * available).floor()
        }
    };
    LogicalSize::new(fit(wanted.width, screen.width), fit(wanted.height, screen.height))
}

fn icon() -> Option<Icon> {
    let image = image::load_from_memory(include_bytes!("../../assets/icon.png"))
        .ok()?
        .into_rgba8();
    Icon::from_rgba(image.to_vec(), image.width(), image.height()).ok()
}

impl ApplicationHandler for EventHandler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none()
            && let Err(error) = self.open_window(event_loop)
        {
            self.fail(event_loop, error);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.request_frame();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if event_loop.exiting() {
            return;
        }
        match event {
            // egui answers this one with "repaint", which would keep an idle window busy for ever.
            WindowEvent::RedrawRequested => {
                if let Err(error) = self.draw(event_loop) {
                    self.fail(event_loop, error);
                }
            }
            WindowEvent::Destroyed => event_loop.exit(),
            // The default menu, which is turned off, would do this.
            #[cfg(target_os = "macos")]
            WindowEvent::KeyboardInput { event, .. } if self.input.is_command(&event, "h") => {
                winit::platform::macos::ActiveEventLoopExtMacOS::hide_application(event_loop);
            }
            other => {
                if let WindowEvent::Occluded(is_covered) = other {
                    self.is_covered = is_covered;
                }
                self.take_input(other);
                self.request_frame();
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match self.poll() {
            Err(error) => self.fail(event_loop, error),
            Ok(_) if self.app.is_finished() || self.termination.is_requested() => event_loop.exit(),
            Ok(next) => event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil)),
        }
    }

    /// On Wayland, the surface and the clipboard must go before the connection does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.app.shut_down();
        if let Some(display) = self.display.take() {
            display.close();
        }
        self.window = None;
    }
}
