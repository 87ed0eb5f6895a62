use std::path::{Path, PathBuf};

use super::model::ModelArguments;
use super::terminal;
use crate::editor::{Command, Editor, parse_script};
use crate::formats::syntax::text;
use crate::io::source::read_file;
use crate::{Error, Result};

use super::batch::{self, Report};
use crate::dataset::{self, Opened};
use crate::error::require;

/// In a path, it stands for the model's name without its extension.
const STEM: &str = "{stem}";
const NOT_KEPT: &str = "the script has no 'save' or 'export', so its paint is not kept";

#[derive(clap::Args)]
#[group(id = "run")]
pub struct Arguments {
    /// Commands separated by ; or new lines, such as 'label 1 lid #d55e00; fill 640,300 30; save'
    #[arg(short, long, value_name = "'CMD; CMD'", required_unless_present = "script")]
    commands: Vec<String>,
    /// A file of commands; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "commands")]
    script: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let script = match &self.script {
            Some(path) if path == Path::new("-") => {
                let mut bytes = Vec::new();
                std::io::Read::read_to_end(&mut std::io::stdin(), &mut bytes)
                    .map_err(|error| Error::file(Path::new("standard input"), error))?;
                text::decode(&bytes)
            }
            Some(path) => text::decode(&read_file(path)?),
            None => self.commands.join("\n"),
        };
        let commands = parse_script(&script)?;
        for command in &commands {
            command.check()?;
        }
        if let Some(folder) = self.model.model.as_deref().filter(|path| path.is_dir()) {
            return self.run_on_folder(folder, &script, &commands);
        }
        let commands = self
            .model
            .model
            .as_deref()
            .map_or(commands.clone(), |model| for_model(&commands, model));
        let mut editor = self.model.open()?;
        for command in &commands {
            command.check_for(editor.mesh())?;
        }
        let keeps_something = commands.iter().any(keeps_paint);
        for command in commands {
            if let Some(summary) = apply(&mut editor, command, "add 'overwrite' to the command")? {
                terminal::tell("note", &summary);
            }
        }
        if !keeps_something && editor.has_unsaved_paint() {
            terminal::tell("note", &NOT_KEPT);
        }
        Ok(())
    }

    fn run_on_folder(&self, folder: &Path, script: &str, commands: &[Command]) -> Result<()> {
        require!(
            self.model.paint.is_none(),
            "--paint names the paint of one model, and {} is a folder",
            folder.display()
        );
        for mut command in commands.iter().filter(|command| keeps_paint(command)).cloned() {
            if let Some(path) = command.path_mut() {
                require!(
                    path.to_string_lossy().contains(STEM),
                    "every model would be written to {}; put {STEM} in that name",
                    path.display()
                );
            }
        }
        let models = dataset::require_models(folder)?;
        if script.contains(STEM) {
            dataset::require_distinct_stems(&models)?;
        }
        let classes = self.model.classes.find(Some(folder))?;
        batch::run(&models, |model| {
            let Opened { mut editor, warnings } =
                dataset::open(model, true, classes.as_ref(), &self.model.view.view_options())?;
            self.model.set_up(&mut editor)?;
            let commands = for_model(commands, model);
            commands
                .iter()
                .try_for_each(|command| command.check_for(editor.mesh()))?;
            let mut report = Report {
                warnings,
                ..Report::default()
            };
            for command in commands.clone() {
                let outcome = editor.apply(command)?;
                report.lines.extend(outcome.lines());
                report.notes.extend(outcome.notes.into_iter().chain(outcome.summary));
            }
            report
                .notes
                .extend((editor.has_unsaved_paint() && !commands.iter().any(keeps_paint)).then(|| NOT_KEPT.into()));
            Ok(report)
        })
    }
}

fn keeps_paint(command: &Command) -> bool {
    matches!(
        command,
        Command::Save { .. } | Command::Export(..) | Command::ExportOnly(..)
    )
}

/// After parsing, so that no file's name can be taken for commands.
fn for_model(commands: &[Command], model: &Path) -> Vec<Command> {
    let mut commands = commands.to_vec();
    for path in commands.iter_mut().filter_map(Command::path_mut) {
        if let Some(text) = path.to_str().filter(|text| text.contains(STEM)) {
            let parts: Vec<std::ffi::OsString> = text.split(STEM).map(Into::into).collect();
            *path = parts.join(dataset::stem_of(model).as_os_str()).into();
        }
    }
    commands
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
