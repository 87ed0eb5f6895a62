//! The user's shader file, which is read again whenever it is saved.

use std::path::{Path, PathBuf};
use std::time::Instant;

use super::watch::Watch;
use crate::formats::syntax::text;
use crate::io::source::read_small_file;
use crate::scene::UserShader;
use crate::{Error, Result};

const MOST_KILOBYTES: usize = 100;

/// From its text to a shader, or to what is wrong with it.
pub type CheckShader = fn(&str) -> Result<UserShader, String>;

pub fn read_shader(path: &Path, check: CheckShader) -> Result<UserShader> {
    check(&text::decode(&read_small_file(path, MOST_KILOBYTES)?)).map_err(|cause| Error::file(path, cause))
}

#[derive(Clone, Debug, PartialEq)]
pub enum ShaderTrouble {
    /// The last good one stays in use.
    Faulty(String),
    /// It may be what stopped the GPU, so it stays off until the user asks.
    Suspended(String),
}

pub struct ShaderFile {
    path: PathBuf,
    check: CheckShader,
    tell: fn(&str, &str),
    watch: Watch,
    in_use: Option<UserShader>,
    trouble: Option<ShaderTrouble>,
}

impl ShaderFile {
    pub(super) fn open(path: PathBuf, check: CheckShader, tell: fn(&str, &str)) -> Self {
        let mut file = Self {
            watch: Watch::of_file(&path),
            path,
            check,
            tell,
            in_use: None,
            trouble: None,
        };
        file.read();
        file
    }

    pub fn in_use(&self) -> Option<&UserShader> {
        self.in_use.as_ref()
    }

    pub fn trouble(&self) -> Option<&ShaderTrouble> {
        self.trouble.as_ref()
    }

    pub(super) fn read(&mut self) {
        match read_shader(&self.path, self.check) {
            Ok(shader) => {
                self.in_use = Some(shader);
                self.trouble = None;
            }
            Err(error) => {
                (self.tell)("error", &error.to_string());
                self.trouble = Some(ShaderTrouble::Faulty(error.to_string()));
            }
        }
    }

    /// `failure` says what the GPU did.
    pub(super) fn suspend(&mut self, failure: &str) {
        if self.in_use.take().is_some() {
            let text = format!(
                "{} is off, because {failure} while it was in use. No paint was lost",
                self.path.display()
            );
            (self.tell)("warning", &text);
            self.trouble = Some(ShaderTrouble::Suspended(text));
        }
    }

    pub(super) fn next_look(&self) -> Option<Instant> {
        (!matches!(self.trouble, Some(ShaderTrouble::Suspended(_)))).then(|| self.watch.next_look())
    }

    /// Returns whether it was read again.
    pub(super) fn poll(&mut self) -> bool {
        let has_changed = self.next_look().is_some() && self.watch.has_settled_change();
        if has_changed {
            self.read();
        }
        has_changed
    }
}
