//! The whole program: what it holds, and what it does between actions.

mod actions;
mod lessons;
mod shading;
mod switches;
mod tools;

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::Severity;
use super::files::flow::Prompt;
use super::files::folder_job::FolderJob;
use super::files::folder_list::FolderList;
use super::files::loading::Loading;
use super::files::saving::ScreenshotNames;
use super::launch::Launch;
use super::lesson::LessonRun;
use super::notices::Notice;
use super::open_model::gestures::Pointer;
use super::open_model::tool::Tool;
use super::open_model::workspace::Workspace;
use super::panels::{Panels, Tab};
use super::session::{Polled, Session};
use super::settings::{Settings, SettingsStore};
use super::shader::ShaderFile;
use super::task::Waker;
use crate::Result;
use crate::editor::{Command, Editor};
use crate::error::printable;
use crate::io::atomic;
use crate::paint::Status;
use crate::raster::Picture;
use crate::scene::Style;
use crate::space::{PixelPos, Size, ViewSetting, Viewport};
/// A lesson that is under way, with what the user gets back after it.
struct ActiveLesson {
    run: LessonRun,
    own_tool: Tool,
    own_panels: Panels,
}

pub struct App {
    session: Session,
    settings: SettingsStore,
    panels: Panels,
    pointer: Pointer,
    tool: Tool,
    /// The user has chosen a tool or a label, and so wants to see them.
    has_asked_for_tools: bool,
    wand_size: i32,
    shader_file: Option<ShaderFile>,
    started: Instant,
    /// While there is one, its scene is shown instead of the session's.
    active_lesson: Option<ActiveLesson>,
    screenshot_names: ScreenshotNames,
    /// Where the next frame of the whole window is to be saved.
    wanted_capture: Option<PathBuf>,
    wants_new_renderer: bool,
}

impl App {
    /// Fails if the options are impossible, or if the first model fails at once.
    pub fn new(launch: Launch, waker: &Waker) -> Result<Self> {
        let mut settings = SettingsStore::load(launch.user_files.settings.clone());
        // A bare window is what scripts compare with `render`, so remembered looks stay out of it.
        let remembered = if launch.show_ui {
            settings.get().style()
        } else {
            Style::default()
        };
        let style = (launch.style_over)(remembered);
        settings.start_with_style(&style);
        let mut app = Self {
            shader_file: launch
                .shader
                .clone()
                .map(|path| ShaderFile::open(path, launch.check_shader, launch.tell)),
            started: Instant::now(),
            active_lesson: None,
            screenshot_names: ScreenshotNames::default(),
            session: Session::new(launch, style, waker)?,
            settings,
            panels: Panels::default(),
            pointer: Pointer::default(),
            tool: Tool::Triangle,
            has_asked_for_tools: false,
            wand_size: 0,
            wanted_capture: None,
            wants_new_renderer: false,
        };
        app.greet_new_model();
        if let Some(name) = app.launch().lesson.clone() {
            app.begin_lesson(&name)?;
        }
        Ok(app)
    }

    pub fn launch(&self) -> &Launch {
        self.session.launch()
    }

    pub fn waker(&self) -> &Waker {
        self.session.waker()
    }

    pub fn settings(&self) -> &Settings {
        self.settings.get()
    }

    pub fn panels(&self) -> &Panels {
        &self.panels
    }

    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    pub fn tool(&self) -> Tool {
        self.tool
    }

    /// Until the user asks for more, the window is the built-in cube and little else.
    pub fn is_welcoming(&self) -> bool {
        let has_only_the_cube =
            self.launch().model.is_none() && self.model_path().is_none() && self.launch().paint.is_none();
        let is_explaining = self.lesson().is_some() || self.shader_file.is_some() || self.panels.has_pipeline();
        has_only_the_cube && !is_explaining && !self.has_asked_for_tools
    }

    pub fn wand_size(&self) -> i32 {
        self.wand_size
    }

    /// `None` while the first model is loading.
    pub fn workspace(&self) -> Option<&Workspace> {
        self.lesson().map(|run| &run.workspace).or(self.session.workspace())
    }

    fn workspace_mut(&mut self) -> Option<&mut Workspace> {
        self.active_lesson
            .as_mut()
            .map(|active| &mut active.run.workspace)
            .or(self.session.workspace_mut())
    }

    fn submit(&mut self, command: Command) {
        self.in_workspace(|workspace| workspace.document_mut().submit(command));
    }

    pub fn editor(&self) -> Option<&Editor> {
        self.workspace().map(Workspace::editor)
    }

    pub fn model_path(&self) -> Option<&Path> {
        self.session.model_path()
    }

    /// Where choosing a file begins.
    pub fn usual_folder(&self) -> &Path {
        self.model_path()
            .map_or(&self.launch().user_files.first_folder, atomic::folder_of)
    }

    pub fn folder(&self) -> Option<&FolderList> {
        self.session.folder()
    }

    pub fn running_job(&self) -> Option<&FolderJob> {
        self.session.running_job()
    }

    pub fn loading(&self) -> Option<&Loading> {
        self.session.loading()
    }

    pub fn prompt(&self) -> Option<&Prompt> {
        self.session.prompt()
    }

    pub fn notices(&self) -> &[Notice] {
        self.session.notices().shown()
    }

    pub fn is_finished(&self) -> bool {
        self.session.is_finished()
    }

    pub fn is_pressed(&self) -> bool {
        self.workspace()
            .is_some_and(|workspace| workspace.gestures().is_pressed())
    }

    fn is_painting(&self) -> bool {
        self.workspace()
            .is_some_and(|workspace| workspace.gestures().is_painting())
    }

    pub fn title(&self) -> String {
        if let Some(run) = self.lesson() {
            return format!(
                "{} ({}/{}) - facepaint",
                printable(&run.lesson().title),
                run.place() + 1,
                run.lesson().steps.len()
            );
        }
        let Some(workspace) = self.workspace() else {
            return "loading - facepaint".into();
        };
        let unsaved_mark = if workspace.editor().has_unsaved_paint() {
            "*"
        } else {
            ""
        };
        format!("{}{unsaved_mark} - facepaint", workspace.document().name())
    }

    fn in_workspace(&mut self, change: impl FnOnce(&mut Workspace)) {
        if let Some(workspace) = self.workspace_mut() {
            change(workspace);
        }
    }

    /// Brings the view up to date for a frame. `free` is the part of the window that the panels leave, and `hovered`
    /// is where the pointer rests on the scene.
    pub fn begin_frame(&mut self, size: Size, free: Viewport, hovered: Option<PixelPos>) {
        if self.panels.tab.is_none() {
            self.in_workspace(Workspace::resume_spin);
        }
        self.in_workspace(Workspace::advance_spin);
        // Its slider is out of sight, so a transform would be left half done.
        let has_slider = self.panels.tab == Some(Tab::Controls) || self.lesson().is_some();
        if !has_slider && self.editor().is_some_and(|editor| editor.view().playback.is_some()) {
            self.submit(Command::SetView(ViewSetting::Played(None)));
        }
        self.session.lay_out(size, free);
        if let Some(active) = &mut self.active_lesson {
            active.run.workspace.lay_out(size, free.within(size));
        }
        if self.launch().show_ui {
            let tool = self.tool_setup();
            let erases = self.pointer.shift;
            let waker = self.waker().clone();
            self.in_workspace(|workspace| workspace.update_hover(hovered, tool, erases, &waker));
            if let Some(workspace) = self.session.workspace_mut() {
                workspace.update_census(&waker);
            }
        }
    }

    /// The frame that was begun has reached the screen.
    pub fn note_frame_shown(&mut self) {
        self.in_workspace(Workspace::note_frame_shown);
    }

    /// Saves the whole window, if the user has asked for that. Returns whether there is a new notice.
    pub fn save_wanted_capture(&mut self, capture: impl FnOnce() -> Result<Picture>) -> bool {
        let Some(path) = self.wanted_capture.take() else {
            return false;
        };
        let notices = self.session.notices_mut();
        match capture().and_then(|picture| picture.save_png(&path)) {
            Ok(()) => notices.add(Severity::Passing, format!("Saved {}", path.display())),
            Err(error) => notices.add(Severity::Error, error),
        }
        true
    }

    /// Whether the user has asked for a new GPU device since the last call.
    pub fn take_renderer_request(&mut self) -> bool {
        std::mem::take(&mut self.wants_new_renderer)
    }

    /// Looks after background work. Only a failure of the first load is an error.
    pub fn poll(&mut self) -> Result<Polled> {
        let mut polled = self.session.poll()?;
        if let Some(file) = &mut self.shader_file {
            polled.has_changed |= file.poll();
            polled.next_poll = polled.next_poll.into_iter().chain(file.next_look()).min();
        }
        polled.has_changed |= self.poll_lesson();
        self.greet_new_model();
        Ok(polled)
    }

    /// Notes a model that has just been opened, and turns it as it was turned before.
    fn greet_new_model(&mut self) {
        let Some(path) = self.session.take_newly_opened() else {
            return;
        };
        self.settings.remember(&path);
        if !self.offers(self.tool) {
            self.tool = Tool::Brush;
        }
        for command in self.launch().first_commands.clone() {
            self.session.submit(command);
        }
        if self.launch().show_ui
            && self.folder().is_some()
            && let Some(workspace) = self.session.workspace_mut()
            && workspace.editor().paint().is_blank()
            && workspace.editor().mesh().element_count() > 0
            && workspace.editor().paint().status() != Some(Status::Done)
        {
            workspace.start_proposing(false);
        }
        let is_free = self.launch().show_ui && self.launch().view.up.is_none();
        let is_fresh = self.session.workspace().is_some_and(Workspace::has_default_camera);
        if is_free
            && is_fresh
            && let Some(up) = self.settings().up_for(&path)
        {
            self.session.submit(Command::SetView(ViewSetting::Up(up)));
        }
    }

    /// Keeps unsaved paint for recovery, and writes the settings.
    pub fn shut_down(&mut self) {
        self.leave_lesson();
        self.session.shut_down();
        self.settings.save(self.editor().map(Editor::style));
    }
}
