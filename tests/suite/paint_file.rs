use std::fs;
use std::path::PathBuf;

use facepaint::editor::Editor;
use facepaint::mesh::Label;
use facepaint::paint::PaintFile;
use facepaint::{Error, formats};
use tempfile::TempDir;

use crate::support::*;

struct Place {
    folder: TempDir,
    model: PathBuf,
    paint: PathBuf,
}

impl Place {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let model = folder.path().join("part.obj");
        let paint = folder.path().join("part.obj.paint.json");
        fs::write(&model, Shape::square(2, 1.0, 0.0).obj()).unwrap();
        Self { folder, model, paint }
    }

    fn open(&self) -> facepaint::Result<Editor> {
        Editor::open(&self.model, &options(|_| {}))
    }
}

#[test]
fn the_version_1_fixture_opens_whole() {
    let mut editor = from_above(formats::cube());
    editor
        .use_paint_file(PaintFile::at(fixture("cube.v1.paint.json")))
        .unwrap();
    let labels = editor.paint().labelling().labels();
    let palette = editor.paint().palette();
    assert_eq!(labels, [1, 1, 0, 0, 300, 0, 0, 0, 0, 0, 0, 300].map(Label));
    let outlet = palette.info(Label(300));
    assert_eq!(
        (outlet.name.as_str(), outlet.color.to_string().as_str()),
        ("outlet \"B\" ü", "#0072b2")
    );
    assert!(palette.info(Label(8)).hidden && palette.iter().count() == 10);
}

#[test]
fn the_fingerprint_of_separate_triangles_stays_what_version_1_wrote() {
    let mesh = formats::load(fixture("awkward/upper_case.STL")).unwrap();
    assert_eq!(format!("{:016x}", mesh.fingerprint()), "eba536938bb1a8d8");
}

#[test]
fn paint_survives_moved_vertices_but_not_other_connectivity() {
    let place = Place::new();
    let model = fs::read(&place.model).unwrap();
    run(&mut place.open().unwrap(), "triangles 2,5; save");
    assert_eq!(fs::read(&place.model).unwrap(), model);
    fs::write(&place.model, Shape::square(2, 3.0, 1.0).obj()).unwrap();
    assert_eq!(painted(&place.open().unwrap()), [2, 5]);
    let mut reordered = Shape::square(2, 1.0, 0.0);
    reordered.triangles.swap(0, 1);
    fs::write(&place.model, reordered.obj()).unwrap();
    assert_mentions(place.open().err().unwrap(), &["other connectivity"]);
}

#[test]
fn a_file_that_cannot_be_applied_is_not_overwritten_unasked() {
    let place = Place::new();
    run(&mut place.open().unwrap(), "triangles 0; save");
    let good = fs::read_to_string(&place.paint).unwrap();
    let bad = [
        (good[..40].to_owned(), "damaged"),
        (String::new(), "damaged"),
        (good.replace("[0,7]", "[0,4000000000]"), "damaged"),
        (good.replace("\"version\":1", "\"version\":2"), "newer"),
    ];
    for (number, (content, cause)) in (1..).zip(bad) {
        fs::write(&place.paint, &content).unwrap();
        let mut editor = from_above(formats::load(&place.model).unwrap());
        assert_mentions(
            editor.use_paint_file(PaintFile::beside(&place.model)).unwrap_err(),
            &[cause],
        );
        assert!(matches!(
            try_run(&mut editor, "triangles 3; save"),
            Err(Error::WouldReplace { .. })
        ));
        assert_eq!(fs::read_to_string(&place.paint).unwrap(), content);
        run(&mut editor, "save overwrite");
        assert_eq!(
            fs::read_to_string(place.paint.with_added_extension(format!("{number}.bak"))).unwrap(),
            content
        );
        assert_eq!(painted(&place.open().unwrap()), [3]);
    }
}

#[test]
fn another_windows_save_is_not_overwritten() {
    let place = Place::new();
    let mut first = place.open().unwrap();
    let mut second = place.open().unwrap();
    run(&mut first, "triangles 0; save; triangles 1; save");
    assert_mentions(
        try_run(&mut second, "triangles 7; save").unwrap_err(),
        &["another window"],
    );
    assert_eq!(
        (painted(&place.open().unwrap()), painted(&second)),
        (vec![0, 1], vec![7])
    );
    assert!(second.has_unsaved_paint() && !first.has_unsaved_paint());
}

#[test]
fn a_failed_save_keeps_the_paint_and_leaves_no_litter() {
    let place = Place::new();
    let mut editor = place.open().unwrap();
    run(&mut editor, "triangles 4");
    assert_mentions(
        try_run(
            &mut editor,
            &format!("save '{}/absent/p.json'", place.folder.path().display()),
        )
        .unwrap_err(),
        &["does not exist"],
    );
    assert_mentions(
        try_run(&mut editor, &format!("save '{}' overwrite", place.model.display())).unwrap_err(),
        &["this is the model"],
    );
    assert!(editor.has_unsaved_paint());
    assert_eq!(place.folder.path().read_dir().unwrap().count(), 1);
    assert_mentions(
        try_run(&mut from_above(formats::cube()), "save").unwrap_err(),
        &["--paint"],
    );
}
