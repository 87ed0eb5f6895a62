//! `--watch`. Polling the file's size and time also sees editors that replace it, and network folders.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::formats::source::Source;
use crate::mesh::Mesh;

const INTERVAL: Duration = Duration::from_millis(250);

pub type Stamp = Option<(u64, SystemTime)>;

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().and_then(|metadata| Some((metadata.len(), metadata.modified().ok()?)))
}

pub struct Watch {
    files: Vec<PathBuf>,
    loaded: Vec<Stamp>,
    last_seen: Vec<Stamp>,
    pub next_look: Instant,
}

impl Watch {
    /// `model_stamp` is from before the model was read, so that a change during the load is not missed.
    pub fn new(mesh: &Mesh, model_stamp: Stamp) -> Self {
        let files = mesh.sources().to_vec();
        let loaded: Vec<Stamp> =
            [model_stamp].into_iter().chain(files.iter().skip(1).map(|file| stamp(file))).collect();
        Self { files, last_seen: loaded.clone(), loaded, next_look: Instant::now() + INTERVAL }
    }

    /// True once for each change, when the files have stayed the same between two looks.
    pub fn has_settled_change(&mut self) -> bool {
        if Instant::now() < self.next_look {
            return false;
        }
        self.next_look = Instant::now() + INTERVAL;
        let now: Vec<Stamp> = self.files.iter().map(|file| stamp(file)).collect();
        let is_due = now == self.last_seen && now != self.loaded && matches!(now.first(), Some(Some(_)));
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
    let unused_vertices = |mesh: &Mesh| {
        let mut is_used = vec![false; mesh.vertex_count()];
        mesh.triangles().as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        is_used.into_iter().filter(|is_used| !is_used).count()
    };
    let ends_mid_line = || {
        let mut last = [b'\n'];
        Source::open(path).and_then(|source| source.read_at(source.len().saturating_sub(1), &mut last)).is_ok()
            && last[0] > b' '
    };
    let whole_triangles = &new.triangles()[..new.triangle_count().saturating_sub(1)];
    let is_start_of_old = new.triangle_count() < old.triangle_count() && old.triangles().starts_with(whole_triangles);
    new.is_cut_short()
        || new.format() == "obj" && is_start_of_old && (unused_vertices(new) > unused_vertices(old) || ends_mid_line())
}
