//! A lesson's text: a title, and steps with their words and commands. It is Markdown, so it reads well as it is.

use std::path::{Path, PathBuf};

use super::built_in::{LESSONS, NUMBERED};
use super::cue::Cue;
use crate::editor::statements;
use crate::formats::syntax::text;
use crate::io::atomic;
use crate::io::source::read_small_file;
use crate::{Error, Result};

const MOST_KILOBYTES: usize = 1000;
const MOST_STEPS: usize = 500;
/// With those that all steps share. They run again whenever the slider moves.
const MOST_COMMANDS_IN_A_STEP: usize = 1000;

/// One command, before any values are put into it.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub line: usize,
    pub words: Vec<String>,
}

impl Statement {
    pub fn is(&self, command: &str) -> bool {
        self.words[0] == command
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct Step {
    /// Of its title.
    pub line: usize,
    pub title: String,
    /// Markdown, like the task.
    pub text: String,
    /// What to drag.
    pub task: String,
    /// For a first wrong answer to its question, and for a second.
    pub hint: String,
    pub solution: String,
    /// Those that all steps share, and then its own.
    pub statements: Vec<Statement>,
}

#[derive(Debug, PartialEq)]
pub struct Lesson {
    /// Its file, or a built-in one's name.
    pub source: PathBuf,
    pub title: String,
    /// There is at least one.
    pub steps: Vec<Step>,
}

impl Lesson {
    /// By the name or the number of a built-in one, or by its path.
    pub fn open(name: &Path) -> Result<Self> {
        let numbered = (1..)
            .zip(NUMBERED)
            .find(|(number, _)| name == Path::new(&number.to_string()));
        let name = numbered.map_or(name, |(_, name)| Path::new(name));
        let (source, content) = match LESSONS.iter().find(|lesson| name == Path::new(lesson.name)) {
            Some(lesson) => (Path::new(lesson.name), lesson.text.to_owned()),
            None if name.exists() || name.extension().is_some() => {
                (name, text::decode(&read_small_file(name, MOST_KILOBYTES)?))
            }
            None => {
                let names: Vec<&str> = LESSONS.iter().map(|lesson| lesson.name).collect();
                return Err(Error::Usage(format!(
                    "there is no lesson '{}'; use a file, or {}",
                    name.display(),
                    names.join(", ")
                )));
            }
        };
        parse(&content, source).map_err(|cause| Error::file(source, cause))
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.source == Path::new(name)
    }

    /// What the settings call an exercise once it is solved.
    pub fn key_of(&self, step: &Step) -> String {
        format!("{}: {}", self.title, step.title)
    }

    /// Where its models and shaders are.
    pub fn folder(&self) -> &Path {
        atomic::folder_of(&self.source)
    }
}

fn append(text: &mut String, line: &str) {
    if !text.is_empty() || !line.trim().is_empty() {
        text.extend([line, "\n"]);
    }
}

/// A line of the file, with its number.
type Line = (usize, String);

/// A block without a language holds commands. Any other is shown, unless it has commands in it all the same.
fn is_commands(language: &str, block: &[Line]) -> bool {
    let is_command = |(_, words): &(usize, Vec<String>)| {
        let words: Vec<String> = words.iter().map(|word| word.replace('$', "1")).collect();
        Cue::parse(&words.iter().map(String::as_str).collect::<Vec<_>>()).is_ok()
    };
    let has_command = |(_, line): &Line| statements(line).is_ok_and(|found| found.iter().any(is_command));
    language.is_empty() || language != "wgsl" && block.iter().any(has_command)
}

impl Step {
    /// Otherwise `@(` means nothing special in it.
    pub fn has_values(&self) -> bool {
        self.statements
            .iter()
            .any(|statement| statement.is("let") || statement.is("pick"))
    }
    pub fn texts(&self) -> Vec<&str> {
        vec![&self.text, &self.task, &self.hint, &self.solution]
    }

    pub fn is_exercise(&self) -> bool {
        self.statements.iter().any(|statement| statement.is("ask"))
    }

    /// In an exercise, the quoted lines go on with a hint and a solution.
    fn split_task(&mut self) {
        for (word, part) in [("\nSolution:", &mut self.solution), ("\nHint:", &mut self.hint)] {
            if let Some(start) = self.task.find(word) {
                *part = self.task.split_off(start)[word.len()..].trim().into();
            }
        }
    }

    fn add_block(&mut self, language: &str, block: &[Line]) -> Result<(), String> {
        if !is_commands(language, block) {
            let code: String = block.iter().flat_map(|(_, line)| [line, "\n"]).collect();
            append(&mut self.text, &format!("```\n{code}```"));
            return Ok(());
        }
        for &(number, ref line) in block {
            let found = statements(line).map_err(|_| format!("line {number}: a quote is never closed"))?;
            self.statements
                .extend(found.into_iter().map(|(_, words)| Statement { line: number, words }));
        }
        append(&mut self.text, "");
        Ok(())
    }
}

/// The lines of a fenced block that was opened on that line, up to its closing fence.
fn block_from(opening: usize, lines: &mut impl Iterator<Item = Line>) -> Result<Vec<Line>, String> {
    let mut block = Vec::new();
    for line in lines {
        if line.1.trim().starts_with("```") {
            return Ok(block);
        }
        block.push(line);
    }
    Err(format!("line {opening}: this block is never closed with ```"))
}

fn parse(content: &str, source: &Path) -> Result<Lesson, String> {
    let mut lesson = Lesson {
        source: source.to_owned(),
        title: String::new(),
        steps: Vec::new(),
    };
    // What comes before the first step.
    let mut shared = Step::default();
    let mut lines = (1..).zip(text::Lines::new(content.as_bytes()).map(|line| text::string(line).to_string()));
    while let Some((number, whole_line)) = lines.next() {
        let line = whole_line.trim();
        let step = lesson.steps.last_mut().unwrap_or(&mut shared);
        if let Some(language) = line.strip_prefix("```") {
            step.add_block(
                language.trim_start_matches('`').trim(),
                &block_from(number, &mut lines)?,
            )?;
        } else if let Some(title) = line.strip_prefix("##") {
            let title = title.trim_start_matches('#').trim().into();
            lesson.steps.push(Step {
                line: number,
                title,
                statements: shared.statements.clone(),
                ..Step::default()
            });
        } else if lesson.title.is_empty()
            && let Some(title) = line.strip_prefix('#')
        {
            lesson.title = title.trim().into();
        } else if let Some(task) = line.strip_prefix('>') {
            append(&mut step.task, task.trim());
        } else {
            append(&mut step.text, &whole_line);
        }
        if lesson.steps.len() > MOST_STEPS {
            return Err(format!(
                "line {number}: it has more steps than the limit of {MOST_STEPS}"
            ));
        }
        if lesson.steps.last().unwrap_or(&shared).statements.len() > MOST_COMMANDS_IN_A_STEP {
            return Err(format!(
                "line {number}: a step has more commands than the limit of {MOST_COMMANDS_IN_A_STEP}"
            ));
        }
    }

    lesson
        .steps
        .iter_mut()
        .filter(|step| step.is_exercise())
        .for_each(Step::split_task);
    if lesson.title.is_empty() || lesson.steps.is_empty() {
        return Err("a lesson needs a line '# Title', and a line '## Title' for each step".into());
    }
    Ok(lesson)
}
