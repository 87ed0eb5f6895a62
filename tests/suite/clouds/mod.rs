//! Point clouds: their files, their tools, and their pictures.

mod las;
mod other_files;
#[cfg(feature = "viewer")]
mod pictures;
mod tools;

use std::fs;
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::Mesh;

use crate::support::*;

/// A square of `side` by `side` points, from `-half` to `half` in x and y.
fn sheet(side: u32, half: f64, z: f64) -> Vec<DVec3> {
    let along = |step: u32| half * (2.0 * f64::from(step) / f64::from(side - 1) - 1.0);
    (0..side * side)
        .map(|id| DVec3::new(along(id % side), along(id / side), z))
        .collect()
}

fn xyz_of(points: &[DVec3]) -> String {
    points
        .iter()
        .map(|point| format!("{} {} {}\n", point.x, point.y, point.z))
        .collect()
}

fn cloud_of(points: &[DVec3]) -> Mesh {
    parse("cloud.xyz", xyz_of(points))
}

/// What a file would hold for each point.
fn values(editor: &Editor) -> Vec<i64> {
    let labelling = editor.paint().labelling();
    labelling
        .labels()
        .iter()
        .map(|&label| labelling.palette().value(label))
        .collect()
}

fn open(path: &Path) -> Editor {
    from_above(formats::load(path).unwrap())
}

/// The copy that `keep` writes after a script.
fn kept(name: &str, file: impl AsRef<[u8]>, script: &str) -> facepaint::Result<Vec<u8>> {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join(format!("copy-{name}"));
    fs::write(folder.path().join(name), file).unwrap();
    try_run(
        &mut open(&folder.path().join(name)),
        &format!("{script}; export '{}' keep", copy.display()),
    )?;
    Ok(fs::read(copy).unwrap())
}

/// A file that is cut short is refused by name, unless it still has all its points.
fn assert_no_prefix_passes_silently(name: &str, file: &[u8]) {
    let whole = parse(name, file);
    for length in 0..file.len() {
        match formats::load_bytes(&file[..length], name) {
            Ok(cut) => assert_eq!(cut.bounds(), whole.bounds(), "{name} cut to {length} bytes"),
            Err(error) => assert_mentions(error, &[name]),
        }
    }
}
