//! `facepaint exercise`, solved here from the tasks' words alone.

use std::fs;
use std::process::Command;

use facepaint::glam::{DMat4, DVec2, DVec3, DVec4};
use serde_json::{Value, json};

use crate::cli::{BINARY, facepaint, json_lines, stderr};
use crate::support::*;

fn numbers<const N: usize>(value: &Value) -> [f64; N] {
    std::array::from_fn(|place| value[place].as_f64().unwrap())
}

/// By the `opengl` convention.
fn solve(name: &str, case: &Value) -> Value {
    let number = |key: &str| case[key].as_f64().unwrap();
    let vector = |key: &str| DVec3::from(numbers(&case[key]));
    let pair = |key: &str| DVec2::from(numbers(&case[key]));
    let rows = |matrix: DMat4| json!(matrix.transpose().to_cols_array_2d());
    let focal = || 1.0 / (number("fov_y_degrees").to_radians() / 2.0).tan();
    let axes = || {
        let ahead = (vector("target") - vector("eye")).normalize();
        let right = ahead.cross(vector("up")).normalize();
        [right, right.cross(ahead), -ahead]
    };
    let perspective = || {
        let [n, f] = ["near", "far"].map(number);
        [
            [focal() / number("aspect"), 0.0, 0.0, 0.0],
            [0.0, focal(), 0.0, 0.0],
            [0.0, 0.0, (f + n) / (n - f), 2.0 * f * n / (n - f)],
            [0.0, 0.0, -1.0, 0.0],
        ]
    };
    match name {
        "model" => rows(
            DMat4::from_translation(vector("offset"))
                * DMat4::from_rotation_z(number("degrees").to_radians())
                * DMat4::from_scale(vector("scale")),
        ),
        "rotate-line" => rows(
            facepaint::space::Step::RotateLine(vector("from"), vector("to"), number("degrees"))
                .matrix()
                .unwrap(),
        ),
        "look-at" => {
            let [right, up, back] = axes().map(|axis| axis.extend(-axis.dot(vector("eye"))).to_array());
            json!([right, up, back, [0, 0, 0, 1]])
        }
        "perspective" => json!(perspective()),
        "orthographic" => {
            let [l, r, b, t, n, f] = ["left", "right", "bottom", "top", "near", "far"].map(number);
            json!([
                [2.0 / (r - l), 0, 0, (r + l) / (l - r)],
                [0, 2.0 / (t - b), 0, (t + b) / (b - t)],
                [0, 0, 2.0 / (n - f), (f + n) / (n - f)],
                [0, 0, 0, 1]
            ])
        }
        "project" => {
            let [x, y, z, w] = perspective().map(|row| DVec4::from(row).dot(vector("point").extend(1.0)));
            json!([x / w, y / w, z / w])
        }
        "clip" => {
            let [from, to] = ["from", "to"].map(|end| DVec4::from(numbers(&case[end])));
            let is_inside = |&u: &f64| from.lerp(to, u).truncate().abs().max_element() <= from.lerp(to, u).w;
            let mut inside = (0..=20_000).map(|step| f64::from(step) / 20_000.0).filter(is_inside);
            json!(inside.next().zip(inside.next_back()))
        }
        "viewport" => {
            let shares = (vector("ndc") + 1.0) / 2.0;
            json!(
                (pair("corner") + shares.truncate() * pair("size"))
                    .extend(shares.z)
                    .to_array()
            )
        }
        "bresenham" => {
            let steps = (pair("to") - pair("from")).abs().max_element();
            (0..=steps as u32)
                .map(|step| {
                    json!(
                        pair("from")
                            .lerp(pair("to"), f64::from(step) / steps)
                            .round()
                            .to_array()
                    )
                })
                .collect()
        }
        "coverage" => {
            // Moving a centre right by a little, and down by far less, is the top-left rule.
            let is_covered = |pixel: &DVec2| {
                let at = *pixel + DVec2::new(0.5 + 1e-4, 0.5 + 1e-7);
                let sides = [("a", "b"), ("b", "c"), ("c", "a")]
                    .map(|(from, to)| (pair(to) - pair(from)).perp_dot(at - pair(from)) > 0.0);
                sides == [sides[0]; 3]
            };
            let pixels = (0..100).map(|index| DVec2::new(f64::from(index / 10), f64::from(index % 10)));
            pixels.filter(is_covered).map(|pixel| json!(pixel.to_array())).collect()
        }
        "ray" => {
            let [right, up, back] = axes();
            let at = (2.0 * pair("pixel") - pair("size")) / pair("size").y;
            json!((right * at.x - up * at.y - back * focal()).normalize().to_array())
        }
        "ray-triangle" => {
            let mesh = Shape {
                positions: ["a", "b", "c"].map(vector).into(),
                triangles: vec![[0, 1, 2]],
            }
            .mesh();
            let ray = facepaint::space::Ray::new(vector("origin"), vector("direction"));
            let hit = facepaint::pick::Picker::new(mesh.into()).nearest(&ray, |_| true);
            json!(hit.map(|hit| [hit.t, hit.barycentric.y, hit.barycentric.z]))
        }
        _ => panic!("{name} has no solution here"),
    }
}

#[test]
fn every_exercise_passes_right_answers_and_shows_the_first_wrong_one() {
    let folder = tempfile::tempdir().unwrap();
    let listing = String::from_utf8(facepaint(folder.path(), "exercise").stdout).unwrap();
    assert_eq!(listing.lines().count(), 12);
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        let exercise = format!("exercise|{name}|--seed=5|--convention=opengl");
        let printed = facepaint(folder.path(), &exercise);
        assert_mentions(stderr(&printed), &["task: ", "one line of JSON"]);
        let mut answers: Vec<String> = json_lines(&printed)
            .iter()
            .map(|case| solve(name, case).to_string())
            .collect();
        let mark = |answers: &[String]| {
            fs::write(folder.path().join("answers"), answers.join("\r\n")).unwrap();
            let output = facepaint(folder.path(), &format!("{exercise}|--check=answers"));
            (
                output.status.code().unwrap(),
                String::from_utf8_lossy(&output.stdout).into_owned() + &stderr(&output),
            )
        };
        assert_eq!(mark(&answers), (0, "All 16 answers are right.\n".into()), "{name}");

        answers[4] = answers[5].clone();
        let (code, report) = mark(&answers);
        assert_eq!(code, 1, "{name}");
        assert_mentions(report, &["1 of 16", "number 5", "expected", "None of the usual"]);
        assert_mentions(mark(&answers[..9]).1, &["only 9 answers"]);
        for malformed in ["[1, 2", "\"words\"", "[NaN, 0, 0]", "[[0.5, 1]]"] {
            answers[2] = malformed.into();
            assert_mentions(mark(&answers).1, &["answers: line 3: "]);
        }
    }
}

#[test]
fn the_starter_passes_through_a_pipe() {
    let pipe = r#""$0" exercise model | python3 examples/exercise.py | "$0" exercise model --check -"#;
    let output = Command::new("sh")
        .args(["-c", pipe, BINARY])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    assert_eq!(output.stdout, b"All 16 answers are right.\n", "{}", stderr(&output));
}
