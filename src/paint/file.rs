//! `MODEL.paint.json`, as `docs/paint-file.md` defines it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::formats::syntax::piece_code::{self, Family, Fault};
use crate::formats::syntax::text;
use crate::io::atomic;
use crate::io::source::read_file;
use crate::io::stamp::FileStamp;
use crate::labels::{Field, Label, LabelInfo, Labelling, MOST_PIECES, Origin, Palette, PieceMap, TriangleId};
use crate::mesh::{Domain, Mesh};
use crate::{Error, Result};

use super::layer::{Annotation, MOST_LAYERS, Status};

use base64::prelude::{BASE64_STANDARD, Engine};

const FORMAT: &str = "facepaint-paint";
const VERSION_WITH_NEEDS: u64 = 2;
const VERSION_WITH_LAYERS: u64 = 3;
/// What a file of version 2 or later can need of its reader.
const NEEDS_VALUES: &str = "values";
const NEEDS_VERTEX_VALUES: &str = "vertex_values";
const NEEDS_PIECES: &str = "pieces";
const NEEDS_POINTS: &str = "points";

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
            [NEEDS_VALUES, NEEDS_VERTEX_VALUES, NEEDS_PIECES, NEEDS_POINTS]
                .iter()
                .any(|known| need == known)
        };
        match self.version {
            1 => false,
            VERSION_WITH_LAYERS if self.needs.is_null() => false,
            VERSION_WITH_NEEDS | VERSION_WITH_LAYERS => {
                !self.needs.as_array().is_some_and(|needs| needs.iter().all(is_known))
            }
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
    /// Only for a cloud.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    points: Option<usize>,
    fingerprint: String,
    #[serde(flatten)]
    first: StoredLayer,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    layers: Vec<StoredLayer>,
    /// A later release may know more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    status: Option<serde_json::Value>,
    /// Only in a recovery file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    based_on: Option<serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
struct StoredLayer {
    /// The first layer has none.
    #[serde(default, rename = "layer", skip_serializing_if = "String::is_empty")]
    name: String,
    palette: Vec<Entry>,
    runs: Vec<(u16, u32)>,
    /// A later release may know more kinds, and then it is only a hint that is lost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<serde_json::Value>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    vertex_values: Vec<(i64, u32)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pieces: Vec<(u32, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    confidence: Option<StoredConfidence>,
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    json_members: serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize, Deserialize)]
struct StoredConfidence {
    per: String,
    /// Little-endian, in base64.
    float32: String,
}

impl StoredConfidence {
    fn of(field: &Field) -> Self {
        let bytes: Vec<u8> = field
            .values
            .iter()
            .flat_map(|&value| (value as f32).to_le_bytes())
            .collect();
        Self {
            per: field.domain.to_string(),
            float32: BASE64_STANDARD.encode(bytes),
        }
    }

    /// It only helps to review the labels, so one that does not fit is left out.
    fn into_field(self, mesh: &Mesh) -> Option<Field> {
        let counts = [
            (Domain::Triangle, mesh.triangle_count()),
            (Domain::Face, mesh.face_count()),
            (Domain::Vertex, mesh.vertex_count()),
        ];
        let (domain, count) = counts.into_iter().find(|(domain, _)| domain.to_string() == self.per)?;
        let bytes = BASE64_STANDARD
            .decode(self.float32)
            .ok()
            .filter(|bytes| bytes.len() == 4 * count)?;
        Some(Field::of_confidence(
            domain,
            bytes
                .as_chunks()
                .0
                .iter()
                .map(|&four| f32::from_le_bytes(four).into())
                .collect(),
        ))
    }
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    locked: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    value: Option<i64>,
}

fn fingerprint(mesh: &Mesh) -> String {
    format!("{:016x}", mesh.fingerprint())
}

/// The text of a paint file.
pub fn encode(mesh: &Mesh, labelling: &Labelling) -> String {
    encode_based_on(mesh, &Annotation::of_one(labelling), None)
}

/// With a revision, the text of a recovery file.
pub(crate) fn encode_based_on(mesh: &Mesh, annotation: &Annotation<&Labelling>, revision: Option<Revision>) -> String {
    let mut layers: Vec<StoredLayer> = annotation
        .layers
        .iter()
        .map(|(name, labelling)| stored(name, labelling))
        .collect();
    let label_count = annotation.layers[0].1.labels.len();
    let points = (mesh.is_cloud() && label_count > 0).then_some(label_count);
    let needs = [
        (
            NEEDS_VALUES,
            layers
                .iter()
                .flat_map(|layer| &layer.palette)
                .any(|entry| entry.value.is_some()),
        ),
        (
            NEEDS_VERTEX_VALUES,
            layers.iter().any(|layer| !layer.vertex_values.is_empty()),
        ),
        (NEEDS_PIECES, layers.iter().any(|layer| !layer.pieces.is_empty())),
        (NEEDS_POINTS, points.is_some()),
    ];
    let needs: Vec<String> = needs
        .into_iter()
        .filter(|(_, is_needed)| *is_needed)
        .map(|(need, _)| need.into())
        .collect();
    let version = match (layers.len(), needs.len()) {
        (1, 0) => 1,
        (1, _) => VERSION_WITH_NEEDS,
        _ => VERSION_WITH_LAYERS,
    };
    let content = Content {
        format: FORMAT.into(),
        version,
        needs,
        triangles: if points.is_some() { 0 } else { label_count },
        points,
        fingerprint: fingerprint(mesh),
        first: StoredLayer {
            name: String::new(),
            ..layers.remove(0)
        },
        layers,
        status: annotation.status.map(|status| status.word().into()),
        based_on: revision.map(|Revision(hash)| hash.map_or("nothing".into(), |hash| format!("{hash:016x}").into())),
    };
    serde_json::to_string(&content).expect("strings and integers always serialise") + "\n"
}

fn stored(name: &str, labelling: &Labelling) -> StoredLayer {
    let entry = |(label, info): (Label, &LabelInfo)| Entry {
        label: label.0,
        name: info.name.clone(),
        color: info.color.to_string(),
        hidden: info.hidden,
        locked: info.is_locked,
        value: info.value,
    };
    let vertex_values = labelling.origin.vertex_values.as_deref().unwrap_or_default();
    StoredLayer {
        name: name.into(),
        confidence: labelling.origin.confidence.as_deref().map(StoredConfidence::of),
        json_members: labelling.origin.json_members.clone(),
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
    }
}

/// Whether it means to be one, damaged or not.
pub(crate) fn is_paint_file(bytes: &[u8]) -> bool {
    let head = text::decode(&bytes[..bytes.len().min(1024)]);
    head.trim_start().starts_with('{') && head.contains(FORMAT)
}

/// Reads a paint file's bytes, unless they are damaged, too new, or for another mesh. `name` is for messages.
/// Of several layers, it gives the first.
pub fn decode(bytes: &[u8], name: &Path, mesh: &Mesh) -> Result<Labelling> {
    Ok(decode_all(bytes, name, mesh)?.layers.swap_remove(0).1)
}

pub(crate) fn decode_all(bytes: &[u8], name: &Path, mesh: &Mesh) -> Result<Annotation> {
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
    let mut content: Content = serde_json::from_str(&json).map_err(|error| damaged(&error))?;
    if mesh.is_cloud() && content.triangles == 0 && content.points.is_none() {
        // Before points could be painted, a cloud's paint file held only a palette.
        content.first.runs = vec![(0, mesh.point_count() as u32)];
        let stored = decode_layer(content.first, mesh).map_err(|cause| damaged(&cause))?;
        return Ok(Annotation::of_one(
            with_own_labels(stored, mesh).map_err(|cause| damaged(&cause))?,
        ));
    }
    if let Some(then) = content.points {
        if !mesh.is_cloud() || content.fingerprint != fingerprint(mesh) {
            let now = mesh.point_count();
            let cause = format!("the paint was made for a cloud with other points ({then} then, {now} now)");
            return Err(Error::file(name, cause));
        }
    } else if content.triangles != mesh.triangle_count() || content.fingerprint != fingerprint(mesh) {
        let then = content.triangles;
        let now = mesh.triangle_count();
        return Err(Error::file(
            name,
            format!("the paint was made for a mesh with other connectivity ({then} triangles then, {now} now)"),
        ));
    }
    if content.layers.len() >= MOST_LAYERS {
        return Err(damaged(&format!("it has more layers than the limit of {MOST_LAYERS}")));
    }
    let mut annotation = Annotation::of_one(decode_layer(content.first, mesh).map_err(|cause| damaged(&cause))?);
    for layer in content.layers {
        let name = layer.name.clone();
        if name.is_empty() || annotation.layers.iter().any(|(other, _)| *other == name) {
            return Err(damaged(&format!("a layer has no name of its own, but '{name}'")));
        }
        let labelling =
            decode_layer(layer, mesh).map_err(|cause| damaged(&format!("in the layer '{name}', {cause}")))?;
        annotation.layers.push((name, labelling));
    }
    annotation.status = content.status.and_then(|status| serde_json::from_value(status).ok());
    Ok(annotation)
}

/// Puts the labels of the model's file under a stored palette.
fn with_own_labels(mut stored: Labelling, mesh: &Mesh) -> Result<Labelling, String> {
    if let Some(own) = mesh.labelling() {
        let value_at = |place: usize| own.palette.value(own.labels[place]);
        stored.labels = stored.palette.labels_for_each(own.labels.len(), value_at)?;
    }
    Ok(stored)
}

fn decode_layer(content: StoredLayer, mesh: &Mesh) -> Result<Labelling, String> {
    let covered: u64 = content.runs.iter().map(|&(_, length)| u64::from(length)).sum();
    if covered != mesh.element_count() as u64 {
        return Err(format!(
            "its runs cover {covered} of {} {}s",
            mesh.element_count(),
            mesh.geometry.element_name()
        ));
    }
    let mut palette = Palette::default();
    for Entry {
        label,
        name,
        color,
        hidden,
        locked,
        value,
    } in content.palette
    {
        palette.set(
            Label(label),
            Some(LabelInfo {
                name,
                color: color.parse().map_err(|error: Error| error.to_string())?,
                hidden,
                is_locked: locked,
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
        confidence: content
            .confidence
            .and_then(|stored| stored.into_field(mesh))
            .map(Arc::new),
        json_members: content.json_members,
        layer: None,
    };
    let pieces = decode_pieces(content.pieces, mesh.triangle_count())?;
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

/// What a paint file tells without its model.
pub(crate) struct Summary {
    /// Of the triangles, in the first layer.
    pub painted_share: f64,
    pub status: Option<Status>,
    pub has_class_0: bool,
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

    /// `None` if there is no such paint.
    pub(crate) fn summary(&self) -> Option<Summary> {
        #[derive(Deserialize)]
        struct Keys {
            runs: Vec<(u16, u32)>,
            #[serde(default)]
            palette: Vec<Entry>,
            #[serde(default)]
            status: serde_json::Value,
        }
        let Keys { runs, palette, status } = serde_json::from_str(&text::decode(&self.bytes().ok()??)).ok()?;
        let all: u64 = runs.iter().map(|&(_, length)| u64::from(length)).sum();
        let unpainted: u64 = runs
            .iter()
            .filter(|(label, _)| *label == 0)
            .map(|&(_, length)| u64::from(length))
            .sum();
        Some(Summary {
            painted_share: 1.0 - unpainted as f64 / all.max(1) as f64,
            status: serde_json::from_value(status).ok(),
            has_class_0: palette.iter().any(|entry| {
                entry.label == 0 && entry.value.is_none() && entry.name != LabelInfo::default_for(Label::NONE).name
            }),
        })
    }

    fn bytes(&self) -> Result<Option<Vec<u8>>> {
        self.path.exists().then(|| read_file(&self.path)).transpose()
    }

    /// Its first layer. `None` if there is no such file yet.
    pub fn read(&mut self, mesh: &Mesh) -> Result<Option<Labelling>> {
        Ok(self
            .read_all(mesh)?
            .map(|mut annotation| annotation.layers.swap_remove(0).1))
    }

    pub(crate) fn read_all(&mut self, mesh: &Mesh) -> Result<Option<Annotation>> {
        let Some(bytes) = self.bytes()? else { return Ok(None) };
        let annotation = decode_all(&bytes, &self.path, mesh)?;
        self.known = Revision::of(&bytes);
        Ok(Some(annotation))
    }

    /// Writes atomically. A file that was not read or written through `self` is replaced only with `overwrite`, and
    /// is then kept under the name that this returns. The labelling is the first layer, and any others stay.
    pub fn write(&mut self, mesh: &Mesh, labelling: &Labelling, overwrite: bool) -> Result<Option<PathBuf>> {
        let known = self
            .bytes()
            .ok()
            .flatten()
            .filter(|bytes| Revision::of(bytes) == self.known);
        let old = known.and_then(|bytes| decode_all(&bytes, &self.path, mesh).ok());
        let mut annotation = old.as_ref().map_or(Annotation::of_one(labelling), Annotation::borrowed);
        annotation.layers[0].1 = labelling;
        self.write_all(mesh, &annotation, overwrite)
    }

    pub(crate) fn write_all(
        &mut self,
        mesh: &Mesh,
        annotation: &Annotation<&Labelling>,
        overwrite: bool,
    ) -> Result<Option<PathBuf>> {
        let json = encode_based_on(mesh, annotation, None);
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
