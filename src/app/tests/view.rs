//! How a model is first shown.

use std::fs;

use glam::DVec3;

use super::driver::{Driver, home, launch, sheet};
use crate::app::{Action, Launch, Switch, Tool};
use crate::space::PixelPos;

#[test]
fn a_stray_piece_is_left_out_of_the_framing_and_pointed_out() {
    let home = home();
    let stray = "v 9e5 0 0\nv 9e5 1 0\nv 9e5 0 1\nf -3 -2 -1\n";
    fs::write(home.path().join("stray.obj"), sheet(3) + stray).unwrap();
    let mut driver = Driver::open(home.path(), "stray.obj");
    let in_the_middle = |driver: &Driver| {
        driver
            .editor()
            .pick(PixelPos::new(99.0, 103.0))
            .map(|hit| hit.triangle.0)
    };
    assert!(in_the_middle(&driver).is_some_and(|triangle| triangle < 18));
    assert!(driver.notices().contains("A stray triangle lies far"));
    driver.accept_offer();
    assert_eq!(in_the_middle(&driver), Some(18));
    driver.run("frame");
    assert!(driver.editor().view().camera().distance() < 5.0);

    let pole = "v 0 0 50\nf 1 2 -1\nf 2 3 -1\n";
    fs::write(home.path().join("pole.obj"), sheet(8) + pole).unwrap();
    assert_eq!(Driver::open(home.path(), "pole.obj").notices(), "");
}

#[test]
fn the_up_axis_is_remembered_with_the_model_and_tried_on_its_siblings() {
    let home = home();
    let up_of = |model: &str| Driver::open(home.path(), model).editor().view().world_up;
    Driver::open(home.path(), "a.obj").perform(Action::ChooseUp(DVec3::Z));
    assert_eq!([up_of("a.obj"), up_of("b.obj")], [DVec3::Z; 2]);
    Driver::open(home.path(), "b.obj").perform(Action::ChooseUp(DVec3::NEG_X));
    assert_eq!([up_of("a.obj"), up_of("b.obj")], [DVec3::Z, DVec3::NEG_X]);

    let mut told = launch(home.path(), Some("a.obj"));
    told.view.up = Some(DVec3::Y);
    assert_eq!(Driver::start(told).unwrap().editor().view().world_up, DVec3::Y);
}

#[test]
fn inspecting_pauses_the_spin_until_the_panel_is_closed() {
    let home = home();
    let mut driver = Driver::start(Launch {
        spin: true,
        ..launch(home.path(), None)
    })
    .unwrap();
    for (action, is_spinning) in [(Action::UseTool(Tool::Inspect), false), (Action::ClosePipeline, true)] {
        driver.perform(action);
        assert_eq!(driver.app.is_on(Switch::Spin), is_spinning);
    }
}

#[test]
fn a_gpu_error_that_repeats_is_reported_once() {
    let home = home();
    let mut driver = Driver::open(home.path(), "a.obj");
    let error = |text: &str| crate::Error::Failed(text.into());
    driver.app.report_gpu_error(&error("no shader"));
    assert_eq!(driver.notices(), "no shader");
    driver.perform(Action::Cancel);
    driver.app.report_gpu_error(&error("no shader"));
    driver.app.report_gpu_error(&error("no buffer"));
    assert_eq!(driver.notices(), "no buffer");
}
