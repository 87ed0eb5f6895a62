use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::batch::{self, Report};
use super::model::ClassArguments;
use super::{model, terminal};
use crate::Result;
use crate::dataset::{self, Opened};
use crate::editor::Editor;
use crate::error::{printable, require};
use crate::io::atomic;
use crate::labels::{Label, LabelInfo};
use crate::paint::{PaintFile, Tally};
use crate::space::ViewOptions;
use crate::space::numbers::{percentage, readable, readable_vector};

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_hint = clap::ValueHint::AnyPath, help = super::model::model_help(", or a folder of them"))]
    model: PathBuf,
    /// Print one JSON object for each model
    #[arg(long)]
    json: bool,
    /// Describe this layer instead of the first
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// Read paint from here instead of MODEL.paint.json
    #[arg(long, value_name = "FILE")]
    paint: Option<PathBuf>,
    #[command(flatten)]
    classes: ClassArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        if self.model.is_dir() {
            return self.describe_folder();
        }
        let mut editor = Editor::new(model::load(&self.model)?, &ViewOptions::default())?;
        let file = PaintFile::choose(self.paint.as_deref(), Some(&self.model));
        let mut warnings = editor.mesh().warnings().to_vec();
        warnings.extend(file.and_then(|file| model::read_paint(&mut editor, file)));
        if let Some(classes) = self.classes.find_or_warn(Some(atomic::folder_of(&self.model)))? {
            warnings.extend(model::use_classes(&mut editor, &classes)?);
        }
        model::choose_layer(&mut editor, self.layer.as_deref())?;
        if self.json {
            terminal::print_lines([terminal::json_line(as_json(&self.model, &editor, &warnings))])
        } else {
            terminal::print_lines(as_text(&editor))
        }
    }

    fn describe_folder(&self) -> Result<()> {
        require!(
            self.paint.is_none(),
            "--paint names the paint of one model, and {} is a folder",
            self.model.display()
        );
        let models = dataset::require_models(&self.model)?;
        let classes = self.classes.find_or_warn(Some(&self.model))?;
        let path_width = models
            .iter()
            .map(|model| model.to_string_lossy().chars().count())
            .max()
            .unwrap_or(0);
        batch::run(&models, |model| {
            let Opened { mut editor, warnings } =
                dataset::open(model, true, classes.as_ref(), &ViewOptions::default())?;
            super::model::choose_layer(&mut editor, self.layer.as_deref())?;
            let line = if self.json {
                terminal::json_line(as_json(model, &editor, &warnings))
            } else {
                as_row(model, path_width, &editor)
            };
            Ok(Report {
                warnings,
                lines: vec![line],
                ..Report::default()
            })
        })
    }
}

fn labels_in_use(editor: &Editor) -> impl Iterator<Item = (Label, &LabelInfo, Tally)> {
    let labels = editor
        .paint()
        .palette()
        .iter()
        .map(|(label, info)| (label, info, editor.paint().tally(label)));
    labels.filter(|(label, ..)| *label != Label::NONE && editor.paint().is_in_use(*label))
}

fn as_row(model: &Path, path_width: usize, editor: &Editor) -> String {
    let share = editor
        .paint()
        .painted_share()
        .map_or("no area".into(), |share| percentage(share) + " painted");
    let names: Vec<&str> = labels_in_use(editor).map(|(_, info, _)| info.name.as_str()).collect();
    let row = format!(
        "{:<path_width$}  {share:>12}  {}",
        model.to_string_lossy(),
        some_of(&names)
    );
    printable(row.trim_end())
}

fn some_of(names: &[&str]) -> String {
    const MOST_NAMES: usize = 12;
    let (listed, others) = names.split_at(names.len().min(MOST_NAMES));
    let more = if others.is_empty() {
        String::new()
    } else {
        format!(" and {} more", others.len())
    };
    listed.join(", ") + &more
}

fn label_sources(editor: &Editor) -> Vec<String> {
    editor.mesh().label_sources().iter().map(ToString::to_string).collect()
}

fn as_json(path: &Path, editor: &Editor, warnings: &[String]) -> Value {
    let mesh = editor.mesh();
    let palette = editor.paint().palette();
    let topology = mesh.topology();
    let fields = editor.fields().map(|field| {
        let range = field.range();
        let min = range.map(|[low, _]| low);
        let max = range.map(|[_, high]| high);
        json!({"name": field.name, "domain": field.domain.to_string(), "min": min, "max": max})
    });
    let regions = crate::select::region_counts(mesh, editor.paint().labelling());
    let labels = labels_in_use(editor).map(|(label, info, tally)| {
        let mut row = json!({
            "label": label.0,
            "value": palette.value(label),
            "name": info.name,
            "color": info.color.to_string(),
            "triangles": tally.triangles,
            "area": tally.area,
            "regions": regions.get(&label).unwrap_or(&0),
        });
        if mesh.is_cloud() {
            row["points"] = tally.triangles.into();
            row["triangles"] = 0.into();
            row["area"] = 0.0.into();
        }
        row
    });
    json!({
        "path": path.to_string_lossy(),
        "format": mesh.format(),
        "unit": mesh.unit(),
        "vertices": mesh.vertex_count(),
        "faces": mesh.face_count(),
        "triangles": mesh.triangle_count(),
        "lines": mesh.line_count(),
        "points": mesh.point_count(),
        "area": mesh.area(),
        "volume": mesh.volume(),
        "bounds": {"min": mesh.bounds().min.to_array(), "max": mesh.bounds().max.to_array()},
        "closed": topology.closed,
        "components": topology.components,
        "open_edges": topology.open_edges,
        "non_manifold_edges": topology.non_manifold_edges,
        "flipped_edges": topology.flipped_edges,
        "degenerate_triangles": topology.degenerate_triangles,
        "objects": mesh.objects.names(),
        "labels": labels.collect::<Value>(),
        "painted": editor.paint().painted_share(),
        "unlabelled": palette.value(Label::NONE),
        "label_sources": label_sources(editor),
        "layers": editor.paint().layer_names(),
        "fields": fields.collect::<Value>(),
        "status": editor.paint().status().unwrap_or_default().word(),
        "warnings": warnings,
    })
}

fn as_text(editor: &Editor) -> Vec<String> {
    let mesh = editor.mesh();
    let palette = editor.paint().palette();
    let sources = label_sources(editor);
    let topology = mesh.topology();
    let bounds = mesh.bounds();
    let names = mesh.objects.names();
    let facts = [
        ("format", mesh.format().to_owned()),
        ("unit", mesh.unit().unwrap_or("not given").to_owned()),
        ("vertices", mesh.vertex_count().to_string()),
        ("faces", mesh.face_count().to_string()),
        ("triangles", mesh.triangle_count().to_string()),
        ("lines", mesh.line_count().to_string()),
        ("points", mesh.point_count().to_string()),
        ("area", readable(mesh.area())),
        (
            "volume",
            readable(mesh.volume())
                + if topology.closed {
                    ""
                } else {
                    " (of a surface that is not closed)"
                },
        ),
        (
            "bounds",
            format!("{} to {}", readable_vector(bounds.min), readable_vector(bounds.max)),
        ),
        ("closed", if topology.closed { "yes" } else { "no" }.to_owned()),
        ("components", topology.components.to_string()),
        ("open edges", topology.open_edges.to_string()),
        ("non-manifold edges", topology.non_manifold_edges.to_string()),
        ("flipped edges", topology.flipped_edges.to_string()),
        ("degenerate triangles", topology.degenerate_triangles.to_string()),
        (
            "objects",
            if names.is_empty() {
                "none named".into()
            } else {
                some_of(&names)
            },
        ),
        (
            "labels-from",
            if sources.is_empty() {
                "nothing".into()
            } else {
                sources.join(", ")
            },
        ),
    ];
    let labels = labels_in_use(editor).map(|(label, LabelInfo { name, color, .. }, tally)| {
        let amount = if mesh.is_cloud() {
            format!("{} points", tally.triangles)
        } else {
            format!("{} triangles, area {}", tally.triangles, readable(tally.area))
        };
        (
            format!("label {}", palette.value(label)),
            format!("{name} {color}: {amount}"),
        )
    });
    let layers = Some(editor.paint().layer_names())
        .filter(|names| names.len() > 1)
        .map(|names| ("layers", names.join(", ")));
    let status = editor
        .paint()
        .status()
        .map(|status| ("status", status.word().to_owned()));
    facts
        .into_iter()
        .chain(layers)
        .chain(status)
        .map(|(key, value)| (key.to_owned(), value))
        .chain(labels)
        .map(|(key, value)| format!("{key:<22}{}", printable(&value)))
        .collect()
}
