//! Unsaved paint, kept in the user's state folder as an ordinary paint file.
//!
//! Each window writes a file of its own and holds a lock beside it. A file whose lock is free belongs to a window
//! that died.

use std::cmp::Reverse;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant, SystemTime};

use crate::app::task::Waker;
use crate::editor::Editor;
use crate::io::atomic;
use crate::io::source::read_file;
use crate::paint::{self, Annotation, Paint, Revision, next_revision};
use crate::{Error, Result};

const PAUSE_BETWEEN_WRITES: Duration = Duration::from_millis(400);
const EXTENSION: &str = ".paint.json";

/// How the names of one model's files begin.
fn prefix(model: Option<&Path>) -> String {
    let real = model
        .map(|path| path.canonicalize().unwrap_or_else(|_| path.to_owned()))
        .unwrap_or_default();
    format!(
        "{:016x}-",
        xxhash_rust::xxh3::xxh3_64(real.as_os_str().as_encoded_bytes())
    )
}

/// A recovery file, and its lock once that is held.
struct RecoveryFile {
    path: PathBuf,
    lock: Option<File>,
}

impl RecoveryFile {
    fn new(folder: &Path, model: Option<&Path>) -> Self {
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis();
        let name = format!(
            "{}{time}-{}-{}{EXTENSION}",
            prefix(model),
            std::process::id(),
            next_revision()
        );
        Self {
            path: folder.join(name),
            lock: None,
        }
    }

    /// False if a living window holds it.
    fn lock(&mut self) -> std::io::Result<bool> {
        if self.lock.is_none() {
            fs::create_dir_all(atomic::folder_of(&self.path))?;
            let file = File::create(self.path.with_extension("lock"))?;
            // Where the file system cannot lock, recovering too much beats recovering nothing.
            if !matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
                self.lock = Some(file);
            }
        }
        Ok(self.lock.is_some())
    }

    fn write(&mut self, paint: Arc<Paint>, based_on: Revision) -> Result<()> {
        let json = paint::encode_based_on(paint.mesh(), &paint.annotation(), Some(based_on));
        // While this is held, the next stroke would have to copy the paint.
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

/// Deletes a file that [`Found::unusable`] named.
pub fn delete_unusable(path: &Path) -> Result<()> {
    let _ = fs::remove_file(path.with_extension("lock"));
    fs::remove_file(path).map_err(|error| Error::file(path, error))
}

/// Of living windows and of dead ones.
fn files_for(folder: &Path, model: Option<&Path>) -> Vec<fs::DirEntry> {
    let prefix = prefix(model);
    let is_ours = |entry: &fs::DirEntry| {
        entry
            .file_name()
            .to_str()
            .is_some_and(|name| name.starts_with(&prefix) && name.ends_with(EXTENSION))
    };
    fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .filter(is_ours)
        .collect()
}

pub fn may_have_paint(folder: &Path, model: &Path) -> bool {
    !files_for(folder, Some(model)).is_empty()
}

/// The files of dead windows on this model, newest first. Each is locked as it is reached.
fn orphans(folder: &Path, model: Option<&Path>) -> impl Iterator<Item = RecoveryFile> {
    let mut entries = files_for(folder, model);
    entries.sort_by_key(|entry| Reverse(entry.metadata().and_then(|metadata| metadata.modified()).ok()));
    entries.into_iter().filter_map(|entry| {
        let mut file = RecoveryFile {
            path: entry.path(),
            lock: None,
        };
        file.lock().ok()?.then_some(file)
    })
}

enum Request {
    Write(Arc<Paint>, Revision),
    Remove,
}

/// The thread that does the writing. It ends when its sender is dropped.
struct Writer {
    requests: Sender<Request>,
    thread: JoinHandle<()>,
}

impl Writer {
    fn start(mut file: RecoveryFile, failures: Sender<Error>, waker: Waker) -> Self {
        let (requests, inbox) = mpsc::channel();
        let thread = std::thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                // Only the latest matters.
                match inbox.try_iter().last().unwrap_or(first) {
                    Request::Remove => file.remove(),
                    Request::Write(paint, based_on) => {
                        if let Err(error) = file.write(paint, based_on) {
                            let _ = failures.send(error);
                            waker.wake();
                        }
                    }
                }
            }
        });
        Self { requests, thread }
    }
}

/// What the file holds, or will once the writer has caught up.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Nothing,
    /// Such as what a dead window left. It is rewritten or removed at the next look.
    Unknown,
    PaintState(u64),
}

impl Content {
    fn wanted_for(editor: &Editor) -> Self {
        if editor.has_unsaved_paint() {
            Self::PaintState(editor.paint().state())
        } else {
            Self::Nothing
        }
    }
}

pub struct Recovery {
    writer: Option<Writer>,
    failures: Receiver<Error>,
    content: Content,
    last_write: Option<Instant>,
}

/// What was left behind for a model.
#[derive(Default)]
pub struct Found {
    pub annotation: Option<Annotation>,
    /// The saved paint that the dead window had read.
    pub based_on: Revision,
    /// Files that do not fit the model as it is now. They stay where they are.
    pub unusable: Vec<(PathBuf, Error)>,
}

impl Recovery {
    /// Takes over the newest file that a dead window left for this model, if there is one.
    pub fn start(folder: &Path, model: Option<&Path>, editor: &Editor, waker: &Waker) -> (Self, Found) {
        let mut found = Found::default();
        let mut inherited = None;
        for file in orphans(folder, model) {
            let decode = |bytes: Vec<u8>| {
                Ok((
                    paint::decode_all(&bytes, &file.path, editor.mesh())?,
                    Revision::behind(&bytes),
                ))
            };
            match read_file(&file.path).and_then(decode) {
                Ok((annotation, based_on)) => {
                    found.annotation = Some(annotation);
                    // Where the file does not say, the times of the two files must tell.
                    let is_outdated = editor.paint_file().is_some_and(|saved| saved.is_newer_than(&file.path));
                    found.based_on = based_on.unwrap_or(if is_outdated {
                        Revision::default()
                    } else {
                        editor.saved_revision()
                    });
                    inherited = Some(file);
                    break;
                }
                Err(error) => found.unusable.push((file.path, error)),
            }
        }
        let content = if inherited.is_some() {
            Content::Unknown
        } else {
            Content::Nothing
        };
        let file = inherited.unwrap_or_else(|| RecoveryFile::new(folder, model));
        let (failure_sender, failures) = mpsc::channel();
        let writer = Writer::start(file, failure_sender, waker.clone());
        (
            Self {
                writer: Some(writer),
                failures,
                content,
                last_write: None,
            },
            found,
        )
    }

    /// For paint that is not worth keeping.
    pub fn none() -> Self {
        Self {
            writer: None,
            failures: mpsc::channel().1,
            content: Content::Nothing,
            last_write: None,
        }
    }

    /// For paint that is still changing. Returns when to call again, if the writing has to wait.
    pub fn keep_soon(&mut self, editor: &Editor) -> Option<Instant> {
        let pause_ends = self
            .last_write
            .map(|last| last + PAUSE_BETWEEN_WRITES)
            .filter(|&end| end > Instant::now());
        if pause_ends.is_none() || !editor.has_unsaved_paint() {
            self.keep_now(editor);
        }
        if self.content == Content::wanted_for(editor) {
            None
        } else {
            pause_ends
        }
    }

    /// Hands over the paint if it has changed.
    pub fn keep_now(&mut self, editor: &Editor) {
        let wanted = Content::wanted_for(editor);
        if self.content == wanted {
            return;
        }
        self.content = wanted;
        self.last_write = Some(Instant::now());
        if wanted == Content::Nothing {
            self.send(Request::Remove);
        } else {
            self.send(Request::Write(editor.shared_paint().clone(), editor.saved_revision()));
        }
    }

    /// Returns once the file is written, because on some ways out no destructor runs.
    pub fn finish(&mut self, editor: &Editor) -> Result<()> {
        // The last write may have failed, so it is made again.
        self.content = Content::Unknown;
        self.take_failure();
        self.keep_now(editor);
        self.stop_writer();
        self.take_failure().map_or(Ok(()), Err)
    }

    /// The user has saved the paint, or chosen to lose it. Nothing is kept from now on.
    pub fn discard(&mut self) {
        self.send(Request::Remove);
        self.stop_writer();
    }

    /// The file stays as it is, for the next window on this model.
    pub fn leave_alone(&mut self) {
        self.stop_writer();
    }

    pub fn take_failure(&mut self) -> Option<Error> {
        self.failures.try_iter().last()
    }

    fn send(&self, request: Request) {
        if let Some(writer) = &self.writer {
            let _ = writer.requests.send(request);
        }
    }

    /// Waits for what it has been asked to do.
    fn stop_writer(&mut self) {
        if let Some(Writer { requests, thread }) = self.writer.take() {
            drop(requests);
            let _ = thread.join();
        }
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        self.stop_writer();
    }
}
