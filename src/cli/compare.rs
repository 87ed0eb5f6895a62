use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use serde_json::{Value, json};

use super::batch::{self, Report};
use super::model::{ClassArguments, choose_layer};
use super::terminal;
use crate::dataset::{self, Confusion, Opened};
use crate::error::{printable, require};
use crate::formats::label_files::classes::Classes;
use crate::formats::{CLASS_FILE, Format};
use crate::io::atomic;
use crate::space::ViewOptions;
use crate::{Error, Result};

/// With more, as among instances, the table would be mostly zeros.
const MOST_CLASSES_IN_A_TABLE: usize = 1000;
const MOST_MISTAKES_LISTED: usize = 10;

#[derive(clap::Args)]
#[group(id = "compare")]
pub struct Arguments {
    /// The model whose labels are scored, or a folder of them
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    model: PathBuf,
    /// A label file or a labelled model; for a folder, a folder of those with the same stems
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    truth: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Score this layer instead of the first
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    #[command(flatten)]
    classes: ClassArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        require!(
            self.model.is_dir() == self.truth.is_dir(),
            "compare a model with a file, or a folder with a folder"
        );
        if self.model.is_dir() {
            return self.score_folder();
        }
        let classes = self.classes.find_or_warn(Some(atomic::folder_of(&self.model)))?;
        let (confusion, warnings) = self.score(&self.model, &self.truth, classes.as_ref())?;
        warnings.iter().for_each(|warning| terminal::tell("warning", warning));
        terminal::print_lines(if self.json {
            vec![terminal::json_line(as_json(&confusion))]
        } else {
            as_text(&confusion)
        })
    }

    fn score(&self, model: &Path, truth: &Path, classes: Option<&Classes>) -> Result<(Confusion, Vec<String>)> {
        let Opened { mut editor, warnings } = dataset::open(model, true, classes, &ViewOptions::default())?;
        choose_layer(&mut editor, self.layer.as_deref())?;
        Ok((
            Confusion::new(
                editor.mesh(),
                editor.paint().labelling(),
                &editor.labels_in_file(truth)?,
            ),
            warnings,
        ))
    }

    /// The areas of all models are added up. One that fails is left out of that, and makes the whole an error.
    fn score_folder(&self) -> Result<()> {
        let models = dataset::require_models(&self.model)?;
        let classes = self.classes.find_or_warn(Some(&self.model))?;
        let truths = truths_by_stem(&self.truth)?;
        let scored = Mutex::new(Vec::new());
        let outcome = batch::run(&models, |model| {
            let truth = match truths.get(&dataset::stem_of(model)).map(Vec::as_slice) {
                Some([only]) => only,
                Some([first, second, ..]) => {
                    return Err(Error::Failed(format!(
                        "both {} and {} could be its truth",
                        first.display(),
                        second.display()
                    )));
                }
                _ => {
                    return Err(Error::Failed(format!(
                        "{} has no labels or model with its stem",
                        self.truth.display()
                    )));
                }
            };
            let (confusion, warnings) = self.score(model, truth, classes.as_ref())?;
            let line = format!(
                "{}  accuracy {}  mean IoU {}",
                model.display(),
                figure(confusion.accuracy()),
                figure(confusion.mean_iou())
            );
            if let Ok(mut scored) = scored.lock() {
                scored.push((model.to_owned(), confusion));
            }
            Ok(Report {
                warnings,
                lines: Vec::from_iter((!self.json).then(|| printable(&line))),
                ..Report::default()
            })
        });

        let mut scored = scored.into_inner().unwrap_or_default();
        scored.sort_by_cached_key(|(model, _)| dataset::sort_key(model));
        let mut whole = Confusion::default();
        let mut rows = Vec::new();
        for (model, confusion) in scored {
            rows.push(json!({"path": model.to_string_lossy(), "accuracy": confusion.accuracy(), "mean_iou": confusion.mean_iou()}));
            whole.add(confusion);
        }
        let mut object = as_json(&whole);
        object["models"] = rows.into();
        terminal::print_lines(if self.json {
            vec![terminal::json_line(object)]
        } else {
            as_text(&whole)
        })?;
        outcome
    }
}

/// Label files come before models, so a folder may hold both.
fn truths_by_stem(folder: &Path) -> Result<HashMap<OsString, Vec<PathBuf>>> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::file(folder, format!("cannot be listed: {error}")))?;
    let mut paths: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| !path.ends_with(CLASS_FILE))
        .collect();
    paths.sort();
    let mut truths = HashMap::new();
    for is_of_kind in [Format::is_model, Format::is_label_file] {
        let mut of_kind: HashMap<OsString, Vec<PathBuf>> = HashMap::new();
        for path in paths
            .iter()
            .filter(|path| Format::of_path(path).is_some_and(is_of_kind))
        {
            of_kind.entry(dataset::stem_of(path)).or_default().push(path.clone());
        }
        truths.extend(of_kind);
    }
    Ok(truths)
}

fn as_json(confusion: &Confusion) -> Value {
    let classes = confusion.classes();
    let row = |truth: i64| {
        classes
            .iter()
            .map(|given| confusion.area(truth, given.value))
            .collect::<Value>()
    };
    let table = (classes.len() <= MOST_CLASSES_IN_A_TABLE)
        .then(|| classes.iter().map(|truth| row(truth.value)).collect::<Value>());
    let labels = classes
        .iter()
        .map(|class| json!({"value": class.value, "name": class.name, "iou": class.iou}));
    json!({"accuracy": confusion.accuracy(), "mean_iou": confusion.mean_iou(), "labels": labels.collect::<Value>(), "confusion": table})
}

fn figure(score: Option<f64>) -> String {
    score.map_or("none".into(), |score| format!("{score:.4}"))
}

fn as_text(confusion: &Confusion) -> Vec<String> {
    let mut lines = vec![
        format!("accuracy  {}", figure(confusion.accuracy())),
        format!("mean IoU  {}", figure(confusion.mean_iou())),
    ];
    lines.extend(
        confusion
            .classes()
            .iter()
            .map(|class| format!("IoU       {:.4}  {} ({})", class.iou, class.name, class.value)),
    );
    let mistakes = confusion.mistakes().into_iter().take(MOST_MISTAKES_LISTED);
    lines.extend(mistakes.map(|(truth, given, share)| format!("confused  {share:.4}  {truth} is labelled {given}")));
    lines.iter().map(|line| printable(line)).collect()
}
