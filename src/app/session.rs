//! Which model is open, and how it is saved, replaced and left without losing paint.

mod folder_work;
mod loads;
mod questions;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::files::export_choice::ExportChoice;
use super::files::flow::{Flow, Prompt};
use super::files::folder_job::FolderJob;
use super::files::folder_list::FolderList;
use super::files::loading::{Loading, Purpose};
use super::files::opening::Opener;
use super::files::saving;
use super::launch::Launch;
use super::notices::{NoticeId, Notices, Offer, Severity};
use super::open_model::queue::Finished;
use super::open_model::recovery;
use super::open_model::workspace::Workspace;
use super::task::Waker;
use super::watch::Watch;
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
    Open {
        workspace: Box<Workspace>,
        incoming: Option<Loading>,
    },
}

impl Model {
    fn opened(workspace: Workspace) -> Self {
        Self::Open {
            workspace: Box::new(workspace),
            incoming: None,
        }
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
    running_job: Option<FolderJob>,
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
            None => Model::opened(opener.cube(&mut notices)?),
        };
        let mut session = Self {
            opener,
            model,
            flow: Flow::default(),
            notices,
            watch: None,
            folder,
            pending_export: None,
            running_job: None,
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

    /// Keeps unsaved paint for recovery.
    pub fn shut_down(&mut self) {
        if let Some(Err(error)) = self
            .workspace_mut()
            .map(|workspace| workspace.document_mut().shut_down())
        {
            self.notices.add(
                Severity::Error,
                format!("Unsaved paint could not be kept for recovery. {error}"),
            );
        }
        if let Some(export) = self.running_job.take() {
            export.shut_down();
        }
    }

    pub fn accept_offer(&mut self, id: NoticeId) {
        let Some(offer) = self.notices.remove(id).and_then(|notice| notice.offer) else {
            return;
        };
        match offer {
            Offer::LoadAnyway => self.reload(Purpose::Reload),
            Offer::TransferPaint(earlier) => self.submit(Command::TransferFrom(earlier)),
            Offer::ShowStray(triangle) => self.submit(Command::GoTo(Element::Triangle(triangle.0))),
            Offer::LoadClasses(path) => self.load_classes(path),
            Offer::Detail(size) => self.submit(Command::Detail(Some(size))),
            Offer::UseOwnLabels => {
                if let Some(workspace) = self.workspace_mut() {
                    workspace.document_mut().use_own_labels();
                }
            }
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
        has_changed |= self
            .folder
            .as_mut()
            .is_some_and(|folder| folder.poll(self.opener.waker()));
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
            has_changed |= workspace.poll_proposer().unwrap_or_else(|error| {
                self.notices.add(Severity::Note, error);
                true
            });
            let is_mid_stroke = workspace.gestures().is_painting();
            next_write = workspace.document_mut().keep_for_recovery(is_mid_stroke);
        }
        let next_look = if self.loading().is_some() {
            None
        } else {
            self.watch.as_ref().map(Watch::next_look)
        };
        let next_poll = [next_write, next_look, self.notices.next_expiry()]
            .into_iter()
            .flatten()
            .min();
        Ok(Polled { has_changed, next_poll })
    }

    /// Returns whether there were any.
    fn report_finished_commands(&mut self) -> bool {
        let Some(workspace) = self.workspace_mut() else {
            return false;
        };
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
