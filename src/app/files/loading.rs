//! Reading a model in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::app::open_model::recovery;
use crate::app::task::{Task, Waker};
use crate::app::watch;
use crate::formats::{self, Progress};
use crate::mesh::Mesh;
use crate::paint::PaintFile;
use crate::{Error, Result, dataset};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The command line's model, with its view and paint options.
    First,
    Open,
    /// The file has changed, and may still be being written.
    Watched,
    Reload,
}

impl Purpose {
    pub fn is_reload(self) -> bool {
        matches!(self, Self::Watched | Self::Reload)
    }
}

/// How a loaded mesh stands to the one that is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Unrelated,
    SameConnectivity,
    HalfWritten,
}

pub struct Loaded {
    pub path: PathBuf,
    pub purpose: Purpose,
    pub mesh: Arc<Mesh>,
    pub relation: Relation,
    /// Why the models before it in a folder could not be opened.
    pub skipped: Vec<Error>,
}

/// Dropping it cancels the load.
pub struct Loading {
    path: PathBuf,
    purpose: Purpose,
    progress: Arc<Progress>,
    task: Task<Loaded>,
}

impl Loading {
    pub(crate) fn start(
        path: PathBuf,
        purpose: Purpose,
        open_mesh: Option<Arc<Mesh>>,
        recovery_folder: &Path,
        waker: &Waker,
    ) -> Self {
        let recovery_folder = recovery_folder.to_owned();
        let progress = Arc::new(Progress::default());
        let task = Task::spawn(waker, {
            let path = path.clone();
            let progress = progress.clone();
            move || {
                if path.is_dir() {
                    load_from_folder(&path, purpose, &recovery_folder, &progress)
                } else {
                    load(path, purpose, open_mesh.as_deref(), &recovery_folder, &progress)
                }
            }
        });
        Self {
            path,
            purpose,
            progress,
            task,
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.progress.fraction()
    }

    pub(crate) fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub(crate) fn wait(&self, longest: Duration) -> Option<Result<Loaded>> {
        self.task.wait(longest)
    }
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// The first model that is not finished or, if that cannot be read, the next that can.
fn load_from_folder(folder: &Path, purpose: Purpose, recovery_folder: &Path, progress: &Progress) -> Result<Loaded> {
    let mut models = dataset::require_models(folder)?;
    let first = dataset::first_unfinished(&models);
    models.rotate_left(first);
    let mut skipped = Vec::new();
    for model in models {
        match load(model, purpose, None, recovery_folder, progress) {
            Ok(loaded) => return Ok(Loaded { skipped, ..loaded }),
            Err(Error::Cancelled) => return Err(Error::Cancelled),
            Err(error) => skipped.push(error),
        }
    }
    Err(skipped.swap_remove(0))
}

fn load(
    path: PathBuf,
    purpose: Purpose,
    open_mesh: Option<&Mesh>,
    recovery_folder: &Path,
    progress: &Progress,
) -> Result<Loaded> {
    let mesh = Arc::new(formats::load_with_progress(&path, progress)?);
    mesh.prepare_to_draw();
    mesh.bulk();
    mesh.area();
    // Reading the paint needs the fingerprint, which takes a while on a large STL.
    if PaintFile::beside(&path).path().exists() || recovery::may_have_paint(recovery_folder, &path) {
        mesh.fingerprint();
    }
    let mut relation = Relation::Unrelated;
    if purpose.is_reload()
        && let Some(old) = open_mesh
    {
        if purpose == Purpose::Watched && watch::looks_half_written(&mesh, old, &path) {
            relation = Relation::HalfWritten;
        } else if mesh.element_count() == old.element_count() && mesh.fingerprint() == old.fingerprint() {
            relation = Relation::SameConnectivity;
        }
    }
    Ok(Loaded {
        path,
        purpose,
        mesh,
        relation,
        skipped: Vec::new(),
    })
}
