use std::path::PathBuf;

use super::model::ModelArguments;
use super::terminal;
use crate::editor::{Command, Editor, parse_script};
use crate::formats::syntax::text;
use crate::io::source::read_file;
use crate::{Error, Result};

#[derive(clap::Args)]
#[group(id = "run")]
pub struct Arguments {
    /// Commands separated by ; or new lines, such as 'label 1 lid #d55e00; fill 640,300 30; save'
    #[arg(short, long, value_name = "'CMD; CMD'", required_unless_present = "script")]
    commands: Vec<String>,
    /// A file of commands
    #[arg(long, value_name = "FILE", conflicts_with = "commands")]
    script: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let script = match &self.script {
            Some(path) => text::decode(&read_file(path)?),
            None => self.commands.join("\n"),
        };
        let commands = parse_script(&script)?;
        for command in &commands {
            command.check()?;
        }
        let mut editor = self.model.open()?;
        for command in &commands {
            command.check_for(editor.mesh())?;
        }
        let keeps_something = commands.iter().any(|command| {
            matches!(
                command,
                Command::Save { .. } | Command::Export(..) | Command::ExportOnly(..)
            )
        });
        for command in commands {
            if let Some(summary) = apply(&mut editor, command, "add 'overwrite' to the command")? {
                terminal::tell("note", &summary);
            }
        }
        if !keeps_something && editor.has_unsaved_paint() {
            terminal::tell(
                "note",
                &"the script has no 'save' or 'export', so its paint is not kept",
            );
        }
        Ok(())
    }
}

/// `how_to_force` completes the message about a file that is protected. Returns the summary, unprinted.
pub fn apply(editor: &mut Editor, command: Command, how_to_force: &str) -> Result<Option<String>> {
    let outcome = editor.apply(command).map_err(|error| match error {
        Error::WouldReplace { path, cause } => Error::WouldReplace {
            path,
            cause: format!("{cause} (to replace it, {how_to_force})"),
        },
        other => other,
    })?;
    for note in &outcome.notes {
        terminal::tell("note", note);
    }
    terminal::print_lines(outcome.lines())?;
    Ok(outcome.summary)
}
