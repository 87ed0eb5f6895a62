//! Results go to stdout; warnings, progress and errors to stderr.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::printable;
use crate::formats::Progress;
use crate::{Error, Result};

/// A reader that has closed the pipe wants no more, which is not an error.
pub fn print_lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match lines
        .into_iter()
        .try_for_each(|line| writeln!(out, "{line}"))
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("the output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// JSON escapes the lower control characters itself. This also escapes the upper ones, which terminals obey too.
pub fn json_line(json: impl Display) -> String {
    let escape = |letter: char| {
        if letter.is_control() {
            format!("\\u{:04x}", u32::from(letter))
        } else {
            letter.into()
        }
    };
    let text = json.to_string();
    if text.contains(char::is_control) {
        text.chars().map(escape).collect()
    } else {
        text
    }
}

pub fn tell(kind: &str, message: &impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

/// Shows a bar if the job takes long and somebody is watching.
pub fn with_progress<T>(title: &str, job: impl FnOnce(&Progress) -> T) -> T {
    let progress = Progress::default();
    if !io::stderr().is_terminal() {
        return job(&progress);
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let progress = &progress;
        scope.spawn(move || {
            let is_running_after =
                |millis| finished.recv_timeout(Duration::from_millis(millis)) == Err(mpsc::RecvTimeoutError::Timeout);
            if is_running_after(300) {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%")
                    .unwrap_or_else(|_| ProgressStyle::default_bar());
                let bar = ProgressBar::new(1000).with_style(style).with_message(printable(title));
                bar.tick();
                while is_running_after(80) {
                    bar.set_position((progress.fraction() * 1000.0) as u64);
                }
                bar.finish_and_clear();
            }
        });
        let outcome = job(progress);
        drop(running);
        outcome
    })
}
