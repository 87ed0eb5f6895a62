//! The files that a kept model refers to, which go with it to its new folder.

use std::path::{Component, Path, PathBuf};

use super::side_files::SideFiles;
use crate::error::Parsed;
use crate::formats::reading::resources::Resources;
use crate::io::atomic;
use crate::io::paths::are_same_file;
use crate::io::source::read_bytes;

pub struct Companions {
    pub resources: Resources,
    pub side_files: SideFiles,
    /// Of the model's copy.
    pub destination: PathBuf,
    from: PathBuf,
}

impl Companions {
    pub fn new(source: &Path, destination: &Path) -> Self {
        Self {
            resources: Resources::beside(source, None),
            side_files: SideFiles::default(),
            destination: destination.to_owned(),
            from: source.parent().unwrap_or(source).to_owned(),
        }
    }

    /// Sees to it that a file is found from the new folder. Returns the reference to write, if this one will not do.
    /// A file is copied to the same relative place, but never out of the new folder or over another file.
    pub fn carry(&mut self, reference: &str) -> Parsed<Option<String>> {
        let Ok(found) = self.resources.locate(reference) else {
            return Ok(None);
        };
        let to = atomic::folder_of(&self.destination);
        let relative = found.strip_prefix(&self.from).unwrap_or(&found);
        if are_same_file(&to.join(reference), &found)
            || relative.is_relative() && are_same_file(&to.join(relative), &found)
        {
            return Ok(None);
        }
        let stays_inside = relative
            .components()
            .all(|step| matches!(step, Component::Normal(_) | Component::CurDir));
        let wanted = if stays_inside {
            relative
        } else {
            Path::new(found.file_name().unwrap_or_default())
        };
        let bytes = read_bytes(&found).map_err(|cause| format!("'{reference}' cannot be copied: {cause}"))?;
        let path = self.side_files.add(&to.join(wanted), bytes, |_| false);
        let place = wanted.with_file_name(path.file_name().unwrap_or_default());
        Ok((!stays_inside || place != wanted).then(|| place.to_string_lossy().replace('\\', "/")))
    }
}
