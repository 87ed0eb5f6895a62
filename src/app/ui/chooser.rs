//! Choosing a file: with the platform's dialog, or with one of our own where there is none.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::text::{CCursor, CCursorRange};
use egui::{Button, Key, ScrollArea, TextEdit, Ui};

use super::prompts::{answer, title};
use crate::app::folder::sort_key;
use crate::app::task::{Task, Waker};
use crate::formats::{EXPORT_EXTENSIONS, MODEL_EXTENSIONS, atomic, extension_of};

/// Nobody cancels this fast: a dialog that returns sooner never appeared.
const QUICKEST_PERSON: Duration = Duration::from_millis(600);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    Open,
    SavePaint,
    ImportLabels,
    Export { extension: &'static str, slicer: bool },
}

pub const EXPORTS: [(&str, Choice); 9] = [
    ("PLY, with labels…", Choice::EXPORT_PLY),
    ("OBJ and MTL…", Choice::export("obj")),
    ("GLB…", Choice::export("glb")),
    ("3MF…", Choice::export("3mf")),
    ("3MF for OrcaSlicer or Bambu Studio…", Choice::Export { extension: "3mf", slicer: true }),
    ("STL, a solid per label…", Choice::export("stl")),
    ("Labels as CSV…", Choice::export("csv")),
    ("Labels as NPY…", Choice::export("npy")),
    ("Picture as PNG…", Choice::export("png")),
];

impl Choice {
    pub const EXPORT_PLY: Self = Self::export("ply");

    const fn export(extension: &'static str) -> Self {
        Self::Export { extension, slicer: false }
    }

    /// Another export in the format of `path`.
    pub fn export_like(path: &Path, slicer: bool) -> Self {
        let wanted = extension_of(path);
        let known = EXPORT_EXTENSIONS.iter().find(|extension| **extension == wanted);
        known.map_or(Self::EXPORT_PLY, |extension| Self::Export { extension, slicer })
    }

    /// The verb, what the files are, and their extensions.
    fn wording(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Open => ("Open", "a model", MODEL_EXTENSIONS),
            Self::SavePaint => ("Save", "the paint", &["json"]),
            Self::ImportLabels => ("Import", "labels", &["npy", "csv", "txt", "seg", "labels"]),
            Self::Export { .. } => ("Export", "the painted model", EXPORT_EXTENSIONS),
        }
    }

    fn suggested_name(self, model: Option<&Path>) -> Option<String> {
        let model = model.unwrap_or(Path::new("cube"));
        match self {
            Self::Open | Self::ImportLabels => None,
            Self::SavePaint => Some(format!("{}.paint.json", model.file_name()?.to_string_lossy())),
            Self::Export { extension, .. } => {
                Some(format!("{}-painted.{extension}", model.file_stem()?.to_string_lossy()))
            }
        }
    }
}

pub enum Answer {
    Waiting,
    Cancelled,
    Chosen { path: PathBuf, is_confirmed: bool },
}

pub struct Chooser {
    pub choice: Choice,
    /// What the platform's dialog returned, and how long that took.
    native: Option<Task<(Option<PathBuf>, Duration)>>,
    reason: Option<String>,
    folder: PathBuf,
    /// Folders first, each with whether it is one.
    entries: Vec<(bool, PathBuf)>,
    name: String,
    is_new: bool,
}

impl Chooser {
    pub fn new(choice: Choice, model: Option<&Path>, reason: Option<String>, waker: &Waker) -> Self {
        let folder = model.map_or(Path::new("."), atomic::folder_of);
        let name = choice.suggested_name(model).unwrap_or_default();
        let mut chooser =
            Self { choice, native: None, reason, folder: PathBuf::new(), entries: Vec::new(), name, is_new: true };
        chooser.enter(folder);
        if chooser.reason.is_none() {
            chooser.native = Some(chooser.ask_platform(waker));
        }
        chooser
    }

    /// The dialog is made here and awaited elsewhere, because macOS wants it on the main thread.
    fn ask_platform(&self, waker: &Waker) -> Task<(Option<PathBuf>, Duration)> {
        let (verb, kind, extensions) = self.choice.wording();
        let both_cases: Vec<String> =
            extensions.iter().flat_map(|extension| [extension.to_string(), extension.to_uppercase()]).collect();
        let dialog = rfd::AsyncFileDialog::new().set_title(format!("{verb} {kind}")).set_directory(&self.folder);
        let dialog = dialog.add_filter(extensions.join(", "), &both_cases).add_filter("All files", &["*"]);
        let picked: std::pin::Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match self.name.as_str() {
            "" => Box::pin(dialog.pick_file()),
            name => Box::pin(dialog.set_file_name(name).save_file()),
        };
        Task::spawn(waker, || {
            let started = Instant::now();
            Ok((pollster::block_on(picked).map(|file| file.path().to_owned()), started.elapsed()))
        })
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let paths = self
            .folder
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
        self.entries = paths.map(|entry| (entry.path().is_dir(), entry.path())).collect();
        self.entries
            .retain(|(is_folder, path)| *is_folder || self.choice.wording().2.contains(&extension_of(path).as_str()));
        self.entries.sort_by_cached_key(|(is_folder, path)| (!is_folder, sort_key(path)));
        self.entries.insert(0, (true, self.folder.join("..")));
    }

    pub fn show(&mut self, ui: &mut Ui) -> Answer {
        let (verb, kind, extensions) = self.choice.wording();
        title(ui, &format!("{verb} {kind}"));
        if let Some(task) = &self.native {
            match task.poll() {
                Some(Ok((Some(path), _))) => return Answer::Chosen { path, is_confirmed: true },
                Some(Ok((None, time))) if time > QUICKEST_PERSON => return Answer::Cancelled,
                Some(_) => self.native = None,
                None => {
                    ui.label("Choose the file in the dialog that has opened.");
                    let [here, cancelled] = ui
                        .horizontal(|ui| {
                            [ui.button("Choose here instead").clicked(), answer(ui, "Cancel", Key::Escape)]
                        })
                        .inner;
                    self.native.take_if(|_| here);
                    return if cancelled { Answer::Cancelled } else { Answer::Waiting };
                }
            }
        }
        self.reason.iter().for_each(|reason| _ = ui.colored_label(ui.visuals().warn_fg_color, reason));
        ui.add(egui::Label::new(egui::RichText::new(self.folder.to_string_lossy()).weak()).truncate());
        let opened = self.listing(ui);
        self.name_field(ui);
        ui.weak(format!("A name or a whole path: .{}", extensions.join(", .")));
        let [accepted, cancelled] =
            ui.horizontal(|ui| [answer(ui, verb, Key::Enter), answer(ui, "Cancel", Key::Escape)]).inner;
        let typed = self.name.trim();
        let typed = typed
            .strip_prefix("~/")
            .zip(dirs::home_dir())
            .map_or_else(|| self.folder.join(typed), |(rest, home)| home.join(rest));
        match opened.or(accepted.then_some(typed)) {
            _ if cancelled => Answer::Cancelled,
            Some(folder) if folder.is_dir() => {
                self.name.retain(|_| !accepted);
                self.enter(&folder);
                Answer::Waiting
            }
            Some(path) => Answer::Chosen { path, is_confirmed: false },
            None => Answer::Waiting,
        }
    }

    /// Returns a folder that was clicked, or a file that was double-clicked.
    fn listing(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let (height, mut opened) = ((ui.ctx().content_rect().height() - 260.0).clamp(24.0, 260.0), None);
        let area = ScrollArea::vertical()
            .id_salt(&self.folder)
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        area.show_rows(ui, 21.0, self.entries.len(), |ui, rows| {
            for (is_folder, path) in &self.entries[rows] {
                let name = path.file_name().map_or("..".into(), |name| name.to_string_lossy());
                let row = ui.add(
                    Button::selectable(name == self.name, format!("{name}{}", if *is_folder { "/" } else { "" }))
                        .truncate(),
                );
                if row.double_clicked() || row.clicked() && *is_folder {
                    opened = Some(path.clone());
                } else if row.clicked() {
                    self.name = name.into();
                }
            }
        });
        opened
    }

    /// The suggestion starts out selected, so that typing replaces it.
    fn name_field(&mut self, ui: &mut Ui) {
        let id = egui::Id::unique("file name");
        if std::mem::take(&mut self.is_new) {
            let mut state = TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
            state
                .cursor
                .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(self.name.chars().count()))));
            state.store(ui.ctx(), id);
        }
        ui.memory_mut(|memory| memory.request_focus(id));
        ui.add(TextEdit::singleline(&mut self.name).id(id).return_key(None).desired_width(f32::INFINITY));
    }
}
