//! Which model is open, and how it is saved, replaced and left without losing paint.

mod folder_work;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::export_all::ExportAll;
use super::export_choice::ExportChoice;
use super::file_kind::FileKind;
use super::flow::{Answer, Departure, Flow, Prompt, Question};
use super::folder_list::FolderList;
use super::launch::Launch;
use super::loading::{Loaded, Loading, Purpose, Relation};
use super::notices::{NoticeId, Notices, Offer, Severity};
use super::opening::Opener;
use super::queue::Finished;
use super::recovery;
use super::saving;
use super::task::Waker;
use super::watch::Watch;
use super::workspace::Workspace;
use crate::editor::{Command, Element};
use crate::scene::Style;
use crate::space::{Size, ViewOptions, Viewport};
use crate::{Error, Result};

/// A model that loads within this time is there in the first frame, and one that fails opens no window.
const FIRST_LOAD_PATIENCE: Duration = Duration::from_millis(200);

enum Model {
    /// The first one is still loading.
    Awaited(Loading),
    /// Another, or a new version, may be loading behind it.
    Open { workspace: Box<Workspace>, incoming: Option<Loading> },
}

impl Model {
    fn open(workspace: Workspace) -> Self {
        Self::Open { workspace: Box::new(workspace), incoming: None }
    }

    fn workspace_mut(&mut self) -> Option<&mut Workspace> {
        match self {
            Self::Awaited(_) => None,
            Self::Open { workspace, .. } => Some(workspace),
        }
    }
}

/// What came of looking after background work.
pub struct Polled {
    /// The picture is out of date.
    pub has_changed: bool,
    pub next_poll: Option<Instant>,
}

pub struct Session {
    opener: Opener,
    model: Model,
    flow: Flow,
    notices: Notices,
    watch: Option<Watch>,
    folder: Option<FolderList>,
    /// It waits for the open model to be saved.
    pending_export: Option<(ExportChoice, PathBuf)>,
    running_export: Option<ExportAll>,
    /// Stepping through a folder goes on from a load that is under way or has failed.
    last_stepped_to: Option<PathBuf>,
    newly_opened: Option<PathBuf>,
}

impl Session {
    pub fn new(launch: Launch, style: Style, waker: &Waker) -> Result<Self> {
        let mut notices = Notices::new(launch.tell);
        let opener = Opener::new(launch, style, waker)?;
        let folder = opener.launch().model.as_deref().filter(|path| path.is_dir());
        let folder = folder.map(|folder| FolderList::open(folder, waker)).transpose()?;
        let model = match opener.launch().model.clone() {
            Some(path) => Model::Awaited(Loading::start(
                path,
                Purpose::First,
                None,
                &opener.launch().user_files.recovery_folder,
                waker,
            )),
            None => Model::open(opener.cube(&mut notices)?),
        };
        let mut session = Self {
            opener,
            model,
            flow: Flow::default(),
            notices,
            watch: None,
            folder,
            pending_export: None,
            running_export: None,
            last_stepped_to: None,
            newly_opened: None,
        };
        session.poll_loading(FIRST_LOAD_PATIENCE)?;
        Ok(session)
    }

    pub fn launch(&self) -> &Launch {
        self.opener.launch()
    }

    /// The size and the viewport of the scene.
    pub fn area(&self) -> ViewOptions {
        self.opener.in_area(ViewOptions::default())
    }

    pub fn waker(&self) -> &Waker {
        self.opener.waker()
    }

    pub fn workspace(&self) -> Option<&Workspace> {
        match &self.model {
            Model::Awaited(_) => None,
            Model::Open { workspace, .. } => Some(workspace),
        }
    }

    pub fn workspace_mut(&mut self) -> Option<&mut Workspace> {
        self.model.workspace_mut()
    }

    pub fn loading(&self) -> Option<&Loading> {
        match &self.model {
            Model::Awaited(loading) => Some(loading),
            Model::Open { incoming, .. } => incoming.as_ref(),
        }
    }

    pub fn model_path(&self) -> Option<&Path> {
        self.workspace()?.document().path()
    }

    pub fn prompt(&self) -> Option<&Prompt> {
        self.flow.prompt()
    }

    pub fn is_finished(&self) -> bool {
        self.flow.is_finished()
    }

    pub fn notices(&self) -> &Notices {
        &self.notices
    }

    pub fn notices_mut(&mut self) -> &mut Notices {
        &mut self.notices
    }

    /// The model that has been opened since the last call.
    pub fn take_newly_opened(&mut self) -> Option<PathBuf> {
        self.newly_opened.take()
    }

    /// `free` is the part of the window that the panels leave.
    pub fn lay_out(&mut self, size: Size, free: Viewport) {
        let viewport = self.launch().view.viewport.unwrap_or(free).within(size);
        self.opener.set_area(size, viewport);
        if let Some(workspace) = self.workspace_mut() {
            workspace.lay_out(size, viewport);
        }
    }

    pub fn submit(&mut self, command: Command) {
        if let Some(workspace) = self.workspace_mut() {
            workspace.document_mut().submit(command);
        }
    }

    pub fn open(&mut self, path: PathBuf) {
        self.last_stepped_to = None;
        if !path.is_dir() || self.list_folder(&path) {
            self.load(path, Purpose::Open);
        }
    }

    /// Keeps unsaved paint for recovery.
    pub fn shut_down(&mut self) {
        if let Some(Err(error)) = self.workspace_mut().map(|workspace| workspace.document_mut().shut_down()) {
            self.notices.add(Severity::Error, format!("Unsaved paint could not be kept for recovery. {error}"));
        }
        if let Some(export) = self.running_export.take() {
            export.shut_down();
        }
    }

    pub fn reload(&mut self, purpose: Purpose) {
        if let Some(path) = self.model_path() {
            self.load(path.to_owned(), purpose);
        }
    }

    fn load(&mut self, path: PathBuf, purpose: Purpose) {
        let open_mesh = self.workspace().map(|workspace| workspace.editor().shared_mesh().clone());
        let loading =
            Loading::start(path, purpose, open_mesh, &self.launch().user_files.recovery_folder, self.opener.waker());
        match &mut self.model {
            Model::Awaited(first) => *first = loading,
            Model::Open { incoming, .. } => *incoming = Some(loading),
        }
    }

    /// Without a model to go back to, the cube takes its place.
    pub fn cancel_loading(&mut self) {
        match &mut self.model {
            Model::Open { incoming, .. } => *incoming = None,
            Model::Awaited(_) => match self.opener.cube(&mut self.notices) {
                Ok(cube) => self.model = Model::open(cube),
                Err(error) => self.notices.add(Severity::Error, error),
            },
        }
    }

    /// Returns whether a load has ended. Only a failure of the first one is an error.
    fn poll_loading(&mut self, patience: Duration) -> Result<bool> {
        let is_undisturbed = self.flow.is_working() && self.workspace().is_none_or(Workspace::is_at_rest);
        let Some(loading) = self.loading().filter(|_| is_undisturbed) else { return Ok(false) };
        let (path, purpose) = (loading.path().to_owned(), loading.purpose());
        let Some(outcome) = loading.wait(patience) else { return Ok(false) };
        if let Model::Open { incoming, .. } = &mut self.model {
            *incoming = None;
        }
        let Err(error) = outcome.and_then(|loaded| self.take_loaded(loaded)) else { return Ok(true) };
        if let Some(folder) = &mut self.folder {
            folder.note_unreadable(&path, error.to_string());
        }
        match purpose {
            Purpose::First if !self.launch().keep_open => return Err(error),
            Purpose::First | Purpose::Open | Purpose::Reload => self.notices.add(Severity::Error, error),
            Purpose::Watched => {
                self.notices.add(Severity::Warning, format!("{error}. The model on screen is the earlier one"));
            }
        }
        self.cancel_loading();
        Ok(true)
    }

    fn take_loaded(&mut self, loaded: Loaded) -> Result<()> {
        let Some(workspace) = self.model.workspace_mut() else { return self.replace_model(&loaded) };
        match loaded.relation {
            Relation::HalfWritten => {
                let path = loaded.path.display();
                let text = format!("{path} looks half-written, so the model on screen is the earlier one");
                self.notices.offer(Severity::Warning, text, Offer::LoadAnyway);
            }
            Relation::SameConnectivity => {
                workspace.document_mut().replace_geometry(loaded.mesh.clone());
                self.notices.retain(|notice| notice.offer == Some(Offer::DiscardRecovered));
                for warning in loaded.mesh.warnings() {
                    self.notices.add(Severity::Warning, warning);
                }
                self.notices.add(Severity::Passing, "Reloaded, with the paint kept");
                self.start_watching(&loaded);
            }
            Relation::Unrelated => self.depart(Departure::Open(Box::new(loaded))),
        }
        Ok(())
    }

    fn replace_model(&mut self, loaded: &Loaded) -> Result<()> {
        self.note_saved_paint();
        let workspace = self.opener.model(loaded, self.model.workspace_mut(), &mut self.notices)?;
        self.model = Model::open(workspace);
        self.folder.take_if(|folder| !folder.follow(&loaded.path));
        self.newly_opened = Some(loaded.path.clone());
        self.start_watching(loaded);
        Ok(())
    }

    fn start_watching(&mut self, loaded: &Loaded) {
        self.watch = self.launch().watch.then(|| Watch::new(&loaded.mesh));
    }

    pub fn quit(&mut self) {
        self.last_stepped_to = None;
        self.depart(Departure::Quit);
    }

    fn depart(&mut self, departure: Departure) {
        self.cancel_gesture();
        self.flow.begin_leaving(departure);
        self.continue_leaving();
    }

    /// Waits for queued edits and saves, and then leaves or asks. Returns whether it did either.
    fn continue_leaving(&mut self) -> bool {
        let document = self.workspace().map(Workspace::document);
        if !self.flow.is_leaving() || document.is_some_and(|document| document.is_busy()) {
            return false;
        }
        if document.is_some_and(|document| document.editor().has_unsaved_paint()) {
            self.flow.ask(Question::SaveBeforeLeaving);
        } else {
            self.leave();
        }
        true
    }

    fn leave(&mut self) {
        match self.flow.stop_leaving() {
            Some(Departure::Quit) => {
                if let Some(workspace) = self.workspace_mut() {
                    workspace.document_mut().close();
                }
                self.flow.finish();
            }
            Some(Departure::Open(loaded)) => {
                if let Err(error) = self.replace_model(&loaded) {
                    self.notices.add(Severity::Error, error);
                }
            }
            None => {}
        }
    }

    fn cancel_gesture(&mut self) {
        if let Some(workspace) = self.workspace_mut() {
            workspace.cancel_gesture();
        }
    }

    pub fn ask(&mut self, question: Question) {
        self.cancel_gesture();
        self.flow.ask(question);
    }

    pub fn choose_file(&mut self, kind: FileKind) {
        self.ask(Question::File { kind, reason: None });
    }

    pub fn answer(&mut self, answer: Answer) {
        if self.prompt().is_none() {
            return;
        }
        self.flow.close_prompt();
        match answer {
            Answer::Cancel => {
                self.flow.stop_leaving();
                self.last_stepped_to = None;
            }
            Answer::Save => self.save(),
            Answer::Discard => self.leave(),
            Answer::Run(command) => self.submit(command),
            Answer::AnotherName(FileKind::Export(choice)) => self.ask(Question::Export { choice, is_for_all: false }),
            Answer::ExportAll(choice, destination) => self.export_all(choice, destination),
            Answer::AnotherName(kind) | Answer::ChooseFile(kind) => self.choose_file(kind),
            Answer::File { kind, path, may_replace } => self.use_file(kind, path, may_replace),
        }
    }

    fn use_file(&mut self, kind: FileKind, path: PathBuf, may_replace: bool) {
        match kind {
            FileKind::Model | FileKind::Folder => self.open(path),
            FileKind::PaintedModel => self.submit(Command::Transfer(path)),
            // The app takes these itself.
            FileKind::Shader | FileKind::Lesson => {}
            FileKind::Labels => self.submit(Command::Import(path)),
            FileKind::Paint => self.submit(Command::Save { path: Some(path), overwrite: false }),
            FileKind::Export(choice) => {
                let (whole_path, ExportChoice { options, .. }) = choice.for_name(&path);
                match saving::question_before_export(&whole_path, options, may_replace && whole_path == path) {
                    Some(question) => self.ask(question),
                    None => self.submit(Command::Export(whole_path, options)),
                }
            }
        }
    }

    pub fn save(&mut self) {
        if self.workspace().is_some_and(|workspace| workspace.editor().paint_file().is_some()) {
            self.submit(Command::Save { path: None, overwrite: false });
        } else {
            self.choose_file(FileKind::Paint);
        }
    }

    pub fn accept_offer(&mut self, id: NoticeId) {
        let Some(offer) = self.notices.remove(id).and_then(|notice| notice.offer) else { return };
        match offer {
            Offer::LoadAnyway => self.reload(Purpose::Reload),
            Offer::TransferPaint(earlier) => self.submit(Command::TransferFrom(earlier)),
            Offer::ShowStray(triangle) => self.submit(Command::GoTo(Element::Triangle(triangle.0))),
            Offer::LoadClasses(path) => self.submit(Command::LoadClasses(path)),
            Offer::Detail(size) => self.submit(Command::Detail(Some(size))),
            Offer::DiscardRecovered => {
                if let Some(workspace) = self.workspace_mut() {
                    workspace.document_mut().discard_recovered();
                }
            }
            Offer::DeleteRecoveryFile(path) => {
                if let Err(error) = recovery::delete_unusable(&path) {
                    self.notices.add(Severity::Error, error);
                }
            }
        }
    }

    /// Looks after background work.
    pub fn poll(&mut self) -> Result<Polled> {
        let mut has_changed = self.report_finished_commands();
        has_changed |= self.poll_loading(Duration::ZERO)?;
        has_changed |= self.continue_leaving();
        has_changed |= self.poll_export();
        has_changed |= self.notices.drop_expired();
        self.note_saved_paint();
        has_changed |= self.folder.as_mut().is_some_and(|folder| folder.poll(self.opener.waker()));
        if self.loading().is_none() && self.watch.as_mut().is_some_and(Watch::has_settled_change) {
            self.reload(Purpose::Watched);
            has_changed = true;
        }
        let mut next_write = None;
        if let Some(workspace) = self.model.workspace_mut() {
            if let Some(error) = workspace.document_mut().take_recovery_failure() {
                self.notices.add(Severity::Warning, unprotected(&error));
                has_changed = true;
            }
            let is_mid_stroke = workspace.gestures().is_painting();
            next_write = workspace.document_mut().keep_for_recovery(is_mid_stroke);
        }
        let next_look = self.watch.as_ref().filter(|_| self.loading().is_none()).map(Watch::next_look);
        let next_poll = [next_write, next_look, self.notices.next_expiry()].into_iter().flatten().min();
        Ok(Polled { has_changed, next_poll })
    }

    /// Returns whether there were any.
    fn report_finished_commands(&mut self) -> bool {
        let Some(workspace) = self.workspace_mut() else { return false };
        let finished = workspace.take_finished();
        let has_any = !finished.is_empty();
        for Finished { command, outcome } in finished {
            match outcome {
                Ok(outcome) => saving::report_success(&command, outcome, &mut self.notices),
                Err(error) => {
                    if let Some(question) = saving::report_failure(command, error, &mut self.notices) {
                        self.ask(question);
                    }
                }
            }
        }
        has_any
    }
}

fn unprotected(error: &Error) -> String {
    format!("Unsaved paint is not protected against a crash, so save often. {error}")
}
