//! The list of labels, in the real window.

use facepaint::formats;
use facepaint::mesh::Label;

use super::desktop::{Desktop, eventually};
use super::saved;

/// The middle of a row, with unpainted at 0.
fn row(place: u32) -> String {
    format!("mousemove 110 {} sleep 0.6", 194 + 24 * place)
}

#[test]
fn labels_are_renamed_recoloured_and_merged_by_hand() {
    let mut desktop = Desktop::new();
    desktop.start("--no-spin --size=800x600 --eye=0,0,5 --paint=p.json");
    let double_click = "click --repeat 2 --delay 60 1";
    for step in [
        &format!("{} {double_click}", row(1)),
        "type lid",
        "key Tab",
        "type rim",
        "key Return",
        &format!("{} {double_click}", row(3)),
        "type oops",
        "key Escape",
        "key alt+4 mousemove 560 290 click 1",
        &format!("{} keydown shift click 1 keyup shift", row(6)),
        "click 3",
        "mousemove_relative 30 16 click 1",
        "mousemove 21 218 click 1",
        "mousemove 60 246 click 1",
        "type 12ab34",
        "key Return Escape",
        "key ctrl+s",
    ] {
        desktop.xdotool(step);
        desktop.settle();
    }
    eventually("the paint file", || desktop.path("p.json").exists().then_some(()));
    let editor = saved(&desktop, formats::cube(), "p.json");
    let palette = editor.paint().palette();
    let names: Vec<&str> = palette.iter().map(|(_, info)| info.name.as_str()).collect();
    assert_eq!(
        names,
        ["unpainted", "lid", "rim", "label 3", "label 6", "label 7", "label 8"]
    );
    assert_eq!(editor.paint().tally(Label(6)).triangles, 1);
    assert_eq!(palette.info(Label(1)).color.to_string(), "#12ab34");
}
