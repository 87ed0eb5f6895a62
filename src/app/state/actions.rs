//! The one place where actions are dispatched.

use std::path::Path;

use glam::DVec3;

use super::{App, lessons};
use crate::app::action::Action;
use crate::app::files::export_choice::ExportChoice;
use crate::app::files::file_kind::FileKind;
use crate::app::files::flow::{Answer, Question};
use crate::app::files::folder::Direction;
use crate::app::files::folder_job::USUAL_DESTINATION;
use crate::app::files::loading::Purpose;
use crate::app::notices::Severity;
use crate::app::open_model::probes::Probes;
use crate::app::open_model::workspace::Workspace;
use crate::app::settings::Setting;
use crate::app::shader::ShaderFile;
use crate::editor::{Command, Context, FieldRange};
use crate::formats::ExportOptions;
use crate::space::ViewSetting;

impl App {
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
        let action = match self.lesson() {
            Some(run) => lessons::meaning_within(run, action),
            None => action,
        };

        self.has_asked_for_tools |=
            self.lesson().is_none() && matches!(action, Action::UseTool(_) | Action::NextLabel | Action::UseLabelAt(_));
        match action {
            Action::Edit(command) => self.submit(command),
            Action::Continue(command, stroke) => self.in_workspace(|workspace| {
                let context = Context {
                    stroke: Some(stroke),
                    ..workspace.document().context()
                };
                workspace.document_mut().submit_in(command, context);
            }),
            Action::Pointer(event) => self.follow_pointer(event),
            Action::UseTool(tool) => self.use_tool(tool),
            Action::NextLabel => self.use_next_label(),
            Action::UseLabelAt(place) => self.use_label_at(place),
            Action::AddLabel => self.add_label(),
            Action::ColorBy(name) => {
                // A prediction covers the whole model, and would hide its own confidence.
                self.in_workspace(|workspace| workspace.set_faint_paint(true));
                self.submit(Command::ColorBy(Some(FieldRange { name, range: None })));
            }
            Action::AcceptProposal => self.act_on_proposal(true),
            Action::GoToDoubt => self.act_on_proposal(false),
            Action::NextLayer => self.use_next_layer(),
            Action::AskNewLayer => self.session.ask(Question::NewLayer),
            Action::ResizePoints(steps) => self.resize_points(steps),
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
            Action::UpdateFolderClasses(path) => {
                if let Err(error) = self.session.update_folder_classes(&path) {
                    self.session.notices_mut().add(Severity::Error, error);
                }
            }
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
            Action::FilterFolder(status) => {
                if let Some(folder) = self.session.folder_mut() {
                    folder.set_filter(status);
                }
            }
            Action::Screenshot { transparent } => self.take_screenshot(transparent),
            Action::AcceptOffer(id) => self.session.accept_offer(id),
            Action::DismissNotice(id) => drop(self.session.notices_mut().remove(id)),
            Action::BeginLesson(name) => self.begin_lesson_or_say_why(&name),
            Action::GoToLessonStep(place) => self.go_to_lesson_step(place),
            Action::SlideLesson(slider, value) => self.slide_lesson(slider, value),
            Action::Reply(reply) => self.reply(&reply),
            Action::ReloadLesson => self.reload_lesson(),
            Action::EditLessonShader(text) => self.edit_lesson_shader(text),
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
            Answer::File {
                kind: FileKind::Shader,
                path,
                ..
            } => {
                self.shader_file = Some(ShaderFile::open(
                    path.clone(),
                    self.launch().check_shader,
                    self.launch().tell,
                ));
            }
            Answer::File {
                kind: FileKind::Lesson,
                path,
                ..
            } => self.begin_lesson_or_say_why(path),
            _ => {}
        }
        self.session.answer(answer);
    }

    fn take_screenshot(&mut self, transparent: bool) {
        if transparent && self.shader().is_some() {
            let text =
                "A transparent screenshot is drawn without the shader; 'facepaint render --shader' draws with it";
            self.session.notices_mut().add(Severity::Note, text);
        }
        let model = self
            .workspace()
            .and_then(|workspace| workspace.document().path().map(Path::to_owned));
        let path = self
            .screenshot_names
            .next_free(&self.session.launch().user_files.screenshot_folder, model.as_deref());
        // The model alone would leave out what these are about.
        if !transparent && (self.lesson().is_some() || self.shader().is_some() || self.panels.has_pipeline()) {
            self.wanted_capture = Some(path);
            return;
        }
        let pixels_per_point = self.pointer.pixels_per_point as f32;
        self.in_workspace(|workspace| {
            let mut context = workspace.document().context();
            context.style.pixels_per_point = pixels_per_point;
            context.style.transparent |= transparent;
            workspace
                .document_mut()
                .submit_in(Command::Export(path, ExportOptions::default()), context);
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
        let Some(destination) = self.folder().map(|folder| folder.path().join(USUAL_DESTINATION)) else {
            return;
        };
        match self.settings().export_all() {
            Some(choice) => self.session.export_all(choice, destination),
            None => self.ask_about_export(true),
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
        } else if let Some(export) = self.running_job() {
            export.cancel();
        } else if self.lesson().is_some() {
            self.leave_lesson();
        } else {
            self.in_workspace(|workspace| *workspace.probes_mut() = Probes::default());
            self.panels.close_pipeline();
            self.session.notices_mut().retain(|notice| notice.offer.is_some());
        }
    }

    fn act_on_proposal(&mut self, accepts: bool) {
        if !self
            .workspace_mut()
            .is_some_and(|workspace| workspace.act_on_proposal(accepts))
        {
            self.session
                .notices_mut()
                .add(Severity::Passing, "There is no proposal yet");
        }
    }

    fn choose_up(&mut self, up: DVec3) {
        self.submit(Command::SetView(ViewSetting::Up(up)));
        if let Some(model) = self.session.model_path() {
            self.settings.remember_up(model, up);
        }
    }
}
