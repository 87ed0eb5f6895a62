//! Whether the user is at work, is being asked something, or is leaving the open model.

use std::path::PathBuf;

use super::export_choice::ExportChoice;
use super::file_kind::FileKind;
use super::loading::Loaded;
use crate::editor::Command;

/// Something that would end the work on the open model.
pub enum Departure {
    Quit,
    Open(Box<Loaded>),
}

/// It blocks other input until it is answered.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    SaveBeforeLeaving,
    /// `command` goes ahead regardless, and `kind` is what to ask for if the user wants another name.
    Replace {
        reason: String,
        command: Command,
        kind: FileKind,
    },
    /// With a `reason`, the chooser is the window's own, which has room to show it.
    File {
        kind: FileKind,
        reason: Option<String>,
    },
    /// `choice` is the one to start from.
    Export {
        choice: ExportChoice,
        is_for_all: bool,
    },
    GoTo,
    NewLayer,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Cancel,
    Save,
    Discard,
    Run(Command),
    ChooseFile(FileKind),
    /// Every model of the folder, into another folder.
    ExportAll(ExportChoice, PathBuf),
    /// Back to where the name was given.
    AnotherName(FileKind),
    /// `may_replace` says that the user has already agreed to replace a file of that name.
    File {
        kind: FileKind,
        path: PathBuf,
        may_replace: bool,
    },
}

/// One asking of a question.
pub struct Prompt {
    /// Differs from that of every earlier prompt, so that a panel knows when to start afresh.
    pub number: u64,
    pub question: Question,
}

#[derive(Default)]
enum State {
    #[default]
    Working,
    Asking(Prompt),
    /// Waiting for queued edits and saves.
    Leaving(Departure),
    AskingWhileLeaving(Departure, Prompt),
    Finished,
}

#[derive(Default)]
pub struct Flow {
    state: State,
    prompts_made: u64,
}

impl Flow {
    pub fn is_working(&self) -> bool {
        matches!(self.state, State::Working)
    }

    /// Whether a departure is under way, with no question open.
    pub fn is_leaving(&self) -> bool {
        matches!(self.state, State::Leaving(_))
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.state, State::Finished)
    }

    pub fn prompt(&self) -> Option<&Prompt> {
        match &self.state {
            State::Asking(prompt) | State::AskingWhileLeaving(_, prompt) => Some(prompt),
            State::Working | State::Leaving(_) | State::Finished => None,
        }
    }

    /// A departure waits for the answer.
    pub fn ask(&mut self, question: Question) {
        self.prompts_made += 1;
        let prompt = Prompt {
            number: self.prompts_made,
            question,
        };
        self.state = match std::mem::take(&mut self.state) {
            State::Working | State::Asking(_) => State::Asking(prompt),
            State::Leaving(departure) | State::AskingWhileLeaving(departure, _) => {
                State::AskingWhileLeaving(departure, prompt)
            }
            State::Finished => State::Finished,
        };
    }

    pub fn close_prompt(&mut self) {
        self.state = match std::mem::take(&mut self.state) {
            State::Asking(_) => State::Working,
            State::AskingWhileLeaving(departure, _) => State::Leaving(departure),
            unasked @ (State::Working | State::Leaving(_) | State::Finished) => unasked,
        };
    }

    /// Takes the place of any question or earlier departure.
    pub fn begin_leaving(&mut self, departure: Departure) {
        if !self.is_finished() {
            self.state = State::Leaving(departure);
        }
    }

    /// Goes back to work, and returns the departure that was under way.
    pub fn stop_leaving(&mut self) -> Option<Departure> {
        if self.is_finished() {
            return None;
        }
        match std::mem::take(&mut self.state) {
            State::Leaving(departure) | State::AskingWhileLeaving(departure, _) => Some(departure),
            State::Working | State::Asking(_) | State::Finished => None,
        }
    }

    pub fn finish(&mut self) {
        self.state = State::Finished;
    }
}
