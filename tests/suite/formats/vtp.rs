use std::fs;

use facepaint::formats;
use facepaint::mesh::LabelSource;

use crate::own_labels::values;
use crate::support::*;

/// Two pieces, each with a point, a line, a quad and a strip of two triangles.
pub fn mixed_cells() -> String {
    let array = |kind: &str, name: &str, more: &str, numbers: &str| {
        format!(r#"<DataArray type="{kind}" Name="{name}" {more} format="ascii">{numbers}</DataArray>"#)
    };
    let cells = |kind: &str, corners: &str| {
        let end = corners.split(' ').count().to_string();
        format!(
            "<{kind}>{}{}</{kind}>",
            array("Int32", "connectivity", "", corners),
            array("Int32", "offsets", "", &end)
        )
    };
    let piece = |z: u32| {
        let points = format!("0 0 {z} 1 0 {z} 1 1 {z} 0 1 {z} 2 0 {z} 2 1 {z}");
        format!(
            r#"<Piece NumberOfPoints="6" NumberOfVerts="1" NumberOfLines="1" NumberOfPolys="1" NumberOfStrips="1">
            <PointData/><CellData>{}</CellData><Points>{}</Points>{}{}{}{}</Piece>"#,
            array("UInt8", "ModelFaceID", "", &format!("8 9 {} {}", z + 1, z + 2)),
            array("Float32", "p", r#"NumberOfComponents="3""#, &points),
            cells("Verts", "0"),
            cells("Lines", "0 1 2"),
            cells("Strips", "2 1 5 4"),
            cells("Polys", "0 1 2 3"),
        )
    };
    format!(
        r#"<VTKFile type="PolyData"><PolyData>{}{}</PolyData></VTKFile>"#,
        piece(0),
        piece(2)
    )
}

#[test]
fn text_base64_and_appended_data_read_alike_and_no_prefix_panics() {
    for name in ["ascii", "inline", "appended"] {
        let bytes = fs::read(fixture(&format!("vtp/{name}.vtp"))).unwrap();
        let editor = from_above(parse("model", &bytes));
        assert_eq!(
            (
                editor.mesh().format(),
                editor.mesh().volume(),
                editor.mesh().face_count()
            ),
            ("vtp", 1.0, 6)
        );
        assert_eq!(values(&editor), [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6], "{name}");
        for length in 0..bytes.len() {
            if let Ok(mesh) = formats::load_bytes(&bytes[..length], "a.vtp") {
                assert_eq!(mesh.volume(), 1.0, "{name} cut at {length}");
            }
        }
    }
}

#[test]
fn cell_data_counts_points_and_lines_before_faces_in_every_piece() {
    let mut editor = from_above(parse("a.vtp", mixed_cells()));
    let mesh = editor.mesh();
    assert_eq!(
        [
            mesh.triangle_count(),
            mesh.face_count(),
            mesh.line_count(),
            mesh.point_count()
        ],
        [8, 6, 4, 2]
    );
    assert_eq!(mesh.label_sources(), [LabelSource::Property("ModelFaceID".into())]);
    run(&mut editor, "labels-from property ModelFaceID");
    assert_eq!(values(&editor), [1, 1, 2, 2, 3, 3, 4, 4]);
}

#[test]
fn a_bad_vtp_is_refused_with_its_cause() {
    for (from, to, words) in [
        ("0 1 2 3", "0 1 2 6", "point 6"),
        (r#"type="PolyData""#, r#"type="UnstructuredGrid""#, "UnstructuredGrid"),
        (r#"NumberOfPoints="6""#, r#"NumberOfPoints="4000000000""#, "limit"),
        (r#"NumberOfPoints="6""#, r#"NumberOfPoints="7""#, "a number is missing"),
    ] {
        assert_mentions(refusal("a.vtp", mixed_cells().replace(from, to)), &[words]);
    }
}

/// Two triangles, with these cell arrays.
pub fn two_cells(arrays: &str) -> String {
    format!(
        r#"<VTKFile type="PolyData"><PolyData><Piece NumberOfPoints="4" NumberOfPolys="2"><CellData>{arrays}</CellData>
<Points><DataArray type="Float32" NumberOfComponents="3">0 0 0 1 0 0 0 1 0 1 1 0</DataArray></Points>
<Polys><DataArray type="Int32" Name="connectivity">0 1 2 1 3 2</DataArray><DataArray type="Int32" Name="offsets">3 6</DataArray></Polys>
</Piece></PolyData></VTKFile>"#
    )
}

/// The labels that it opens with, and its text once the second triangle is kept with label 9.
fn labels_and_copy(arrays: &str) -> (Vec<i64>, String) {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = crate::plain_export::open(folder.path(), "a.vtp", two_cells(arrays));
    let own = crate::own_labels::values(&editor);
    notes_in(folder.path(), &mut editor, "label 9; triangles 1; export ./b.vtp keep");
    (own, std::fs::read_to_string(folder.path().join("b.vtp")).unwrap())
}

#[test]
fn labels_after_an_array_of_strings_are_read_and_kept() {
    let (own, copy) = labels_and_copy(
        r#"<Array type="String" Name="part">97 0 98 0</Array><DataArray type="Int32" Name="Label">3 4</DataArray>"#,
    );
    assert_eq!(
        (own, copy.matches("Name=\"Label\"").count(), copy.contains("3 9")),
        (vec![3, 4], 1, true)
    );
}

#[test]
fn the_first_time_step_is_shown_and_kept_and_the_others_stay() {
    let step =
        |number, values| format!(r#"<DataArray type="Int32" Name="Label" TimeStep="{number}">{values}</DataArray>"#);
    let (own, copy) = labels_and_copy(&(step(0, "3 4") + &step(1, "5 6")));
    assert_eq!(own, [3, 4]);
    assert_mentions(copy, &["TimeStep=\"0\" format=\"ascii\">\n3 9", &step(1, "5 6")]);
}

#[test]
fn ghost_cells_keep_their_ids_and_are_left_out_of_pictures_and_exports() {
    let folder = tempfile::tempdir().unwrap();
    let content = two_cells(r#"<DataArray type="UInt8" Name="vtkGhostType">1 0</DataArray>"#);
    let mut editor = crate::plain_export::open(folder.path(), "a.vtp", content);
    run(&mut editor, "frame; rest");
    assert_eq!(painted(&editor), [1]);
    assert!(!facepaint::raster::triangle_ids(&editor.scene()).contains(&0));
    let (notes, stl) = crate::plain_export::export(&mut editor, &folder.path().join("b.stl"), "");
    assert!(stl.mesh().triangle_count() == 1 && notes.contains("ghost cells"));
}

#[test]
fn a_legacy_file_opens_as_text_or_binary_in_either_layout_and_no_prefix_of_it_panics() {
    for (is_binary, has_offsets) in [(false, false), (false, true), (true, false), (true, true)] {
        let numbers = |heading: &str, numbers: &[i32]| -> Vec<u8> {
            let as_text = numbers.iter().flat_map(|number| format!("{number} ").into_bytes());
            let data: Vec<u8> = if is_binary {
                numbers.iter().flat_map(|number| number.to_be_bytes()).collect()
            } else {
                as_text.collect()
            };
            [heading.as_bytes(), b"\n", &data, b"\n"].concat()
        };
        let polygons = if has_offsets {
            [
                numbers("POLYGONS 3 7\nOFFSETS vtktypeint32", &[0, 3, 7]),
                numbers("CONNECTIVITY vtktypeint32", &[0, 1, 2, 0, 1, 3, 2]),
            ]
            .concat()
        } else {
            numbers("POLYGONS 2 9", &[3, 0, 1, 2, 4, 0, 1, 3, 2])
        };
        let file = [
            format!(
                "# vtk DataFile Version 4.2\n\n{}\nDATASET POLYDATA\n",
                if is_binary { "BINARY" } else { "ASCII" }
            )
            .into_bytes(),
            numbers("POINTS 4 int", &[0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0]),
            b"METADATA\nINFORMATION 0\n\n".to_vec(),
            polygons,
            numbers("CELL_DATA 2\nSCALARS Label int\nLOOKUP_TABLE default", &[7, 10]),
            numbers("FIELD FieldData 1\nmy%20part 1 2 int", &[1, 2]),
        ]
        .concat();
        let mut editor = from_above(parse("a.vtk", &file));
        assert_eq!(
            (crate::own_labels::values(&editor), editor.mesh().area()),
            (vec![7, 10, 10], 1.5)
        );
        run(&mut editor, "labels-from property 'my part'");
        (0..file.len()).for_each(|length| drop(facepaint::formats::load_bytes(&file[..length], "a.vtk")));
    }
    assert_mentions(
        refusal(
            "a.vtk",
            "# vtk DataFile Version 3.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n",
        ),
        &["UNSTRUCTURED_GRID", "POLYDATA"],
    );
}
