//! Working through a folder.

use std::fs;

use super::driver::{Driver, home, sheet};
use crate::app::{Action, Answer, App, Entry, ExportChoice, Question};
use crate::labels::Label;

fn name(driver: &Driver) -> String {
    driver.app.workspace().unwrap().document().name()
}

#[test]
fn a_folder_opens_at_its_first_unfinished_model_and_its_classes_travel_along() {
    let home = home();
    fs::write(home.path().join("c.obj"), sheet(2)).unwrap();
    fs::write(home.path().join("a-painted.obj"), sheet(2)).unwrap();
    let mut driver = Driver::open(home.path(), "");
    assert_eq!(name(&driver), "a.obj");
    driver.run("label 2 lid #ff0000");
    driver.run("rest");
    driver.perform(Action::SaveAndNext);
    assert_eq!((name(&driver).as_str(), driver.question()), ("b.obj", None));
    assert_eq!(driver.editor().paint().palette().info(Label(2)).name, "lid");
    driver.run("triangles 0-8");
    driver.perform(Action::Save);

    let mut driver = Driver::open(home.path(), "");
    assert_eq!(name(&driver), "b.obj");
    driver.perform(Action::ShowFolderRows(0..9));
    let entries = |app: &App| app.folder().unwrap().entries().to_vec();
    driver.wait_until(|app| {
        entries(app)
            .iter()
            .all(|entry| matches!(entry, Entry::Measured(_) | Entry::Unreadable(_)))
    });
    let percents: Vec<_> = entries(&driver.app)
        .iter()
        .map(|entry| Some((entry.standing()?.painted * 100.0).round()))
        .collect();
    assert_eq!(percents, [Some(100.0), Some(50.0), None, Some(0.0)]);

    for (script, next) in [
        ("frame", "c.obj"),
        ("rest", "b.obj"),
        ("rest", "c.obj"),
        ("frame", "c.obj"),
    ] {
        driver.run(script);
        driver.perform(Action::SaveAndNext);
        assert_eq!(name(&driver), next);
    }
    assert!(driver.notices().contains("the last model"));
}

#[test]
fn a_class_file_in_a_guessed_encoding_gets_a_notice() {
    let home = home();
    fs::write(home.path().join("facepaint-classes.csv"), b"1,Gr\xfcn\n").unwrap();
    assert!(
        Driver::open(home.path(), "a.obj")
            .notices()
            .contains("read as Windows-1252")
    );
}

#[test]
fn a_broken_first_model_is_skipped_and_a_failed_save_does_not_go_on() {
    let home = home();
    fs::rename(home.path().join("broken.obj"), home.path().join("0.obj")).unwrap();
    let mut driver = Driver::open(home.path(), "");
    assert!(name(&driver) == "a.obj" && driver.notices().contains("0.obj: line 2"));
    fs::create_dir(home.path().join("a.obj.paint.json")).unwrap();
    driver.run("triangles 3");
    driver.perform(Action::SaveAndNext);
    assert!(driver.question().is_some());
    driver.answer(Answer::Cancel);
    assert_eq!((name(&driver).as_str(), driver.painted()), ("a.obj", vec![3]));
}

#[test]
fn export_all_saves_first_goes_past_a_bad_model_and_remembers_its_format() {
    let home = home();
    let mut driver = Driver::open(home.path(), "");
    driver.run("triangles 0-1");
    driver.perform(Action::ExportAll);
    assert!(matches!(
        driver.question(),
        Some(Question::Export { is_for_all: true, .. })
    ));
    driver.answer(Answer::ExportAll(
        ExportChoice::from_words("txt per-face").unwrap(),
        home.path().join("first"),
    ));
    driver.wait_until(|app| {
        app.notices()
            .iter()
            .any(|notice| notice.text.contains("Exported 2 of 3"))
    });
    assert!(driver.notices().contains("broken.obj: line 2"));
    driver.app.shut_down();

    let mut driver = Driver::open(home.path(), "b.obj");
    driver.perform(Action::ExportAll);
    driver.wait_until(|app| {
        app.notices()
            .iter()
            .any(|notice| notice.text.contains("Exported 2 of 3"))
    });
    for folder in ["first", "export"] {
        let labels = fs::read_to_string(home.path().join(folder).join("a.txt")).unwrap();
        assert!(labels.starts_with("1\n0\n") && labels.lines().count() == 64);
    }
}
