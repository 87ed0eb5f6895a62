use std::path::PathBuf;

use super::batch::{self, Report};
use super::model::ClassArguments;
use super::{model, run, terminal};
use crate::dataset::{self, FolderExport};
use crate::editor::{Command, Editor, Examples, Outcome};
use crate::error::require;
use crate::formats::{ExportOptions, Format, Height, Scale};
use crate::io::atomic;
use crate::labels::Domain;
use crate::paint::{FIRST_LAYER, PaintFile};
use crate::space::{ViewOptions, numbers};
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {
    /// The model, or a folder of them
    #[arg(value_name = "IN", value_hint = clap::ValueHint::AnyPath)]
    input: PathBuf,
    #[arg(value_name = "OUT", value_hint = clap::ValueHint::AnyPath, help = output_help())]
    output: PathBuf,
    /// Write each model as OUT/STEM.EXTENSION
    #[arg(long, value_name = "EXTENSION", conflicts_with = "paint")]
    to: Option<String>,
    /// Read paint from here instead of IN.paint.json
    #[arg(long, value_name = "FILE")]
    paint: Option<PathBuf>,
    /// Write this layer, where the format holds only one
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// First label what is unpainted, as the folder's labelled models suggest
    #[arg(long, conflicts_with = "no_paint")]
    learn: bool,
    /// Ignore saved paint
    #[arg(long, conflicts_with = "paint")]
    no_paint: bool,
    #[command(flatten)]
    classes: ClassArguments,
    /// Copy IN, and change only its labels
    #[arg(long)]
    keep: bool,
    /// Write a 3MF that OrcaSlicer and Bambu Studio read too
    #[arg(long)]
    slicer: bool,
    /// Cut paint that is finer than a triangle into the mesh
    #[arg(long)]
    split: bool,
    /// Write a mesh for each label, as STEM-NAME.EXTENSION
    #[arg(long)]
    each: bool,
    /// Join equal corners into shared vertices, which an STL lacks
    #[arg(long)]
    join: bool,
    /// Mark a CSV file as UTF-8, so that Excel shows its names properly
    #[arg(long)]
    excel: bool,
    /// Write one label for each of the file's polygons
    #[arg(long)]
    per_face: bool,
    /// Write one label for each vertex
    #[arg(long, conflicts_with = "per_face")]
    per_vertex: bool,
    /// Turn the model's up axis to that of OUT's format
    #[arg(long)]
    upright: bool,
    /// Do that, and scale the model to this height
    #[arg(long, value_name = "H", value_parser = height, allow_hyphen_values = true)]
    height: Option<Height>,
    /// Multiply the coordinates, as by 0.001 from millimetres to metres
    #[arg(long, value_name = "S", value_parser = scale, allow_hyphen_values = true)]
    scale: Option<Scale>,
    /// Allow OUT to replace the model or one of its files
    #[arg(long)]
    overwrite: bool,
}

fn output_help() -> String {
    format!(
        "A {} file; with --to, a folder",
        Format::extensions_of(Format::is_written, "or")
    )
}

fn scale(text: &str) -> Result<Scale> {
    Scale::new(numbers::number(text)?)
}

fn height(text: &str) -> Result<Height> {
    Height::new(numbers::number(text)?)
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        if let Some(extension) = &self.to {
            return self.convert_into_folder(extension);
        }
        require!(
            !self.input.is_dir(),
            "{} is a folder; name a format, as in --to ply",
            self.input.display()
        );
        require!(
            Format::to_export_to(&self.output).is_some(),
            "{} cannot be written; end its name with {}",
            self.output.display(),
            Format::extensions_of(Format::is_written, "or")
        );
        if let Some(named) = self.paint.as_deref().filter(|path| !path.exists()) {
            return Err(Error::file(named, "no such paint file; check the name and the folder"));
        }
        let mut editor = Editor::new(model::load(&self.input)?, &ViewOptions::default())?;
        // An export that quietly lacked its labels would be worse than none.
        if !self.no_paint
            && let Some(file) = PaintFile::choose(self.paint.as_deref(), Some(&self.input))
        {
            editor
                .use_paint_file(file)
                .map_err(|error| Error::Failed(format!("{error}; to convert without it, add --no-paint")))?;
        }
        if let Some(warning) = editor.warning_on_newer_labels() {
            terminal::tell("warning", &format_args!("{warning}, unless you add --no-paint"));
        }
        if let Some(classes) = self.classes.find(Some(atomic::folder_of(&self.input)))? {
            model::use_classes(&mut editor, &classes)?;
        }
        model::choose_layer(&mut editor, self.layer.as_deref())?;
        if self.learn {
            run::apply(
                &mut editor,
                Command::Learn(Some(atomic::folder_of(&self.input).into())),
                "",
            )?;
        }
        let summary = run::apply(
            &mut editor,
            Command::Export(self.output.clone(), self.options()),
            "add --overwrite",
        )?;
        // It is part of the result, because a batch may take anything on stderr for trouble.
        terminal::print_lines(summary)
    }

    fn convert_into_folder(&self, extension: &str) -> Result<()> {
        let (folder, models) = if self.input.is_dir() {
            (self.input.as_path(), dataset::require_models(&self.input)?)
        } else {
            (atomic::folder_of(&self.input), vec![self.input.clone()])
        };
        let mut job = FolderExport {
            examples: None,
            destination: self.output.clone(),
            extension: extension.trim_start_matches('.').to_lowercase(),
            options: self.options(),
            reads_paint: !self.no_paint,
            layer: self.layer.clone(),
            classes: self.classes.find(Some(folder))?,
            view: ViewOptions::default(),
        };
        job.prepare(&models)?;
        if self.learn {
            let examples = Examples::read(folder, self.layer.as_deref().unwrap_or(FIRST_LAYER), usize::MAX)?;
            examples
                .warnings
                .iter()
                .for_each(|warning| terminal::tell("warning", warning));
            job.examples = Some(examples);
        }
        batch::run(&models, |model| {
            let exported = job.export(model)?;
            let wrote = exported.outcome.lines();
            let Outcome { notes, summary, .. } = exported.outcome;
            Ok(Report {
                warnings: exported.warnings,
                notes,
                lines: wrote.into_iter().chain(summary).collect(),
            })
        })
    }

    fn options(&self) -> ExportOptions {
        let per = if self.per_vertex {
            Domain::Vertex
        } else if self.per_face {
            Domain::Face
        } else {
            Domain::Triangle
        };
        ExportOptions {
            slicer: self.slicer,
            overwrite: self.overwrite,
            per,
            upright: self.upright,
            height: self.height,
            keep: self.keep,
            split: self.split,
            excel: self.excel,
            join: self.join,
            each: self.each,
            scale: self.scale,
        }
    }
}
