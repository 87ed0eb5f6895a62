//! Choosing a file: with the platform's dialog, or with one of our own where there is none.

use std::path::{Path, PathBuf};
use std::pin::Pin;
use std::time::{Duration, Instant};

use egui::{Button, Key, Label, RichText, ScrollArea, TextEdit, Ui};
use rfd::AsyncFileDialog;

use crate::app::{Answer, App, FileKind, Task, Waker};
use crate::dataset::sort_key;
use crate::formats::extension_of;
use crate::io::paths;
use crate::ui::widgets::common::{answer_button, focus_and_select_all, title};

/// Nobody cancels this fast: a dialog that returns sooner never appeared.
const QUICKEST_PERSON: Duration = Duration::from_millis(600);

/// How the platform's dialog ended.
enum NativeOutcome {
    Chosen(PathBuf),
    Cancelled,
    Unavailable,
}

struct Entry {
    path: PathBuf,
    is_folder: bool,
}

pub struct Chooser {
    kind: FileKind,
    native: Option<Task<NativeOutcome>>,
    reason: Option<String>,
    folder: PathBuf,
    /// Folders first.
    entries: Vec<Entry>,
    name: String,
    is_new: bool,
}

/// A name within the folder, or a whole path.
pub fn typed_path(folder: &Path, typed: &str) -> PathBuf {
    match (typed.trim().strip_prefix("~/"), dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => folder.join(typed.trim()),
    }
}

/// The verb, and what it is done to.
fn wording(kind: FileKind) -> (&'static str, &'static str) {
    match kind {
        FileKind::Model => ("Open", "a model"),
        FileKind::Folder => ("Open", "a folder of models"),
        FileKind::Shader => ("Open", "a shader"),
        FileKind::Lesson => ("Open", "a lesson"),
        FileKind::Paint => ("Save", "the paint"),
        FileKind::PaintedModel => ("Transfer", "the labels of another model"),
        FileKind::Labels => ("Import", "labels"),
        FileKind::OtherLabels => ("Compare", "with a label file or a labelled model"),
        FileKind::Export(_) => ("Export", "the painted model"),
    }
}

impl Chooser {
    /// `dialog` is the platform's, with its parent window set.
    pub fn new(kind: FileKind, app: &App, reason: Option<String>, dialog: &AsyncFileDialog) -> Self {
        let name = kind.suggested_name(app.model_path()).unwrap_or_default();
        let mut chooser = Self {
            kind,
            native: None,
            reason,
            folder: PathBuf::new(),
            entries: Vec::new(),
            name,
            is_new: true,
        };
        chooser.enter(app.usual_folder());
        if chooser.reason.is_none() {
            chooser.native = Some(chooser.ask_platform(dialog.clone(), app.waker()));
        }
        chooser
    }

    /// The dialog is made here and awaited elsewhere, because macOS wants it on the main thread.
    fn ask_platform(&self, dialog: AsyncFileDialog, waker: &Waker) -> Task<NativeOutcome> {
        let (verb, object) = wording(self.kind);
        let extensions = self.kind.extensions();
        let with_gzip = extensions.iter().chain(&["gz"]);
        let both_cases: Vec<String> = with_gzip
            .flat_map(|extension| [extension.to_string(), extension.to_uppercase()])
            .collect();
        let dialog = dialog.set_title(format!("{verb} {object}")).set_directory(&self.folder);
        let filtered = dialog
            .clone()
            .add_filter(extensions.join(", "), &both_cases)
            .add_filter("All files", &["*"]);
        let picked: Pin<Box<dyn Future<Output = Option<rfd::FileHandle>> + Send>> = match self.name.as_str() {
            _ if self.kind == FileKind::Folder => Box::pin(dialog.pick_folder()),
            "" => Box::pin(filtered.pick_file()),
            name => Box::pin(filtered.set_file_name(name).save_file()),
        };
        Task::spawn(waker, || {
            let started = Instant::now();
            Ok(match pollster::block_on(picked) {
                Some(file) => NativeOutcome::Chosen(file.path().to_owned()),
                None if started.elapsed() > QUICKEST_PERSON => NativeOutcome::Cancelled,
                None => NativeOutcome::Unavailable,
            })
        })
    }

    fn enter(&mut self, folder: &Path) {
        self.folder = paths::whole(folder);
        self.entries.clear();
        for entry in self.folder.read_dir().into_iter().flatten().flatten() {
            let path = entry.path();
            let is_folder = path.is_dir();
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if !is_hidden && (is_folder || self.kind.extensions().contains(&extension_of(&path).as_str())) {
                self.entries.push(Entry { path, is_folder });
            }
        }
        self.entries
            .sort_by_cached_key(|entry| (!entry.is_folder, sort_key(&entry.path)));
        self.entries.insert(
            0,
            Entry {
                path: self.folder.join(".."),
                is_folder: true,
            },
        );
    }

    pub fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        let (verb, object) = wording(self.kind);
        title(ui, &format!("{verb} {object}"));
        match self.native.as_ref().map(Task::poll) {
            Some(None) => self.wait_for_platform(ui),
            Some(Some(Ok(NativeOutcome::Chosen(path)))) => Some(Answer::File {
                kind: self.kind,
                path,
                may_replace: true,
            }),
            Some(Some(Ok(NativeOutcome::Cancelled))) => Some(Answer::Cancel),
            Some(Some(Ok(NativeOutcome::Unavailable) | Err(_))) | None => {
                self.native = None;
                self.browse(verb, ui)
            }
        }
    }

    fn wait_for_platform(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.label("Choose the file in the dialog that has opened.");
        let buttons = ui.horizontal(|ui| {
            if ui.button("Choose here instead").clicked() {
                self.native = None;
            }
            answer_button(ui, "Cancel", Key::Escape).then_some(Answer::Cancel)
        });
        buttons.inner
    }

    fn browse(&mut self, verb: &str, ui: &mut Ui) -> Option<Answer> {
        if let Some(reason) = &self.reason {
            ui.colored_label(ui.visuals().warn_fg_color, reason);
        }
        ui.add(Label::new(RichText::new(self.folder.to_string_lossy()).weak()).truncate());
        let opened = self.listing(ui);
        self.name_field(ui);
        ui.weak(match self.kind.extensions().as_slice() {
            [] => "A name or a whole path. With none, this folder opens".into(),
            extensions => format!("A name or a whole path: .{}", extensions.join(", .")),
        });
        let buttons = ui.horizontal(|ui| {
            [
                answer_button(ui, verb, Key::Enter),
                answer_button(ui, "Cancel", Key::Escape),
            ]
        });
        let [is_accepted, is_cancelled] = buttons.inner;
        if is_cancelled {
            return Some(Answer::Cancel);
        }
        let path = opened.or_else(|| is_accepted.then(|| typed_path(&self.folder, &self.name)))?;
        if !path.is_dir() || is_accepted && self.kind == FileKind::Folder {
            return Some(Answer::File {
                kind: self.kind,
                path,
                may_replace: false,
            });
        }
        if is_accepted {
            self.name.clear();
        }
        self.enter(&path);
        None
    }

    /// Returns a folder that was clicked, or a file that was double-clicked.
    fn listing(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let height = (ui.ctx().content_rect().height() - 260.0).clamp(24.0, 260.0);
        let area = ScrollArea::vertical()
            .id_salt(&self.folder)
            .auto_shrink(false)
            .max_height(height)
            .min_scrolled_height(height);
        let mut opened = None;
        area.show_rows(ui, 21.0, self.entries.len(), |ui, rows| {
            for Entry { path, is_folder } in &self.entries[rows] {
                let name = path.file_name().map_or("..".into(), |name| name.to_string_lossy());
                let text = if *is_folder {
                    format!("{name}/")
                } else {
                    name.to_string()
                };
                let row = ui.add(Button::selectable(name == self.name, text).truncate());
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
            focus_and_select_all(ui.ctx(), id, &self.name);
        }
        ui.memory_mut(|memory| memory.request_focus(id));
        ui.add(
            TextEdit::singleline(&mut self.name)
                .id(id)
                .return_key(None)
                .desired_width(f32::INFINITY),
        );
    }
}
