//! Finding the ids in a table whose header does not say where they are. Without them, sorted rows would be misread.

use super::table_header::Header;
use crate::formats::syntax::text::quoted;

/// The columns that have held nothing but whole numbers so far, each with its place.
pub struct IdCandidates(Vec<(usize, Vec<u32>)>);

impl IdCandidates {
    pub fn of(header: &Header) -> Self {
        let is_free = |place: &usize| header.ids.is_none() && *place != header.label && Some(*place) != header.name;
        Self(
            (0..header.titles.len())
                .filter(is_free)
                .map(|place| (place, Vec::new()))
                .collect(),
        )
    }

    pub fn add(&mut self, row: &csv::StringRecord) {
        self.0.retain_mut(|(place, numbers)| {
            let number = row
                .get(*place)
                .and_then(|cell| cell.trim().trim_matches('"').parse::<u32>().ok());
            numbers.extend(number);
            number.is_some()
        });
    }

    /// If a column's numbers are all different and out of order: a warning, and the numbers if they count from 0 or 1.
    pub fn finish(self, header: &Header) -> Option<(String, Option<Vec<u32>>)> {
        let mut doubt = None;
        for (place, numbers) in self.0 {
            let mut sorted = numbers.clone();
            sorted.sort_unstable();
            sorted.dedup();
            let counts_rows = sorted.first() <= Some(&1)
                && sorted
                    .last()
                    .is_some_and(|last| (last - sorted[0]) as usize + 1 == numbers.len());
            if sorted.len() < numbers.len() || numbers.is_sorted() {
                continue;
            }
            let column = if place == 0 {
                "the first column".to_owned()
            } else {
                format!("the column {}", quoted(header.titles[place].as_bytes()))
            };
            if counts_rows {
                return Some((
                    format!("{column} was taken for ids; call it 'triangle', 'face' or 'vertex' to be sure"),
                    Some(numbers),
                ));
            }
            doubt = Some((
                format!(
                    "the rows were taken in their order; if {column} holds ids, count them from 0 and call it 'triangle', 'face' or 'vertex'"
                ),
                None,
            ));
        }
        doubt
    }
}
