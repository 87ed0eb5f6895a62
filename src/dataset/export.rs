//! Exporting every model of a folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::opening::{Opened, open};
use crate::editor::{Command, Examples, Outcome};
use crate::formats::label_files::classes::Classes;
use crate::formats::listing::{same_stems, stem_of};
use crate::formats::{CLASS_FILE, ExportOptions, Format};
use crate::io::paths;
use crate::space::ViewOptions;
use crate::{Error, Result};

pub struct FolderExport {
    pub destination: PathBuf,
    pub extension: String,
    pub options: ExportOptions,
    pub reads_paint: bool,
    pub layer: Option<String>,
    /// What is unpainted is first labelled by learning from these.
    pub examples: Option<Examples>,
    pub classes: Option<Classes>,
    pub view: ViewOptions,
}

pub struct Written {
    pub warnings: Vec<String>,
    pub outcome: Outcome,
}

impl FolderExport {
    fn path_for(&self, model: &Path) -> PathBuf {
        let mut name = stem_of(model);
        name.push(format!(".{}", self.extension));
        self.destination.join(name)
    }

    /// Finds what would spoil the whole job before anything is written, and then makes the folder.
    pub fn prepare(&self, models: &[PathBuf]) -> Result<()> {
        self.options.check(&self.path_for(Path::new("STEM")))?;
        if let Some([first, second]) = same_stems(models) {
            let [first, second, both] = [first, second, &self.path_for(second)].map(|path| path.display().to_string());
            return Err(Error::Failed(format!(
                "{first} and {second} have the same stem, so both would be written as {both}; rename or move one"
            )));
        }
        fs::create_dir_all(&self.destination)
            .map_err(|error| Error::file(&self.destination, format!("this folder cannot be made: {error}")))?;
        self.write_classes()
    }

    /// For the formats that hold bare numbers. An earlier file with other classes is kept as a backup.
    fn write_classes(&self) -> Result<()> {
        let format = Format::of_path(&self.path_for(Path::new("STEM")));
        let has_no_names = matches!(format, Some(Format::Npy | Format::Txt | Format::Seg | Format::Labels));
        let Some(classes) = self.classes.as_ref().filter(|_| has_no_names) else {
            return Ok(());
        };
        let mut copy = Classes {
            path: self.destination.join(CLASS_FILE),
            ..classes.clone()
        };
        if paths::whole(&copy.path) != paths::whole(&classes.path) {
            copy.write(None)?;
        }
        Ok(())
    }

    pub fn export(&self, model: &Path) -> Result<Written> {
        let Opened { mut editor, warnings } = open(model, self.reads_paint, self.classes.as_ref(), &self.view)?;
        self.layer
            .as_deref()
            .map_or(Ok(()), |name| editor.use_known_layer(name))?;
        if let Some(examples) = &self.examples {
            editor.learn_from(examples)?;
        }
        let outcome = editor.apply(Command::Export(self.path_for(model), self.options))?;
        Ok(Written { warnings, outcome })
    }
}
