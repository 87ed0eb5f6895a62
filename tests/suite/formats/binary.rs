use std::fs;

use facepaint::formats;
use facepaint::glam::DVec3;
use facepaint::mesh::TriangleId;

use crate::support::*;

fn stl(header: &[u8], count: u32, attributes: &[u16]) -> Vec<u8> {
    let corners = [0f32, 0., 0., 0., 0., 0., 1., 0., 0., 0., 1., 0.].map(f32::to_le_bytes);
    let facets = attributes
        .iter()
        .flat_map(|attribute| [corners.as_flattened(), &attribute.to_le_bytes()].concat());
    header
        .iter()
        .copied()
        .chain([b' '; 80])
        .take(80)
        .chain(count.to_le_bytes())
        .chain(facets)
        .collect()
}

fn binary_off() -> Vec<u8> {
    let integers = |values: &[u32]| values.iter().flat_map(|v| v.to_be_bytes()).collect::<Vec<_>>();
    let floats = f32::to_bits;
    let numbers = [
        integers(&[3, 1, 0]),
        integers(&[0., 0., 0., 1., 0., 0., 0., 1., 0.].map(floats)),
        integers(&[3, 0, 1, 2, 3]),
        integers(&[0., 0., 1.].map(floats)),
    ];
    [b"OFF BINARY\n".to_vec(), numbers.concat()].concat()
}

#[test]
fn every_prefix_of_a_binary_file_is_refused_or_warned_about() {
    let folder = tempfile::tempdir().unwrap();
    let mut files = vec![("a.off".to_owned(), binary_off())];
    for name in [
        "binary_says_solid.stl",
        "magics_color.stl",
        "count_zero.stl",
        "count_huge.stl",
        "stl_named_obj.obj",
        "big_endian.ply",
        "crlf_double.ply",
        "mesh_in_other_part.3mf",
    ] {
        files.push((name.into(), fs::read(fixture("awkward").join(name)).unwrap()));
    }
    for name in ["cube.glb", "cube.ply", "cube.3mf"] {
        run(
            &mut from_above(formats::cube()),
            &format!("triangles 3; export '{}'", folder.path().join(name).display()),
        );
        files.push((name.into(), fs::read(folder.path().join(name)).unwrap()));
    }
    for (name, bytes) in files {
        let whole = parse(&name, &bytes).area();
        for length in 0..bytes.len() {
            match formats::load_bytes(&bytes[..length], &name) {
                Ok(mesh) => assert!(
                    !mesh.warnings().is_empty() || mesh.area() == whole,
                    "{name} cut to {length} bytes passes silently"
                ),
                Err(error) => assert_mentions(error, &[&name]),
            }
        }
    }
}

#[test]
fn stl_colours_come_in_two_dialects() {
    let colors =
        |bytes: Vec<u8>| [0, 1].map(|id| parse("a.stl", &bytes).color_at(TriangleId(id), DVec3::X).to_string());
    assert_eq!(
        colors(stl(b"COLOR=\x10\x20\x30\xff", 2, &[0x001f, 0x8000])),
        ["#ff0000", "#102030"]
    );
    assert_eq!(colors(stl(b"VisCAM", 2, &[0x801f, 0])), ["#0000ff", "#c4c7cc"]);
}

#[test]
fn stl_tells_a_wrong_count_from_trailing_bytes() {
    let read = |bytes: Vec<u8>| {
        Some(parse("a.stl", bytes))
            .map(|mesh| (mesh.triangle_count(), mesh.warnings().concat()))
            .unwrap()
    };
    for (bytes, triangles, word) in [
        (stl(b"", 1, &[0; 3]), 3, "holds 3"),
        ([stl(b"", 2, &[0; 2]), vec![0; 100]].concat(), 2, "trailing"),
        (stl(b"solid", 5, &[0; 3]), 3, "cut off"),
    ] {
        let (count, warning) = read(bytes);
        assert_eq!(count, triangles);
        assert_mentions(warning, &[word]);
    }
    assert_eq!(read(stl(b"ply\nformat", 1, &[0])), (1, String::new()));
}

#[test]
fn exactly_one_line_end_follows_a_ply_header() {
    let x = f32::from_le_bytes([b'\n', 0, 0x80, 0x3f]);
    for end in ["\n", "\r\n", "\r"] {
        let header = "ply|format binary_little_endian 1.0|element vertex 1|property float x|property float y|property float z|end_header|".replace('|', end);
        let mesh = parse(
            "a.ply",
            [header.as_bytes(), [x, 2.0, 3.0].map(f32::to_le_bytes).as_flattened()].concat(),
        );
        assert_eq!(
            (mesh.position(0), mesh.point_count()),
            (DVec3::new(x.into(), 2.0, 3.0), 1)
        );
    }
}

#[test]
fn binary_off_reads() {
    let mesh = parse("a.off", binary_off());
    assert_eq!(
        (mesh.area(), mesh.color_at(TriangleId(0), DVec3::X).to_string()),
        (0.5, "#0000ff".into())
    );
}
