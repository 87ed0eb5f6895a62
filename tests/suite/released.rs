//! What earlier releases stored, in `tests/fixtures/released/COMMIT/`, must still open whole.
//! Their settings and lessons are tested in `src/app/tests/released.rs`.

use std::fs;

use serde_json::Value;

use crate::cli::{facepaint, json_lines};
use crate::support::*;

#[test]
fn paint_of_every_release_has_the_labels_that_it_had_then() {
    let folder = tempfile::tempdir().unwrap();
    for release in ["ab32b0b", "6ecf302"] {
        let expected = fs::read(fixture(&format!("released/{release}/expected.json"))).unwrap();
        let expected: serde_json::Map<String, Value> = serde_json::from_slice(&expected).unwrap();
        assert!(expected.len() >= 5);
        for (name, expected) in expected {
            let model = fixture(&format!("released/models/{name}"));
            let paint = fixture(&format!("released/{release}/{name}.paint.json"));
            let files = format!("{}|--paint|{}", model.display(), paint.display());

            let info = &json_lines(&facepaint(folder.path(), &format!("info|{files}|--json")))[0];
            let labels = info["labels"].as_array().unwrap();
            assert_eq!(
                labels.len(),
                expected["labels"].as_array().unwrap().len(),
                "{release} {name}"
            );
            for (label, then) in labels.iter().zip(expected["labels"].as_array().unwrap()) {
                for (key, value) in then.as_object().unwrap() {
                    assert_eq!(&label[key], value, "{release} {name} {key}");
                }
            }

            assert!(
                facepaint(folder.path(), &format!("convert|{files}|values.txt"))
                    .status
                    .success()
            );
            let values = fs::read_to_string(folder.path().join("values.txt")).unwrap();
            let values: Vec<i64> = values.lines().map(|line| line.parse().unwrap()).collect();
            assert_eq!(Value::from(values), expected["values"], "{release} {name}");
        }
    }
}

#[test]
fn a_released_class_file_gives_its_values_names_and_colours() {
    let mut editor = from_above(facepaint::formats::cube());
    run(
        &mut editor,
        &format!(
            "load-classes '{}'",
            fixture("released/6ecf302/facepaint-classes.csv").display()
        ),
    );
    let palette = editor.paint().palette();
    let classes: Vec<String> = palette
        .iter()
        .map(|(label, info)| format!("{} {} {}", palette.value(label), info.name, info.color))
        .collect();
    for class in ["0 ground #102030", "7 Wand, außen #d55e00", "70000 =far #0072b2"] {
        assert!(classes.contains(&class.to_owned()), "{classes:?}");
    }
    assert_eq!(palette.value(facepaint::mesh::Label::NONE), -1);
}
