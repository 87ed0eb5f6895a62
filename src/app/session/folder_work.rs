//! What a session does with the folder that its model is in.

use std::path::{Path, PathBuf};

use super::Session;
use crate::app::files::export_choice::ExportChoice;
use crate::app::files::folder::{self, Direction};
use crate::app::files::folder_job::FolderJob;
use crate::app::files::folder_list::FolderList;
use crate::app::files::loading::Purpose;
use crate::app::notices::Severity;
use crate::app::open_model::workspace::Workspace;
use crate::dataset::FolderExport;
use crate::editor::Command;
use crate::formats::CLASS_FILE;
use crate::formats::label_files::classes::Classes;
use crate::io::atomic;
use crate::paint::FIRST_LAYER;
use crate::space::ViewOptions;
use crate::{Error, Result};

const STILL_RUNNING: &str = "The last job on the folder is still running";

impl Session {
    pub fn folder(&self) -> Option<&FolderList> {
        self.folder.as_ref()
    }

    pub fn folder_mut(&mut self) -> Option<&mut FolderList> {
        self.folder.as_mut()
    }

    /// Returns whether it could be listed.
    pub(super) fn list_folder(&mut self, path: &Path) -> bool {
        match FolderList::open(path, self.opener.waker()) {
            Ok(mut folder) => {
                if let Some(model) = self.model_path() {
                    folder.follow(model);
                }
                self.folder = Some(folder);
                true
            }
            Err(error) => {
                self.notices.add(Severity::Error, error);
                false
            }
        }
    }

    /// The list is of the open model's folder.
    pub fn show_folder(&mut self, is_shown: bool) {
        self.folder = None;
        match self.model_path().map(|model| atomic::folder_of(model).to_owned()) {
            Some(folder) if is_shown => _ = self.list_folder(&folder),
            None if is_shown => self.notices.add(Severity::Passing, "Open a model or a folder first"),
            Some(_) | None => {}
        }
    }

    /// The first classes that are named become the folder's, so that the next model has them too.
    pub fn save_and_go_on(&mut self) {
        self.save();
        if self.folder.is_none() {
            self.show_folder(self.model_path().is_some());
        }
        let Some((workspace, folder)) = self.workspace().zip(self.folder()) else {
            return;
        };
        let next = folder.next_to_do().map(Path::to_owned);
        if workspace.editor().has_unsaved_classes()
            && workspace.editor().class_file().is_none()
            && !folder.path().join(CLASS_FILE).exists()
        {
            self.submit(Command::SaveClasses(None));
        }
        match next {
            Some(next) => self.open(next),
            None => self.notices.add(Severity::Note, "That was the last model to do"),
        }
    }

    pub fn running_job(&self) -> Option<&FolderJob> {
        self.running_job.as_ref()
    }

    /// Exports read the saved paint, so the open model is saved first.
    pub fn export_all(&mut self, choice: ExportChoice, destination: PathBuf) {
        if self.running_job.is_some() {
            return self.notices.add(Severity::Passing, STILL_RUNNING);
        }
        if self
            .workspace()
            .is_some_and(|open| open.editor().has_unsaved_paint() || open.document().is_busy())
        {
            self.save();
        }
        self.pending_export = Some((choice, destination));
    }

    /// They are the first layer's.
    pub(super) fn load_classes(&mut self, path: PathBuf) {
        self.submit(Command::UseLayer(FIRST_LAYER.into()));
        self.submit(Command::LoadClasses(path));
    }

    /// The open model is saved with its new names too, unless that would save other changes unasked.
    pub fn update_folder_classes(&mut self, class_file: &Path) -> Result<()> {
        crate::error::require!(self.running_job.is_none(), "{STILL_RUNNING}");
        let Some((open, workspace)) = self.model_path().zip(self.workspace()) else {
            return Ok(());
        };
        let was_saved = !workspace.editor().has_unsaved_paint() && workspace.is_at_rest();
        let mut others = crate::dataset::require_models(atomic::folder_of(open))?;
        others.retain(|model| model.file_name() != open.file_name());
        self.running_job = Some(FolderJob::update_classes(
            Classes::read(class_file)?,
            others.into(),
            self.waker(),
        ));
        self.load_classes(class_file.to_owned());
        if was_saved {
            self.save();
        }
        Ok(())
    }

    fn start_export(&self, choice: ExportChoice, destination: PathBuf) -> Result<Option<FolderJob>> {
        let Some((workspace, folder)) = self.workspace().zip(self.folder()) else {
            return Ok(None);
        };
        let editor = workspace.editor();
        if editor.has_unsaved_paint() {
            return Err(Error::Failed(
                "nothing was exported, because the open model's paint is not saved".into(),
            ));
        }
        let up = editor.view().object_up();
        let job = FolderExport {
            destination,
            extension: choice.format.extension().into(),
            options: choice.options,
            reads_paint: true,
            layer: None,
            examples: None,
            classes: Classes::find(self.launch().classes.as_deref(), Some(folder.path()))?,
            view: ViewOptions {
                up: (up != editor.mesh().up()).then_some(up),
                ..ViewOptions::default()
            },
        };
        Ok(Some(FolderJob::export(job, folder.models().clone(), self.waker())))
    }

    /// Returns whether it has begun or ended.
    pub(super) fn poll_export(&mut self) -> bool {
        let is_at_rest = self.flow.is_working() && self.workspace().is_some_and(Workspace::is_at_rest);
        if let Some((choice, destination)) = self.pending_export.take_if(|_| is_at_rest) {
            match self.start_export(choice, destination) {
                Ok(started) => self.running_job = started,
                Err(error) => self.notices.add(Severity::Error, error),
            }
            return true;
        }
        self.running_job
            .take_if(|export| export.poll(&mut self.notices))
            .is_some()
    }

    pub(super) fn note_saved_paint(&mut self) {
        if let Some((folder, workspace)) = self.folder.as_mut().zip(self.model.workspace_mut()) {
            folder.note_saved_paint(workspace.editor());
        }
    }

    pub fn step_through_folder(&mut self, direction: Direction) {
        let Some(current) = self.last_stepped_to.as_deref().or(self.model_path()) else {
            return self
                .notices
                .add(Severity::Passing, "Open a model first, to step through its folder");
        };
        let Some(next) = folder::neighbour(current, direction) else {
            return self
                .notices
                .add(Severity::Passing, "There is no other model in this folder");
        };
        self.last_stepped_to = Some(next.clone());
        self.load(next, Purpose::Open);
    }
}
