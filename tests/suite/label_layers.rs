//! Several labellings of one model.

use std::fs;

use facepaint::editor::Editor;
use facepaint::paint::{PaintFile, Status};

use crate::support::*;

pub fn values_in(editor: &Editor, layer: &str) -> Vec<i64> {
    let labelling = editor.paint().labelling_of(layer).unwrap();
    labelling
        .labels()
        .iter()
        .map(|&label| labelling.palette().value(label))
        .collect()
}

pub fn reopened(folder: &std::path::Path, name: &str) -> Editor {
    Editor::open(folder.join(name), &options(|_| {})).unwrap()
}

/// Eight triangles in a square, saved in the folder as `a.obj`.
pub fn sheet_in(folder: &std::path::Path) -> Editor {
    fs::write(folder.join("a.obj"), Shape::square(2, 1.0, 0.0).obj()).unwrap();
    reopened(folder, "a.obj")
}

#[test]
fn layers_share_one_history_and_one_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = sheet_in(folder.path());
    run(&mut editor, "triangles 0; status review; save");
    assert_mentions(
        fs::read_to_string(folder.path().join("a.obj.paint.json")).unwrap(),
        &[r#""version":1,"#],
    );

    let script =
        "layer wear; label 2 deep #102030; triangles 1; layer age; triangles 2; layer label; triangles 3; undo; undo";
    assert_eq!(notes_of(&mut editor, script), "undid a step in the layer 'age'");
    run(&mut editor, "redo; layer WEAR; save");
    assert_eq!(editor.paint().current_layer(), "wear");
    assert_mentions(
        fs::read_to_string(folder.path().join("a.obj.paint.json")).unwrap(),
        &[r#""version":3,"#],
    );

    // A program that knows no layers changes only the first.
    let mut file = PaintFile::beside(&folder.path().join("a.obj"));
    let first = file.read(editor.mesh()).unwrap().unwrap();
    file.write(editor.mesh(), &first, false).unwrap();

    let later = reopened(folder.path(), "a.obj");
    assert_eq!(
        (later.paint().layer_names(), later.paint().status()),
        (vec!["label", "wear", "age"], Some(Status::Review))
    );
    let starts = ["label", "wear", "age"].map(|layer| values_in(&later, layer)[..4].to_vec());
    assert_eq!(starts, [[1, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0]]);
    assert_eq!(later.paint().labelling_of("wear"), editor.paint().labelling_of("wear"));
}

#[test]
fn a_layer_needs_a_plain_name_and_room() {
    let mut editor = from_above(Shape::square(1, 1.0, 0.0).mesh());
    for (name, words) in [("'two words'", "begin with a letter"), ("red", "something else")] {
        assert_mentions(try_run(&mut editor, &format!("layer {name}")).unwrap_err(), &[words]);
    }
    let many: String = (1..=32).map(|number| format!("layer n{number};")).collect();
    assert_mentions(try_run(&mut editor, &many).unwrap_err(), &["at most 32 layers"]);
    assert_eq!(editor.paint().layer_names().len(), 32);
}

#[test]
fn nothing_but_undo_changes_a_locked_label() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.txt"), "5\n".repeat(8)).unwrap();
    for script in [
        "triangles 0-7",
        "clear",
        "remove 1",
        "merge 1 2",
        "import ./all.txt",
        "labels-from objects",
        "unlabelled 1",
        "label 1; shrink",
        "detail 0.1; band x -0.7,0.7",
        "fill @0 90",
        "rest; smooth",
        "transfer ./a.obj",
    ] {
        let mut editor = sheet_in(folder.path());
        run(
            &mut editor,
            "label 1 lid #102030; triangles 0-1; detail 0.1; band y 0.4,0.6; detail off; lock 1; label 2",
        );
        let lid = |editor: &Editor| {
            (
                editor.paint().tally(facepaint::mesh::Label(1)).area,
                editor.paint().palette().info(facepaint::mesh::Label(1)).name,
            )
        };
        let before = lid(&editor);
        if try_run(
            &mut editor,
            &script.replace("./", &format!("{}/", folder.path().display())),
        )
        .is_ok()
        {
            assert!(
                (lid(&editor).0 - before.0).abs() < 1e-9 && lid(&editor).1 == before.1,
                "{script}"
            );
        }
    }
    let mut editor = sheet_in(folder.path());
    assert_eq!(
        notes_of(&mut editor, "triangles 0-1; lock 1; label 2; triangles 1-2"),
        "1 triangles have a locked label, and stay as they are"
    );
    run(&mut editor, "undo; undo; undo");
    assert_eq!(painted(&editor), [0; 0]);
}

#[test]
fn tools_can_be_kept_to_what_is_unpainted_and_still_erase() {
    let mut editor = from_above(Shape::square(2, 1.0, 0.0).mesh());
    run(
        &mut editor,
        "triangles 0-1; only-unpainted on; label 2; triangles 1-3; label 0; triangles 0",
    );
    assert_eq!(values_in(&editor, "label")[..5], [0, 1, 2, 2, 0]);
}

/// Twenty triangles in a row.
fn strip() -> Editor {
    let positions = (0..22)
        .map(|vertex| facepaint::glam::DVec3::new(f64::from(vertex / 2), f64::from(vertex % 2), 0.0))
        .collect();
    from_above(
        Shape {
            positions,
            triangles: (0..20).map(|first| [first, first + 1, first + 2]).collect(),
        }
        .mesh(),
    )
}

#[test]
fn islands_are_visited_smallest_first_and_take_the_label_around_them() {
    let mut editor = strip();
    run(
        &mut editor,
        "triangles 0-5,12,16; label 2; triangles 6-11,17-19; label 3; rest; label 2; triangles 14",
    );
    assert_eq!(
        notes_of(&mut editor, "goto island; goto island"),
        "island 1 of 5\nisland 2 of 5"
    );
    run(&mut editor, "islands 0.13");
    assert_eq!(
        values_in(&editor, "label")[11..18]
            .iter()
            .filter(|&&value| value == 1)
            .count(),
        0
    );
    assert_eq!(values_in(&editor, "label")[13..16], [3, 3, 3]);
}

#[test]
fn instances_come_from_regions_or_from_each_click_and_undo_with_their_class() {
    let mut editor = strip();
    run(&mut editor, "triangles 0-1,4; label 2; triangles 2; instances");
    assert_eq!(values_in(&editor, "instance")[..6], [1, 1, 2, 0, 3, 0]);
    run(
        &mut editor,
        "instances on; triangles 5; triangles 6; triangles 7; undo; label 0; triangles 0",
    );
    assert_eq!(values_in(&editor, "instance")[..8], [0, 1, 2, 0, 3, 4, 5, 0]);
    assert_eq!(values_in(&editor, "label")[..8], [0, 1, 2, 0, 1, 2, 2, 0]);
}

#[test]
fn each_layer_has_its_own_array_and_comes_back_with_its_palette() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = sheet_in(folder.path());
    let script =
        "triangles 0; layer wear; label 2 deep #102030; triangles 1; export ./b.ply; export ./b.vtp; export ./b.json";
    notes_in(folder.path(), &mut editor, script);
    assert_mentions(
        fs::read_to_string(folder.path().join("b.json")).unwrap(),
        &[r#""labels":[1,0,"#, r#""wear":[0,2,0,"#],
    );
    assert_mentions(
        notes_in(folder.path(), &mut editor, "export ./b.txt"),
        &["only the layer 'wear'"],
    );
    assert!(
        fs::read_to_string(folder.path().join("b.txt"))
            .unwrap()
            .starts_with("0\n2\n")
    );

    for extension in ["ply", "vtp"] {
        let mut copy = reopened(folder.path(), &format!("b.{extension}"));
        notes_in(folder.path(), &mut copy, &format!("export ./same.{extension} keep"));
        let bytes = |stem: &str| fs::read(folder.path().join(format!("{stem}.{extension}"))).unwrap();
        assert!(bytes("same") == bytes("b"), "{extension}");
        notes_in(
            folder.path(),
            &mut copy,
            &format!("triangles 4; layer wear; triangles 5; layer age; triangles 6; export ./c.{extension} keep"),
        );

        let kept = reopened(folder.path(), &format!("c.{extension}"));
        let all = ["label", "wear", "age"].map(|layer| values_in(&kept, layer));
        assert_eq!(
            all,
            [
                [1, 0, 0, 0, 1, 0, 0, 0],
                [0, 2, 0, 0, 0, 1, 0, 0],
                [0, 0, 0, 0, 0, 0, 1, 0]
            ],
            "{extension}"
        );
        assert_eq!(
            kept.paint()
                .labelling_of("wear")
                .unwrap()
                .palette()
                .info(facepaint::mesh::Label(2))
                .name,
            "deep"
        );
    }
}

#[test]
fn a_dental_json_goes_back_with_its_instances_and_its_other_keys_even_after_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let scan = serde_json::json!({"id": "A1", "names": ["x"], "labels": [0, 0, 0, 0, 31, 31, 31, 31, 31], "instances": [0, 0, 0, 0, 1, 1, 1, 1, 1]});
    fs::write(folder.path().join("scan.json"), scan.to_string()).unwrap();
    notes_in(folder.path(), &mut sheet_in(folder.path()), "import ./scan.json; save");
    notes_in(
        folder.path(),
        &mut reopened(folder.path(), "a.obj"),
        "export ./out.json per-vertex",
    );
    let mut written: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("out.json")).unwrap()).unwrap();
    written.as_object_mut().unwrap().remove("per");
    assert_eq!(written, scan);
}

#[test]
fn a_field_is_painted_by_range_and_shown_under_the_paint() {
    let ply = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 2\n\
               property list uchar int vertex_indices\nproperty float wear\nend_header\n-1 -1 0\n1 -1 0\n1 1 0\n-1 1 0\n3 0 1 2 1\n3 0 2 3 0.1\n";
    let mut editor = from_above(parse("a.ply", ply));
    let colors = |editor: &Editor| {
        [(150.0, 150.0), (50.0, 50.0)].map(|(x, y)| {
            editor
                .pick(facepaint::space::PixelPos::new(x, y))
                .unwrap()
                .color
                .to_string()
        })
    };
    run(&mut editor, "color-by wear");
    assert_eq!(colors(&editor), ["#fde725", "#440154"]);
    run(&mut editor, "range wear 0,0.1; label 2; range x 0.2,1; undo");
    assert_eq!(colors(&editor), ["#fde725", "#d55e00"]);
    run(&mut editor, "color-by off; recolor 0 #ffa28f");
    assert_eq!(colors(&editor), ["#ffa28f", "#d55e00"]);
    assert_mentions(
        try_run(&mut editor, "range age 0,1").unwrap_err(),
        &["it has wear, x, y, z"],
    );
}

#[test]
fn probabilities_become_labels_and_a_confidence_that_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let header = "{'descr': '<f4', 'fortran_order': True, 'shape': (8, 2), }\n";
    let first = (0..8).map(|row| row as f32 / 8.0 + 0.05);
    let scores = first
        .clone()
        .chain(first.map(|score| 1.0 - score))
        .flat_map(f32::to_le_bytes);
    let start = [
        b"\x93NUMPY\x01\x00",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
    ]
    .concat();
    fs::write(
        folder.path().join("scores.npy"),
        start.into_iter().chain(scores).collect::<Vec<u8>>(),
    )
    .unwrap();
    notes_in(folder.path(), &mut sheet_in(folder.path()), "import ./scores.npy; save");
    let mut editor = reopened(folder.path(), "a.obj");
    run(&mut editor, "label 9; range confidence 0,0.6");
    assert_eq!(values_in(&editor, "label"), [1, 1, 1, 9, 9, 0, 0, 0]);
}

#[test]
fn a_position_means_the_nearest_triangle_that_is_shown() {
    let mut editor = strip();
    run(&mut editor, "click 3.1,0.1,5; hide 1; label 2; click 3.1,0.1,5");
    assert_eq!(values_in(&editor, "label")[4..8], [0, 2, 1, 0]);
}

#[test]
fn differences_are_marked_visited_largest_first_and_accepted() {
    let mut editor = strip();
    run(
        &mut editor,
        "rest; layer guess; rest; label 2 ear #102030; triangles 2; label 3; triangles 8-10; layer label; compare layer guess",
    );
    let at = editor
        .view()
        .frame()
        .project(facepaint::glam::DVec3::new(0.1, 0.1, 0.0))
        .unwrap();
    assert_eq!(editor.pick(at).unwrap().color.to_string(), "#d55e00");
    assert_mentions(try_run(&mut editor, "accept").unwrap_err(), &["go to a difference"]);
    assert_eq!(
        notes_of(&mut editor, "goto difference; accept; goto difference"),
        "difference 1 of 2\ndifference 1 of 1"
    );
    assert_eq!(editor.pick(CENTER).unwrap().color.to_string(), "#ff1acc");
    assert_eq!(values_in(&editor, "label")[..11], [1, 1, 1, 1, 1, 1, 1, 1, 3, 3, 3]);
    assert_eq!(
        notes_of(&mut editor, "accept; goto difference"),
        "all that is shown agrees"
    );
}
