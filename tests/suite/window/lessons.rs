//! Every step of every lesson, in the real window.

use std::path::Path;

use super::desktop::{Desktop, eventually};

#[test]
fn every_step_is_drawn_and_leaving_gives_the_cube_back() {
    let mut desktop = Desktop::new();
    desktop.start("--no-spin --size=1000x600 --lesson=transforms");
    let mut step_count = 0;
    loop {
        let title = desktop.title();
        let picture = desktop.screenshot(1000, 600);
        step_count += 1;
        // The Next button, which goes on to the next lesson and in the end finishes.
        desktop.click(78, 556);
        eventually("the next step", || {
            (desktop.title() != title && desktop.screenshot(1000, 600) != picture).then_some(())
        });
        if desktop.title() == "cube - facepaint" {
            break;
        }
    }
    let files = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("assets/lessons")
        .read_dir()
        .unwrap();
    let steps_in = |file: std::fs::DirEntry| std::fs::read_to_string(file.path()).unwrap().matches("\n## ").count();
    assert_eq!(step_count, files.flatten().map(steps_in).sum::<usize>());
    assert_eq!(desktop.complaints(), "");
}
