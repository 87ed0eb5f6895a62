//! Managing labels.

use facepaint::editor::Command;
use facepaint::formats;
use facepaint::mesh::Label;
use facepaint::space::PixelPos;

use crate::support::*;

#[test]
fn merging_repaints_a_label_and_removes_it_in_one_step() {
    let mut editor = from_above(formats::cube());
    run(
        &mut editor,
        "label 1 lid #ff0000; triangles 0-1; label 2 rim #00ff00; triangles 5; hide 2",
    );
    let before = editor.paint().labelling().clone();
    run(&mut editor, "merge 2 1");
    assert_eq!(editor.paint().tally(Label(1)).triangles, 3);
    assert_eq!(
        (editor.paint().palette().get(Label(2)), editor.current_label()),
        (None, Label(1))
    );
    assert_mentions(try_run(&mut editor, "merge 1 1").unwrap_err(), &["itself"]);
    run(&mut editor, "undo");
    assert_eq!(editor.paint().labelling(), &before);

    run(&mut editor, "rename 0 background; merge 0 30");
    assert_eq!(editor.paint().tally(Label(30)).triangles, 9);
    assert_eq!(editor.paint().palette().info(Label::NONE).name, "background");
}

#[test]
fn a_name_for_label_0_reaches_the_exports() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = from_above(formats::cube());
    run(&mut editor, "rename 0 wall; triangles 0");
    for (name, wanted) in [("a.csv", "\n1,1,0,wall\n"), ("a.stl", "solid wall\n")] {
        let path = folder.path().join(name);
        run(&mut editor, &format!("export '{}'", path.display()));
        assert_mentions(std::fs::read_to_string(path).unwrap(), &[wanted]);
    }
}

#[test]
fn unpainted_patches_are_visited_from_the_largest_and_from_their_front() {
    let mut editor = from_above(Shape::lumpy_ball(8).mesh());
    run(&mut editor, "rest; label 0; triangles 20,300-301,700-703");
    let mut visit = |then: &str| {
        let notes = editor.apply(Command::GoToUnpainted).unwrap().notes;
        let seen = editor.pick(PixelPos::new(100.5, 100.5)).unwrap().triangle.0;
        run(&mut editor, then);
        (notes[0].clone(), seen)
    };
    let (note, seen) = visit("");
    assert!(
        note == "unpainted patch 1 of 3" && (700..=703).contains(&seen),
        "{note} at {seen}"
    );
    let (note, seen) = visit("label 1; triangles 300-301");
    assert!(
        note == "unpainted patch 2 of 3" && (300..=301).contains(&seen),
        "{note} at {seen}"
    );
    assert_eq!(visit("").0, "unpainted patch 2 of 2");
    assert_eq!(visit("rest").0, "unpainted patch 1 of 2");
    assert_eq!(visit("").0, "all that is shown is painted");
}
