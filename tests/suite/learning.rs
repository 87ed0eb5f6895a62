//! `learn`, on generated figures whose parts are known.

use std::fs;
use std::path::Path;

use facepaint::editor::Editor;
use facepaint::glam::{DQuat, DVec3};

use crate::own_labels::values;
use crate::parts::{assert_agrees, balls, dabs, snowman};
use crate::support::*;

fn figure(rings: u32, segments: u32) -> Shape {
    let (positions, triangles) = snowman(rings, segments);
    Shape { positions, triangles }
}

/// Writes a figure whose balls are labelled `body`, `chest` and `head`.
fn write_example(folder: &Path) {
    let path = folder.join("example.obj");
    fs::write(&path, figure(50, 40).obj()).unwrap();
    let mut editor = Editor::open(&path, &options(|_| ())).unwrap();
    let [body, chest, head] = dabs(&editor);
    let script = format!(
        "label 1 body #110000; click @{body}; label 2 chest #220000; click @{chest}; label 3 head #330000; \
         click @{head}; spread; save"
    );
    run(&mut editor, &script);
}

/// With other triangles, stouter, turned and in another unit.
fn disguised(shape: Shape) -> Shape {
    let turn = DQuat::from_rotation_y(2.0) * DQuat::from_rotation_z(0.8);
    shape.moved(|point| 40.0 * (turn * (point * DVec3::new(1.0, 1.15, 1.1))) + 500.0)
}

#[test]
fn a_model_takes_the_labels_and_names_of_an_example_however_it_lies() {
    let folder = tempfile::tempdir().unwrap();
    write_example(folder.path());
    let truth = balls(&figure(64, 52).mesh());
    let mut editor = from_above(disguised(figure(64, 52)).mesh());
    notes_in(folder.path(), &mut editor, "learn ./");
    assert_agrees(&editor, truth, 0.98);
    assert_eq!(editor.paint().palette().info(facepaint::mesh::Label(3)).name, "head");
    run(&mut editor, "undo");
    assert_eq!(painted(&editor), [0; 0]);
}

#[test]
fn paint_stays_and_a_dab_of_a_new_label_takes_its_whole_part() {
    let folder = tempfile::tempdir().unwrap();
    write_example(folder.path());
    let mut editor = from_above(figure(64, 52).mesh());
    let [_, _, head] = dabs(&editor);
    notes_in(folder.path(), &mut editor, &format!("label 7; click @{head}; learn ./"));
    assert_eq!(values(&editor)[head as usize], 7);
    let truth = balls(editor.mesh())
        .into_iter()
        .map(|ball| if ball == 3 { 7 } else { ball });
    assert_agrees(&editor, truth, 0.98);
}

#[test]
fn its_own_paint_is_enough_and_nothing_at_all_is_an_error() {
    let mut editor = from_above(figure(60, 48).mesh());
    assert_mentions(try_run(&mut editor, "learn").unwrap_err(), &["nothing to learn from"]);
    let [body, chest, head] = dabs(&editor);
    run(
        &mut editor,
        &format!("click @{body}; label 2; click @{chest}; label 3; click @{head}; learn"),
    );
    assert_agrees(&editor, balls(editor.mesh()), 0.98);
}

#[test]
fn colour_tells_apart_what_has_one_shape() {
    // A flat sheet with a green square in each of two corners. The example has them in the other two.
    let is_green =
        |point: DVec3, flip: f64| flip * point.x * point.y > 0.0 && point.abs().truncate().min_element() > 0.3;
    let sheet = Shape::square(60, 1.0, 0.0);
    let colored = |flip: f64| {
        let vertex = |&p: &DVec3| {
            format!(
                "v {} {} 0 {}\n",
                p.x,
                p.y,
                if is_green(p, flip) { "0 1 0" } else { "1 0 0" }
            )
        };
        let faces = sheet
            .triangles
            .iter()
            .map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
        sheet.positions.iter().map(vertex).chain(faces).collect::<String>()
    };
    let truth = |flip: f64| -> Vec<i64> {
        let green_corners = |corners: &[u32; 3]| {
            corners
                .iter()
                .filter(|&&v| is_green(sheet.positions[v as usize], flip))
                .count()
        };
        sheet
            .triangles
            .iter()
            .map(|corners| 1 + i64::from(green_corners(corners) > 1))
            .collect()
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("example.obj");
    fs::write(&path, colored(1.0)).unwrap();
    let lines: Vec<String> = truth(1.0).iter().map(i64::to_string).collect();
    fs::write(folder.path().join("labels.seg"), lines.join("\n")).unwrap();
    let mut example = Editor::open(&path, &options(|_| ())).unwrap();
    notes_in(folder.path(), &mut example, "import ./labels.seg; save");

    let mut editor = from_above(parse("other.obj", colored(-1.0)));
    notes_in(folder.path(), &mut editor, "learn ./");
    assert_agrees(&editor, truth(-1.0), 0.9);
}

#[cfg(feature = "viewer")]
#[test]
fn convert_labels_a_folder_and_changes_nothing_in_it() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("set");
    fs::create_dir(&folder).unwrap();
    write_example(&folder);
    fs::write(folder.join("new.obj"), disguised(figure(40, 36)).obj()).unwrap();
    fs::write(folder.join("damaged.obj"), "f 1 2 3").unwrap();
    let names = || folder.read_dir().unwrap().count();
    let count_before = names();

    let output = crate::cli::facepaint(home.path(), "convert|set|out|--to|ply|--learn");
    assert_mentions(crate::cli::stderr(&output), &["damaged.obj", "not learned from"]);
    assert_eq!(names(), count_before);
    let labelled = Editor::open(home.path().join("out/new.ply"), &options(|_| ())).unwrap();
    assert_agrees(&labelled, balls(&figure(40, 36).mesh()), 0.97);
}
