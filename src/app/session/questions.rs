//! What a session asks before it saves, exports or leaves a model, and what it does with the answers.

use std::path::PathBuf;

use super::Session;
use crate::app::files::export_choice::ExportChoice;
use crate::app::files::file_kind::FileKind;
use crate::app::files::flow::{Answer, Departure, Question};
use crate::app::files::saving;
use crate::app::notices::Severity;
use crate::app::open_model::document::Document;
use crate::app::open_model::workspace::Workspace;
use crate::editor::Command;

impl Session {
    pub fn quit(&mut self) {
        self.last_stepped_to = None;
        self.depart(Departure::Quit);
    }

    pub(super) fn depart(&mut self, departure: Departure) {
        self.cancel_gesture();
        self.flow.begin_leaving(departure);
        self.continue_leaving();
    }

    /// Waits for queued edits and saves, and then leaves or asks. Returns whether it did either.
    pub(super) fn continue_leaving(&mut self) -> bool {
        let document = self.workspace().map(Workspace::document);
        if !self.flow.is_leaving() || document.is_some_and(|document| document.is_busy()) {
            return false;
        }
        // Paint on the built-in cube is play, unless the user has given it a file.
        let is_work = |document: &&Document| document.path().is_some() || document.editor().paint_file().is_some();
        if document
            .filter(is_work)
            .is_some_and(|document| document.editor().has_unsaved_paint())
        {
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
            Answer::AnotherName(FileKind::Export(choice)) => self.ask(Question::Export {
                choice,
                is_for_all: false,
            }),
            Answer::ExportAll(choice, destination) => self.export_all(choice, destination),
            Answer::AnotherName(kind) | Answer::ChooseFile(kind) => self.choose_file(kind),
            Answer::File {
                kind,
                path,
                may_replace,
            } => self.use_file(kind, path, may_replace),
        }
    }

    fn use_file(&mut self, kind: FileKind, path: PathBuf, may_replace: bool) {
        match kind {
            FileKind::Model | FileKind::Folder => self.open(path),
            FileKind::PaintedModel => self.submit(Command::Transfer(path)),
            // The app takes these itself.
            FileKind::Shader | FileKind::Lesson => {}
            FileKind::Labels => self.submit(Command::Import(path)),
            FileKind::OtherLabels => self.submit(Command::CompareWithFile(Some(path))),
            FileKind::Paint => self.submit(Command::Save {
                path: Some(path),
                overwrite: false,
            }),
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
        if self
            .workspace()
            .is_some_and(|workspace| workspace.editor().paint_file().is_some())
        {
            self.submit(Command::Save {
                path: None,
                overwrite: false,
            });
        } else {
            self.choose_file(FileKind::Paint);
        }
    }
}
