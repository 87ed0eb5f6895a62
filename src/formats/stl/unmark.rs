//! Taking back what an earlier `keep` did to a text STL.

use std::ops::Range;

use super::mark::Mark;
use super::scanner::Record;
use crate::formats::syntax::splice::{Splicer, line_after};

struct Solid<'a> {
    name: &'a [u8],
    opening: Range<usize>,
    /// The `endsolid`, if it has one.
    closing: Option<Range<usize>>,
    mark: Option<&'a Mark>,
}

/// The text with every marked solid's facets back in the solid that they came from. With `stay`, they keep their
/// solid, which only loses its mark. `None` if no solid is marked.
pub fn unmarked(text: &[u8], records: &[Record], stay: bool) -> Option<Vec<u8>> {
    let solids = solids_in(records);
    solids.iter().find(|solid| solid.mark.is_some())?;
    let name_of = |solid: &Solid| match solid.mark {
        Some(mark) if !stay => mark.home.clone(),
        _ => solid.name.to_vec(),
    };
    let were_one =
        |first: &Solid, second: &Solid| first.mark.or(second.mark).is_some() && name_of(first) == name_of(second);
    let mut splicer = Splicer::new(text);
    for parts in solids.chunk_by(|first, second| first.closing.is_some() && were_one(first, second)) {
        let (first, last) = (&parts[0], &parts[parts.len() - 1]);
        if first.mark.is_some() {
            splicer.replace(first.opening.clone(), [&b"solid "[..], &name_of(first)].concat());
        }
        for [before, after] in parts.array_windows() {
            if let Some(closing) = &before.closing {
                splicer.replace(closing.start..line_after(text, after.opening.end), "");
            }
        }
        if let (Some(closing), Some(_)) = (&last.closing, last.mark) {
            splicer.replace(closing.clone(), [&b"endsolid "[..], &name_of(last)].concat());
        }
    }
    Some(splicer.finish())
}

fn solids_in(records: &[Record]) -> Vec<Solid<'_>> {
    let mut solids: Vec<Solid> = Vec::new();
    for record in records {
        match (record, solids.last_mut()) {
            (Record::Solid { name, bytes }, _) => solids.push(Solid {
                name,
                opening: bytes.clone(),
                closing: None,
                mark: None,
            }),
            (Record::EndOfSolid { mark, bytes }, Some(solid)) => {
                solid.closing = Some(bytes.clone());
                solid.mark = mark.as_ref();
            }
            // Facets after an `endsolid` would be removed with it.
            (Record::Facet { .. }, Some(solid)) => solid.closing = None,
            _ => {}
        }
    }
    solids
}
