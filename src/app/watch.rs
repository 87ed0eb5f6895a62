//! `--watch`. Polling the file's size and time also sees editors that replace it, and network folders.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::formats::Format;
use crate::io::source::Source;
use crate::io::stamp::FileStamp;
use crate::mesh::Mesh;

const INTERVAL: Duration = Duration::from_millis(250);

pub struct Watch {
    /// The model first.
    files: Vec<PathBuf>,
    loaded: Vec<Option<FileStamp>>,
    last_seen: Vec<Option<FileStamp>>,
    next_look: Instant,
}

impl Watch {
    pub fn new(mesh: &Mesh) -> Self {
        let files = mesh.file.sources.to_vec();
        let mut loaded = vec![mesh.file.stamp];
        loaded.extend(files.iter().skip(1).map(|file| FileStamp::of(file)));
        Self {
            files,
            last_seen: loaded.clone(),
            loaded,
            next_look: Instant::now() + INTERVAL,
        }
    }

    pub fn of_file(path: &Path) -> Self {
        let loaded = vec![FileStamp::of(path)];
        Self {
            files: vec![path.to_owned()],
            last_seen: loaded.clone(),
            loaded,
            next_look: Instant::now() + INTERVAL,
        }
    }

    pub fn next_look(&self) -> Instant {
        self.next_look
    }

    /// True once for each change, when the files have stayed the same between two looks.
    pub fn has_settled_change(&mut self) -> bool {
        if Instant::now() < self.next_look {
            return false;
        }
        self.next_look = Instant::now() + INTERVAL;
        let now: Vec<Option<FileStamp>> = self.files.iter().map(|file| FileStamp::of(file)).collect();
        let model_exists = matches!(now.first(), Some(Some(_)));
        let is_due = model_exists && now == self.last_seen && now != self.loaded;
        if is_due {
            self.loaded.clone_from(&now);
        }
        self.last_seen = now;
        is_due
    }
}

/// OBJ has neither counts nor an end mark, so half of one still parses. It shows as the start of the old
/// triangles, with vertices that no face has reached yet or a last line that breaks off.
pub fn looks_half_written(new: &Mesh, old: &Mesh, path: &Path) -> bool {
    if new.file.is_cut_short {
        return true;
    }
    let whole_triangles = &new.geometry.triangles[..new.triangle_count().saturating_sub(1)];
    let is_start_of_old =
        new.triangle_count() < old.triangle_count() && old.geometry.triangles.starts_with(whole_triangles);
    Format::of_mesh(new) == Some(Format::Obj)
        && is_start_of_old
        && (unused_vertices(new) > unused_vertices(old) || ends_mid_line(path))
}

fn unused_vertices(mesh: &Mesh) -> usize {
    let mut is_used = vec![false; mesh.vertex_count()];
    for &vertex in mesh.geometry.triangles.as_flattened() {
        is_used[vertex as usize] = true;
    }
    is_used.into_iter().filter(|is_used| !is_used).count()
}

fn ends_mid_line(path: &Path) -> bool {
    let mut last = [b'\n'];
    let read = Source::open(path).and_then(|source| source.read_at(source.len().saturating_sub(1), &mut last));
    read.is_ok() && last[0] > b' '
}
