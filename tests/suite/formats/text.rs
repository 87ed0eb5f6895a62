use facepaint::glam::DVec3;
use facepaint::mesh::{Mesh, TriangleId};

use crate::support::*;

const CORNERS: &str = "v 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\n";
const TRIANGLES: [(&str, &str); 4] = [
    ("a.obj", "v 0 0 0\nv 2.5 0 0\nv 0 1.5 0\nf 1 2 3\n"),
    ("a.off", "OFF\n3 1 0\n0 0 0\n2.5 0 0\n0 1.5 0\n3 0 1 2\n"),
    (
        "a.stl",
        "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2.5 0 0\nvertex 0 1.5 0\nendloop\nendfacet\nendsolid a\n",
    ),
    (
        "a.ply",
        "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n2.5 0 0\n0 1.5 0\n3 0 1 2\n",
    ),
];

fn color(mesh: &Mesh, triangle: u32, corner: usize) -> String {
    mesh.color_at(TriangleId(triangle), DVec3::AXES[corner]).to_string()
}

#[test]
fn every_text_format_takes_every_spelling() {
    for (name, text) in TRIANGLES {
        let wide = |unit: fn(u16) -> [u8; 2], mark: &str| {
            format!("{mark}{text}")
                .encode_utf16()
                .flat_map(unit)
                .collect::<Vec<u8>>()
        };
        let respelled = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r"),
            text.replace('\n', " \r\n\r\n"),
            text.replace(' ', "\t "),
            text.replace(".5", ",5"),
            text.replace("2.5", "+25.D-1"),
            text.to_uppercase(),
            format!("# first\n{}", text.replace('\n', " # after\n# between\n")),
            text.trim_end().into(),
            format!("{text}\x1a\0\0\0\0"),
        ];
        let encoded = [
            wide(u16::to_le_bytes, "\u{feff}"),
            wide(u16::to_be_bytes, "\u{feff}"),
            wide(u16::to_le_bytes, ""),
        ];
        for bytes in respelled.map(String::into_bytes).into_iter().chain(encoded) {
            let mesh = parse(name, &bytes);
            assert_eq!(
                (mesh.area(), mesh.warnings()),
                (1.875, &[][..]),
                "{:?}",
                String::from_utf8_lossy(&bytes)
            );
        }
        assert_mentions(refusal(name, text.replace("2.5", "2.5x")), &[name, "line ", "'2.5x'"]);
        for nan in ["nan", "-1.#IND00", "-nan(ind)", "inf", "1e99"] {
            assert_mentions(refusal(name, text.replace("2.5", nan)), &["NaN"]);
        }
    }
}

#[test]
fn obj_geometry_equals_tobjs_on_clean_files() {
    let quads = format!("{CORNERS}vt 0 0\nvn 0 0 1\nf 1/1/1 2/1/1 3/1/1 4/1/1\nf -1/1/1 -2/1/1 -3/1/1\n");
    for text in [
        include_str!("../../../assets/cube.obj").to_owned(),
        Shape::lumpy_ball(120).obj(),
        quads,
    ] {
        let settings = tobj::LoadOptions {
            triangulate: true,
            ..Default::default()
        };
        let (models, _) = tobj::load_obj_buf(&mut text.as_bytes(), &settings, |_| Ok(Default::default())).unwrap();
        let theirs = models.iter().flat_map(|model| {
            model
                .mesh
                .indices
                .iter()
                .map(|&index| model.mesh.positions.as_chunks::<3>().0[index as usize])
        });
        let mesh = parse("a.obj", &text);
        assert!(
            mesh.triangle_ids()
                .flat_map(|triangle| mesh.corners(triangle))
                .map(|corner| corner.as_vec3().to_array())
                .eq(theirs)
        );
    }
}

#[test]
fn a_large_obj_keeps_ids_names_and_line_numbers_across_its_pieces() {
    let block =
        |n: u32| format!("o part {n}\r\nv {n} 0 0\r\nv {n} 1 0 1 0 0\r\nv {n} 0 1\r\nf -3 \\\r\n-2 -1\r\nl -1 1\r\n");
    let text: String = (0..80_000).map(block).collect();
    let mesh = parse("a.obj", &text);
    for triangle in mesh.triangle_ids() {
        let n = triangle.0;
        assert_eq!(
            (mesh.vertices(triangle), mesh.object_of(triangle)),
            ([3 * n, 3 * n + 1, 3 * n + 2], Some(format!("part {n}").as_str()))
        );
    }
    assert_eq!(
        (mesh.triangle_count(), mesh.line_count(), color(&mesh, 79_999, 1)),
        (80_000, 80_000, "#ff0000".into())
    );
    assert_mentions(
        refusal("a.obj", text.clone() + "f 1 2 240001"),
        &["line 560001", "240001", "240000"],
    );
    assert_mentions(refusal("a.obj", text + "f 1 2 -240001"), &["line 560001", "-240001"]);
}

#[test]
fn faces_that_show_nothing_keep_their_ids() {
    let mesh = parse(
        "a.obj",
        format!("{CORNERS}v nan 0 0\nf 1 2\nf 1 1 1\nf 1 2 5\nf 1 2 3 4\n"),
    );
    assert_eq!(
        (
            mesh.face_count(),
            mesh.triangle_count(),
            mesh.face_of(TriangleId(3)),
            mesh.area()
        ),
        (4, 4, 3, 3.0)
    );
    assert_mentions(mesh.warnings().join("\n"), &["fewer than three", "NaN"]);
    assert_eq!(looking_down_on(mesh, 1.5, 0.25).pick(CENTER).unwrap().triangle.0, 2);
}

#[test]
fn concave_polygons_keep_their_area_and_winding_from_any_start() {
    let outline = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3), (0, 2)];
    for (start, flip) in (0..9).flat_map(|start| [(start, 1), (start, -1)]) {
        let vertices: String = (0..9)
            .map(|step| outline[(start + step) % 9])
            .map(|(x, y)| format!("v 5 {} {y}\n", x * flip))
            .collect();
        let mesh = parse("a.obj", vertices + "f 1 2 3 4 5 6 7 8 9");
        assert_eq!((mesh.triangle_count(), mesh.area()), (7, 7.0));
        assert!(
            mesh.triangle_ids()
                .filter_map(|triangle| mesh.normal(triangle))
                .all(|normal| normal.x == f64::from(flip))
        );
    }
}

#[test]
fn obj_colours_take_either_scale_and_may_be_on_some_vertices() {
    let mesh = parse("a.obj", "v 0 0 0 255 128 1\nv 1 0 0 1\nv 0 1 0 1 1 1\nf 1 2 3");
    assert_eq!(
        [0, 1, 2].map(|corner| color(&mesh, 0, corner)),
        ["#ff8001", "#c4c7cc", "#010101"]
    );
}

#[test]
fn names_are_kept_in_any_encoding() {
    let mesh = parse(
        "a.obj",
        [
            CORNERS.as_bytes(),
            b"# C:\\dir\\\no W\xfcrfel #2 # note\ng lid\nf 1 2 3\n",
        ]
        .concat(),
    );
    assert_eq!(mesh.object_of(TriangleId(0)), Some("Würfel #2/lid"));
    let one_line = parse("a.stl", TRIANGLES[2].1.replace('\n', " "));
    assert_eq!((one_line.object_of(TriangleId(0)), one_line.area()), (Some("a"), 1.875));
}

#[test]
fn a_cut_off_text_stl_shows_its_whole_facets() {
    let text = TRIANGLES[2].1.repeat(2);
    let mesh = parse("a.stl", &text[..text.rfind("vertex").unwrap() + 4]);
    assert_eq!(mesh.triangle_count(), 1);
    assert_mentions(&mesh.warnings()[0], &["cut off"]);
}

#[test]
fn off_reads_its_prefixes_and_refuses_counts_that_lie() {
    let mesh = parse(
        "a.off",
        "STCNOFF 3 1 0\n0 0 0 0 0 1 0 1 0 1 0 0\n1 0 0 0 0 1 1 0 0 1 0 0\n0 1 0 0 0 1 1 0 0 1 0 0\n3 0 1 2\n",
    );
    assert_eq!([0, 1].map(|corner| color(&mesh, 0, corner)), ["#00ff00", "#ff0000"]);
    assert_eq!(parse("a.off", "3 1\n0 0 0\n1 0 0\n0 1 0\n3 0\n1 2").area(), 0.5);
    assert_mentions(
        refusal("a.off", "OFF\n4000000000 1 0\n0 0 0\n"),
        &["line 3", "vertex 1 of 4000000000"],
    );
}

#[test]
fn ply_skips_what_it_does_not_know_and_reads_float_colours() {
    let header = "ply\nformat ascii 1.0\nelement camera 1\nproperty list uint8 float32 view\nelement face 1\nproperty float32 red\nproperty float32 green\nproperty float32 blue\nproperty list uint8 int32 vertex_index\nelement vertex 3\nproperty float64 z\nproperty float64 y\nproperty float64 x\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n";
    let mesh = parse(
        "a.ply",
        format!("{header}2 1 1\n1 0.4 0 3 0 1 2\n0 0 0\n0 0 4100000.015\n0 1 0\n0 1\n"),
    );
    assert_eq!(
        (color(&mesh, 0, 0).as_str(), mesh.bounds().max.x, mesh.line_count()),
        ("#ff6600", 4_100_000.015, 1)
    );
    assert_mentions(
        refusal("a.ply", TRIANGLES[3].1.replace("3 0 1 2", "3 0 1 3")),
        &["line 13", "vertex 3"],
    );
    assert_mentions(
        refusal("a.ply", TRIANGLES[3].1.replace("element face", "element\u{a0}face")),
        &["line 7", "not a PLY keyword"],
    );
    assert_mentions(
        parse("a.ply", TRIANGLES[3].1.replace("face", "facet"))
            .warnings()
            .concat(),
        &["'facet' is not read"],
    );
}
