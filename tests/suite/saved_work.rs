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

fn obj_with_library(library: &str) -> String {
    format!("mtllib {library}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\nvt 0 0\nusemtl wood\nf 1/1 2/1 3/1\nf 2/1 4/1 3/1\n")
}

#[test]
fn a_library_that_serves_another_model_is_spared_and_the_exports_own_is_replaced() {
    for words in ["", "keep"] {
        let folder = folder_with_model();
        let wood = "newmtl wood\nKd 1 0 0\n";
        fs::write(folder.path().join("chair.mtl"), wood).unwrap();
        for name in ["chair.obj", "stool.obj"] {
            fs::write(folder.path().join(name), obj_with_library("chair.mtl")).unwrap();
        }
        let mut editor = open(folder.path(), "a.obj");
        for label in 1..4 {
            notes_in(
                folder.path(),
                &mut editor,
                &format!("label {label}; triangles 0; export ./chair.obj {words}"),
            );
            assert_mentions(text_of(folder.path(), "chair.obj"), &["mtllib chair-2.mtl"]);
            assert_mentions(text_of(folder.path(), "chair-2.mtl"), &[&format!("label_{label}")]);
        }
        assert_eq!(text_of(folder.path(), "chair.mtl"), wood);
    }
}

#[test]
fn exports_at_once_never_take_each_others_textures() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path();
    fs::create_dir(root.join("out")).unwrap();
    let start = std::sync::Barrier::new(12);
    let export = |number: u32| {
        let own = root.join(number.to_string());
        fs::create_dir(&own).unwrap();
        fs::write(own.join("skin.png"), format!("image {number}")).unwrap();
        fs::write(own.join("a.mtl"), "newmtl wood\nmap_Kd skin.png\n").unwrap();
        fs::write(own.join("a.obj"), obj_with_library("a.mtl")).unwrap();
        let mut editor = open(&own, "a.obj");
        start.wait();
        notes_in(root, &mut editor, &format!("export ./out/{number}.obj keep"));
        let named_in = |file: &str, keyword: &str| {
            text_of(&root.join("out"), file)
                .lines()
                .find_map(|line| line.strip_prefix(keyword))
                .unwrap()
                .to_owned()
        };
        let image = named_in(&named_in(&format!("{number}.obj"), "mtllib "), "map_Kd ");
        assert_eq!(text_of(&root.join("out"), &image), format!("image {number}"));
    };
    std::thread::scope(|scope| (0..12).for_each(|number| drop(scope.spawn(move || export(number)))));
}

#[test]
fn a_second_keep_over_the_model_takes_the_place_of_the_first() {
    let folder = folder_with_model();
    let original = text_of(folder.path(), "a.obj");
    let mut editor = open(folder.path(), "a.obj");
    notes_in(
        folder.path(),
        &mut editor,
        "label 1 lid #ff0000; triangles 0; export ./a.obj keep overwrite",
    );
    assert_mentions(text_of(folder.path(), "a.obj"), &["g lid"]);
    notes_in(folder.path(), &mut editor, "clear; export ./a.obj keep overwrite");
    assert_eq!(text_of(folder.path(), "a.obj"), original);
}

#[test]
fn a_model_that_another_run_has_changed_is_backed_up_before_it_is_replaced() {
    let folder = folder_with_model();
    let [mut first, mut second] = [(); 2].map(|()| open(folder.path(), "a.obj"));
    let script = "label 1 lid #ff0000; triangles 0; export ./a.obj overwrite; export ./a.obj overwrite";
    assert!(!notes_in(folder.path(), &mut first, script).contains(".bak"));
    assert_mentions(
        notes_in(folder.path(), &mut second, "export ./a.obj overwrite"),
        &["a.obj.1.bak"],
    );
    assert_mentions(text_of(folder.path(), "a.obj.1.bak"), &["g lid"]);
}
