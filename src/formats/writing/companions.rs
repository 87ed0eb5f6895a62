//! The files that a kept model refers to, which go with it to its new folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::guard::guard_export;
use crate::error::Parsed;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::gzip;
use crate::io::atomic;
use crate::io::source::read_bytes;
use crate::mesh::Mesh;
use crate::{Error, Result};

pub struct Companions {
    pub resources: Resources,
    from: PathBuf,
    to: PathBuf,
    /// Without any `.gz`.
    destination: PathBuf,
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Companions {
    pub fn new(source: &Path, destination: &Path) -> Self {
        Self {
            resources: Resources::beside(source, None),
            from: source.parent().unwrap_or(source).to_owned(),
            to: atomic::folder_of(destination).to_owned(),
            destination: gzip::unpacked_name(destination),
            files: BTreeMap::new(),
        }
    }

    /// Sees to it that a file is found from the new folder. Returns the reference to write, if this one will not do.
    /// A file is copied to the same relative place, but never out of the new folder or over another file.
    pub fn carry(&mut self, reference: &str) -> Parsed<Option<String>> {
        let Ok(found) = self.resources.locate(reference) else {
            return Ok(None);
        };
        let is_found_already = |path: PathBuf| path.canonicalize().ok() == found.canonicalize().ok();
        let relative = found.strip_prefix(&self.from).unwrap_or(&found);
        if is_found_already(self.to.join(reference))
            || relative.is_relative() && is_found_already(self.to.join(relative))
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
        let place = self.free_place(wanted, &bytes);
        let destination = self.to.join(&place);
        if !destination.exists() {
            self.files.insert(destination, bytes);
        }
        Ok((!stays_inside || place != wanted).then(|| place.to_string_lossy().replace('\\', "/")))
    }

    /// One that is empty, or holds these bytes already.
    fn free_place(&self, wanted: &Path, bytes: &[u8]) -> PathBuf {
        let is_taken = |place: &Path| match self.files.get(&self.to.join(place)) {
            Some(planned) => planned != bytes,
            None => self.to.join(place).exists() && read_bytes(&self.to.join(place)).as_deref() != Ok(bytes),
        };
        let mut place = wanted.to_owned();
        let mut number = 1;
        while is_taken(&place) {
            number += 1;
            let [stem, extension] =
                [wanted.file_stem(), wanted.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
            place = wanted.with_file_name(format!("{stem}-{number}.{extension}"));
        }
        place
    }

    pub fn forget_all(&mut self) {
        self.files.clear();
    }

    /// A file named like the copy. Returns its name.
    pub fn add_beside(&mut self, extension: &str, bytes: Vec<u8>) -> String {
        let path = self.destination.with_extension(extension);
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        self.files.insert(path, bytes);
        name
    }

    pub fn write(self, mesh: &Mesh, overwrite: bool) -> Result<()> {
        self.files
            .keys()
            .try_for_each(|path| guard_export(path, mesh, overwrite))?;
        for (path, bytes) in &self.files {
            fs::create_dir_all(atomic::folder_of(path))
                .map_err(|error| Error::file(path, format!("its folder cannot be made: {error}")))?;
            atomic::write(path, |out| out.write_all(bytes))?;
        }
        Ok(())
    }
}
