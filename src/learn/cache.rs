//! Descriptions on disk, in the user's cache folder. One that is missing or damaged is simply made again.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use bytemuck::{cast_slice, pod_collect_to_vec};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::description::Description;
use super::table::Table;
use crate::mesh::Mesh;
use crate::select::PartFinder;
use crate::select::parts::graphs::Node;
use crate::select::parts::weights::FITTED;

/// Raise it whenever the patches or the features change.
const METHOD: u32 = 1;
const EXTENSION: &str = "features";
/// Beyond this, the oldest files go.
const MOST_BYTES: u64 = 512 << 20;

pub fn described(finder: &PartFinder) -> Description {
    match dirs::cache_dir() {
        Some(folder) => described_in(&folder.join("facepaint"), finder),
        None => Description::of(finder),
    }
}

fn described_in(folder: &Path, finder: &PartFinder) -> Description {
    let path = path_for(folder, finder.mesh());
    if let Some(known) = fs::read(&path)
        .ok()
        .and_then(|bytes| decode(&bytes, finder.mesh().triangle_count()))
    {
        return known;
    }
    let description = Description::of(finder);
    if let Err(error) = store(folder, &path, &encode(&description)) {
        log::info!("{} is not cached: {error}", path.display());
    }
    description
}

/// Unlike paint, a description does not survive moving the vertices.
fn path_for(folder: &Path, mesh: &Mesh) -> PathBuf {
    let mut hash = Xxh3::new();
    hash.update(
        format!(
            "{METHOD} {} {FITTED:?} {}",
            env!("CARGO_PKG_VERSION"),
            mesh.fingerprint()
        )
        .as_bytes(),
    );
    for vertex in 0..mesh.vertex_count() as u32 {
        hash.update(bytemuck::bytes_of(&mesh.position(vertex)));
    }
    folder.join(format!("{:032x}.{EXTENSION}", hash.digest128()))
}

fn store(folder: &Path, path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path)?;

    let ours = folder
        .read_dir()?
        .flatten()
        .filter(|entry| entry.path().extension().is_some_and(|extension| extension == EXTENSION));
    let mut files: Vec<(fs::Metadata, PathBuf)> = ours
        .filter_map(|entry| Some((entry.metadata().ok()?, entry.path())))
        .collect();
    files.sort_by_key(|(metadata, _)| std::cmp::Reverse(metadata.modified().ok()));
    let mut total = 0;
    for (metadata, path) in files {
        total += metadata.len();
        if total > MOST_BYTES {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

/// A checksum, the number of sites, and then the three arrays. The byte order is the machine's own.
fn encode(
    Description {
        sites,
        site_of_triangle,
        features,
    }: &Description,
) -> Vec<u8> {
    let body = [
        &(sites.len() as u32).to_ne_bytes(),
        cast_slice(sites),
        cast_slice(site_of_triangle),
        cast_slice(&features.values),
    ]
    .concat();
    [&xxh3_64(&body).to_ne_bytes()[..], &body].concat()
}

fn decode(bytes: &[u8], triangle_count: usize) -> Option<Description> {
    let (_, body) = bytes
        .split_first_chunk()
        .filter(|(checksum, body)| u64::from_ne_bytes(**checksum) == xxh3_64(body))?;
    let (site_count, rest) = body.split_first_chunk()?;
    let site_count = u32::from_ne_bytes(*site_count) as usize;
    let (sites, rest) = rest.split_at_checked(site_count * size_of::<Node>())?;
    let (site_of_triangle, values) = rest.split_at_checked(triangle_count * size_of::<u32>())?;
    let values: Vec<f32> = pod_collect_to_vec(values);
    Some(Description {
        sites: pod_collect_to_vec(sites),
        site_of_triangle: pod_collect_to_vec(site_of_triangle),
        features: Table {
            width: values.len().checked_div(site_count)?,
            values,
        },
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::pick::Picker;

    #[test]
    fn a_description_is_read_back_unless_it_is_damaged_or_the_model_has_moved() {
        let folder = tempfile::tempdir().unwrap();
        let finder = || PartFinder::new(Arc::new(Picker::new(Arc::new(crate::formats::cube()))));
        let first = described_in(folder.path(), &finder());
        let second = finder();
        assert!(described_in(folder.path(), &second) == first && second.percent() == 0);

        let path = path_for(folder.path(), second.mesh());
        let mut bytes = fs::read(&path).unwrap();
        bytes[40] ^= 1;
        fs::write(&path, bytes).unwrap();
        assert!(described_in(folder.path(), &second) == first && second.percent() == 100);

        let moved = second
            .mesh()
            .moved(glam::DMat4::from_scale(glam::DVec3::new(1.0, 2.0, 3.0)))
            .unwrap();
        assert_ne!(path_for(folder.path(), &moved), path);
    }
}
