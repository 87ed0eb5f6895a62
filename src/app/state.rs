//! The whole program, and the one place where actions are dispatched.

mod lessons;
mod shading;
mod switches;
mod tools;

use std::path::Path;
use std::time::Instant;

use glam::DVec3;

use super::action::Action;
use super::export_all::{ExportAll, USUAL_DESTINATION};
use super::export_choice::ExportChoice;
use super::file_kind::FileKind;
use super::flow::{Answer, Prompt, Question};
use super::folder::Direction;
use super::folder_list::FolderList;
use super::gestures::Pointer;
use super::launch::Launch;
use super::loading::{Loading, Purpose};
use super::notices::{Notice, Severity};
use super::panels::{Panels, Tab};
use super::probes::Probes;
use super::saving::ScreenshotNames;
use super::session::{Polled, Session};
use super::settings::{Setting, Settings, SettingsStore};
use super::shader::ShaderFile;
use super::task::Waker;
use super::tool::Tool;
use super::workspace::Workspace;
use crate::Result;
use crate::editor::{Command, Context, Editor};
use crate::error::printable;
use crate::formats::{ExportOptions, atomic};
use crate::scene::Style;
use crate::space::{PixelPos, Size, ViewSetting, Viewport};
use lessons::Class;

pub struct App {
    session: Session,
    settings: SettingsStore,
    panels: Panels,
    pointer: Pointer,
    tool: Tool,
    wand_size: i32,
    shader_file: Option<ShaderFile>,
    started: Instant,
    /// While there is one, its scene is shown instead of the session's.
    class: Option<Class>,
    screenshot_names: ScreenshotNames,
    wants_new_renderer: bool,
}

impl App {
    /// Fails if the options are impossible, or if the first model fails at once.
    pub fn new(launch: Launch, waker: &Waker) -> Result<Self> {
        let mut settings = SettingsStore::load(launch.user_files.settings.clone());
        // A bare window is what scripts compare with `render`, so remembered looks stay out of it.
        let remembered = if launch.show_ui { settings.get().style() } else { Style::default() };
        let style = (launch.style_over)(remembered);
        settings.start_with_style(&style);
        let mut app = Self {
            shader_file: launch.shader.clone().map(|path| ShaderFile::open(path, launch.check_shader, launch.tell)),
            started: Instant::now(),
            class: None,
            screenshot_names: ScreenshotNames::default(),
            session: Session::new(launch, style, waker)?,
            settings,
            panels: Panels::default(),
            pointer: Pointer::default(),
            tool: Tool::Triangle,
            wand_size: 0,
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

    pub fn wand_size(&self) -> i32 {
        self.wand_size
    }

    /// `None` while the first model is loading.
    pub fn workspace(&self) -> Option<&Workspace> {
        self.lesson().map(|run| &run.workspace).or(self.session.workspace())
    }

    fn workspace_mut(&mut self) -> Option<&mut Workspace> {
        self.class.as_mut().map(|class| &mut class.run.workspace).or(self.session.workspace_mut())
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
        self.model_path().map_or(&self.launch().user_files.first_folder, atomic::folder_of)
    }

    pub fn folder(&self) -> Option<&FolderList> {
        self.session.folder()
    }

    pub fn running_export(&self) -> Option<&ExportAll> {
        self.session.running_export()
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
        self.workspace().is_some_and(|workspace| workspace.gestures().is_pressed())
    }

    fn is_painting(&self) -> bool {
        self.workspace().is_some_and(|workspace| workspace.gestures().is_painting())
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
        let Some(workspace) = self.workspace() else { return "loading - facepaint".into() };
        let unsaved_mark = if workspace.editor().has_unsaved_paint() { "*" } else { "" };
        format!("{}{unsaved_mark} - facepaint", workspace.document().name())
    }

    /// Keys wait while a question is open, and only Escape interrupts a stroke.
    pub fn accepts_key_for(&self, action: &Action) -> bool {
        self.prompt().is_none() && (!self.is_painting() || *action == Action::Cancel)
    }

    pub fn perform(&mut self, action: Action) {
        if self.workspace().is_none() && !action.works_without_a_model() {
            return;
        }
        if action.ends_a_lesson() {
            self.leave_lesson();
        }
        match self.lesson().map_or(action.clone(), |run| lessons::meaning_within(run, action)) {
            Action::Edit(command) => self.submit(command),
            Action::Continue(command, stroke) => self.in_workspace(|workspace| {
                let context = Context { stroke: Some(stroke), ..workspace.document().context() };
                workspace.document_mut().submit_in(command, context);
            }),
            Action::Pointer(event) => self.follow_pointer(event),
            Action::UseTool(tool) => self.use_tool(tool),
            Action::NextLabel => self.use_next_label(),
            Action::UseLabelAt(place) => self.use_label_at(place),
            Action::AddLabel => self.add_label(),
            Action::Resize(steps) => self.resize_tool(steps),
            Action::Set(setting) => self.settings.set(setting),
            Action::ChooseUp(up) => self.choose_up(up),
            Action::Toggle(switch) => self.toggle(switch),
            Action::ClosePipeline => self.panels.close_pipeline(),
            Action::ResizeObserver(size) => self.panels.observer_size = size,
            Action::ObserveSpace(space) => self.panels.observer_space = space,
            Action::ExplainTriangle(triangle) => {
                self.in_workspace(|workspace| workspace.probes_mut().explain_triangle(triangle));
            }
            Action::ExplainPixel(at) => self.in_workspace(|workspace| workspace.probes_mut().inspect_pixel(at)),
            Action::AskGoTo => self.session.ask(Question::GoTo),
            Action::ChooseFile(kind) => self.session.choose_file(kind),
            Action::Export => self.ask_about_export(false),
            Action::ExportAll => self.export_all(),
            Action::Answer(answer) => self.answer(answer),
            Action::Open(path) => self.session.open(path),
            Action::Reload => {
                self.reload_shader();
                self.session.reload(Purpose::Reload);
            }
            Action::NextFile => self.session.step_through_folder(Direction::Next),
            Action::PreviousFile => self.session.step_through_folder(Direction::Previous),
            Action::Save => self.session.save(),
            Action::SaveAndNext => self.session.save_and_go_on(),
            Action::ShowFolderRows(rows) => {
                if let Some(folder) = self.session.folder_mut() {
                    folder.set_rows_on_screen(rows);
                }
            }
            Action::Screenshot { transparent } => self.take_screenshot(transparent),
            Action::AcceptOffer(id) => self.session.accept_offer(id),
            Action::DismissNotice(id) => drop(self.session.notices_mut().remove(id)),
            Action::BeginLesson(name) => self.begin_lesson_or_say_why(&name),
            Action::GoToLessonStep(place) => self.go_to_lesson_step(place),
            Action::SlideLesson(value) => self.slide_lesson(value),
            Action::LeaveLesson => self.leave_lesson(),
            Action::ReloadShader => self.reload_shader(),
            Action::CloseShader => self.shader_file = None,
            Action::RestartRenderer => self.wants_new_renderer = true,
            Action::Cancel => self.cancel(),
            Action::Quit => self.session.quit(),
        }
    }

    /// Some answers are about more than the session.
    fn answer(&mut self, answer: Answer) {
        match &answer {
            Answer::ExportAll(choice, _) => self.settings.set(Setting::ExportAll(*choice)),
            Answer::File { kind: FileKind::Shader, path, .. } => {
                self.shader_file = Some(ShaderFile::open(path.clone(), self.launch().check_shader, self.launch().tell));
            }
            Answer::File { kind: FileKind::Lesson, path, .. } => self.begin_lesson_or_say_why(path),
            _ => {}
        }
        self.session.answer(answer);
    }

    fn take_screenshot(&mut self, transparent: bool) {
        if self.shader().is_some() {
            let text = "A screenshot is drawn without the shader; 'facepaint render --shader' draws with it";
            self.session.notices_mut().add(Severity::Note, text);
        }
        let model = self.workspace().and_then(|workspace| workspace.document().path().map(Path::to_owned));
        let path =
            self.screenshot_names.next_free(&self.session.launch().user_files.screenshot_folder, model.as_deref());
        let pixels_per_point = self.pointer.pixels_per_point as f32;
        self.in_workspace(|workspace| {
            let mut context = workspace.document().context();
            context.style.pixels_per_point = pixels_per_point;
            context.style.transparent |= transparent;
            workspace.document_mut().submit_in(Command::Export(path, ExportOptions::default()), context);
        });
    }

    fn ask_about_export(&mut self, is_for_all: bool) {
        if let Some(choice) = self.editor().map(ExportChoice::best_for) {
            self.session.ask(Question::Export { choice, is_for_all });
        }
    }

    /// It asks only the first time.
    fn export_all(&mut self) {
        if self.folder().is_none() {
            self.session.show_folder(true);
        }
        let Some(destination) = self.folder().map(|folder| folder.path().join(USUAL_DESTINATION)) else { return };
        match self.settings().export_all() {
            Some(choice) => self.session.export_all(choice, destination),
            None => self.ask_about_export(true),
        }
    }

    fn in_workspace(&mut self, change: impl FnOnce(&mut Workspace)) {
        if let Some(workspace) = self.workspace_mut() {
            change(workspace);
        }
    }

    /// Puts away the most recent thing that is in the way.
    fn cancel(&mut self) {
        if self.is_painting() {
            self.in_workspace(Workspace::cancel_gesture);
        } else if self.loading().is_some() {
            self.session.cancel_loading();
        } else if self.panels.help {
            self.panels.help = false;
        } else if let Some(export) = self.running_export() {
            export.cancel();
        } else if self.lesson().is_some() {
            self.leave_lesson();
        } else {
            self.in_workspace(|workspace| *workspace.probes_mut() = Probes::default());
            self.panels.close_pipeline();
            self.session.notices_mut().retain(|notice| notice.offer.is_some());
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
        if let Some(class) = &mut self.class {
            class.run.workspace.lay_out(size, free.within(size));
        }
        if self.launch().show_ui {
            let (tool, erases, waker) = (self.tool_setup(), self.pointer.shift, self.waker().clone());
            self.in_workspace(|workspace| workspace.update_hover(hovered, tool, erases, &waker));
        }
    }

    /// The frame that was begun has reached the screen.
    pub fn note_frame_shown(&mut self) {
        self.in_workspace(Workspace::note_frame_shown);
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
        let Some(path) = self.session.take_newly_opened() else { return };
        self.settings.remember(&path);
        let is_free = self.launch().show_ui && self.launch().view.up.is_none();
        let is_fresh = self.session.workspace().is_some_and(Workspace::has_default_camera);
        if let Some(up) = self.settings().up_for(&path).filter(|_| is_free && is_fresh) {
            self.session.submit(Command::SetView(ViewSetting::Up(up)));
        }
    }

    fn choose_up(&mut self, up: DVec3) {
        self.submit(Command::SetView(ViewSetting::Up(up)));
        if let Some(model) = self.session.model_path() {
            self.settings.remember_up(model, up);
        }
    }

    /// Keeps unsaved paint for recovery, and writes the settings.
    pub fn shut_down(&mut self) {
        self.leave_lesson();
        self.session.shut_down();
        self.settings.save(self.editor().map(Editor::style));
    }
}
