//! The pointer on the scene.

use std::fs;

use super::driver::{Driver, home, sheet};
use crate::app::{Action, Button, PointerEvent, SMALL_MESH, Setting, Tool};
use crate::labels::Label;
use crate::space::PixelPos;

const PATH: [[f64; 2]; 4] = [[80.0, 90.0], [95.0, 95.0], [110.0, 100.0], [120.0, 115.0]];

#[test]
fn a_stroke_paints_what_its_command_does_and_undoes_whole() {
    let home = home();
    fs::write(home.path().join("large.obj"), sheet(320)).unwrap();
    // On the large one the steps wait in the queue.
    for (model, is_queued) in [("a.obj", false), ("large.obj", true)] {
        let mut driver = Driver::open(home.path(), model);
        assert_eq!(driver.editor().mesh().triangle_count() > SMALL_MESH, is_queued);
        let mut twin = driver.editor().clone();
        // The press is a dab of its own.
        twin.apply("brush 16 80,90 80,90 95,95 110,100 120,115".parse().unwrap())
            .unwrap();

        driver.perform(Action::UseTool(Tool::Brush));
        driver.move_to(PATH[0]);
        driver.app.perform(Action::Pointer(PointerEvent::Pressed(Button::Left)));
        for &[x, y] in &PATH[1..] {
            driver
                .app
                .perform(Action::Pointer(PointerEvent::Moved(PixelPos::new(x, y))));
        }
        assert!(!driver.app.accepts_key_for(&Action::NextLabel) && driver.app.accepts_key_for(&Action::Cancel));
        driver.pointer(PointerEvent::Released(Button::Left));
        assert!(driver.painted().len() > 4);
        assert_eq!(driver.editor().paint().painted(), twin.paint().painted());
        driver.run("undo");
        assert!(driver.painted().is_empty());
    }
}

#[test]
fn a_click_acts_on_the_frame_and_label_of_its_press() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    let seen = driver.editor().pick(PixelPos::new(80.0, 90.0)).unwrap().triangle;
    driver.move_to(PATH[0]);
    driver.pointer(PointerEvent::Pressed(Button::Left));
    driver.run("view back");
    driver.run("label 2");
    driver.pointer(PointerEvent::Released(Button::Left));
    assert_eq!(
        (driver.painted(), driver.editor().paint().label(seen).0),
        (vec![seen.0], 1)
    );
}

#[test]
fn an_orbit_or_a_cancelled_lasso_paints_nothing_and_shift_erases() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    let camera = driver.editor().view().camera();
    driver.drag(Button::Left, &PATH);
    assert!(driver.painted().is_empty() && driver.editor().view().camera() != camera);

    driver.perform(Action::UseTool(Tool::Lasso));
    driver.pointer(PointerEvent::Pressed(Button::Left));
    for at in [[0.0, 0.0], [200.0, 0.0], [200.0, 200.0]] {
        driver.move_to(at);
    }
    driver.perform(Action::Cancel);
    driver.pointer(PointerEvent::Released(Button::Left));
    assert!(driver.painted().is_empty());

    driver.click([100.0, 101.0]);
    assert_eq!(driver.painted().len(), 1);
    driver.pointer(PointerEvent::ShiftChanged(true));
    driver.click([100.0, 101.0]);
    assert!(driver.painted().is_empty());
}

#[test]
fn the_wand_is_prepared_only_once_it_is_chosen_and_paints_what_it_previews() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    let middle = PATH[2];
    driver.click(middle);
    driver.run("undo");
    assert_eq!(driver.editor().part_finder().percent(), 0);
    driver.perform(Action::UseTool(Tool::Wand));
    driver.move_to(middle);
    let start = std::time::Instant::now();
    while driver.app.workspace().unwrap().scene().highlight.is_none() {
        assert!(start.elapsed().as_secs() < 60, "no preview came");
        driver.settle();
    }
    let previewed = driver
        .app
        .workspace()
        .unwrap()
        .scene()
        .highlight
        .unwrap()
        .triangles
        .clone();
    driver.click(middle);
    assert!(previewed.len() > 1 && previewed.iter().map(|triangle| triangle.0).eq(driver.painted()));
}

#[test]
fn every_region_tool_previews_what_its_click_paints() {
    let home = home();
    for tool in [
        Tool::Fill,
        Tool::CadFace,
        Tool::Wand,
        Tool::Polygon,
        Tool::Shell,
        Tool::Object,
    ] {
        let mut driver = Driver::open(home.path(), "a.obj");
        driver.perform(Action::UseTool(tool));
        let previewed = (0..20_000).find_map(|_| {
            std::thread::sleep(std::time::Duration::from_millis(1));
            driver.move_to([104.0, 97.0]);
            Some(driver.app.workspace()?.scene().highlight?.triangles.clone())
        });
        driver.click([104.0, 97.0]);
        assert!(driver.painted().len() > 1, "{tool:?}");
        assert_eq!(previewed, Some(driver.editor().paint().painted()), "{tool:?}");
        driver.run("undo");
    }
}

/// Three balls in a row along X, as a sheet that is wrapped round that axis.
fn beads() -> String {
    let wrap = |line: &str| {
        let Some(numbers) = line.strip_prefix("v ") else {
            return format!("{line}\n");
        };
        let [along, around] = [0, 1].map(|place| numbers.split(' ').nth(place).unwrap().parse::<f64>().unwrap());
        let x = 5.6 * along - 2.8;
        let radius = [-1.8, 0.0, 1.8]
            .map(|center| (1.0 - (x - center).powi(2)).max(0.0).sqrt())
            .into_iter()
            .fold(0.0, f64::max);
        let (sine, cosine) = (std::f64::consts::TAU * around.fract()).sin_cos();
        format!("v {x} {} {}\n", radius * sine, radius * cosine)
    };
    super::driver::sheet(84).lines().map(wrap).collect()
}

#[test]
fn the_wand_takes_a_part_apart_alone_and_further_clicks_add_and_take_away() {
    let home = home();
    std::fs::write(home.path().join("beads.obj"), beads()).unwrap();
    let mut driver = Driver::open(home.path(), "beads.obj");
    driver.run("view front");
    driver.perform(Action::UseTool(Tool::Wand));
    let places = [45.0, 100.0, 155.0].map(|x| [x, 101.0]);
    let labels =
        |driver: &Driver| places.map(|[x, y]| driver.editor().pick(crate::space::PixelPos::new(x, y)).unwrap().label.0);
    for (bead, erases, wanted) in [
        (0, false, [1, 0, 0]),
        (2, false, [1, 0, 1]),
        (1, false, [1, 1, 1]),
        (0, true, [0, 1, 1]),
    ] {
        driver.pointer(PointerEvent::ShiftChanged(erases));
        driver.click(places[bead]);
        assert_eq!(labels(&driver), wanted);
    }
}

#[test]
fn a_small_brush_suggests_detail_and_a_band_runs_between_two_heights() {
    let home = home();
    fs::write(home.path().join("plain.obj"), sheet(1)).unwrap();
    let mut driver = Driver::open(home.path(), "plain.obj");
    driver.perform(Action::UseTool(Tool::Brush));
    driver.perform(Action::Set(Setting::BrushRadius(3.0)));
    driver.drag(Button::Left, &PATH);
    assert!(driver.notices().contains("whole triangles") && !driver.editor().paint().has_pieces());
    driver.run("undo");
    driver.accept_offer();
    driver.drag(Button::Left, &PATH);
    assert!(driver.editor().paint().has_pieces() && driver.painted().is_empty() && driver.notices().is_empty());
    driver.run("undo");
    assert!(driver.editor().paint().is_blank());

    driver.perform(Action::UseTool(Tool::Band));
    driver.drag(Button::Left, &PATH);
    let [top, bottom] = [PATH[0], PATH[3]].map(|[x, y]| driver.editor().pick(PixelPos::new(x, y)).unwrap().position.y);
    assert!((driver.editor().paint().tally(Label(1)).area - (top - bottom)).abs() < 0.005);
}

#[test]
fn on_a_dense_screen_the_brush_covers_more_pixels_and_a_script_does_not() {
    let home = home();
    fs::write(home.path().join("fine.obj"), sheet(40)).unwrap();
    let mut driver = Driver::open(home.path(), "fine.obj");
    let plain_editor = driver.editor().clone();
    let by_script = |command: &str| {
        let mut editor = plain_editor.clone();
        editor.apply(command.parse().unwrap()).unwrap();
        editor.paint().painted()
    };
    driver.pointer(PointerEvent::PixelsPerPointChanged(2.0));
    driver.run("brush 16 100,100");
    assert_eq!(driver.editor().paint().painted(), by_script("brush 16 100,100"));
    driver.perform(Action::UseTool(Tool::Brush));
    driver.click([100.0, 100.0]);
    assert_eq!(driver.editor().paint().painted(), by_script("brush 32 100,100"));
    assert_eq!(driver.app.scene().unwrap().style.pixels_per_point, 2.0);
}

#[test]
fn a_cloud_is_brushed_and_saved_and_has_no_fill() {
    let home = home();
    let points: String = (0..1600).map(|id| format!("{} {} 0\n", id % 40, id / 40)).collect();
    fs::write(home.path().join("cloud.xyz"), points).unwrap();
    let painted_count = |driver: &Driver| driver.editor().paint().painted_elements().count();
    let mut driver = Driver::open(home.path(), "cloud.xyz");
    driver.perform(Action::UseTool(Tool::Brush));
    driver.perform(Action::UseTool(Tool::Fill));
    assert!(driver.app.tool() == Tool::Brush && driver.notices().contains("no faces"));

    driver.drag(Button::Left, &[[100.0, 100.0], [110.0, 100.0], [120.0, 105.0]]);
    let count = painted_count(&driver);
    assert!((20..800).contains(&count), "{count}");
    driver.perform(Action::Save);
    assert_eq!(painted_count(&Driver::open(home.path(), "cloud.xyz")), count);
}
