//! The `facepaint` program. `docs/commands.md` is its manual.

mod batch;
mod compare;
mod contact_sheet;
mod convert;
mod desktop;
mod driver;
mod exercise;
mod generate;
mod info;
mod model;
mod options;
mod pick;
mod render;
mod run;
mod slides;
mod terminal;
mod trace;
mod window;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::Error;

/// A mesh viewer in which any triangle can be clicked, painted and explained.
///
/// Without a command it opens a window, on a model or a folder of them. Without a model it shows a spinning cube.
#[derive(Parser)]
#[command(
    name = "facepaint",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true
)]
struct Arguments {
    #[command(subcommand)]
    job: Option<Job>,
    #[command(flatten)]
    window: window::Arguments,
}

#[derive(Subcommand)]
enum Job {
    /// Describe a model, or each model of a folder
    Info(info::Arguments),
    /// Draw a model into a PNG, without a window
    Render(render::Arguments),
    /// Say what is under some pixels
    Pick(pick::Arguments),
    /// Follow a point or a pixel through the graphics pipeline
    Trace(trace::Arguments),
    /// Apply script commands without a window
    Run(run::Arguments),
    /// Export a model or a folder of them, with the saved paint
    Convert(convert::Arguments),
    /// Score the labels of a model, or of a folder of them, against the truth
    Compare(compare::Arguments),
    /// Print the cases of a graphics exercise, or mark your own code's answers to them
    Exercise(exercise::Arguments),
    /// Write the man pages and shell completions into a folder
    Generate(generate::Arguments),
}

/// Runs the program on the process's arguments. Exit code 1 is a bad file or a failed job, and 2 is bad usage.
pub fn main() -> ExitCode {
    desktop::join_parent_console();
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("off")).init();
    let arguments = Arguments::try_parse().map_err(usage_error);
    // A dialog would hold up a script.
    let is_job = arguments.as_ref().is_ok_and(|arguments| arguments.job.is_some());
    if is_job {
        fail_instead_of_aborting();
    }
    let outcome = arguments.and_then(|arguments| match arguments.job {
        None => arguments.window.run(),
        Some(Job::Info(job)) => job.run(),
        Some(Job::Render(job)) => job.run(),
        Some(Job::Pick(job)) => job.run(),
        Some(Job::Trace(job)) => job.run(),
        Some(Job::Run(job)) => job.run(),
        Some(Job::Convert(job)) => job.run(),
        Some(Job::Compare(job)) => job.run(),
        Some(Job::Exercise(job)) => job.run(),
        Some(Job::Generate(job)) => job.run(Arguments::command()),
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    terminal::tell("error", &error);
    if !is_job {
        desktop::show_if_unheard(&error);
    }
    ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
}

/// When an allocation fails, Rust says so and aborts, which would dump a core as large as the model. Files are only
/// ever replaced whole, so a job may as well end there with the exit code of any other failure.
fn fail_instead_of_aborting() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register_conditional_shutdown(
        signal_hook::consts::SIGABRT,
        1,
        std::sync::Arc::new(true.into()),
    );
}

/// Folds clap's paragraphs into one line, like every other error.
fn usage_error(error: clap::Error) -> Error {
    if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) {
        error.exit();
    }
    let text = error.render().to_string();
    let lines = text
        .lines()
        .map(str::trim)
        .take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    let cause = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    Error::Usage(format!("{} (see --help)", cause.trim_start_matches("error: ")))
}
