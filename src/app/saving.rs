//! Saving, exporting, and asking before anything is lost or replaced.

use std::path::PathBuf;

use super::notices::Severity;
use super::opening::{Loaded, Purpose};
use super::recovery::Recovery;
use super::ui::chooser::{Choice, Chooser};
use super::viewer::Viewer;
use crate::editor::{Command, Outcome};
use crate::formats::{ExportOptions, extension_of};
use crate::{Error, Result};

/// Something that would end the work on the open model.
pub enum Departure {
    Quit,
    Open(Box<Loaded>),
}

/// A question that blocks other input until it is answered.
pub enum Prompt {
    Unsaved,
    /// Why, and the command that goes ahead regardless.
    Replace(String, Command),
    File(Chooser),
    GoTo(super::ui::prompts::GoTo),
}

impl Viewer {
    pub fn depart(&mut self, departure: Departure) {
        self.departure = Some(departure);
        self.pointer.cancel();
        self.continue_departure();
    }

    /// Waits for queued edits and saves, and then leaves or asks.
    pub fn continue_departure(&mut self) {
        if self.departure.is_some() && self.prompt.is_none() && !self.document.is_busy() {
            match self.document.editor.has_unsaved_paint() {
                true => self.prompt = Some(Prompt::Unsaved),
                false => self.leave(),
            }
        }
    }

    pub fn leave(&mut self) {
        match self.departure.take() {
            Some(Departure::Quit) => {
                self.document.recovery.iter_mut().for_each(Recovery::discard);
                self.is_finished = true;
            }
            Some(Departure::Open(loaded)) => {
                self.adopt(*loaded).unwrap_or_else(|error| self.notices.add(Severity::Error, error))
            }
            None => {}
        }
    }

    pub fn stay(&mut self) {
        (self.prompt, self.departure, self.last_stepped_to) = (None, None, None);
    }

    pub fn save(&mut self) {
        match self.document.editor.paint_file {
            Some(_) => self.submit(Command::Save { path: None, overwrite: false }),
            None => self.choose(Choice::SavePaint, None),
        }
    }

    /// With a `reason`, the chooser is the window's own, which has room to show it.
    pub fn choose(&mut self, choice: Choice, reason: Option<String>) {
        self.pointer.cancel();
        self.prompt = Some(Prompt::File(Chooser::new(choice, self.document.path.as_deref(), reason, &self.waker)));
    }

    /// `is_confirmed` says that the user has already agreed to replace a file of that name.
    pub fn chosen(&mut self, choice: Choice, path: PathBuf, is_confirmed: bool) {
        self.prompt = None;
        match choice {
            Choice::Open => self.open(path),
            Choice::ImportLabels => self.submit(Command::Import(path)),
            Choice::SavePaint => self.submit(Command::Save { path: Some(path), overwrite: false }),
            Choice::Export { slicer, .. } => {
                let library = Some(path.with_extension("mtl")).filter(|_| extension_of(&path) == "obj");
                let taken = [Some(path.clone()).filter(|_| !is_confirmed), library.filter(|_| !path.exists())];
                let taken = taken.into_iter().flatten().find(|path| path.exists());

                let command = Command::Export(path, ExportOptions { slicer, overwrite: false });
                match taken {
                    Some(path) => {
                        self.prompt = Some(Prompt::Replace(format!("{} exists already.", path.display()), command))
                    }
                    None => self.submit(command),
                }
            }
        }
    }

    pub fn open(&mut self, path: PathBuf) {
        self.last_stepped_to = None;
        self.load(path, Purpose::Open);
    }

    /// Into the working folder, under a name that is free.
    pub fn screenshot(&mut self, transparent: bool) {
        let stem = self
            .document
            .path
            .as_ref()
            .and_then(|path| path.file_stem())
            .map_or("facepaint".into(), |stem| stem.to_string_lossy());
        let name = |number: u32| PathBuf::from(format!("{stem}-{number:03}.png"));
        self.screenshots_taken =
            (self.screenshots_taken + 1..).find(|&number| !name(number).exists()).unwrap_or_default();
        let mut context = self.context_for_files();
        context.style.transparent |= transparent;
        self.document.submit(Command::Export(name(self.screenshots_taken), ExportOptions::default()), context);
    }

    pub fn report(&mut self, command: Command, outcome: Result<Outcome>) {
        match (command, outcome) {
            (command, Ok(outcome)) => {
                let severity =
                    if matches!(command, Command::Undo | Command::Redo) { Severity::Passing } else { Severity::Note };
                outcome.notes.into_iter().for_each(|note| self.notices.add(severity, note));
                if let Some(path) = outcome.written {
                    self.notices.add(
                        Severity::Passing,
                        format!("Wrote {}", std::path::absolute(&path).unwrap_or(path).display()),
                    );
                } else if matches!(command, Command::Import(_) | Command::SplitByCreases(_)) {
                    self.notices.add(Severity::Passing, format!("{} triangles changed their label", outcome.changed));
                }
                if let Command::GoTo(element) = command {
                    self.probes.mark(element, &self.document.editor);
                }
            }
            (Command::Save { path, .. }, Err(error @ Error::WouldReplace { .. })) => {
                self.notices.tell(Severity::Warning, &error.to_string());
                let question = format!("{error}. If you replace it, a copy is kept beside it.");
                self.prompt = Some(Prompt::Replace(question, Command::Save { path, overwrite: true }));
            }
            (Command::Export(path, options), Err(error @ Error::WouldReplace { .. })) => {
                self.prompt = Some(Prompt::Replace(
                    error.to_string(),
                    Command::Export(path, ExportOptions { overwrite: true, ..options }),
                ));
            }
            (Command::Save { .. }, Err(error)) => {
                self.notices.tell(Severity::Error, &error.to_string());
                self.choose(Choice::SavePaint, Some(format!("{error}. The paint is still here.")));
            }
            (_, Err(error)) => self.notices.add(Severity::Error, error),
        }
    }
}
