//! Finding, reading and replacing a class file.

use std::path::{Path, PathBuf};

use super::class::Class;
use super::merge::merge;
use super::parse::parse;
use crate::formats::label_files::table::{BYTE_ORDER_MARK, guarded};
use crate::formats::syntax::text;
use crate::formats::table::CLASS_FILE;
use crate::io::atomic;
use crate::io::source::read_file;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    pub path: PathBuf,
    pub list: Vec<Class>,
    /// What had to be guessed, for the user.
    pub note: Option<String>,
}

impl Classes {
    /// From the file that the user named, or else the folder's own, if it has one.
    pub fn find(named: Option<&Path>, folder: Option<&Path>) -> Result<Option<Self>> {
        let own = folder
            .map(|folder| folder.join(CLASS_FILE))
            .filter(|path| path.exists());
        named.or(own.as_deref()).map(Self::read).transpose()
    }

    pub fn read(path: &Path) -> Result<Self> {
        let (content, guessed) = text::decode_with_guess(&read_file(path)?);
        let (list, on_columns) = parse(&content).map_err(|cause| Error::file(path, cause))?;
        let are_names_ascii = list
            .iter()
            .filter_map(|class| class.name.as_ref())
            .all(|name| name.is_ascii());
        let on_names = if are_names_ascii {
            None
        } else {
            guessed.map(text::note_on_guess)
        };
        let notes: Vec<String> = on_columns.into_iter().chain(on_names).collect();
        let note = (!notes.is_empty()).then(|| format!("{}: {}", path.display(), notes.join("; ")));
        Ok(Self {
            path: path.to_owned(),
            list,
            note,
        })
    }

    /// `base` is what was read from this file. What another run has added or changed since is taken into the list. With
    /// no base, the list takes the place of the file's. If that loses anything, such as a column of notes, the file is
    /// kept under the name that this returns.
    pub fn write(&mut self, base: Option<&[Class]>) -> Result<Option<PathBuf>> {
        let _lock = atomic::lock(&self.path)?;
        let mut is_lossy = false;
        if self.path.exists() {
            let old = read_file(&self.path)?;
            let (theirs, _) = parse(&text::decode(&old)).unwrap_or_default();
            is_lossy = encode(&theirs) != old;
            match base {
                Some(base) if base == theirs => {}
                Some(base) => {
                    let merged = merge(base, &self.list, &theirs);
                    self.list = merged.list;
                    is_lossy |= merged.has_conflict;
                }
                None => is_lossy |= theirs != self.list,
            }
        }
        let staged = atomic::stage(&self.path, |out| out.write_all(&encode(&self.list)))?;
        let backup = is_lossy.then(|| atomic::back_up(&self.path)).transpose()?;
        staged.commit()?;
        Ok(backup)
    }
}

fn encode(list: &[Class]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(b"label,name,color\n".to_vec());
    for Class { value, name, color } in list {
        let row = (
            value,
            name.as_deref().map(guarded),
            color.map(|color| color.to_string()),
        );
        writer.serialize(row).expect("a row can always be written to memory");
    }
    let table = writer.into_inner().expect("memory needs no flushing");
    // This file is made to be edited in a spreadsheet.
    if table.is_ascii() {
        table
    } else {
        [BYTE_ORDER_MARK, &table].concat()
    }
}
