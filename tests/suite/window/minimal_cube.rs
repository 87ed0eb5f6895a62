//! `examples/minimal_cube.rs`, which `cargo test` builds beside the program.

use std::path::Path;

use super::desktop::{Desktop, Pixels, eventually};
use crate::cli::BINARY;

const WIDTH: u32 = 800;
const HEIGHT: u32 = 600;

fn is_painted([red, _, blue]: [u8; 3]) -> bool {
    red > 100 && blue < 10
}

fn pixel(picture: &Pixels, x: u32, y: u32) -> [u8; 3] {
    picture[(y * WIDTH + x) as usize]
}

fn next_picture(desktop: &Desktop, last: &Pixels) -> Pixels {
    eventually("another picture", || {
        Some(desktop.screenshot(WIDTH, HEIGHT)).filter(|picture| picture != last)
    })
}

fn still_picture(desktop: &Desktop) -> Pixels {
    eventually("the picture to rest", || {
        let before = desktop.screenshot(WIDTH, HEIGHT);
        std::thread::sleep(std::time::Duration::from_millis(700));
        (desktop.screenshot(WIDTH, HEIGHT) == before).then_some(before)
    })
}

#[test]
fn the_minimal_cube_spins_and_a_click_recolours_one_triangle_in_both_projections() {
    let mut desktop = Desktop::new();
    desktop.start_other(&Path::new(BINARY).with_file_name("examples/minimal_cube"), "minimal");
    let first = eventually("the cube", || {
        Some(desktop.screenshot(WIDTH, HEIGHT)).filter(|picture| pixel(picture, 400, 300) != [0; 3])
    });
    next_picture(&desktop, &first);
    desktop.keys("space");
    let mut before = still_picture(&desktop);

    // However far it has turned, the first place is on a side and the second on the top.
    for (x, y) in [(410, 370), (395, 190)] {
        desktop.click(5, 5);
        desktop.click(x, y);
        next_picture(&desktop, &before);
        let after = still_picture(&desktop);
        let newly_painted = |place: &usize| is_painted(after[*place]) && !is_painted(before[*place]);
        let changed: Vec<usize> = (0..after.len()).filter(newly_painted).collect();
        // The pixel itself may be on the triangle's anti-aliased edge.
        assert_ne!(pixel(&after, x, y), pixel(&before, x, y));

        // A face has one shade, and the triangle is about half of it.
        let shade = before[changed[changed.len() / 2]];
        let face = before.iter().filter(|&&color| color == shade).count();
        let still_plain = after.iter().filter(|&&color| color == shade).count();
        assert!(still_plain > face / 4 && still_plain < face, "{still_plain} of {face}");

        desktop.keys("p");
        next_picture(&desktop, &after);
        before = still_picture(&desktop);
    }
    assert_eq!(desktop.complaints(), "");
}
