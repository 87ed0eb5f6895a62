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
