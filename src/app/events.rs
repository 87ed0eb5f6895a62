//! The winit event loop. It sleeps until input, a finished task or a deadline gives it something to do.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::{ElementState, KeyEvent, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::window::{Icon, Window, WindowAttributes, WindowId};

use super::action::Action;
use super::display::{Display, Presented};
use super::viewer::Viewer;
use super::{bindings, redraw, ui};
use crate::space::PixelPos;
use crate::{Error, Result};

const PIXELS_PER_NOTCH: f64 = 60.0;
/// A GPU that is waking up may refuse for a moment.
const RESTART_PAUSE: Duration = Duration::from_millis(500);
const MOST_RESTARTS_IN_A_ROW: u32 = 20;

pub struct App {
    viewer: Viewer,
    window: Option<Arc<Window>>,
    display: Option<Display>,
    modifiers: ModifiersState,
    title: String,
    next_frame: Option<Instant>,
    is_covered: bool,
    restarts_in_a_row: u32,
    failure: Option<Error>,
}

impl App {
    pub fn new(viewer: Viewer) -> Self {
        let (modifiers, title) = Default::default();
        Self {
            viewer,
            window: None,
            display: None,
            modifiers,
            title,
            next_frame: None,
            is_covered: false,
            restarts_in_a_row: 0,
            failure: None,
        }
    }

    pub fn outcome(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn fail(&mut self, event_loop: &ActiveEventLoop, error: Error) {
        self.failure.get_or_insert(error);
        event_loop.exit();
    }

    fn attributes(&self) -> WindowAttributes {
        let icon =
            image::load_from_memory(include_bytes!("../../assets/icon.png")).ok().map(image::DynamicImage::into_rgba8);
        let icon = icon.and_then(|icon| Icon::from_rgba(icon.to_vec(), icon.width(), icon.height()).ok());
        let attributes = Window::default_attributes().with_title(self.viewer.title()).with_window_icon(icon);
        // The name that ties the window to its desktop entry, on X11 and Wayland alike.
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "facepaint", "facepaint");
        match self.viewer.launch.view.size {
            Some(size) => attributes.with_inner_size(PhysicalSize::new(size.width, size.height)),
            None => attributes.with_inner_size(LogicalSize::<f64>::from(self.viewer.settings.window_size)),
        }
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let window = event_loop
            .create_window(self.attributes())
            .map_err(|error| Error::Failed(format!("the window cannot be opened: {error}")))?;
        self.viewer.pointer.pixels_per_point = window.scale_factor();
        self.display = Some(Display::new(event_loop, self.window.insert(Arc::new(window)).clone())?);
        self.request_frame();
        Ok(())
    }

    fn request_frame(&self) {
        self.window.iter().for_each(|window| window.request_redraw());
    }

    /// The paint lives on the CPU, so a new device only has to be shown it again.
    fn restart_display(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(window) = self.window.clone() else { return Ok(()) };
        log::info!("replacing the GPU device");
        (self.display, self.restarts_in_a_row) = (None, self.restarts_in_a_row + 1);
        let display = Display::new(event_loop, window);
        if self.restarts_in_a_row > MOST_RESTARTS_IN_A_ROW {
            display?;
            return Err(Error::Failed(
                "the GPU keeps failing; unsaved paint will come back when the model is next opened".into(),
            ));
        }
        self.display = display.ok();
        self.next_frame = Some(Instant::now() + RESTART_PAUSE * u32::from(self.restarts_in_a_row > 1));
        Ok(())
    }

    fn draw(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some(display) = &mut self.display else { return self.restart_display(event_loop) };
        if std::mem::take(&mut self.viewer.wants_new_device) {
            display.gpu.device.destroy();
            display.gpu.wait(None);
        }
        if display.gpu.is_lost() {
            return self.restart_display(event_loop);
        }
        // egui's renderer panics if the device dies in the middle of a frame.
        match std::panic::catch_unwind(AssertUnwindSafe(|| redraw::redraw(&mut self.viewer, display))) {
            Ok(outcome) => {
                let (presented, next_frame) = outcome?;
                self.next_frame = next_frame.filter(|_| presented != Presented::Skipped && !self.is_covered);
                match presented {
                    Presented::SurfaceLost => return self.restart_display(event_loop),
                    _ if display.gpu.is_lost() => return self.restart_display(event_loop),
                    Presented::Shown => self.restarts_in_a_row = 0,
                    _ => {}
                }
                Ok(())
            }
            Err(_) if display.gpu.is_lost() => self.restart_display(event_loop),
            Err(panic) => {
                self.viewer.wind_up();
                std::panic::resume_unwind(panic)
            }
        }
    }

    fn key(&mut self, event: &KeyEvent, context: &egui::Context) {
        let Some(action) = bindings::action_for(&event.logical_key, event.physical_key, self.modifiers) else { return };
        let is_for_files = matches!(action, Action::Save | Action::Quit | Action::Choose(_));
        let is_typing = (context.text_edit_focused() || egui::Popup::is_any_open(context)) && !is_for_files;
        let disturbs_stroke = self.viewer.pointer.is_painting() && action != Action::Cancel;
        if self.viewer.prompt.is_none()
            && !is_typing
            && !disturbs_stroke
            && (!event.repeat || bindings::repeats(&action))
        {
            self.viewer.perform(action);
        }
    }

    fn input(&mut self, event: WindowEvent, context: &egui::Context) {
        let viewer = &mut self.viewer;
        match event {
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() => {
                self.key(&event, context)
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                (self.modifiers, viewer.pointer.shift) = (modifiers.state(), modifiers.state().shift_key())
            }
            WindowEvent::CursorMoved { position, .. } => {
                // Whole numbers name a pixel, and what a pixel shows is at its centre.
                let centered = |value: f64| if value.fract() == 0.0 { value + 0.5 } else { value };
                viewer.move_pointer(PixelPos::new(centered(position.x), centered(position.y)));
            }
            WindowEvent::CursorLeft { .. } if !viewer.pointer.is_pressed() => viewer.pointer.position = None,
            WindowEvent::MouseInput { state: ElementState::Released, button, .. } => viewer.release(button),
            WindowEvent::Focused(false) => viewer.pointer.cancel(),
            WindowEvent::DroppedFile(path) if viewer.prompt.is_none() => viewer.open(path),
            _ if !ui::scene_has_pointer(viewer, context) => {}
            WindowEvent::MouseInput { button, .. } => viewer.press(button),
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, notches), .. } => {
                viewer.zoom(notches.into())
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(pixels), .. } => {
                viewer.zoom(pixels.y / PIXELS_PER_NOTCH)
            }
            WindowEvent::PinchGesture { delta, .. } => viewer.zoom(6.0 * delta),
            _ => {}
        }
    }

    /// Returns when it has more to do.
    fn tend(&mut self) -> Result<Option<Instant>> {
        let (mut is_stale, next_tending) = self.viewer.tend()?;
        let is_due = |when: Option<Instant>| when.is_some_and(|when| when <= Instant::now());
        let stage_work = |display: &Display| display.stage.next_work().filter(|_| display.size().is_some());
        if let Some(display) = self.display.as_mut().filter(|display| !self.is_covered && is_due(stage_work(display))) {
            // Behind a stand-in, full detail is drawn without showing each instalment.
            let is_unseen = display.stage.is_simplified()
                && self.viewer.on_screen == Some(self.viewer.document.editor.view.frame());
            if is_unseen && !is_stale && !display.gpu.is_lost() {
                redraw::update_stage(&mut self.viewer, display)?;
                is_stale = !display.stage.is_simplified();
            } else {
                is_stale = true;
            }
        }
        if is_stale || is_due(self.next_frame) {
            self.next_frame = None;
            self.request_frame();
        }
        let title = self.viewer.title();
        if let Some(window) = self.window.as_ref().filter(|_| title != self.title) {
            window.set_title(&title);
            self.title = title;
        }
        let next_work = self.display.as_ref().filter(|_| !self.is_covered && !is_stale).and_then(stage_work);
        Ok([next_tending, self.next_frame, next_work].into_iter().flatten().min())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            self.open_window(event_loop).unwrap_or_else(|error| self.fail(event_loop, error));
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        self.request_frame();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            _ if event_loop.exiting() => return,
            // egui answers this one with "repaint", which would keep an idle window busy for ever.
            WindowEvent::RedrawRequested => {
                return self.draw(event_loop).unwrap_or_else(|error| self.fail(event_loop, error));
            }
            WindowEvent::Destroyed => return event_loop.exit(),
            WindowEvent::CloseRequested => {
                self.viewer.stay();
                self.viewer.perform(Action::Quit);
            }
            WindowEvent::Occluded(is_covered) => self.is_covered = is_covered,
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => self.viewer.pointer.pixels_per_point = scale_factor,
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                let is_as_asked =
                    self.viewer.launch.view.size.is_some_and(|asked| (asked.width, asked.height) == size.into());
                if !is_as_asked {
                    self.viewer.settings.window_size =
                        size.to_logical::<f64>(self.viewer.pointer.pixels_per_point).into();
                }
            }
            _ => {}
        }
        if let Some(display) = &mut self.display {
            let _ = display.egui.on_window_event(&display.window, &event);
            let context = display.egui.egui_ctx().clone();
            self.input(event, &context);
        }
        self.request_frame();
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        match self.tend() {
            Err(error) => self.fail(event_loop, error),
            Ok(_) if self.viewer.is_finished => event_loop.exit(),
            Ok(next) => event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil)),
        }
    }

    /// On Wayland, the surface and the clipboard must go before the connection does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.viewer.wind_up();
        (self.display, self.window) = (None, None);
    }
}
