//! What the user is told or asked about a command: before it replaces a file, and once it has ended.

use std::path::{Path, PathBuf};

use super::export_choice::ExportChoice;
use super::file_kind::FileKind;
use super::flow::Question;
use crate::Error;
use crate::app::notices::{Notices, Severity};
use crate::editor::{Command, Outcome};
use crate::formats::syntax::gzip;
use crate::formats::{ExportOptions, Format};
use crate::io::atomic;

/// The question to ask if an export would replace a file that the user has not agreed to lose.
pub fn question_before_export(path: &Path, options: ExportOptions, may_replace: bool) -> Option<Question> {
    let taken = if options.each {
        file_of_a_label(path)?
    } else if may_replace || !path.exists() {
        return None;
    } else {
        path.to_owned()
    };
    Some(Question::Replace {
        reason: format!("{} exists already.", taken.display()),
        command: Command::Export(path.to_owned(), options),
        kind: export_like(path, options),
    })
}

/// Any that is named as `each` names its files.
fn file_of_a_label(path: &Path) -> Option<PathBuf> {
    let start = format!("{}-", gzip::unpacked_name(path).file_stem()?.to_string_lossy());
    let mut files = atomic::folder_of(path).read_dir().ok()?.flatten();
    let is_one = |file: &std::fs::DirEntry| {
        file.file_name().to_string_lossy().starts_with(&start) && Format::of_path(&file.path()) == Format::of_path(path)
    };
    files.find(is_one).map(|file| file.path())
}

fn export_like(path: &Path, options: ExportOptions) -> FileKind {
    FileKind::Export(ExportChoice {
        format: Format::to_export_to(path).unwrap_or(Format::Ply),
        options,
    })
}

pub fn report_success(command: &Command, outcome: Outcome, notices: &mut Notices) {
    let is_routine = matches!(
        command,
        Command::Undo
            | Command::Redo
            | Command::GoToUnpainted
            | Command::GoToIsland
            | Command::OnProposal(_)
            | Command::GoToDifference
    ) || command.paints_the_current_label();
    let severity = if is_routine { Severity::Passing } else { Severity::Note };
    for note in outcome.notes.into_iter().chain(outcome.summary) {
        notices.add(severity, note);
    }
    if let Some(path) = outcome.written {
        let more = match outcome.also_written.len() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        notices.add(
            Severity::Passing,
            format!("Wrote {}{more}", std::path::absolute(&path).unwrap_or(path).display()),
        );
    } else if matches!(
        command,
        Command::Import(_)
            | Command::LabelsFrom(_)
            | Command::SplitByCreases(_)
            | Command::SpreadAgain
            | Command::Segment(_)
            | Command::Smooth
            | Command::RemoveIslands(_)
            | Command::Mirror(_)
            | Command::Transfer(_)
            | Command::TransferFrom(_)
    ) {
        notices.add(
            Severity::Passing,
            format!("{} triangles changed their label", outcome.changed),
        );
    }
}

/// Returns a question if the user can do something about it.
pub fn report_failure(command: Command, error: Error, notices: &mut Notices) -> Option<Question> {
    let would_replace = matches!(error, Error::WouldReplace { .. });
    if let Command::Save { path, .. } = command {
        if would_replace {
            notices.tell_terminal(Severity::Warning, &error.to_string());
            let reason = format!("{error}. If you replace it, a copy is kept beside it.");
            let command = Command::Save { path, overwrite: true };
            return Some(Question::Replace {
                reason,
                command,
                kind: FileKind::Paint,
            });
        }
        notices.tell_terminal(Severity::Error, &error.to_string());
        let reason = Some(format!("{error}. The paint is still here."));
        return Some(Question::File {
            kind: FileKind::Paint,
            reason,
        });
    }
    if would_replace && let Command::Export(path, options) = command {
        let kind = export_like(&path, options);
        let command = Command::Export(
            path,
            ExportOptions {
                overwrite: true,
                ..options
            },
        );
        return Some(Question::Replace {
            reason: error.to_string(),
            command,
            kind,
        });
    }
    notices.add(Severity::Error, error);
    None
}

#[derive(Default)]
pub struct ScreenshotNames {
    /// The file of the last one may not be written yet.
    last_number: u32,
}

impl ScreenshotNames {
    pub fn next_free(&mut self, folder: &Path, model: Option<&Path>) -> PathBuf {
        let stem = model
            .and_then(Path::file_stem)
            .map_or("facepaint".into(), |stem| stem.to_string_lossy());
        loop {
            self.last_number += 1;
            let path = folder.join(format!("{stem}-{:03}.png", self.last_number));
            if !path.exists() {
                return path;
            }
        }
    }
}
