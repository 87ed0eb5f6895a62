//! A mesh with the parts that people drew on it: `KIND-NUMBER.ply`, and the array `people` in the NPZ file beside it.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

use crate::pick::Picker;
use crate::select::parts::cutting::Candidates;
use crate::select::parts::graphs::CellId;
use crate::select::parts::graphs::border::Groups;
use crate::select::parts::{PartFinder, Parts};
use crate::{Error, Result, dataset, formats};

pub struct Shape {
    pub kind: String,
    pub parts: Parts,
    pub candidates: Vec<Candidates>,
    /// For each person, the part of each cell.
    pub people: Vec<Groups<CellId, u8>>,
}

pub fn read_all(folders: &[PathBuf]) -> Result<Vec<Shape>> {
    let models: Result<Vec<Vec<PathBuf>>> = folders.iter().map(|folder| dataset::require_models(folder)).collect();
    models?.concat().par_iter().map(|path| read(path)).collect()
}

fn read(path: &Path) -> Result<Shape> {
    let finder = PartFinder::new(Arc::new(Picker::new(Arc::new(formats::load(path)?))));
    let (parts, candidates) = finder.prepare();
    let drawn = path.with_extension("npz");
    let people = bytes_of_array(&drawn, "people.npy").map_err(|error| Error::file(&drawn, error))?;
    let people = people.chunks_exact(finder.mesh().triangle_count());
    let people = people
        .map(|person| parts.cells.groups(|triangle| Some(person[triangle.index()])))
        .collect();
    let stem = dataset::stem_of(path).to_string_lossy().into_owned();
    Ok(Shape {
        kind: stem.split('-').next().unwrap_or_default().into(),
        parts,
        candidates,
        people,
    })
}

/// The array must be one of bytes. They follow the first line of its NPY file.
pub(super) fn bytes_of_array(path: &Path, name: &str) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    zip::ZipArchive::new(std::fs::File::open(path)?)?
        .by_name(name)?
        .read_to_end(&mut bytes)?;
    let header = bytes
        .iter()
        .skip(10)
        .position(|&byte| byte == b'\n')
        .map_or(0, |end| 11 + end);
    Ok(bytes.split_off(header))
}
