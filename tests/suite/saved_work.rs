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
