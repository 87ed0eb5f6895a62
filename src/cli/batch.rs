//! A command on every model of a folder, as the terminal shows it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::terminal;
use crate::dataset::{for_each_model, with_model_named};
use crate::{Error, Result};

/// What there is to say about one model.
#[derive(Default)]
pub struct Report {
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    pub lines: Vec<String>,
}

/// A model that fails is named and skipped, and makes the whole an error in the end.
pub fn run(models: &[PathBuf], work: impl Fn(&Path) -> Result<Report> + Sync) -> Result<()> {
    // It draws on stderr, and only if that is a terminal.
    let bar = ProgressBar::new(models.len() as u64);
    if let Ok(style) = ProgressStyle::with_template("{wide_bar} {pos}/{len} models, {eta} left") {
        bar.set_style(style);
    }
    bar.tick();
    let mut failure_count = 0;
    let mut printed = Ok(());
    for_each_model(models, work, |model, outcome| {
        bar.inc(1);
        bar.suspend(|| match outcome {
            Ok(report) => printed = print(model, report),
            Err(error) => {
                terminal::tell("error", &with_model_named(model, &error));
                failure_count += 1;
            }
        });
        if printed.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    bar.finish_and_clear();
    printed?;
    if failure_count > 0 {
        return Err(Error::Failed(format!(
            "skipped {failure_count} of {} models",
            models.len()
        )));
    }
    Ok(())
}

fn print(model: &Path, report: Report) -> Result<()> {
    for (kind, messages) in [("warning", report.warnings), ("note", report.notes)] {
        for message in messages {
            terminal::tell(kind, &format_args!("{}: {message}", model.display()));
        }
    }
    terminal::print_lines(report.lines)
}
