//! Loading a model in the background, and putting it in place of the open one.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::action::Action;
use super::document::Document;
use super::notices::Severity;
use super::recovery::Recovery;
use super::saving::Departure;
use super::task::Task;
use super::viewer::Viewer;
use super::watch::{self, Watch};
use crate::editor::Editor;
use crate::formats::{self, Progress};
use crate::mesh::Mesh;
use crate::paint::PaintFile;
use crate::space::ViewOptions;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The command line's model, with its view and paint options.
    First,
    Open,
    /// The file has changed, and may still be being written.
    Watched,
    Reload,
}

pub struct Loading {
    pub path: PathBuf,
    pub progress: Arc<Progress>,
    purpose: Purpose,
    task: Task<Loaded>,
}

pub struct Loaded {
    path: PathBuf,
    purpose: Purpose,
    mesh: Arc<Mesh>,
    stamp: watch::Stamp,
    is_half_written: bool,
    has_same_connectivity: bool,
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl Viewer {
    pub fn load(&mut self, path: PathBuf, purpose: Purpose) {
        let (progress, old) = (Arc::new(Progress::default()), self.document.editor.picker.mesh().clone());
        let (own_path, own_progress) = (path.clone(), progress.clone());
        let task = Task::spawn(&self.waker, move || {
            let (path, stamp) = (own_path.clone(), watch::stamp(&own_path));
            let mesh = Arc::new(formats::load_with_progress(&path, &own_progress)?);
            let is_reload = matches!(purpose, Purpose::Watched | Purpose::Reload);
            // Reading the paint needs the fingerprint, which takes a while on a large STL.
            if PaintFile::beside(&path).path().exists() {
                mesh.fingerprint();
            }
            Ok(Loaded {
                is_half_written: purpose == Purpose::Watched && watch::looks_half_written(&mesh, &old, &path),
                has_same_connectivity: is_reload
                    && mesh.triangle_count() == old.triangle_count()
                    && mesh.fingerprint() == old.fingerprint(),
                path,
                purpose,
                mesh,
                stamp,
            })
        });
        self.loading = Some(Loading { path, progress, purpose, task });
    }

    /// Whether the window is still waiting for the model that it was started with.
    pub fn is_blank(&self) -> bool {
        self.document.recovery.is_none()
    }

    /// Returns whether a load has ended. Only a failure of the first one is an error.
    pub fn poll_loading(&mut self, patience: Duration) -> Result<bool> {
        let is_free = !self.document.is_busy()
            && !self.pointer.is_painting()
            && self.prompt.is_none()
            && self.departure.is_none();
        let outcome = self
            .loading
            .as_ref()
            .filter(|_| is_free)
            .and_then(|loading| Some((loading.purpose, loading.task.wait(patience)?)));
        let Some((purpose, outcome)) = outcome else { return Ok(false) };
        self.loading = None;
        match outcome {
            Ok(loaded) if loaded.is_half_written => {
                let text =
                    format!("{} looks half-written, so the model on screen is the earlier one", loaded.path.display());
                self.notices.offer(Severity::Warning, text, Some(("Load it anyway", Action::Reload)));
            }
            Ok(loaded) if loaded.has_same_connectivity => {
                self.announce(&loaded);
                self.document.replace_geometry(loaded.mesh);
                self.notices.add(Severity::Passing, "Reloaded, with the paint kept");
            }
            Ok(loaded) if self.is_blank() => self.adopt(loaded).or_else(|error| self.fail_to_open(error, purpose))?,
            Ok(loaded) => self.depart(Departure::Open(Box::new(loaded))),
            Err(error) => self.fail_to_open(error, purpose)?,
        }
        Ok(true)
    }

    fn fail_to_open(&mut self, error: Error, purpose: Purpose) -> Result<()> {
        match purpose {
            Purpose::First if !self.launch.keep_open && error != Error::Cancelled => return Err(error),
            _ if error == Error::Cancelled => {}
            Purpose::Watched => {
                self.notices.add(Severity::Warning, format!("{error}. The model on screen is the earlier one"))
            }
            _ => self.notices.add(Severity::Error, error),
        }
        if self.is_blank() {
            self.recover();
        }
        Ok(())
    }

    pub fn cancel_loading(&mut self) {
        if self.loading.take().is_some() && self.is_blank() {
            self.recover();
        }
    }

    fn announce(&mut self, loaded: &Loaded) {
        self.notices.shown.retain(|notice| {
            matches!(notice.offer, Some((_, Action::DiscardRecovered))) && loaded.has_same_connectivity
        });
        for warning in loaded.mesh.warnings() {
            self.notices.add(Severity::Warning, warning);
        }
        self.watch = self.launch.watch.then(|| Watch::new(&loaded.mesh, loaded.stamp));
    }

    pub fn adopt(&mut self, loaded: Loaded) -> Result<()> {
        let (old, is_reload) = (&self.document.editor, matches!(loaded.purpose, Purpose::Watched | Purpose::Reload));
        let options = match loaded.purpose {
            Purpose::First => {
                ViewOptions { size: Some(old.view.size), viewport: Some(old.view.viewport), ..self.launch.view.clone() }
            }
            _ => ViewOptions {
                size: Some(old.view.size),
                viewport: Some(old.view.viewport),
                sides: old.view.sides,
                up: self.launch.view.up,
                ..Default::default()
            },
        };
        let mut editor =
            Editor { style: old.style, through: old.through, ..Editor::new(loaded.mesh.clone(), &options)? };
        if is_reload {
            editor.view = crate::space::View { object_bounds: editor.view.object_bounds, ..old.view.clone() };
        }
        let named = match loaded.purpose {
            Purpose::First => self.launch.paint.clone(),
            _ => old.paint_file.as_ref().filter(|_| is_reload).map(|file| file.path().to_owned()),
        };
        self.is_unframed = !is_reload && options.leaves_camera_open();
        self.announce(&loaded);
        self.document.recovery.iter_mut().for_each(Recovery::discard);
        self.settings.remember(&loaded.path);
        self.document = Document::new(editor, Some(loaded.path), &self.waker);
        self.forget_model();
        self.read_paint(named.as_deref());
        self.recover();
        Ok(())
    }

    pub fn read_paint(&mut self, named: Option<&Path>) {
        let file = PaintFile::choose(named, self.document.path.as_deref());
        if let Some(Err(error)) = file.map(|file| self.document.editor.use_paint_file(file)) {
            self.notices.add(Severity::Warning, format!("{error}; it is not applied"));
        }
    }
}
