//! A list of numbers that may stay as small as its file has it.
//!
//! A survey has a dozen values for each of its millions of points, mostly of one byte, and few are ever looked at.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

/// It is safe to unwind past, because users may hold a `Mesh` across `catch_unwind`.
type Unpack<T> = Arc<dyn Fn(usize) -> T + Send + Sync + RefUnwindSafe>;

/// It can be used as a `Vec`, which unpacks it for good. [`Numbers::at`] and [`Numbers::len`] do not.
#[derive(Clone)]
pub(crate) struct Numbers<T> {
    /// Their count, and how to read one.
    packed: Option<(usize, Unpack<T>)>,
    list: OnceLock<Vec<T>>,
}

impl<T: Copy> Numbers<T> {
    pub fn packed(count: usize, unpack: impl Fn(usize) -> T + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self {
            packed: Some((count, Arc::new(unpack))),
            list: OnceLock::new(),
        }
    }

    pub fn is_packed(&self) -> bool {
        self.packed.is_some()
    }

    pub fn len(&self) -> usize {
        match &self.packed {
            Some((count, _)) => *count,
            None => self.deref().len(),
        }
    }

    #[inline]
    pub fn at(&self, place: usize) -> Option<T> {
        match &self.packed {
            Some((count, unpack)) => (place < *count).then(|| unpack(place)),
            None => self.deref().get(place).copied(),
        }
    }
}

impl<T> From<Vec<T>> for Numbers<T> {
    fn from(list: Vec<T>) -> Self {
        Self {
            packed: None,
            list: list.into(),
        }
    }
}

impl<T> Deref for Numbers<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        self.list.get_or_init(|| match &self.packed {
            Some((count, unpack)) => (0..*count).map(&**unpack).collect(),
            None => Vec::new(),
        })
    }
}

impl<T> DerefMut for Numbers<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        let _ = Deref::deref(self);
        self.packed = None;
        self.list.get_mut().expect("it has just been unpacked")
    }
}

impl<T: Copy> fmt::Debug for Numbers<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} numbers", self.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_packed_while_it_is_read_and_keeps_its_values_when_it_is_changed() {
        let mut squares = Numbers::packed(3, |place| place * place);
        assert_eq!((squares.len(), squares.at(2), squares.at(3)), (3, Some(4), None));
        assert!(squares.list.get().is_none());
        squares.push(7);
        assert_eq!((&squares[..], squares.at(3)), (&[0, 1, 4, 7][..], Some(7)));
    }
}
