use std::io::Read;
use std::path::{Path, PathBuf};

use super::terminal;
use crate::course::exercises::{EXERCISES, Exercise, mark};
use crate::formats::syntax::text;
use crate::io::source::read_small_file;
use crate::space::Convention;
use crate::{Error, Result};

const MOST_KILOBYTES: usize = 1000;

#[derive(clap::Args)]
#[group(id = "exercise")]
pub struct Arguments {
    /// The exercise whose cases to print [default: list them all]
    name: Option<String>,
    /// Another number gives other cases. Use the same one with --check
    #[arg(long, value_name = "N", default_value_t = 1, requires = "name")]
    seed: u64,
    /// Whose range of depth, and which way window y runs
    #[arg(long, value_enum, default_value_t, requires = "name")]
    convention: Convention,
    /// Mark the answers in this file, one on each line; - is standard input
    #[arg(long, value_name = "FILE", requires = "name", value_hint = clap::ValueHint::FilePath)]
    check: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let Some(name) = &self.name else {
            return terminal::print_lines(
                EXERCISES
                    .iter()
                    .map(|exercise| format!("{:<14}{}", exercise.name, exercise.title)),
            );
        };
        let Some(exercise) = EXERCISES.iter().find(|exercise| exercise.name == name) else {
            let names = EXERCISES.map(|exercise| exercise.name).join(", ");
            return Err(Error::Usage(format!("there is no exercise '{name}'; use {names}")));
        };
        match &self.check {
            Some(path) => self.mark_answers(exercise, path),
            None => {
                let convention = match self.convention {
                    Convention::WebGpu => "webgpu: NDC depth runs from 0 to 1",
                    Convention::OpenGl => "opengl: NDC depth runs from -1 to 1",
                };
                terminal::tell(
                    "task",
                    &format_args!("{} The convention is {convention}.", exercise.task()),
                );
                terminal::print_lines(exercise.case_lines(self.seed))
            }
        }
    }

    fn mark_answers(&self, exercise: &Exercise, path: &Path) -> Result<()> {
        let (source, bytes) = if path == Path::new("-") {
            let source = Path::new("standard input");
            let mut bytes = Vec::new();
            let mut input = std::io::stdin().take(1000 * MOST_KILOBYTES as u64);
            input
                .read_to_end(&mut bytes)
                .map_err(|error| Error::file(source, error))?;
            (source, bytes)
        } else {
            (path, read_small_file(path, MOST_KILOBYTES)?)
        };
        let marks = mark(exercise, self.seed, self.convention, &text::decode(&bytes))
            .map_err(|cause| Error::file(source, cause))?;
        terminal::print_lines(&marks.report)?;
        if marks.is_all_right {
            Ok(())
        } else {
            Err(Error::Failed(format!("'{}' is not solved yet", exercise.name)))
        }
    }
}
