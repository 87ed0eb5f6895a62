//! `MODEL.paint.json`, as `docs/paint-file.md` defines it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::source::read_file;
use crate::formats::{atomic, text};
use crate::mesh::{Label, LabelInfo, Labelling, Mesh, Palette};
use crate::{Error, Result};

const FORMAT: &str = "facepaint-paint";
const VERSION: u64 = 1;

/// Read first and alone, because a later version may change everything else.
#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: u64,
}

#[derive(Serialize, Deserialize)]
struct Content {
    format: String,
    version: u64,
    triangles: usize,
    fingerprint: String,
    palette: Vec<Entry>,
    runs: Vec<(u16, u32)>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    label: u16,
    name: String,
    color: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
}

fn fingerprint(mesh: &Mesh) -> String {
    format!("{:016x}", mesh.fingerprint())
}

/// The text of a paint file.
pub fn encode(mesh: &Mesh, labelling: &Labelling) -> String {
    let entry = |(label, info): (Label, &LabelInfo)| Entry {
        label: label.0,
        name: info.name.clone(),
        color: info.color.to_string(),
        hidden: info.hidden,
    };
    let content = Content {
        format: FORMAT.into(),
        version: VERSION,
        triangles: labelling.labels.len(),
        fingerprint: fingerprint(mesh),
        palette: labelling.palette.iter().map(entry).collect(),
        runs: labelling.labels.chunk_by(|a, b| a == b).map(|run| (run[0].0, run.len() as u32)).collect(),
    };
    serde_json::to_string(&content).expect("strings and integers always serialise") + "\n"
}

/// Reads a paint file's bytes, unless they are damaged, too new, or for another mesh. `name` is for messages.
pub fn decode(bytes: &[u8], name: &Path, mesh: &Mesh) -> Result<Labelling> {
    let damaged = |cause: &dyn std::fmt::Display| Error::file(name, format!("the paint file is damaged: {cause}"));
    let json = text::decode(bytes);
    let heading: Heading = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
    if heading.format.as_deref() != Some(FORMAT) || heading.version == 0 {
        return Err(damaged(&format!("its format is not '{FORMAT}', version 1 or later")));
    }
    if heading.version > VERSION {
        let cause = format!(
            "the paint file is version {}, newer than the {VERSION} that this Facepaint reads; upgrade it",
            heading.version
        );
        return Err(Error::file(name, cause));
    }
    let content: Content = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
    if content.triangles != mesh.triangle_count() || content.fingerprint != fingerprint(mesh) {
        let (then, now) = (content.triangles, mesh.triangle_count());
        return Err(Error::file(
            name,
            format!("the paint was made for a mesh with other connectivity ({then} triangles then, {now} now)"),
        ));
    }
    let covered: u64 = content.runs.iter().map(|&(_, length)| u64::from(length)).sum();
    if covered != content.triangles as u64 {
        return Err(damaged(&format!("its runs cover {covered} of {} triangles", content.triangles)));
    }
    let mut palette = Palette::default();
    for Entry { label, name, color, hidden } in content.palette {
        palette.set(
            Label(label),
            Some(LabelInfo { name, color: color.parse().map_err(|error| damaged(&error))?, hidden }),
        );
    }
    let labels =
        content.runs.into_iter().flat_map(|(label, length)| std::iter::repeat_n(Label(label), length as usize));
    Ok(Labelling::new(labels.collect(), palette))
}

/// A place where paint is kept, which remembers what it last saw there so that it replaces nothing else.
#[derive(Clone, Debug, PartialEq)]
pub struct PaintFile {
    path: PathBuf,
    /// A hash of the bytes that were last applied or written.
    known: Option<u64>,
}

impl PaintFile {
    /// A paint file at any path.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), known: None }
    }

    /// `part.stl.paint.json` for `part.stl`.
    pub fn beside(model: &Path) -> Self {
        Self::at(model.with_added_extension("paint.json"))
    }

    /// The file that the user named, or else the one beside the model.
    pub(crate) fn choose(named: Option<&Path>, model: Option<&Path>) -> Option<Self> {
        named.map(Self::at).or(model.map(Self::beside))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    fn bytes(&self) -> Result<Option<Vec<u8>>> {
        self.path.exists().then(|| read_file(&self.path)).transpose()
    }

    /// `None` if there is no such file yet.
    pub fn read(&mut self, mesh: &Mesh) -> Result<Option<Labelling>> {
        let Some(bytes) = self.bytes()? else { return Ok(None) };
        let labelling = decode(&bytes, &self.path, mesh)?;
        self.known = Some(xxh3_64(&bytes));
        Ok(Some(labelling))
    }

    /// Writes atomically. A file that was not read or written through `self` is replaced only with `overwrite`, and
    /// is then kept under the name that this returns.
    pub fn write(&mut self, mesh: &Mesh, labelling: &Labelling, overwrite: bool) -> Result<Option<PathBuf>> {
        let json = encode(mesh, labelling);
        let staged = atomic::stage(&self.path, |out| out.write_all(json.as_bytes()))?;
        let mut backup = None;
        if let Some(other) =
            self.bytes()?.filter(|bytes| Some(xxh3_64(bytes)) != self.known && bytes != json.as_bytes())
        {
            if !overwrite {
                let why = match decode(&other, &self.path, mesh) {
                    Err(Error::File { cause, .. }) => cause,
                    _ => "the paint file was changed by another window or program".into(),
                };
                return Err(Error::WouldReplace {
                    path: self.path.clone(),
                    cause: format!("{why}; it was not overwritten"),
                });
            }
            backup = (1u64..)
                .map(|number| self.path.with_added_extension(format!("{number}.bak")))
                .find(|path| !path.exists());
            backup.iter().try_for_each(|path| atomic::write(path, |out| out.write_all(&other)))?;
        }
        staged.commit()?;
        self.known = Some(xxh3_64(json.as_bytes()));
        Ok(backup)
    }
}
