//! KITTI's scans, which are four floats a point and nothing else, and SemanticKITTI's label files beside them.

use std::path::{Path, PathBuf};

use super::listing::stem_of;
use super::reading::own_labels::{self, OwnColors};
use super::reading::points::PointReader;
use super::reading::resources::Resources;
use super::syntax::records::Column;
use super::syntax::scalar::Scalar;
use super::table::Format;
use super::writing::keep_job::KeepJob;
use super::writing::painted::Painted;
use crate::error::Parsed;
use crate::io::source::read_bytes;
use crate::labels::Domain;
use crate::mesh::{Draft, Mesh, Property};

const POINT_BYTES: usize = 16;
/// In metres. No scanner on a car sees as far.
const FURTHEST: f32 = 10_000.0;
pub const INSTANCES: &str = "instance";

/// With no signature to go by, the numbers themselves must look like a scan.
pub fn check_head(head: &[u8], file_bytes: u64) -> Parsed<()> {
    let numbers = || head.as_chunks().0.iter().map(|&four| f32::from_le_bytes(four));
    let is_plausible = |number: f32| number == 0.0 || (1e-20..FURTHEST).contains(&number.abs());
    if !file_bytes.is_multiple_of(POINT_BYTES as u64)
        || !numbers().all(is_plausible)
        || numbers().all(|number| number == 0.0)
    {
        return Err(
            "this binary data is no known model format, and no KITTI scan, which has four 32-bit floats for each point"
                .into(),
        );
    }
    Ok(())
}

/// The places of a scan's label file, the likelier first.
fn label_paths(scan: &Path) -> [PathBuf; 2] {
    let name = Path::new(&stem_of(scan)).with_added_extension(Format::KittiLabel.extension());
    [
        scan.with_file_name("..").join("labels").join(&name),
        scan.with_file_name(&name),
    ]
}

/// `path` is the scan's own, unless it is only in memory.
pub fn read(file: &[u8], path: Option<&Path>, resources: &mut Resources) -> Parsed<Draft> {
    let columns = Column::in_a_row(["x", "y", "z", "intensity"].map(|name| (name, Scalar::F32)));
    let count = file.len() / POINT_BYTES;
    let mut reader = PointReader::new(&columns, POINT_BYTES, count as u64)?;
    reader.append(file);
    let mut draft = Draft::default();
    draft.file.z_is_up = true;
    reader.finish_into(&mut draft);

    if let Some(path) = path.into_iter().flat_map(label_paths).find(|path| path.exists()) {
        let in_file = |cause: String| format!("{}: {cause}", path.display());
        let [classes, instances] = labels_in(&read_bytes(&path).map_err(in_file)?, count).map_err(in_file)?;
        Property::extend(&mut draft.properties, "label", Domain::Vertex, 0, classes);
        Property::extend(&mut draft.properties, INSTANCES, Domain::Vertex, 0, instances);
        resources.note_opened(path);
    }
    own_labels::attach(
        &mut draft,
        Default::default(),
        OwnColors {
            per_vertex: Vec::new(),
            per_triangle: Vec::new(),
        },
    );
    Ok(draft)
}

/// The classes, and the instances.
pub fn labels_in(file: &[u8], point_count: usize) -> Parsed<[Vec<i64>; 2]> {
    if file.len() != 4 * point_count {
        return Err(format!(
            "it has {} bytes, but labels for {point_count} points take {}",
            file.len(),
            4 * point_count
        ));
    }
    let halves = file.as_chunks::<2>().0;
    Ok([0, 1].map(|half| {
        halves
            .iter()
            .skip(half)
            .step_by(2)
            .map(|&two| u16::from_le_bytes(two).into())
            .collect()
    }))
}

/// Without a layer of instances, those of the model's own file stay.
pub fn label_file(model: &Painted, notes: &mut Vec<String>) -> Parsed<Vec<u8>> {
    let mut instances = own_instances(model.mesh);
    for (name, layer) in model.named_layers() {
        if name.eq_ignore_ascii_case(INSTANCES) {
            instances = Some(&layer.values);
        } else {
            notes.push(format!(
                "the layer '{name}' is left out; a KITTI label file holds only classes and instances"
            ));
        }
    }
    let mut file = Vec::with_capacity(4 * model.values.len());
    for (point, &class) in model.values.iter().enumerate() {
        for value in [class, instances.map_or(0, |instances| instances[point])] {
            let half = u16::try_from(value)
                .map_err(|_| format!("the value {value} does not fit in a KITTI label, which holds 0 to 65535"))?;
            file.extend(half.to_le_bytes());
        }
    }
    Ok(file)
}

fn own_instances(mesh: &Mesh) -> Option<&[i64]> {
    let property = mesh.properties.named(INSTANCES)?;
    (property.values.len() == mesh.element_count()).then(|| &property.values[..])
}

/// The scan stays as it is, and its labels go where a reader of the copy will look for them.
pub fn keep(job: &mut KeepJob, copy: &Path) -> Parsed<Vec<u8>> {
    let mesh = job.model.mesh;
    // The first layer's pass writes them all.
    if job.model.layer_name().is_some() || !job.model.has_labelled_points() && mesh.labelling().is_none() {
        return Ok(job.original.to_vec());
    }
    let [in_sequence, beside] = label_paths(copy);
    let is_in_a_sequence = copy.parent().is_some_and(|folder| folder.ends_with("velodyne"));
    let wanted = if in_sequence.exists() || is_in_a_sequence && !beside.exists() {
        in_sequence
    } else {
        beside
    };
    // A label file belongs to the scan of its name. Our own must still be as it was read.
    let is_as_read = |path: &Path| {
        let own = ["label", INSTANCES].map(|name| mesh.properties.named(name).map(|property| property.values.to_vec()));
        read_bytes(path)
            .and_then(|file| labels_in(&file, mesh.point_count()))
            .is_ok_and(|now| now.map(Some) == own)
    };
    let may_replace = |path: &Path| {
        let is_own = mesh.file.is_model(copy);
        path == wanted
            && if is_own {
                is_as_read(path)
            } else {
                copy.exists() && !mesh.file.has_source(path)
            }
    };
    let path = job
        .companions
        .side_files
        .add(&wanted, label_file(job.model, job.notes)?, may_replace);
    job.notes.push(if path == wanted {
        format!("the labels are in {}", path.display())
    } else {
        format!(
            "{} holds other labels, so these are in {}",
            wanted.display(),
            path.display()
        )
    });
    Ok(job.original.to_vec())
}
