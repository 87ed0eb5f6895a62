//! How a session loads a model, or a new version of the open one.

use std::path::PathBuf;
use std::time::Duration;

use super::{Model, Session};
use crate::Result;
use crate::app::files::flow::Departure;
use crate::app::files::loading::{Loaded, Loading, Purpose, Relation};
use crate::app::notices::{Offer, Severity};
use crate::app::open_model::workspace::Workspace;
use crate::app::watch::Watch;

impl Session {
    pub fn open(&mut self, path: PathBuf) {
        self.last_stepped_to = None;
        if !path.is_dir() || self.list_folder(&path) {
            self.load(path, Purpose::Open);
        }
    }

    pub fn reload(&mut self, purpose: Purpose) {
        if let Some(path) = self.model_path() {
            self.load(path.to_owned(), purpose);
        }
    }

    pub(super) fn load(&mut self, path: PathBuf, purpose: Purpose) {
        let open_mesh = self
            .workspace()
            .map(|workspace| workspace.editor().shared_mesh().clone());
        let loading = Loading::start(
            path,
            purpose,
            open_mesh,
            &self.launch().user_files.recovery_folder,
            self.opener.waker(),
        );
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
                Ok(cube) => self.model = Model::opened(cube),
                Err(error) => self.notices.add(Severity::Error, error),
            },
        }
    }

    /// Returns whether a load has ended. Only a failure of the first one is an error.
    pub(super) fn poll_loading(&mut self, patience: Duration) -> Result<bool> {
        let is_undisturbed = self.flow.is_working() && self.workspace().is_none_or(Workspace::is_at_rest);
        // A new model must not arrive in the middle of an edit or a question.
        if !is_undisturbed {
            return Ok(false);
        }
        let Some(loading) = self.loading() else {
            return Ok(false);
        };
        let path = loading.path().to_owned();
        let purpose = loading.purpose();
        let Some(outcome) = loading.wait(patience) else {
            return Ok(false);
        };
        if let Model::Open { incoming, .. } = &mut self.model {
            *incoming = None;
        }
        let Err(error) = outcome.and_then(|loaded| self.take_loaded(loaded)) else {
            return Ok(true);
        };
        if let Some(folder) = &mut self.folder {
            folder.note_unreadable(&path, error.to_string());
        }
        match purpose {
            Purpose::First if !self.launch().keep_open => return Err(error),
            Purpose::First | Purpose::Open | Purpose::Reload => self.notices.add(Severity::Error, error),
            Purpose::Watched => {
                self.notices.add(
                    Severity::Warning,
                    format!("{error}. The model on screen is the earlier one"),
                );
            }
        }
        self.cancel_loading();
        Ok(true)
    }

    fn take_loaded(&mut self, loaded: Loaded) -> Result<()> {
        let Some(workspace) = self.model.workspace_mut() else {
            return self.replace_model(&loaded);
        };
        match loaded.relation {
            Relation::HalfWritten => {
                let path = loaded.path.display();
                let text = format!("{path} looks half-written, so the model on screen is the earlier one");
                self.notices.offer(Severity::Warning, text, Offer::LoadAnyway);
            }
            Relation::SameConnectivity => {
                workspace.document_mut().replace_geometry(loaded.mesh.clone());
                self.notices
                    .retain(|notice| notice.offer == Some(Offer::DiscardRecovered));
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

    pub(super) fn replace_model(&mut self, loaded: &Loaded) -> Result<()> {
        self.note_saved_paint();
        let workspace = self
            .opener
            .model(loaded, self.model.workspace_mut(), &mut self.notices)?;
        self.model = Model::opened(workspace);
        self.folder.take_if(|folder| !folder.follow(&loaded.path));
        self.newly_opened = Some(loaded.path.clone());
        self.start_watching(loaded);
        Ok(())
    }

    fn start_watching(&mut self, loaded: &Loaded) {
        self.watch = self.launch().watch.then(|| Watch::new(&loaded.mesh));
    }
}
