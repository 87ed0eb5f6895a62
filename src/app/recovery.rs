//! Unsaved paint, kept in the user's state folder as an ordinary paint file.
//!
//! Each window writes a file of its own and holds a lock beside it. A file whose lock is free belongs to a window
//! that died.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use super::task::Waker;
use crate::editor::Editor;
use crate::formats::atomic;
use crate::formats::source::read_file;
use crate::mesh::{Labelling, Mesh};
use crate::paint::{self, Paint, next_revision};
use crate::{Error, Result};

const PAUSE_BETWEEN_WRITES: Duration = Duration::from_millis(400);
const EXTENSION: &str = ".paint.json";

fn folder() -> PathBuf {
    dirs::state_dir()
        .or_else(dirs::data_local_dir)
        .unwrap_or_else(std::env::temp_dir)
        .join("facepaint")
        .join("recovery")
}

fn prefix(model: Option<&Path>) -> String {
    let real = model.map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned())).unwrap_or_default();
    format!("{:016x}-", xxhash_rust::xxh3::xxh3_64(real.as_os_str().as_encoded_bytes()))
}

/// A recovery file and the lock that claims it.
struct Claim {
    path: PathBuf,
    lock: Option<File>,
}

impl Claim {
    /// False if a living window holds it.
    fn lock(&mut self) -> std::io::Result<bool> {
        if self.lock.is_none() {
            fs::create_dir_all(atomic::folder_of(&self.path))?;
            let file = File::create(self.path.with_extension("lock"))?;
            // Where the file system cannot lock, recovering too much beats recovering nothing.
            self.lock = (!matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock))).then_some(file);
        }
        Ok(self.lock.is_some())
    }

    fn write(&mut self, mesh: &Mesh, paint: Arc<Paint>) -> Result<()> {
        let json = paint::encode(mesh, paint.labelling());
        drop(paint);
        self.lock().map_err(|error| Error::file(&self.path, error))?;
        atomic::write(&self.path, |out| out.write_all(json.as_bytes()))
    }

    fn remove(&mut self) {
        if let Some(lock) = self.lock.take() {
            let _ = fs::remove_file(&self.path);
            drop(lock);
            let _ = fs::remove_file(self.path.with_extension("lock"));
        }
    }
}

/// The files of dead windows on this model, newest first.
fn orphans(model: Option<&Path>) -> impl Iterator<Item = Claim> {
    let prefix = prefix(model);
    let is_ours = |entry: &fs::DirEntry| {
        entry.file_name().to_str().is_some_and(|name| name.starts_with(&prefix) && name.ends_with(EXTENSION))
    };
    let mut entries: Vec<_> = fs::read_dir(folder()).into_iter().flatten().flatten().filter(is_ours).collect();
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.metadata().and_then(|metadata| metadata.modified()).ok()));
    entries.into_iter().filter_map(|entry| {
        let mut claim = Claim { path: entry.path(), lock: None };
        claim.lock().ok()?.then_some(claim)
    })
}

/// What to keep: the paint, or nothing because it is saved.
type Snapshot = Option<(Arc<Mesh>, Arc<Paint>)>;

pub struct Recovery {
    writer: Option<(Sender<Snapshot>, JoinHandle<()>)>,
    failures: Receiver<Error>,
    /// The paint state that was last handed over.
    kept: Option<u64>,
    last_write: Option<Instant>,
}

/// What was left behind for a model.
#[derive(Default)]
pub struct Found {
    pub labelling: Option<Labelling>,
    /// Files that do not fit the model as it is now. They stay where they are.
    pub unusable: Vec<(PathBuf, Error)>,
}

impl Recovery {
    /// Takes over the newest file that a dead window left for this model, if there is one.
    pub fn start(model: Option<&Path>, mesh: &Mesh, waker: &Waker) -> (Self, Found) {
        let mut found = Found::default();
        let adopted = orphans(model).find(|claim| {
            match read_file(&claim.path).and_then(|bytes| paint::decode(&bytes, &claim.path, mesh)) {
                Ok(labelling) => found.labelling = Some(labelling),
                Err(error) => found.unusable.push((claim.path.clone(), error)),
            }
            found.labelling.is_some()
        });
        let mut claim = adopted.unwrap_or_else(|| {
            let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
            let name = format!("{}{time}-{}-{}{EXTENSION}", prefix(model), std::process::id(), next_revision());
            Claim { path: folder().join(name), lock: None }
        });
        let ((sender, snapshots), (complain, failures), waker) =
            (mpsc::channel::<Snapshot>(), mpsc::channel(), waker.clone());
        let thread = std::thread::spawn(move || {
            while let Ok(first) = snapshots.recv() {
                match snapshots.try_iter().last().unwrap_or(first) {
                    None => claim.remove(),
                    Some((mesh, paint)) => {
                        if let Err(error) = claim.write(&mesh, paint) {
                            let _ = complain.send(error);
                            waker.wake();
                        }
                    }
                }
            }
        });
        // No real state is 0, so an adopted file is rewritten or removed at the first look.
        let kept = found.labelling.as_ref().map(|_| 0);
        (Self { writer: Some((sender, thread)), failures, kept, last_write: None }, found)
    }

    /// Hands over the paint if it has changed. Returns when to call again, if that has to wait.
    pub fn keep(&mut self, editor: &Editor) -> Option<Instant> {
        let due = self.last_write.map(|last| last + PAUSE_BETWEEN_WRITES).filter(|&due| due > Instant::now());
        if due.is_none() || !editor.has_unsaved_paint() {
            self.keep_now(editor);
        }
        due.filter(|_| self.kept != wanted(editor))
    }

    pub fn keep_now(&mut self, editor: &Editor) {
        if self.kept != wanted(editor) {
            (self.kept, self.last_write) = (wanted(editor), Some(Instant::now()));
            self.send(self.kept.map(|_| (editor.picker.mesh().clone(), editor.paint.clone())));
        }
    }

    /// The user has saved the paint, or chosen to lose it.
    pub fn discard(&mut self) {
        self.send(None);
        self.finish();
    }

    pub fn failure(&self) -> Option<Error> {
        self.failures.try_iter().last()
    }

    fn send(&self, snapshot: Snapshot) {
        let _ = self.writer.as_ref().map(|(sender, _)| sender.send(snapshot));
    }

    fn finish(&mut self) {
        if let Some((sender, thread)) = self.writer.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

fn wanted(editor: &Editor) -> Option<u64> {
    editor.has_unsaved_paint().then(|| editor.paint.state())
}

impl Drop for Recovery {
    fn drop(&mut self) {
        self.finish();
    }
}
