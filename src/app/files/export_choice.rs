//! A format to export to, with its options.

use std::path::{Path, PathBuf};

use glam::DVec3;

use crate::editor::{Command, Editor};
use crate::formats::{ExportOptions, Feature, Format, Scale};
use crate::labels::Domain;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExportChoice {
    pub format: Format,
    pub options: ExportOptions,
}

impl ExportChoice {
    pub fn plain(format: Format) -> Self {
        Self {
            format,
            options: ExportOptions::default(),
        }
    }

    /// The one that loses least: a copy of the model's own file, where its format allows that and the paint fits.
    pub fn best_for(editor: &Editor) -> Self {
        if editor.paint().has_pieces() {
            return Self::suggested(Format::ThreeMf, editor);
        }
        Self::suggested(Format::to_keep(editor.mesh()).unwrap_or(Format::Ply), editor)
    }

    /// A 3MF is for printing, so it stands as it does on screen. An STL may be for a solver, and is not turned.
    pub fn suggested(format: Format, editor: &Editor) -> Self {
        // A copy of an STL keeps the facets' order, and so repeats solids, which solvers refuse.
        if Format::to_keep(editor.mesh()) == Some(format) && format != Format::Stl {
            return Self {
                format,
                options: ExportOptions {
                    keep: true,
                    ..ExportOptions::default()
                },
            };
        }
        let upright = format == Format::ThreeMf && editor.view().object_up() != DVec3::Z;
        let split = editor.paint().has_pieces() && format.is_model() && !format.holds(Feature::Pieces);
        let join =
            Format::of_mesh(editor.mesh()) == Some(Format::Stl) && ExportOptions::default().has_vertex_ids(format);
        Self {
            format,
            options: ExportOptions {
                upright,
                split,
                join,
                ..ExportOptions::default()
            },
        }
    }

    /// The extension, and then the words of the `export` command.
    pub fn to_words(self) -> String {
        let ExportOptions {
            keep,
            slicer,
            split,
            join,
            each,
            excel,
            per,
            upright,
            height,
            scale,
            overwrite: _,
        } = self.options;
        let mut words = vec![self.format.extension().to_owned()];
        for (is_on, word) in [
            (keep, "keep"),
            (slicer, "slicer"),
            (split, "split"),
            (join, "join"),
            (each, "each"),
            (excel, "excel"),
            (upright, "upright"),
        ] {
            words.extend(is_on.then(|| word.to_owned()));
        }
        words.extend((per != Domain::Triangle).then(|| format!("per-{per}")));
        words.extend(height.map(|height| format!("height {}", height.length())));
        words.extend(scale.map(|Scale(factor)| format!("scale {factor}")));
        words.join(" ")
    }

    pub fn from_words(words: &str) -> Option<Self> {
        let Ok(Command::Export(path, options)) = format!("export STEM.{words}").parse() else {
            return None;
        };
        Some(Self {
            format: Format::to_export_to(&path)?,
            options: ExportOptions {
                overwrite: false,
                ..options
            },
        })
    }

    /// A name gets this format's extension, unless it has that of another format, which is then written plainly.
    pub fn for_name(self, path: &Path) -> (PathBuf, Self) {
        match Format::to_export_to(path) {
            Some(format) if format == self.format => (path.to_owned(), self),
            Some(format) => (path.to_owned(), Self::plain(format)),
            None if path.extension().is_some_and(|extension| extension.is_empty()) => {
                (path.with_extension(self.format.extension()), self)
            }
            None => (path.with_added_extension(self.format.extension()), self),
        }
    }
}
