//! `info` and `convert` on a folder.

use std::fs;
use std::path::Path;

use facepaint::formats;
use serde_json::Value;

use crate::cli::{facepaint, json_lines, stderr};
use crate::support::*;

/// `set/` has a half-painted model, a blank one, an export, and a class file.
fn data_set() -> tempfile::TempDir {
    let home = tempfile::tempdir().unwrap();
    let write = |name: &str, content: &str| fs::write(home.path().join("set").join(name), content).unwrap();
    fs::create_dir_all(home.path().join("set/inner.obj")).unwrap();
    write("a.v2.obj", &Shape::square(1, 1.0, 0.0).obj());
    write("B.obj", &Shape::square(2, 1.0, 0.0).obj());
    write("._a.v2.obj", "a Mac's notes on the file");
    write("facepaint-classes.csv", "label,name,color\n1,lid,#ff0000\n");
    let painted = facepaint(
        home.path(),
        "run|set/a.v2.obj|-c|triangles 0; save; export set/a.v2-painted.ply",
    );
    assert!(painted.status.success());
    home
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn info_has_a_row_for_each_model_but_none_for_our_exports() {
    let home = data_set();
    let rows = json_lines(&facepaint(home.path(), "info|set|--json"));
    let facts = |row: &Value| format!("{} {} {}", row["path"], row["painted"], row["labels"][0]["name"]);
    assert_eq!(
        rows.iter().map(facts).collect::<Vec<_>>(),
        [r#""set/a.v2.obj" 0.5 "lid""#, r#""set/B.obj" 0.0 null"#]
    );

    fs::write(home.path().join("other.csv"), "1,rim\n").unwrap();
    let output = facepaint(home.path(), "info|set|--classes|other.csv");
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "set/a.v2.obj   50% painted  lid\nset/B.obj       0% painted\n"
    );
    assert_mentions(stderr(&output), &["warning: set/a.v2.obj", "'lid' and not 'rim'"]);
}

#[test]
fn convert_goes_on_past_a_bad_model_or_bad_paint_and_names_them() {
    let home = data_set();
    fs::write(home.path().join("set/a0.obj"), "v 0 0 0\nf 1 2 3\n").unwrap();
    fs::write(home.path().join("set/a1.obj"), Shape::square(1, 1.0, 0.0).obj()).unwrap();
    fs::write(home.path().join("set/a1.obj.paint.json"), "{").unwrap();
    let output = facepaint(home.path(), "convert|set|out/ply|--to|.PLY");
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(
        stderr(&output),
        &["a0.obj: line 2", "a1.obj.paint.json", "skipped 2 of 4 models"],
    );
    assert_eq!(names_in(&home.path().join("out/ply")), ["B.ply", "a.v2.ply"]);
    assert_eq!(
        painted(&from_above(
            formats::load(home.path().join("out/ply/a.v2.ply")).unwrap()
        )),
        [0]
    );
}

#[test]
fn what_would_spoil_the_whole_job_is_found_before_anything_is_written() {
    let home = data_set();
    let refused = |words: &str, code: i32, cause: &str| {
        let output = facepaint(home.path(), words);
        assert_eq!(output.status.code(), Some(code), "{words}");
        assert_mentions(stderr(&output), &[cause]);
        assert!(!home.path().join("out").exists(), "{words}");
    };
    refused("convert|set|out", 2, "--to");
    refused("convert|set|out|--to|docx", 2, "extension");
    refused("convert|set|out|--to|ply|--slicer", 2, "slicer");
    refused("convert|set|out|--to|ply|--classes|gone.csv", 1, "gone.csv");
    refused("convert|set/inner.obj|out|--to|ply", 1, "no model");
    fs::write(home.path().join("set/b.stl.gz"), "").unwrap();
    refused(
        "convert|set|out|--to|npy",
        1,
        "set/B.obj and set/b.stl.gz have the same stem",
    );
}

#[test]
fn a_guessed_encoding_of_the_class_names_is_told_once() {
    let home = data_set();
    let classes = home.path().join("set/facepaint-classes.csv");
    let notes_from = |arguments| {
        stderr(&facepaint(home.path(), arguments))
            .matches("read as Windows-1252")
            .count()
    };
    fs::write(&classes, b"label,name\n2,Gr\xfcn\n").unwrap();
    for arguments in [
        "info|set/B.obj",
        "info|set",
        "run|-c|load-classes set/facepaint-classes.csv",
    ] {
        assert_eq!(notes_from(arguments), 1, "{arguments}");
    }
    fs::write(&classes, b"label,name,notes\n2,green,Gr\xfcn\n").unwrap();
    assert_eq!(notes_from("info|set"), 0);
}

#[test]
fn a_folder_takes_predictions_by_script_and_is_scored_and_drawn_past_a_bad_model() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| crate::cli::facepaint(folder.path(), words);
    for (name, text) in [
        ("set/a b.obj", Shape::square(1, 1.0, 0.0).obj()),
        ("set/b.obj", "f 1 2 3".into()),
        ("set/c.obj", Shape::square(1, 1.0, 0.0).obj()),
        ("guess/a b.txt", "1\n2\n".into()),
        ("guess/c.txt", "2\n2\n".into()),
        ("truth/a b.txt", "1\n1\n".into()),
        ("truth/c.json", "[2, 2]".into()),
    ] {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    assert_eq!(run("run|set|-c|export one.ply").status.code(), Some(2));
    let ran = run("run|set|-c|import guess/{stem}.txt; status review; save");
    assert_mentions(crate::cli::stderr(&ran), &["b.obj", "skipped 1 of 3"]);
    let info = &crate::cli::json_lines(&run("info|set/a b.obj|--json"))[0];
    assert_eq!(
        (info["status"].as_str(), info["labels"][0]["regions"].as_u64()),
        (Some("review"), Some(1))
    );

    let compared = run("compare|set|truth|--json");
    assert_mentions(crate::cli::stderr(&compared), &["b.obj", "skipped 1 of 3"]);
    let scores: serde_json::Value = serde_json::from_slice(&compared.stdout).unwrap();
    assert_eq!(
        (scores["accuracy"].as_f64(), scores["labels"][0]["iou"].as_f64()),
        (Some(0.75), Some(0.5))
    );
    assert_eq!(scores["confusion"], serde_json::json!([[2.0, 2.0], [0.0, 4.0]]));

    assert_eq!(run("render|set|-o|sheet.png|--shading|unlit").status.code(), Some(1));
    let sheet = image::open(folder.path().join("sheet.png")).unwrap().into_rgb8();
    assert_eq!(
        (sheet.dimensions(), sheet[(128, 214 + 96)].0),
        ((512, 428), [0x00, 0x72, 0xb2])
    );
    let letters = (0..256)
        .flat_map(|x| (192..214).map(move |y| (x, y)))
        .filter(|&at| sheet[at][0] > 128);
    assert!(letters.count() > 50);
}
