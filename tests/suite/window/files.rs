//! Opening, saving, recovering and watching, in the real window.

use std::fs;
use std::time::Duration;

use facepaint::editor::Editor;
use facepaint::formats;

use super::desktop::{Desktop, eventually};
use super::{BARE, saved, twin};
use crate::support::*;

fn painted_ball() -> (Desktop, Editor) {
    let mut desktop = Desktop::new();
    let mut editor = twin(Shape::lumpy_ball(2).mesh(), 400, 300);
    desktop.write("a.obj", Shape::lumpy_ball(2).obj());
    desktop.start(&format!("a.obj --watch {BARE}"));
    desktop.click(200, 150);
    run(&mut editor, "click 200.5,150.5");
    desktop.wait_for_picture_of(&editor);
    (desktop, editor)
}

fn recovery_files(desktop: &Desktop) -> usize {
    let entries = desktop
        .path("state/facepaint/recovery")
        .read_dir()
        .into_iter()
        .flatten();
    entries
        .filter(|entry| {
            entry
                .as_ref()
                .unwrap()
                .path()
                .extension()
                .is_some_and(|extension| extension == "json")
        })
        .count()
}

#[test]
fn paint_comes_back_after_sigkill_and_can_be_discarded() {
    let (mut desktop, editor) = painted_ball();
    std::thread::sleep(Duration::from_secs(2));
    for _ in 0..2 {
        desktop.kill();
        desktop.start(&format!("a.obj {BARE}"));
        desktop.wait_for_picture_of(&editor);
        assert_mentions(desktop.complaints(), &["Recovered"]);
    }
    assert!(!desktop.path("a.obj.paint.json").exists());
    desktop.kill();
    desktop.start("a.obj --size=900x600");
    desktop.wait_for_title("a.obj*");
    desktop.settle();
    // The notice's first button.
    desktop.click(285, 547);
    desktop.wait_for_title("a.obj");
    eventually("the recovery file to go", || {
        (recovery_files(&desktop) == 0).then_some(())
    });
}

#[test]
fn the_end_of_the_display_is_no_panic_and_the_paint_comes_back() {
    let (mut desktop, editor) = painted_ball();
    eventually("the recovery file", || (recovery_files(&desktop) == 1).then_some(()));
    desktop.replace_server();
    let status = eventually("the program to end", || {
        desktop.program.as_mut().unwrap().try_wait().unwrap()
    });
    assert!(
        !status.success() && !desktop.complaints().contains("panicked"),
        "{}",
        desktop.complaints()
    );
    desktop.start(&format!("a.obj {BARE}"));
    desktop.wait_for_picture_of(&editor);
}

#[test]
fn a_signal_in_the_middle_of_a_stroke_loses_none_of_it() {
    use std::os::unix::process::ExitStatusExt;
    let mut desktop = Desktop::new();
    let mut editor = twin(Shape::lumpy_ball(2).mesh(), 400, 300);
    desktop.write("a.obj", Shape::lumpy_ball(2).obj());
    desktop.start(&format!("a.obj {BARE}"));
    desktop.keys("b");
    // The second step comes too soon after the first to be written by itself.
    desktop.xdotool("mousemove 170 150 mousedown 1 sleep 0.1 mousemove 230 150");
    run(&mut editor, "brush 16 170.5,150.5 170.5,150.5 230.5,150.5");
    desktop.wait_for_picture_of(&editor);
    let program = desktop.program.as_mut().unwrap();
    std::process::Command::new("kill")
        .arg(program.id().to_string())
        .status()
        .unwrap();
    assert_eq!(program.wait().unwrap().signal(), Some(15));
    assert!(
        desktop.complaints().is_empty() && desktop.stderr().contains("told to end"),
        "{}",
        desktop.stderr()
    );
    desktop.xdotool("mouseup 1");
    desktop.start(&format!("a.obj {BARE}"));
    desktop.wait_for_picture_of(&editor);
}

#[test]
fn quitting_with_unsaved_paint_asks_first() {
    let (mut desktop, editor) = painted_ball();
    desktop.keys("ctrl+q");
    desktop.settle();
    desktop.keys("Escape");
    desktop.wait_for_picture_of(&editor);
    desktop.keys("ctrl+q");
    desktop.settle();
    desktop.keys("Return");
    desktop.wait_for_exit();
    assert_eq!(
        painted(&saved(&desktop, Shape::lumpy_ball(2).mesh(), "a.obj.paint.json")),
        painted(&editor)
    );
    assert_eq!(recovery_files(&desktop), 0);
}

#[test]
fn the_cube_asks_where_to_save_and_exports_and_screenshots_are_written() {
    let mut desktop = Desktop::new();
    desktop.start(BARE);
    desktop.click(170, 200);
    desktop.choose_file("ctrl+s", "mine.json");
    desktop.wait_for_title("cube");
    assert_eq!(painted(&saved(&desktop, formats::cube(), "mine.json")).len(), 1);
    desktop.choose_file("ctrl+e", "out.ply");
    let exported = eventually("the export", || formats::load(desktop.path("out.ply")).ok());
    assert_eq!(painted(&from_above(exported)).len(), 1);
    desktop.keys("shift+F12");
    let shot = eventually("the screenshot", || image::open(desktop.path("facepaint-001.png")).ok()).into_rgba8();
    assert_eq!(
        (shot.dimensions(), shot[(0, 0)][3], shot[(200, 150)][3]),
        ((400, 300), 0, 255)
    );
}

#[test]
fn started_from_the_desktop_a_screenshot_goes_to_the_pictures_folder() {
    let mut desktop = Desktop::new();
    fs::create_dir_all(desktop.path("config")).unwrap();
    fs::create_dir(desktop.path("Bilder")).unwrap();
    desktop.write(
        "config/user-dirs.dirs",
        format!("XDG_PICTURES_DIR=\"{}\"\n", desktop.path("Bilder").display()),
    );
    desktop.start(&format!("{BARE} --keep-open"));
    desktop.keys("F12");
    eventually("the screenshot", || {
        image::open(desktop.path("Bilder/facepaint-001.png")).ok()
    });
    assert!(!desktop.path("facepaint-001.png").exists());
}

#[test]
fn another_name_for_an_export_keeps_its_format() {
    let mut desktop = Desktop::new();
    desktop.write("taken.stl", "mine");
    desktop.start(BARE);
    desktop.choose_file("ctrl+e", "taken.stl");
    // "Another name…", and then the name that is suggested.
    for _ in 0..2 {
        desktop.settle();
        desktop.keys("Return");
    }
    let exported = eventually("the export", || formats::load(desktop.path("cube-painted.stl")).ok());
    assert_eq!(
        (exported.triangle_count(), fs::read(desktop.path("taken.stl")).unwrap()),
        (12, b"mine".to_vec())
    );
}

#[test]
fn a_failed_load_or_a_step_through_the_folder_keeps_unsaved_paint() {
    let (desktop, editor) = painted_ball();
    desktop.write("broken.txt", "v 0 0 0\nf 1 2 3\n");
    desktop.write("b.obj", Shape::square(1, 1.0, 0.0).obj());
    desktop.choose_file("ctrl+o", "broken.txt");
    eventually("the error", || {
        desktop.complaints().contains("broken.txt: line 2").then_some(())
    });
    desktop.wait_for_picture_of(&editor);
    desktop.keys("Next");
    desktop.settle();
    assert_eq!(desktop.title(), "a.obj* - facepaint");
    desktop.keys("Return");
    desktop.wait_for_title("b.obj");
    desktop.keys("Prior");
    desktop.wait_for_title("a.obj");
    assert_eq!(
        painted(&saved(&desktop, Shape::lumpy_ball(2).mesh(), "a.obj.paint.json")),
        painted(&editor)
    );
}

#[test]
fn watching_keeps_camera_and_paint_and_ignores_a_half_written_file() {
    let (desktop, editor) = painted_ball();
    let squashed = Shape::lumpy_ball(2).moved(|point| point * 0.7);
    let text = squashed.obj();
    for (length, complaint) in [
        (text.len() / 3, "earlier one"),
        (text[..text.len() - 150].rfind('\n').unwrap() + 1, "half-written"),
    ] {
        let before = desktop.complaints().len();
        desktop.write("a.obj", &text[..length]);
        eventually(complaint, || {
            desktop.complaints()[before..].contains(complaint).then_some(())
        });
        desktop.wait_for_picture_of(&editor);
    }
    desktop.write("a.obj", &text);
    let camera = editor.view().camera();
    let same_view = options(|view| {
        (view.size, view.eye, view.target) = (
            Some(editor.view().frame().size()),
            Some(camera.eye()),
            Some(camera.target()),
        )
    });
    let mut reloaded = Editor::new(squashed.mesh(), &same_view).unwrap();
    reloaded.style_mut().samples = facepaint::raster::Samples::One;
    run(&mut reloaded, &format!("triangles {}", painted(&editor)[0]));
    desktop.wait_for_picture_of(&reloaded);
    assert_eq!(desktop.title(), "a.obj* - facepaint");
}

#[test]
fn settings_are_remembered_but_options_are_not() {
    let mut desktop = Desktop::new();
    desktop.write("a.obj", Shape::lumpy_ball(2).obj());
    desktop.start("a.obj --msaa=1 --size=500x400");
    desktop.xdotool("key x windowsize WINDOW 700 450");
    desktop.settle();
    desktop.keys("ctrl+q");
    desktop.wait_for_exit();
    let settings: serde_json::Value =
        serde_json::from_slice(&fs::read(desktop.path("config/facepaint/settings.json")).unwrap()).unwrap();
    assert!(
        settings["edges"] == true
            && settings["msaa"].is_null()
            && settings["recent"][0].as_str().unwrap().ends_with("a.obj")
    );
    desktop.start("a.obj");
    assert_mentions(desktop.xdotool("getwindowgeometry WINDOW"), &["700x450"]);
}
