//! How a model is first shown.

use std::fs;

use super::driver::{Driver, home, sheet};
use crate::space::PixelPos;

#[test]
fn a_stray_piece_is_left_out_of_the_framing_and_pointed_out() {
    let home = home();
    let stray = "v 9e5 0 0\nv 9e5 1 0\nv 9e5 0 1\nf -3 -2 -1\n";
    fs::write(home.path().join("stray.obj"), sheet(3) + stray).unwrap();
    let mut driver = Driver::open(home.path(), "stray.obj");
    let in_the_middle = |driver: &Driver| driver.editor().pick(PixelPos::new(99.0, 103.0)).map(|hit| hit.triangle.0);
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
