//! Layers, locks and review in the window.

use std::fs;

use super::driver::{Driver, home};
use crate::app::{Action, Answer, App, ExportChoice, Switch};
use crate::labels::Label;
use crate::mesh::TriangleId;
use crate::paint::Status;

#[test]
fn the_next_label_after_the_last_used_one_is_new() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("label 8");
    driver.perform(Action::NextLabel);
    assert_eq!(driver.editor().current_label(), Label(1));
    driver.run("label 8");
    driver.run("triangles 0");
    driver.perform(Action::NextLabel);
    assert_eq!(driver.editor().current_label(), Label(9));
}

#[test]
fn a_label_stays_selected_when_the_palette_is_replaced() {
    let home = home();
    let classes = home.path().join("teeth.csv");
    fs::write(&classes, "11,incisor\n16,molar\n").unwrap();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.perform(Action::Edit(crate::editor::Command::LoadClasses(classes)));
    assert_eq!(driver.editor().current_label(), Label(11));
}

#[test]
fn a_lock_and_the_switch_spare_paint_and_the_switch_goes_on_to_the_next_model() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("triangles 0");
    driver.perform(Action::Toggle(Switch::Lock));
    driver.run("label 2");
    driver.run("triangles 0-1");
    driver.perform(Action::Toggle(Switch::OnlyOverUnpainted));
    driver.run("label 3");
    driver.run("triangles 0-2");
    assert_eq!(
        driver.editor().paint().labelling().labels()[..4],
        [1, 2, 3, 0].map(Label)
    );
    driver.perform(Action::SaveAndNext);
    assert!(driver.app.is_on(Switch::OnlyOverUnpainted) && !driver.app.is_on(Switch::Lock));
}

#[test]
fn each_click_is_an_instance_and_one_key_goes_round_the_layers() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.perform(Action::Toggle(Switch::NumberEachStroke));
    driver.run("triangles 0");
    driver.run("triangles 1");
    let first_labels = |driver: &Driver| driver.editor().paint().labelling().labels()[..3].to_vec();
    driver.perform(Action::NextLayer);
    assert_eq!(first_labels(&driver), [1, 2, 0].map(Label));
    driver.perform(Action::NextLayer);
    assert_eq!(first_labels(&driver), [1, 1, 0].map(Label));
}

#[test]
fn regions_and_agreement_are_counted_again_after_a_difference_is_accepted() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    for command in [
        "layer other",
        "triangles 0",
        "layer label",
        "triangles 0",
        "triangles 100",
    ] {
        driver.run(command);
    }
    driver.perform(Action::Edit(crate::editor::Command::CompareWithLayer("other".into())));
    let wait_for = |driver: &mut Driver, wanted: (usize, f64)| {
        let has_counted = (0..5000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(2));
            driver.settle();
            let counts = driver.app.workspace().unwrap().counts();
            counts.and_then(|counts| Some((counts.regions[&Label(1)], counts.confusion.as_ref()?.accuracy()?)))
                == Some(wanted)
        });
        assert!(has_counted, "{wanted:?}");
    };
    wait_for(&mut driver, (2, 127.0 / 128.0));
    driver.run("goto difference");
    driver.run("accept");
    wait_for(&mut driver, (1, 1.0));
}

#[test]
fn a_field_that_is_chosen_shows_through_full_paint_until_that_is_switched_off() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    driver.run("rest");
    driver.perform(Action::ColorBy("x".into()));
    let are_ends_alike = |driver: &Driver| {
        let scene = driver.app.workspace().unwrap().scene();
        scene.appearance(TriangleId(0)) == scene.appearance(TriangleId(127))
    };
    assert!(!are_ends_alike(&driver));
    driver.perform(Action::Toggle(Switch::FaintPaint));
    assert!(are_ends_alike(&driver));
}

#[test]
fn the_folders_list_filters_by_status_and_save_and_next_keeps_to_the_filter() {
    let home = home();
    fs::copy(home.path().join("b.obj"), home.path().join("c.obj")).unwrap();
    let mut driver = Driver::open(home.path(), "c.obj");
    driver.run("status review");
    driver.perform(Action::Save);

    let mut driver = Driver::open(home.path(), "");
    driver.perform(Action::FilterFolder(Some(Status::Review)));
    driver.wait_until(|app| app.folder().unwrap().rows().eq([0, 3]));
    driver.perform(Action::SaveAndNext);
    assert_eq!(driver.app.workspace().unwrap().document().name(), "c.obj");
}

#[test]
fn a_renamed_class_reaches_the_saved_paint_of_the_whole_folder_in_one_step() {
    let home = home();
    for model in ["a.obj", "b.obj"] {
        let mut driver = Driver::open(home.path(), model);
        driver.run("label 1 lid #ff0000");
        driver.run("triangles 0");
        driver.perform(Action::Save);
    }
    let classes = home.path().join("facepaint-classes.csv");
    fs::write(&classes, "1,cover\n").unwrap();
    let mut driver = Driver::open(home.path(), "a.obj");
    assert!(driver.notices().contains("'lid' and not 'cover'"));
    driver.perform(Action::UpdateFolderClasses(classes));
    driver.wait_until(|app| app.running_job().is_none());
    for model in ["a.obj", "b.obj"] {
        let driver = Driver::open(home.path(), model);
        assert_eq!((driver.notices().as_str(), driver.painted()), ("", vec![0]));
        assert_eq!(driver.editor().paint().palette().info(Label(1)).name, "cover");
    }
}

#[test]
fn exported_label_lists_get_the_class_file() {
    let home = home();
    fs::write(home.path().join("facepaint-classes.csv"), "1,cover\n").unwrap();
    let mut driver = Driver::open(home.path(), "");
    driver.perform(Action::ExportAll);
    driver.answer(Answer::ExportAll(
        ExportChoice::from_words("txt per-face").unwrap(),
        home.path().join("out"),
    ));
    driver.wait_until(|app| {
        app.notices()
            .iter()
            .any(|notice| notice.text.contains("Exported 2 of 3"))
    });
    assert!(
        fs::read_to_string(home.path().join("out/facepaint-classes.csv"))
            .unwrap()
            .contains("1,cover")
    );
}

#[test]
fn the_next_model_gets_a_proposal_that_follows_a_dab_and_is_no_paint_until_it_is_accepted() {
    let home = home();
    fs::copy(home.path().join("b.obj"), home.path().join("c.obj")).unwrap();
    let mut driver = Driver::open(home.path(), "");
    driver.run("label 2");
    driver.run("rest");
    driver.perform(Action::SaveAndNext);
    let proposed = |app: &App| app.workspace()?.proposer()?.proposal()?.label(TriangleId(5));
    driver.wait_until(|app| proposed(app) == Some(Label(2)));
    assert!(driver.editor().paint().is_blank() && !driver.editor().has_unsaved_paint());

    driver.perform(Action::Save);
    driver.perform(Action::Open(home.path().join("c.obj")));
    driver.wait_until(|app| proposed(app).is_some());
    assert_eq!(driver.app.workspace().unwrap().proposer().unwrap().example_count(), 1);

    driver.run("label 3");
    driver.run("triangles 0");
    driver.perform(Action::AcceptProposal);
    let paint = driver.editor().paint();
    assert!(
        paint.label(TriangleId(0)) == Label(3) && !paint.is_in_use(Label::NONE) && !driver.app.is_on(Switch::Proposal)
    );
    driver.run("undo");
    assert_eq!(driver.painted(), [0]);
}
