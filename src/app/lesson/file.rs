//! A lesson's text: a title, and steps with their words and commands. It is Markdown, so it reads well as it is.

use std::path::{Path, PathBuf};

use super::built_in::{BuiltIn, LESSONS};
use crate::editor::statements;
use crate::formats::syntax::text;
use crate::io::atomic;
use crate::io::source::read_small_file;
use crate::{Error, Result};

const MOST_KILOBYTES: usize = 1000;
const MOST_STEPS: usize = 500;
/// With those that all steps share. They run again whenever the slider moves.
const MOST_COMMANDS_IN_A_STEP: usize = 1000;

/// One command, which may hold a `$` for the slider's value.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub line: usize,
    pub words: Vec<String>,
}

#[derive(Debug, Default, PartialEq)]
pub struct Step {
    pub title: String,
    pub text: String,
    /// What to drag.
    pub task: String,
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
        let is_named =
            |&(number, lesson): &(usize, &BuiltIn)| [lesson.name, &number.to_string()].map(Path::new).contains(&name);
        let (source, content) = match (1..).zip(&LESSONS).find(is_named) {
            Some((_, lesson)) => (Path::new(lesson.name), lesson.text.to_owned()),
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

    /// Where its models and shaders are.
    pub fn folder(&self) -> &Path {
        atomic::folder_of(&self.source)
    }
}

fn append(text: &mut String, line: &str) {
    if !text.is_empty() {
        text.push(' ');
    }
    text.push_str(line.trim());
}

fn parse(content: &str, source: &Path) -> Result<Lesson, String> {
    let mut lesson = Lesson {
        source: source.to_owned(),
        title: String::new(),
        steps: Vec::new(),
    };
    // What comes before the first step.
    let mut shared = Step::default();
    let mut fence_line = None;
    for (number, line) in (1..).zip(text::Lines::new(content.as_bytes()).map(text::string)) {
        let line = line.trim();
        let step = lesson.steps.last_mut().unwrap_or(&mut shared);
        if line.starts_with("```") {
            fence_line = fence_line.is_none().then_some(number);
        } else if fence_line.is_some() {
            let found = statements(line).map_err(|_| format!("line {number}: a quote is never closed"))?;
            step.statements
                .extend(found.into_iter().map(|(_, words)| Statement { line: number, words }));
        } else if let Some(title) = line.strip_prefix("##") {
            let title = title.trim_start_matches('#').trim().into();
            lesson.steps.push(Step {
                title,
                statements: shared.statements.clone(),
                ..Step::default()
            });
        } else if lesson.title.is_empty()
            && let Some(title) = line.strip_prefix('#')
        {
            lesson.title = title.trim().into();
        } else if let Some(task) = line.strip_prefix('>') {
            append(&mut lesson.steps.last_mut().unwrap_or(&mut shared).task, task);
        } else if !line.is_empty() {
            append(&mut lesson.steps.last_mut().unwrap_or(&mut shared).text, line);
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
    if let Some(number) = fence_line {
        return Err(format!(
            "line {number}: this block of commands is never closed with ```"
        ));
    }
    if lesson.title.is_empty() || lesson.steps.is_empty() {
        return Err("a lesson needs a line '# Title', and a line '## Title' for each step".into());
    }
    Ok(lesson)
}
