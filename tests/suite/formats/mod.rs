mod binary;
pub mod gltf;
mod references;
pub mod slicer;
mod text;
pub mod threemf;
pub mod vtp;

use std::fs;

use facepaint::formats::{self, Progress};
use facepaint::glam::DVec3;
use serde_json::Value;

use crate::support::*;

#[test]
fn the_awkward_files_read_as_expected() {
    let expected: Value = serde_json::from_slice(&fs::read(fixture("awkward/expected.json")).unwrap()).unwrap();
    for (name, want) in expected.as_object().unwrap() {
        let loaded = formats::load(fixture("awkward").join(name));
        if let Some(cause) = want["refuses"].as_str() {
            assert_mentions(loaded.unwrap_err(), &[name, cause]);
            continue;
        }
        let mesh = loaded.unwrap();
        assert_eq!(mesh.triangle_count(), want["triangles"], "{name}");
        for (key, got) in [("area", mesh.area()), ("volume", mesh.volume())] {
            assert!(
                want[key].as_f64().is_none_or(|want| (got / want - 1.0).abs() < 1e-3),
                "{name} has {key} {got}"
            );
        }
        for (key, got) in [("min", mesh.bounds().min), ("max", mesh.bounds().max)] {
            let want = serde_json::from_value::<[f64; 3]>(want[key].clone()).ok();
            assert!(
                want.is_none_or(|want| got.abs_diff_eq(want.into(), 1e-4)),
                "{name} has {key} {got}"
            );
        }
        match want["warns"].as_str() {
            Some(word) => assert!(mesh.warnings().iter().any(|warning| warning.contains(word)), "{name}"),
            None => assert_eq!(mesh.warnings(), [""; 0], "{name}"),
        }
        if let Ok([x, y]) = serde_json::from_value::<[f64; 2]>(want["probe"]["at"].clone()) {
            let hit = looking_down_on(mesh, x, y).pick(CENTER).unwrap();
            let got = serde_json::json!({"triangle": hit.triangle.0, "face": hit.face, "vertices": hit.vertices, "color": hit.color.to_string(), "at": [x, y]});
            want["probe"]
                .as_object()
                .unwrap()
                .iter()
                .for_each(|(key, want)| assert_eq!(&got[key], want, "{name} {key}"));
        }
    }
}

#[test]
fn content_decides_the_format_and_the_format_decides_the_up_axis() {
    for (name, format, up) in [
        ("bom.obj", "obj", DVec3::Y),
        ("upper_case.STL", "stl", DVec3::Z),
        ("strips.ply", "ply", DVec3::Y),
        ("comments_colors.off", "off", DVec3::Y),
        ("quantized.gltf", "gltf", DVec3::Y),
        ("mesh_in_other_part.3mf", "3mf", DVec3::Z),
    ] {
        for disguise in ["model", "model.stl", "model.obj", "model.glb"] {
            let mesh = parse(disguise, fs::read(fixture("awkward").join(name)).unwrap());
            assert_eq!(
                (mesh.format(), mesh.up(), mesh.triangle_count()),
                (format, up, 2),
                "{name} as {disguise}"
            );
        }
    }
}

#[test]
fn what_is_not_a_model_is_named() {
    assert_mentions(refusal("a.stl", "\n<!DOCTYPE html><html>"), &["a.stl", "web page"]);
    assert_mentions(refusal("a.obj", b"\x1f\x8b\x08\0\0\0"), &["gzip"]);
    assert_mentions(refusal("a.ply", ""), &["empty"]);
    assert_mentions(refusal("a.obj", "# nothing\n"), &["no geometry"]);
    let mut rng = fastrand::Rng::with_seed(6);
    assert_mentions(
        refusal("a.stl", (0..5000).map(|_| rng.u8(..)).collect::<Vec<_>>()),
        &["byte 80"],
    );
    assert_mentions(formats::load(fixture("awkward")).unwrap_err(), &["folder"]);
}

#[test]
fn a_load_reports_progress_and_can_be_cancelled() {
    let progress = Progress::default();
    let path = fixture("awkward/bom.obj");
    formats::load_with_progress(&path, &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
    progress.cancel();
    assert_eq!(
        formats::load_with_progress(&path, &progress).unwrap_err(),
        facepaint::Error::Cancelled
    );
}

#[test]
fn topology_counts_components_and_faults() {
    let facts = |obj: &str| {
        let found = parse("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 1 1 1\n{obj}")).topology();
        (
            found.closed,
            [
                found.components,
                found.open_edges,
                found.non_manifold_edges,
                found.flipped_edges,
                found.degenerate_triangles,
            ],
        )
    };
    assert_eq!(facts("f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"), (true, [1, 0, 0, 0, 0]));
    assert_eq!(
        facts("f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 4 3\nf 1 1 2\n"),
        (true, [1, 0, 0, 3, 1])
    );
    assert_eq!(facts("f 1 2 3\nf 1 2 4\nf 1 2 5\n"), (false, [1, 6, 1, 0, 0]));
    assert_eq!(facts("f 1 2 3\nf 1 4 5\n"), (false, [2, 6, 0, 0, 0]));
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    std::io::Write::write_all(&mut packer, bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn any_format_may_be_gzipped_within_the_limit() {
    for name in [
        "utf16.obj",
        "magics_color.stl",
        "big_endian.ply",
        "quantized.gltf",
        "mesh_in_other_part.3mf",
    ] {
        let bytes = fs::read(fixture("awkward").join(name)).unwrap();
        let packed = gzipped(&bytes);
        assert_eq!(
            parse(&format!("{name}.gz"), &packed).area(),
            parse(name, &bytes).area(),
            "{name}"
        );
        for length in 2..packed.len() {
            assert_mentions(refusal("a.gz", &packed[..length]), &["gzip"]);
        }
    }
    assert_mentions(
        refusal("a.obj.gz", gzipped(&vec![b'\n'; 65 << 20])),
        &["unpacks to more than"],
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.stl.gz");
    run(
        &mut from_above(formats::cube()),
        &format!("export '{}'", path.display()),
    );
    assert!(fs::read(&path).unwrap().starts_with(b"\x1f\x8b") && formats::load(&path).unwrap().volume() == 8.0);
}

#[test]
fn zeros_after_gzip_data_are_padding_and_other_bytes_are_damage() {
    let members = [gzipped(b"v 0 0 0\nv 1 0 0\n"), gzipped(b"v 0 1 0\nf 1 2 3\n")].concat();
    assert_eq!(
        parse("a.obj.gz", [&members[..], &[0; 500]].concat()).triangle_count(),
        1
    );
    assert_mentions(
        refusal("a.obj.gz", [&members[..], b"\0\0 and more"].concat()),
        &["damaged"],
    );
}

#[test]
fn other_binary_data_of_a_fitting_size_is_no_stl() {
    let doubles = (0..5000).flat_map(|number| (10.0 * f64::from(number)).to_le_bytes());
    let floats = (0..5000).flat_map(|number| (number as f32).sin().to_le_bytes());
    for body in [doubles.collect::<Vec<u8>>(), floats.collect()] {
        assert_mentions(
            refusal("a.dat", [&[b' '; 84][..], &body].concat()),
            &["no known model format"],
        );
    }
    let facet = [0.0f32, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    assert_eq!(
        parse("a.dat", [&[0; 84][..], facet.as_flattened(), &[0; 2]].concat()).triangle_count(),
        1
    );
}
