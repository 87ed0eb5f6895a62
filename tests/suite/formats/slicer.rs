//! 3MF as slicers write it.

use std::io::{Cursor, Write};

use facepaint::editor::Editor;
use facepaint::mesh::{Label, TriangleId};

use crate::own_labels::values;
use crate::support::*;

pub fn archive(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        archive
            .start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn an_unknown_required_extension_gets_a_warning() {
    let model = r#"<model xmlns:p="http://schemas.microsoft.com/3dmanufacturing/production/2015/06"
        xmlns:q="urn:example:voxels" requiredextensions="p q"><resources><object id="1"><mesh><vertices>
        <vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex x="0" y="1" z="0"/></vertices><triangles>
        <triangle v1="0" v2="1" v3="2"/></triangles></mesh></object></resources><build><item objectid="1"/></build></model>"#;
    let mesh = parse("a.3mf", archive(&[("3D/3dmodel.model", model)]));
    assert_eq!(mesh.warnings().len(), 1);
    assert_mentions(&mesh.warnings()[0], &["urn:example:voxels"]);
}

/// A tetrahedron's vertices and triangles, `z` up. `codes` are whole attributes.
fn tetrahedron(z: u32, first: u32, codes: [&str; 4]) -> (String, String) {
    let corners = [[0, 0, z], [9, 0, z], [0, 9, z], [0, 0, z + 9]];
    let triangles = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|ids| ids.map(|id| id + first));
    let triangle = |([a, b, c], code): ([u32; 3], &str)| format!(r#"<triangle v1="{a}" v2="{b}" v3="{c}"{code}/>"#);
    (
        corners
            .map(|[x, y, z]| format!(r#"<vertex x="{x}" y="{y}" z="{z}"/>"#))
            .concat(),
        triangles.into_iter().zip(codes).map(triangle).collect(),
    )
}

fn model(objects: &str, built: u32) -> String {
    let namespaces = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02""#;
    format!(r#"<model {namespaces}><resources>{objects}</resources><build><item objectid="{built}"/></build></model>"#)
}

fn object(id: u32, (vertices, triangles): (String, String)) -> String {
    format!(
        r#"<object id="{id}"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"#
    )
}

/// In either family: a part in filament 2 with some paint, and a support blocker above it.
pub fn projects() -> [Vec<u8>; 2] {
    let body = |name: &str| {
        let [whole, split] = ["0C", "44083"].map(|code| format!(r#" {name}="{code}""#));
        tetrahedron(0, 0, [&whole, &split, r#" custom_seam="4""#, ""])
    };
    let own = body("slic3rpe:mmu_segmentation");
    let helper = tetrahedron(20, 4, [""; 4]);
    let prusa = archive(&[
        (
            "3D/3dmodel.model",
            &model(&object(1, (own.0 + &helper.0, own.1 + &helper.1)), 1).replace(
                "<model ",
                r#"<model xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06" "#,
            ),
        ),
        (
            "Metadata/Slic3r_PE.config",
            "; extruder_colour = #111111;\"\";#333333\n; filament_colour = #000000;#222222;#000000\n",
        ),
        (
            "Metadata/Slic3r_PE_model.config",
            r#"<config><object id="1"><metadata type="object" key="extruder" value="2"/>
            <volume firstid="0" lastid="3"><metadata key="name" value="body"/><metadata key="extruder" value="0"/></volume>
            <volume firstid="4" lastid="7"><metadata key="volume_type" value="SupportBlocker"/></volume></object></config>"#,
        ),
    ]);
    let group =
        r#"<object id="3"><components><component objectid="1"/><component objectid="2"/></components></object>"#;
    let bambu = archive(&[
        (
            "3D/3dmodel.model",
            &model(
                &(object(1, body("paint_color")) + &object(2, tetrahedron(20, 0, [""; 4])) + group),
                3,
            ),
        ),
        (
            "Metadata/project_settings.config",
            r##"{"filament_colour": ["#111111", "#222222FF", "#333333"]}"##,
        ),
        (
            "Metadata/model_settings.config",
            r#"<config><object id="3"><metadata key="extruder" value="1"/>
            <part id="1" subtype="normal_part"><metadata key="name" value="body"/><metadata key="extruder" value="2"/></part>
            <part id="2" subtype="support_blocker"/></object></config>"#,
        ),
    ]);
    [prusa, bambu]
}

pub fn assert_is_the_project(editor: &Editor) {
    assert_eq!(values(editor)[..4], [3, 1, 0, 0]);
    assert_eq!(editor.paint().palette().info(Label(3)).color.to_string(), "#333333");
    let hit = editor.pick(CENTER).unwrap();
    assert_eq!(
        (hit.triangle, hit.color.to_string().as_str()),
        (TriangleId(3), "#222222")
    );
    assert_eq!(editor.mesh().object_of(hit.triangle), Some("body"));
}

#[test]
fn a_project_shows_its_paint_filaments_and_names_but_not_its_helpers() {
    for project in projects() {
        let mut editor = looking_down_on(parse("a.3mf", project), 2.0, 2.0);
        assert_is_the_project(&editor);
        assert_eq!(editor.mesh().warnings(), [""; 0]);
        assert!(
            facepaint::raster::triangle_ids(&editor.scene())
                .iter()
                .all(|&id| id < 4)
        );
        run(&mut editor, "label 2; rest");
        // Label 2 now has half of the split triangle, and is met first in it.
        assert_eq!(values(&editor), [3, 2, 2, 2, 0, 0, 0, 0]);
        assert!(editor.paint().tally(Label(1)).area > 0.0);
    }
}

#[test]
fn a_malformed_code_is_named_and_leaves_its_triangle_unpainted() {
    let codes = [r#" paint_color="4""#, r#" paint_color="41""#, "", ""];
    let editor = from_above(parse(
        "a.3mf",
        archive(&[("3D/3dmodel.model", &model(&object(7, tetrahedron(0, 0, codes)), 7))]),
    ));
    assert_eq!(values(&editor), [1, 0, 0, 0]);
    assert_mentions(editor.mesh().warnings().concat(), &["object 7, triangle 1"]);
}
