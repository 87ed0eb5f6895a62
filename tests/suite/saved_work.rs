//! No write destroys what another run, or another model, has saved.

use std::fs;
use std::path::Path;

use facepaint::editor::Editor;

use crate::support::*;

/// With `a.obj`, a square of eight triangles.
fn folder_with_model() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.obj"), Shape::square(2, 1.0, 0.0).obj()).unwrap();
    folder
}

fn open(folder: &Path, name: &str) -> Editor {
    Editor::open(folder.join(name), &options(|_| {})).unwrap()
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_owner_group_and_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let folder = folder_with_model();
    let path = folder.path().join("a.obj.paint.json");
    let access = || {
        path.metadata()
            .map(|file| (file.uid(), file.gid(), file.mode()))
            .unwrap()
    };
    let mut editor = open(folder.path(), "a.obj");
    run(&mut editor, "triangles 0; save");
    // Only root may do this. For anyone else the mode is what is tested.
    let _ = chown(&path, Some(1234), Some(5678));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o660)).unwrap();
    let before = access();
    run(&mut editor, "triangles 1; save");
    assert_eq!(access(), before);
}

/// Both editors have read the folder before either runs its script. Returns which scripts succeeded.
fn at_once(folder: &Path, scripts: [&str; 2]) -> [bool; 2] {
    let start = std::sync::Barrier::new(2);
    std::thread::scope(|scope| {
        let saver = |script| {
            let mut editor = open(folder, "a.obj");
            start.wait();
            try_run(&mut editor, script).is_ok()
        };
        scripts
            .map(|script| scope.spawn(move || saver(script)))
            .map(|thread| thread.join().unwrap())
    })
}

#[test]
fn of_two_saves_at_once_one_is_refused() {
    for _ in 0..100 {
        let folder = folder_with_model();
        let saved = at_once(folder.path(), ["triangles 0; save", "triangles 1; save"]);
        assert_ne!(saved[0], saved[1]);
        assert_eq!(painted(&open(folder.path(), "a.obj")), [u32::from(saved[1])]);
        assert_eq!(folder.path().read_dir().unwrap().count(), 2, "no lock is left behind");
    }
}

fn text_of(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn classes_that_two_runs_add_are_both_kept() {
    for _ in 0..30 {
        let folder = folder_with_model();
        let scripts = [
            "label 1 ear #000001; save-classes; save-classes",
            "label 2 leg #000002; save-classes",
        ];
        assert_eq!(at_once(folder.path(), scripts), [true, true]);
        assert_eq!(
            text_of(folder.path(), "facepaint-classes.csv"),
            "label,name,color\n1,ear,#000001\n2,leg,#000002\n"
        );
    }
}

#[test]
fn a_class_that_both_runs_changed_or_a_file_that_was_not_read_gets_a_backup() {
    let folder = folder_with_model();
    let [mut first, mut second] = [(); 2].map(|()| open(folder.path(), "a.obj"));
    run(&mut first, "rename 1 ear; save-classes");
    assert_mentions(
        notes_of(&mut second, "rename 1 eye; save-classes"),
        &["facepaint-classes.csv.1.bak"],
    );
    assert_mentions(text_of(folder.path(), "facepaint-classes.csv.1.bak"), &["1,ear"]);

    let other = folder.path().join("other.csv");
    fs::write(&other, "label,name,color\n7,tail,#000007\n").unwrap();
    assert_mentions(
        notes_in(folder.path(), &mut first, "save-classes ./other.csv"),
        &["other.csv.1.bak"],
    );
}

#[test]
fn an_export_does_not_replace_the_class_file() {
    let folder = folder_with_model();
    let mut editor = open(folder.path(), "a.obj");
    notes_in(
        folder.path(),
        &mut editor,
        "rename 1 ear; save-classes; save-classes ./mine.csv",
    );
    for name in ["facepaint-classes.csv", "mine.csv"] {
        let refusal = try_run(&mut editor, &format!("export '{}'", folder.path().join(name).display())).unwrap_err();
        assert_mentions(refusal, &["would replace", "class"]);
        assert_mentions(text_of(folder.path(), name), &["1,ear"]);
    }
}
