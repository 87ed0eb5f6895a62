//! Opening, saving, leaving and recovering.

use std::fs;
use std::path::PathBuf;

use super::driver::{Driver, home, launch, recovery_files, sheet};
use crate::app::{Action, Answer, FileKind, Launch, Question, Setting, Switch};
use crate::formats::Format;

#[test]
fn a_model_opens_with_its_saved_paint_and_becomes_recent() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 3-4");
    assert_eq!(driver.app.title(), "a.obj* - facepaint");
    driver.perform(Action::Save);
    assert_eq!(driver.app.title(), "a.obj - facepaint");

    let again = Driver::open(home.path(), "a.obj");
    assert_eq!(again.painted(), [3, 4]);
    assert!(again.app.settings().recent[0].ends_with("a.obj"));
}

#[test]
fn a_first_model_that_fails_is_an_error_unless_the_window_is_to_stay_open() {
    let home = home();
    let error = Driver::start(launch(home.path(), Some("broken.obj"))).err().unwrap();
    assert!(error.to_string().contains("line 2"), "{error}");

    let driver = Driver::start(Launch {
        keep_open: true,
        ..launch(home.path(), Some("broken.obj"))
    })
    .unwrap();
    assert_eq!(driver.app.title(), "cube - facepaint");
    assert!(driver.notices().contains("line 2"));
}

#[test]
fn a_failed_load_leaves_the_model_and_its_paint() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 7");
    driver.perform(Action::Open(home.path().join("broken.obj")));
    assert!(driver.notices().contains("broken.obj: line 2"));
    assert_eq!(
        (driver.app.title().as_str(), driver.painted(), driver.question()),
        ("a.obj* - facepaint", vec![7], None)
    );
}

#[test]
fn leaving_unsaved_paint_asks_and_each_answer_does_what_it_says() {
    let home = home();
    for (answer, title, is_saved) in [
        (Answer::Cancel, "a.obj*", false),
        (Answer::Discard, "b.obj", false),
        (Answer::Save, "b.obj", true),
    ] {
        let mut driver = Driver::open(home.path(), "a.obj");
        driver.run("triangles 7");
        driver.perform(Action::NextFile);
        assert_eq!(driver.question(), Some(&Question::SaveBeforeLeaving));
        assert!(!driver.app.accepts_key_for(&Action::Save));
        driver.answer(answer);
        assert_eq!(
            (driver.app.title(), driver.question()),
            (format!("{title} - facepaint"), None)
        );
        assert_eq!(home.path().join("a.obj.paint.json").exists(), is_saved);
    }
    assert_eq!(recovery_files(home.path()).len(), 0);
}

#[test]
fn quitting_waits_for_a_save_that_has_to_ask() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 7");
    fs::write(home.path().join("a.obj.paint.json"), "another window's work").unwrap();
    driver.perform(Action::Quit);
    driver.answer(Answer::Save);
    assert!(matches!(
        driver.question(),
        Some(Question::Replace {
            kind: FileKind::Paint,
            ..
        })
    ));
    driver.answer(Answer::ChooseFile(FileKind::Paint));
    assert!(!driver.app.is_finished());

    let path = home.path().join("mine.json");
    driver.answer(Answer::File {
        kind: FileKind::Paint,
        path: path.clone(),
        may_replace: false,
    });
    assert!(driver.app.is_finished());
    assert_eq!(
        fs::read_to_string(home.path().join("a.obj.paint.json")).unwrap(),
        "another window's work"
    );
    let again = Driver::start(Launch {
        paint: Some(path),
        ..launch(home.path(), Some("a.obj"))
    })
    .unwrap();
    assert_eq!(again.painted(), [7]);
}

#[test]
fn an_export_asks_before_it_replaces_a_file() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    let kind = FileKind::Export(crate::app::ExportChoice::plain(Format::Obj));
    let path = home.path().join("b.obj");
    driver.perform(Action::ChooseFile(kind));
    driver.answer(Answer::File {
        kind,
        path: path.clone(),
        may_replace: false,
    });
    let Some(Question::Replace { command, .. }) = driver.question().cloned() else {
        panic!("it did not ask")
    };
    assert_eq!(fs::read_to_string(&path).unwrap(), sheet(3));
    driver.answer(Answer::Run(command));
    assert_eq!(crate::formats::load(path).unwrap().triangle_count(), 128);
}

#[test]
fn the_first_export_offered_keeps_the_file_unless_the_name_is_of_another_format() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    for name in ["copy", "plain.ply"] {
        driver.perform(Action::Export);
        let Some(&Question::Export { choice, .. }) = driver.question() else {
            panic!("it did not ask")
        };
        assert!(choice.format == Format::Obj && choice.options.keep);
        let kind = FileKind::Export(choice);
        driver.answer(Answer::File {
            kind,
            path: home.path().join(name),
            may_replace: false,
        });
    }
    assert_eq!(
        fs::read(home.path().join("copy.obj")).unwrap(),
        fs::read(home.path().join("a.obj")).unwrap()
    );
    assert!(fs::read(home.path().join("plain.ply")).unwrap().starts_with(b"ply"));
}

#[test]
fn paint_comes_back_after_a_crash_and_can_be_discarded() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 1");
    driver.perform(Action::Save);
    driver.run("triangles 2");
    let holds_both = |file: &PathBuf| fs::read_to_string(file).is_ok_and(|text| text.contains("[[0,1],[1,2],"));
    driver.wait_until(|_| recovery_files(home.path()).iter().any(holds_both));
    assert_eq!(
        Driver::open(home.path(), "a.obj").painted(),
        [1],
        "a living window's file is its own"
    );
    // Without being shut down.
    drop(driver);

    let mut driver = Driver::open(home.path(), "a.obj");
    assert_eq!(
        (driver.painted(), driver.app.title().as_str()),
        (vec![1, 2], "a.obj* - facepaint")
    );
    driver.accept_offer();
    assert_eq!(
        (driver.painted(), driver.app.title().as_str()),
        (vec![1], "a.obj - facepaint")
    );
    driver.wait_until(|_| recovery_files(home.path()).is_empty());
    driver.run("undo");
    assert_eq!(driver.painted(), [1, 2]);
}

#[test]
fn shutting_down_keeps_the_last_stroke_and_the_settings() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 1");
    driver.perform(Action::Toggle(Switch::Edges));
    driver.perform(Action::Set(Setting::BrushRadius(7.0)));
    driver.app.perform(Action::Edit("triangles 2".parse().unwrap()));
    driver.app.shut_down();
    drop(driver);

    let driver = Driver::open(home.path(), "a.obj");
    assert_eq!(driver.painted(), [1, 2]);
    assert!(driver.app.is_on(Switch::Edges) && driver.app.settings().brush_radius == 7.0);
}

#[test]
fn recovered_paint_for_a_changed_model_is_kept_until_the_user_deletes_it() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 1");
    drop(driver);
    fs::write(home.path().join("a.obj"), sheet(2)).unwrap();

    let mut driver = Driver::open(home.path(), "a.obj");
    assert!(driver.painted().is_empty() && driver.notices().contains("cannot be applied"));
    assert_eq!(recovery_files(home.path()).len(), 1);
    driver.accept_offer();
    assert_eq!(recovery_files(home.path()).len(), 0);
}

#[test]
fn a_reload_keeps_the_paint_only_for_the_same_connectivity() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 1");
    fs::write(home.path().join("a.obj"), sheet(8).replace(" 0\n", " 0.5\n")).unwrap();
    driver.perform(Action::Reload);
    assert_eq!((driver.painted(), driver.editor().mesh().position(0).z), (vec![1], 0.5));
    driver.run("rest");
    fs::write(home.path().join("a.obj"), sheet(2)).unwrap();
    driver.perform(Action::Reload);
    assert_eq!(driver.question(), Some(&Question::SaveBeforeLeaving));
    driver.answer(Answer::Discard);
    assert!(driver.painted().is_empty());
    driver.accept_offer();
    assert_eq!(driver.painted().len(), 8);
}

#[test]
fn a_whole_mesh_edit_is_committed_undone_and_recovered_off_the_event_loop() {
    let home = home();
    fs::write(home.path().join("large.obj"), sheet(320)).unwrap();
    let mut driver = Driver::open(home.path(), "large.obj");
    for (command, before, after) in [("rest", 0, 204_800), ("undo", 204_800, 0), ("redo", 0, 204_800)] {
        driver.app.perform(Action::Edit(command.parse().unwrap()));
        assert_eq!(driver.painted().len(), before, "{command}");
        driver.settle();
        assert_eq!(driver.painted().len(), after, "{command}");
    }
    driver.app.shut_down();
    drop(driver);

    let mut driver = Driver::open(home.path(), "large.obj");
    driver.settle();
    assert_eq!(
        (driver.painted().len(), recovery_files(home.path()).len()),
        (204_800, 1)
    );
    driver.accept_offer();
    assert_eq!(
        (driver.painted().len(), driver.app.title().as_str()),
        (0, "large.obj - facepaint")
    );
}

#[test]
fn the_recovery_file_is_whole_when_shutting_down_returns() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 1");
    driver.app.perform(Action::Edit("triangles 2".parse().unwrap()));
    driver.app.shut_down();
    let [file] = recovery_files(home.path()).try_into().unwrap();
    let kept = crate::paint::decode(&fs::read(&file).unwrap(), &file, driver.editor().mesh()).unwrap();
    assert!(kept == *driver.editor().paint().labelling() && driver.painted() == [1, 2]);
}

#[test]
fn a_finished_stroke_does_not_wait_to_be_kept() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    for command in ["triangles 1", "triangles 2"] {
        driver.app.perform(Action::Edit(command.parse().unwrap()));
        assert_eq!(driver.app.poll().unwrap().next_poll, None);
    }
    // Without shutting down, as when the display server goes.
    drop(driver);
    assert_eq!(Driver::open(home.path(), "a.obj").painted(), [1, 2]);
}

#[test]
fn recent_files_that_were_stored_in_the_long_windows_form_are_shown_in_the_usual_one() {
    let home = home();
    fs::write(
        home.path().join("settings.json"),
        r#"{"recent": ["\\\\?\\UNC\\server\\scans\\a.obj"]}"#,
    )
    .unwrap();
    let driver = Driver::start(launch(home.path(), None)).unwrap();
    assert_eq!(driver.app.settings().recent, [PathBuf::from(r"\\server\scans\a.obj")]);
}

#[test]
fn recovered_paint_does_not_replace_paint_that_was_saved_since() {
    for discards in [false, true] {
        let home = home();
        let mut crashing = Driver::open(home.path(), "a.obj");
        let mut other = Driver::open(home.path(), "a.obj");
        other.run("triangles 5");
        other.perform(Action::Save);
        drop(other);
        crashing.run("triangles 1");
        drop(crashing);
        // A second crash must not make it look up to date.
        drop(Driver::open(home.path(), "a.obj"));

        let mut driver = Driver::open(home.path(), "a.obj");
        assert!(driver.painted() == [1] && driver.notices().contains("Other paint has been saved"));
        if discards {
            driver.accept_offer();
            driver.run("triangles 6");
            assert_eq!(driver.painted(), [5, 6]);
        }
        driver.perform(Action::Save);
        assert_eq!(matches!(driver.question(), Some(Question::Replace { .. })), !discards);
    }
}

#[test]
fn newer_labels_in_the_model_are_told_and_can_be_taken() {
    let home = home();
    let model = home.path().join("labelled.ply");
    let mut writer = Driver::open(home.path(), "a.obj");
    writer.run(&format!("export '{}'", model.display()));
    let mut driver = Driver::open(home.path(), "labelled.ply");
    driver.run("triangles 1");
    driver.perform(Action::Save);
    assert_eq!(Driver::open(home.path(), "labelled.ply").notices(), "");

    std::thread::sleep(std::time::Duration::from_millis(20));
    writer.run("triangles 2-3");
    writer.run(&format!("export '{}'", model.display()));
    let mut driver = Driver::open(home.path(), "labelled.ply");
    assert!(
        driver.painted() == [1] && driver.notices().contains("differ on 3 triangles"),
        "{}",
        driver.notices()
    );
    driver.accept_offer();
    assert_eq!(driver.painted(), [2, 3]);
}

#[test]
fn an_stl_is_not_copied_unless_the_user_asks() {
    let home = home();
    Driver::open(home.path(), "a.obj").run(&format!("export '{}'", home.path().join("c.stl").display()));
    let mut driver = Driver::open(home.path(), "c.stl");
    driver.perform(Action::Export);
    let Some(&Question::Export { choice, .. }) = driver.question() else {
        panic!("it did not ask")
    };
    assert!(choice.format == Format::Stl && !choice.options.keep);
}

#[test]
fn the_cube_alone_shows_no_tools_and_quits_without_a_question() {
    let home = home();
    let mut driver = Driver::start(launch(home.path(), None)).unwrap();
    driver.run("triangles 3");
    assert!(driver.app.is_welcoming());
    driver.perform(Action::NextLabel);
    assert!(!driver.app.is_welcoming());
    driver.perform(Action::Quit);
    assert!(driver.app.is_finished() && recovery_files(home.path()).is_empty());
}
