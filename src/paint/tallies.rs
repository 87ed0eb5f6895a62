//! How much each label covers, kept up to date edit by edit.

use crate::labels::{Label, Pieces};

/// How much of the model a label covers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    /// The number of triangles. One with finer paint counts for the label that covers most of it. For a cloud,
    /// the number of points.
    pub triangles: usize,
    /// Its area, in the file's unit. For a cloud, the number of points that have a position.
    pub area: f64,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    tally: Tally,
    /// The triangles of which it has a lesser part. For label 0, only this is kept.
    lesser_parts: usize,
}

#[derive(Clone, Default)]
pub(super) struct Tallies(Vec<Entry>);

impl Tallies {
    #[inline]
    fn entry(&mut self, label: Label) -> &mut Entry {
        if self.0.len() <= usize::from(label.0) {
            self.0.resize(usize::from(label.0) + 1, Entry::default());
        }
        &mut self.0[usize::from(label.0)]
    }

    pub fn of(&self, label: Label) -> Tally {
        self.0
            .get(usize::from(label.0))
            .map(|entry| entry.tally)
            .unwrap_or_default()
    }

    pub fn of_all_painted(&self) -> Tally {
        let painted = || self.0.iter().skip(1).map(|entry| entry.tally);
        Tally {
            triangles: painted().map(|tally| tally.triangles).sum(),
            area: painted().map(|tally| tally.area).sum(),
        }
    }

    pub fn has_lesser_parts(&self, label: Label) -> bool {
        self.0
            .get(usize::from(label.0))
            .is_some_and(|entry| entry.lesser_parts > 0)
    }

    #[inline]
    pub fn add(&mut self, label: Label, more: Tally) {
        if label != Label::NONE {
            let tally = &mut self.entry(label).tally;
            tally.triangles += more.triangles;
            tally.area += more.area;
        }
    }

    #[inline]
    pub fn remove(&mut self, label: Label, less: Tally) {
        if label != Label::NONE {
            let Entry { tally, lesser_parts } = self.entry(label);
            tally.triangles -= less.triangles;
            // A label that is gone leaves no rounding behind.
            tally.area = if tally.triangles + *lesser_parts == 0 {
                0.0
            } else {
                tally.area - less.area
            };
        }
    }

    /// `area` is the whole triangle's.
    pub fn replace(&mut self, old: &Pieces, new: &Pieces, area: f64) {
        for (label, share) in old.shares() {
            let is_dominant = label == old.dominant();
            self.entry(label).lesser_parts -= usize::from(!is_dominant);
            self.remove(
                label,
                Tally {
                    triangles: is_dominant.into(),
                    area: share * area,
                },
            );
        }
        for (label, share) in new.shares() {
            let is_dominant = label == new.dominant();
            self.entry(label).lesser_parts += usize::from(!is_dominant);
            self.add(
                label,
                Tally {
                    triangles: is_dominant.into(),
                    area: share * area,
                },
            );
        }
    }
}
