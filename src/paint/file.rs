//! `MODEL.paint.json`, as `docs/paint-file.md` defines it.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::syntax::piece_code::{self, Family, Fault};
use crate::formats::syntax::text;
use crate::io::atomic;
use crate::io::source::read_file;
use crate::io::stamp::FileStamp;
use crate::labels::{Label, LabelInfo, Labelling, MOST_PIECES, Origin, Palette, PieceMap, TriangleId};
use crate::mesh::Mesh;
use crate::{Error, Result};

const FORMAT: &str = "facepaint-paint";
const NEWEST_VERSION: u64 = 2;
/// What a file of version 2 can need of its reader.
const NEEDS_VALUES: &str = "values";
const NEEDS_VERTEX_VALUES: &str = "vertex_values";
const NEEDS_PIECES: &str = "pieces";

/// Read first and alone, because a later version may change everything else.
#[derive(Deserialize)]
struct Heading {
    format: Option<String>,
    version: u64,
    #[serde(default)]
    needs: serde_json::Value,
}

impl Heading {
    fn is_from_newer_release(&self) -> bool {
        let is_known = |need: &serde_json::Value| {
            [NEEDS_VALUES, NEEDS_VERTEX_VALUES, NEEDS_PIECES]
                .iter()
                .any(|known| need == known)
        };
        match self.version {
            1 => false,
            NEWEST_VERSION => !self.needs.as_array().is_some_and(|needs| needs.iter().all(is_known)),
            _ => true,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Content {
    format: String,
    version: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    needs: Vec<String>,
    triangles: usize,
    fingerprint: String,
    palette: Vec<Entry>,
    runs: Vec<(u16, u32)>,
    /// A later release may know more kinds, and then it is only a hint that is lost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<serde_json::Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    vertex_values: Vec<(i64, u32)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pieces: Vec<(u32, String)>,
    /// Only in a recovery file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    based_on: Option<serde_json::Value>,
}

/// One state of a paint file on disk: a hash of its bytes, or `None` for no file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Revision(Option<u64>);

impl Revision {
    fn of(bytes: &[u8]) -> Self {
        Self(Some(xxh3_64(bytes)))
    }

    /// The saved paint that a recovery file began from. Those of earlier releases do not say.
    pub fn behind(recovery_file: &[u8]) -> Option<Self> {
        #[derive(Deserialize)]
        struct Key {
            based_on: String,
        }
        let Key { based_on } = serde_json::from_slice(recovery_file).ok()?;
        Some(Self(u64::from_str_radix(&based_on, 16).ok()))
    }
}

#[derive(Serialize, Deserialize)]
struct Entry {
    label: u16,
    name: String,
    color: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    hidden: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    value: Option<i64>,
}

fn fingerprint(mesh: &Mesh) -> String {
    format!("{:016x}", mesh.fingerprint())
}

/// The text of a paint file.
pub fn encode(mesh: &Mesh, labelling: &Labelling) -> String {
    encode_based_on(mesh, labelling, None)
}

/// With a revision, the text of a recovery file.
pub(crate) fn encode_based_on(mesh: &Mesh, labelling: &Labelling, revision: Option<Revision>) -> String {
    let entry = |(label, info): (Label, &LabelInfo)| Entry {
        label: label.0,
        name: info.name.clone(),
        color: info.color.to_string(),
        hidden: info.hidden,
        value: info.value,
    };
    let vertex_values = labelling.origin.vertex_values.as_deref().unwrap_or_default();
    let mut needs = Vec::new();
    if labelling.palette.iter().any(|(_, info)| info.value.is_some()) {
        needs.push(NEEDS_VALUES.into());
    }
    if !vertex_values.is_empty() {
        needs.push(NEEDS_VERTEX_VALUES.into());
    }
    if !labelling.split.is_empty() {
        needs.push(NEEDS_PIECES.into());
    }
    let content = Content {
        format: FORMAT.into(),
        version: if needs.is_empty() { 1 } else { NEWEST_VERSION },
        needs,
        triangles: labelling.labels.len(),
        fingerprint: fingerprint(mesh),
        palette: labelling.palette.iter().map(entry).collect(),
        runs: labelling
            .labels
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0].0, run.len() as u32))
            .collect(),
        source: labelling
            .origin
            .source
            .as_ref()
            .and_then(|source| serde_json::to_value(source).ok()),
        vertex_values: vertex_values
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() as u32))
            .collect(),
        pieces: labelling
            .split
            .iter()
            .map(|(triangle, pieces)| (triangle.0, piece_code::encode(pieces, Family::Own)))
            .collect(),
        based_on: revision.map(|Revision(hash)| hash.map_or("nothing".into(), |hash| format!("{hash:016x}").into())),
    };
    serde_json::to_string(&content).expect("strings and integers always serialise") + "\n"
}

/// Whether it means to be one, damaged or not.
pub(crate) fn is_paint_file(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(1024)]);
    head.trim_start().starts_with('{') && head.contains(FORMAT)
}

/// Reads a paint file's bytes, unless they are damaged, too new, or for another mesh. `name` is for messages.
pub fn decode(bytes: &[u8], name: &Path, mesh: &Mesh) -> Result<Labelling> {
    let damaged = |cause: &dyn std::fmt::Display| Error::file(name, format!("the paint file is damaged: {cause}"));
    let json = text::decode(bytes);
    let heading: Heading = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
    if heading.format.as_deref() != Some(FORMAT) || heading.version == 0 {
        return Err(damaged(&format!("its format is not '{FORMAT}', version 1 or later")));
    }
    if heading.is_from_newer_release() {
        let cause = format!(
            "the paint file is of version {}, and newer than what this Facepaint reads; upgrade it",
            heading.version
        );
        return Err(Error::file(name, cause));
    }
    let content: Content = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
    if content.triangles != mesh.triangle_count() || content.fingerprint != fingerprint(mesh) {
        let then = content.triangles;
        let now = mesh.triangle_count();
        return Err(Error::file(
            name,
            format!("the paint was made for a mesh with other connectivity ({then} triangles then, {now} now)"),
        ));
    }
    let covered: u64 = content.runs.iter().map(|&(_, length)| u64::from(length)).sum();
    if covered != content.triangles as u64 {
        return Err(damaged(&format!(
            "its runs cover {covered} of {} triangles",
            content.triangles
        )));
    }
    let mut palette = Palette::default();
    for Entry {
        label,
        name,
        color,
        hidden,
        value,
    } in content.palette
    {
        palette.set(
            Label(label),
            Some(LabelInfo {
                name,
                color: color.parse().map_err(|error| damaged(&error))?,
                hidden,
                value,
            }),
        );
    }
    let labels = content
        .runs
        .into_iter()
        .flat_map(|(label, length)| std::iter::repeat_n(Label(label), length as usize));
    // The fingerprint does not count vertices that no triangle uses, so the model may have others by now.
    let vertex_count: u64 = content.vertex_values.iter().map(|&(_, length)| u64::from(length)).sum();
    let vertex_values = content
        .vertex_values
        .into_iter()
        .flat_map(|(value, length)| std::iter::repeat_n(value, length as usize));
    let origin = Origin {
        source: content.source.and_then(|source| serde_json::from_value(source).ok()),
        vertex_values: (vertex_count == mesh.vertex_count() as u64).then(|| vertex_values.collect()),
    };
    let pieces = decode_pieces(content.pieces, content.triangles).map_err(|cause| damaged(&cause))?;
    Ok(Labelling {
        origin,
        ..Labelling::with_pieces(labels.collect(), pieces, palette)
    })
}

fn decode_pieces(codes: Vec<(u32, String)>, triangle_count: usize) -> Result<PieceMap, String> {
    let mut map = PieceMap::new();
    let mut piece_count = 0;
    for (triangle, code) in codes {
        if triangle as usize >= triangle_count {
            return Err(format!(
                "it has pieces for triangle {triangle}, and the mesh has {triangle_count}"
            ));
        }
        let pieces = piece_code::decode(&code, Family::Own)
            .map_err(|fault| format!("the code of triangle {triangle} {fault}"))?;
        piece_count += pieces.count_if_split();
        if piece_count > MOST_PIECES {
            return Err(format!("it {}", Fault::TooMany));
        }
        map.insert(TriangleId(triangle), pieces);
    }
    Ok(map)
}

/// A place where paint is kept, which remembers what it last saw there so that it replaces nothing else.
#[derive(Clone, Debug, PartialEq)]
pub struct PaintFile {
    path: PathBuf,
    /// What was last applied or written.
    known: Revision,
}

impl PaintFile {
    /// A paint file at any path.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            known: Revision::default(),
        }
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

    /// Whether its paint has been applied or written.
    pub(crate) fn is_in_use(&self) -> bool {
        self.known.0.is_some()
    }

    pub(crate) fn revision(&self) -> Revision {
        self.known
    }

    /// From now on, only this revision is replaced unasked.
    pub(crate) fn expect(&mut self, revision: Revision) {
        self.known = revision;
    }

    /// Whether it was written after that file was.
    pub(crate) fn is_newer_than(&self, other: &Path) -> bool {
        FileStamp::of(&self.path).is_some_and(|own| own.is_newer_than(FileStamp::of(other)))
    }

    /// The share of the triangles that have a label, told without the model. `None` if there is no such paint.
    pub(crate) fn share_of_triangles(&self) -> Option<f64> {
        #[derive(Deserialize)]
        struct Runs {
            runs: Vec<(u16, u32)>,
        }
        let Runs { runs } = serde_json::from_str(&text::decode(&self.bytes().ok()??)).ok()?;
        let all: u64 = runs.iter().map(|&(_, length)| u64::from(length)).sum();
        let unpainted: u64 = runs
            .iter()
            .filter(|(label, _)| *label == 0)
            .map(|&(_, length)| u64::from(length))
            .sum();
        Some(1.0 - unpainted as f64 / all.max(1) as f64)
    }

    fn bytes(&self) -> Result<Option<Vec<u8>>> {
        self.path.exists().then(|| read_file(&self.path)).transpose()
    }

    /// `None` if there is no such file yet.
    pub fn read(&mut self, mesh: &Mesh) -> Result<Option<Labelling>> {
        let Some(bytes) = self.bytes()? else { return Ok(None) };
        let labelling = decode(&bytes, &self.path, mesh)?;
        self.known = Revision::of(&bytes);
        Ok(Some(labelling))
    }

    /// Writes atomically. A file that was not read or written through `self` is replaced only with `overwrite`, and
    /// is then kept under the name that this returns.
    pub fn write(&mut self, mesh: &Mesh, labelling: &Labelling, overwrite: bool) -> Result<Option<PathBuf>> {
        let json = encode(mesh, labelling);
        let staged = atomic::stage(&self.path, |out| out.write_all(json.as_bytes()))?;
        let _lock = atomic::lock(&self.path)?;
        let mut backup = None;
        if let Some(other) = self
            .bytes()?
            .filter(|bytes| Revision::of(bytes) != self.known && bytes != json.as_bytes())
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
            backup = Some(atomic::back_up(&self.path)?);
        }
        staged.commit()?;
        self.known = Revision::of(json.as_bytes());
        Ok(backup)
    }
}
