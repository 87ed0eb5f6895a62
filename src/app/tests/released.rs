//! Settings and lessons as earlier releases stored and shipped them.

use std::fs;
use std::path::{Path, PathBuf};

use super::driver::{Driver, home, launch};
use crate::app::Launch;
use crate::scene::Shading;

fn released(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures/released")
        .join(name)
}

#[test]
fn the_settings_of_the_first_release_all_apply() {
    let home = home();
    fs::copy(released("ab32b0b/settings.json"), home.path().join("settings.json")).unwrap();
    let driver = Driver::open(home.path(), "a.obj");
    let settings = driver.app.settings();
    assert_eq!(settings.window_size, [1000.0, 640.0]);
    assert!(settings.light_theme && !settings.grid && !settings.msaa && settings.edges);
    assert_eq!(settings.shading, Shading::Flat);
    assert_eq!(
        [settings.brush_radius, settings.fill_degrees, settings.crease_degrees],
        [24.0, 35.0, 45.0]
    );
    assert!(settings.recent.contains(&"/models/bunny.obj".into()));
}

#[test]
fn released_lessons_open_from_their_files_with_all_their_steps() {
    let home = home();
    let mut step_count = 0;
    for entry in released("6ecf302/lessons").read_dir().unwrap() {
        // Opening a file tries every step.
        let lesson = Some(entry.unwrap().path());
        let driver = Driver::start(Launch {
            lesson,
            ..launch(home.path(), None)
        })
        .unwrap();
        step_count += driver.app.lesson().unwrap().lesson().steps.len();
    }
    assert_eq!(step_count, 48);
}
