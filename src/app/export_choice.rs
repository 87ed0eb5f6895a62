//! A format to export to, with its options.

use std::path::{Path, PathBuf};

use glam::DVec3;

use crate::editor::{Command, Editor};
use crate::formats::{EXPORT_EXTENSIONS, ExportOptions, can_keep, extension_of};
use crate::labels::Domain;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportChoice {
    pub extension: &'static str,
    pub options: ExportOptions,
}

/// The format that a name asks for by its extension.
pub fn format_named_by(path: &Path) -> Option<&'static str> {
    let wanted = extension_of(path);
    EXPORT_EXTENSIONS.iter().copied().find(|extension| *extension == wanted)
}

impl ExportChoice {
    pub fn plain(extension: &'static str) -> Self {
        Self { extension, options: ExportOptions::default() }
    }

    /// The one that loses least: a copy of the model's own file, where its format allows that and the paint fits.
    pub fn best_for(editor: &Editor) -> Self {
        if editor.paint().has_pieces() {
            return Self::suggested("3mf", editor);
        }
        let own = EXPORT_EXTENSIONS.iter().find(|extension| **extension == editor.mesh().format());
        Self::suggested(own.filter(|_| can_keep(editor.mesh())).unwrap_or(&"ply"), editor)
    }

    /// A 3MF is for printing, so it stands as it does on screen. An STL may be for a solver, and is not turned.
    pub fn suggested(extension: &'static str, editor: &Editor) -> Self {
        let keep = extension == editor.mesh().format() && can_keep(editor.mesh());
        let upright = extension == "3mf" && !keep && editor.view().object_up() != DVec3::Z;
        let split = editor.paint().has_pieces() && !keep && matches!(extension, "ply" | "obj" | "glb" | "stl" | "vtp");
        Self { extension, options: ExportOptions { keep, upright, split, ..ExportOptions::default() } }
    }

    /// The extension, and then the words of the `export` command.
    pub fn to_words(self) -> String {
        let ExportOptions { keep, slicer, split, excel, per, upright, height, overwrite: _ } = self.options;
        let mut words = vec![self.extension.to_owned()];
        for (is_on, word) in
            [(keep, "keep"), (slicer, "slicer"), (split, "split"), (excel, "excel"), (upright, "upright")]
        {
            words.extend(is_on.then(|| word.to_owned()));
        }
        words.extend((per != Domain::Triangle).then(|| format!("per-{per}")));
        words.extend(height.map(|height| format!("height {}", height.length())));
        words.join(" ")
    }

    pub fn from_words(words: &str) -> Option<Self> {
        let Ok(Command::Export(path, options)) = format!("export STEM.{words}").parse() else { return None };
        Some(Self { extension: format_named_by(&path)?, options: ExportOptions { overwrite: false, ..options } })
    }

    /// A name gets this format's extension, unless it has that of another format, which is then written plainly.
    pub fn for_name(self, path: &Path) -> (PathBuf, Self) {
        match format_named_by(path) {
            Some(extension) if extension == self.extension => (path.to_owned(), self),
            Some(extension) => (path.to_owned(), Self::plain(extension)),
            None if path.extension().is_some_and(|extension| extension.is_empty()) => {
                (path.with_extension(self.extension), self)
            }
            None => (path.with_added_extension(self.extension), self),
        }
    }
}
