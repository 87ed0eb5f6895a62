//! Everything that the window knows, apart from what lives on the GPU.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Launch;
use super::action::Action;
use super::document::Document;
use super::notices::{Notices, Severity};
use super::opening::{Loading, Purpose};
use super::pointer::Pointer;
use super::preview::Preview;
use super::probes::Probes;
use super::saving::{Departure, Prompt};
use super::settings::Settings;
use super::task::Waker;
use super::tool::Tool;
use super::ui::Panels;
use super::watch::Watch;
use crate::editor::{Command, Context, Editor};
use crate::paint::{Hit, Paint};
use crate::space::{Frame, Move, Size, View, ViewOptions, Viewport};
use crate::{Result, formats};

const SPIN_DEGREES_PER_SECOND: f64 = 36.0;
/// A model that loads within this time is there in the first frame, and one that fails opens no window.
const FIRST_LOAD_PATIENCE: Duration = Duration::from_millis(200);

pub struct Viewer {
    pub launch: Launch,
    pub waker: Waker,
    pub settings: Settings,
    settings_at_start: Settings,
    pub document: Document,
    pub loading: Option<Loading>,
    pub watch: Option<Watch>,
    pub last_stepped_to: Option<PathBuf>,
    pub before_recovery: Option<Arc<Paint>>,
    pub departure: Option<Departure>,
    pub prompt: Option<Prompt>,
    pub notices: Notices,
    pub panels: Panels,
    pub pointer: Pointer,
    pub tool: Tool,
    pub probes: Probes,
    pub preview: Preview,
    pub hover: Option<Hit>,
    /// What the panels asked for while they were drawn.
    pub pending: Vec<Action>,
    /// The frame that the user is looking at.
    pub on_screen: Option<Frame>,
    /// While the model spins: when its angle was last advanced.
    pub spinning: Option<Instant>,
    /// The camera is a default one, still to be fitted to the room that the panels leave.
    pub is_unframed: bool,
    pub shows_edge_faults: bool,
    pub screenshots_taken: u32,
    pub wants_new_device: bool,
    pub is_finished: bool,
}

impl Viewer {
    pub fn new(launch: Launch, waker: Waker) -> Result<Self> {
        let mut settings = Settings::load();
        // A bare window is what scripts compare with `render`, so remembered looks stay out of it.
        let style = (launch.style_over)(if launch.show_ui { settings.style() } else { Default::default() });
        settings.take_style(&style);
        let sized = ViewOptions { size: launch.view.size, viewport: launch.view.viewport, ..Default::default() };
        let mut editor = Editor {
            style,
            ..Editor::new(formats::cube(), if launch.model.is_some() { &sized } else { &launch.view })?
        };
        editor.view.tilt_spin_axis();
        let mut viewer = Self {
            document: Document::new(editor, None, &waker),
            notices: Notices::new(launch.tell),
            spinning: launch.spin.then(Instant::now),
            is_unframed: launch.view.leaves_camera_open(),
            settings_at_start: settings.clone(),
            settings,
            launch,
            waker,
            tool: Tool::Triangle,
            panels: Panels::default(),
            pointer: Pointer::default(),
            probes: Probes::default(),
            preview: Preview::default(),
            pending: Vec::new(),
            loading: None,
            watch: None,
            last_stepped_to: None,
            before_recovery: None,
            departure: None,
            prompt: None,
            hover: None,
            on_screen: None,
            shows_edge_faults: false,
            screenshots_taken: 0,
            wants_new_device: false,
            is_finished: false,
        };
        if let Some(path) = viewer.launch.model.clone() {
            viewer.load(path, Purpose::First);
            viewer.poll_loading(FIRST_LOAD_PATIENCE)?;
        } else {
            viewer.read_paint(viewer.launch.paint.clone().as_deref());
            viewer.recover();
        }
        Ok(viewer)
    }

    pub fn view_mut(&mut self) -> &mut View {
        &mut self.document.editor.view
    }

    pub fn submit(&mut self, command: Command) {
        let context = self.context_for_files();
        self.document.submit(command, context);
    }

    /// A saved picture leaves out the margin that the panels cover.
    pub fn context_for_files(&self) -> Context {
        let context = self.document.editor.context();
        Context { frame: context.frame.cropped(), ..context }
    }

    /// Drops whatever refers to the model that was open before.
    pub fn forget_model(&mut self) {
        (self.probes, self.preview) = Default::default();
        (self.hover, self.on_screen, self.spinning, self.before_recovery) = (None, None, None, None);
        self.pointer.cancel();
    }

    /// `free` is the part of the window that the panels leave.
    pub fn lay_out(&mut self, size: Size, free: Viewport) {
        let viewport = self.launch.view.viewport.unwrap_or(free).within(size);
        let is_unframed = std::mem::take(&mut self.is_unframed);
        let view = self.view_mut();
        let has_changed_shape = view.viewport.aspect().min(1.0) != viewport.aspect().min(1.0);
        (view.size, view.viewport) = (size, viewport);
        if is_unframed && has_changed_shape {
            view.navigate(Move::FrameAll);
        }
    }

    /// By elapsed time, so that the speed is the same at any frame rate. A stroke holds the model still.
    pub fn advance_spin(&mut self) {
        let Some(last) = self.spinning else { return };
        let seconds = if self.pointer.is_painting() { 0.0 } else { last.elapsed().as_secs_f64() };
        self.spinning = Some(Instant::now());
        let view = self.view_mut();
        view.spin_degrees = (view.spin_degrees + SPIN_DEGREES_PER_SECOND * seconds) % 360.0;
    }

    /// Looks after background work. Returns whether the picture is out of date, and when to call again.
    pub fn tend(&mut self) -> Result<(bool, Option<Instant>)> {
        let finished = self.document.take_finished();
        let mut has_changed = !finished.is_empty();
        finished.into_iter().for_each(|(command, outcome)| self.report(command, outcome));
        has_changed |= self.poll_loading(Duration::ZERO)?;
        if self.departure.is_some() && self.prompt.is_none() {
            self.continue_departure();
            has_changed |= self.departure.is_none() || self.prompt.is_some();
        }
        let is_changed_on_disk = self.loading.is_none() && self.watch.as_mut().is_some_and(Watch::has_settled_change);
        if let Some(path) = self.document.path.clone().filter(|_| is_changed_on_disk) {
            self.load(path, Purpose::Watched);
            has_changed = true;
        }
        let Document { recovery, editor, .. } = &mut self.document;
        if let Some(error) = recovery.as_ref().and_then(|recovery| recovery.failure()) {
            self.notices.add(
                Severity::Warning,
                format!("Unsaved paint is not protected against a crash, so save often. {error}"),
            );
            has_changed = true;
        }
        let next_write = recovery.as_mut().and_then(|recovery| recovery.keep(editor));
        let next_look = self.watch.as_ref().filter(|_| self.loading.is_none()).map(|watch| watch.next_look);
        Ok((has_changed, next_write.into_iter().chain(next_look).min()))
    }

    pub fn title(&self) -> String {
        match &self.loading {
            Some(_) if self.is_blank() => "loading - facepaint".into(),
            _ => format!(
                "{}{} - facepaint",
                self.document.name(),
                if self.document.editor.has_unsaved_paint() { "*" } else { "" }
            ),
        }
    }

    pub fn wind_up(&mut self) {
        self.document.wind_up();
        self.settings.take_style(&self.document.editor.style);
        // The recent files were written as they were opened.
        self.settings_at_start.recent.clone_from(&self.settings.recent);
        self.settings.save_changes_since(&self.settings_at_start);
    }
}
