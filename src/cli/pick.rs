use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde_json::{Value, json};

use super::model::ModelArguments;
use super::terminal;
use crate::editor::Editor;
use crate::error::printable;
use crate::formats::syntax::text;
use crate::io::source::read_file;
use crate::paint::Hit;
use crate::space::PixelPos;
use crate::space::numbers::readable_vector;
use crate::{Error, Result};

/// Fewer rays are answered sooner by scanning than by building the BVH.
const RAYS_WORTH_A_BVH: usize = 32;

#[derive(clap::Args)]
#[group(id = "pick")]
pub struct Arguments {
    /// A pixel position; the first pixel's centre is 0.5,0.5. Can be repeated
    #[arg(
        long,
        value_name = "X,Y",
        allow_hyphen_values = true,
        required_unless_present = "at_file"
    )]
    at: Vec<PixelPos>,
    /// A file with one X,Y a line
    #[arg(long, value_name = "FILE")]
    at_file: Option<PathBuf>,
    /// Print one JSON object for each position
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(mut self) -> Result<()> {
        self.at.extend(
            self.at_file
                .as_deref()
                .map(read_positions)
                .transpose()?
                .into_iter()
                .flatten(),
        );
        let editor = self.model.open()?;
        if self.at.len() >= RAYS_WORTH_A_BVH {
            editor.picker().prepare();
        }
        let frame = editor.view().frame();
        let describe = |&at: &PixelPos| {
            if editor.mesh().is_cloud() {
                return describe_point(&editor, at, self.json);
            }
            let hit = editor.pick_in(&frame, at);
            if self.json {
                terminal::json_line(json!({"at": [at.x, at.y], "hit": hit.map(|hit| as_json(&editor, &hit))}))
            } else {
                format!(
                    "{},{}: {}",
                    at.x,
                    at.y,
                    hit.map_or("nothing".into(), |hit| as_text(&editor, &hit))
                )
            }
        };
        terminal::print_lines(
            self.at
                .chunks(1 << 14)
                .flat_map(|batch| batch.par_iter().map(describe).collect::<Vec<_>>()),
        )
    }
}

fn read_positions(path: &Path) -> Result<Vec<PixelPos>> {
    let content = text::decode(&read_file(path)?);
    let lines = text::Lines::new(content.as_bytes())
        .map(text::string)
        .zip(1..)
        .filter(|(line, _)| !text::is_table_comment(line));
    // Spreadsheets also save pairs with semicolons or tabs, in quotes, and with empty cells after them.
    let tidy = |line: &str| {
        line.split(" #")
            .next()
            .unwrap_or_default()
            .replace([';', '\t'], ",")
            .replace('"', "")
            .trim()
            .trim_end_matches(',')
            .to_owned()
    };
    let pairs = lines
        .map(|(line, number)| (tidy(&line), number))
        .filter(|(pair, _)| !pair.is_empty());
    pairs
        .map(|(pair, number)| {
            pair.parse()
                .map_err(|error| Error::file(path, format!("line {number}: {error}")))
        })
        .collect()
}

fn describe_point(editor: &Editor, at: PixelPos, as_json: bool) -> String {
    let palette = editor.paint().palette();
    let hit = editor.pick_point(at);
    if as_json {
        let hit = hit.map(|hit| {
            json!({
                "point": hit.point,
                "position": hit.position.to_array(),
                "color": hit.color.to_string(),
                "label": hit.label.0,
                "value": palette.value(hit.label),
                "label_name": palette.info(hit.label).name,
            })
        });
        return terminal::json_line(json!({"at": [at.x, at.y], "hit": hit}));
    }
    let text = hit.map_or("nothing".into(), |hit| {
        let [x, y, z] = hit.position.to_array();
        let name = palette.info(hit.label).name;
        format!(
            "point {}, at {x:.3}, {y:.3}, {z:.3}, {}, label {} ({name})",
            hit.point,
            hit.color,
            palette.value(hit.label)
        )
    });
    printable(&format!("{},{}: {text}", at.x, at.y))
}

fn as_json(editor: &Editor, hit: &Hit) -> Value {
    json!({
        "triangle": hit.triangle.0,
        "face": hit.face,
        "vertices": hit.vertices,
        "barycentric": hit.barycentric.to_array(),
        "position": hit.position.to_array(),
        "normal": hit.normal.to_array(),
        "front": hit.front,
        "color": hit.color.to_string(),
        "label": hit.label.0,
        "value": editor.paint().palette().value(hit.label),
        "label_name": editor.paint().palette().info(hit.label).name,
        "object": editor.mesh().object_of(hit.triangle),
    })
}

fn as_text(editor: &Editor, hit: &Hit) -> String {
    let Hit {
        triangle,
        face,
        vertices: [a, b, c],
        color,
        label,
        ..
    } = hit;
    let object = editor
        .mesh()
        .object_of(*triangle)
        .map(|name| format!(" of '{name}'"))
        .unwrap_or_default();
    let side = if hit.front { "front" } else { "back" };
    let name = editor.paint().palette().info(*label).name;
    let value = editor.paint().palette().value(*label);
    let position = readable_vector(hit.position);
    printable(&format!(
        "triangle {triangle}{object}, face {face}, vertices {a} {b} {c}, at {position}, {side}, {color}, label {value} ({name})"
    ))
}
