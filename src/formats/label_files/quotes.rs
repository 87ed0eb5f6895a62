//! A quote that is left open makes one cell of all the rows after it, and a CSV parser does not mind.

use crate::error::Parsed;
use crate::formats::syntax::text::{self, Lines};

/// `lines` stands before the first row.
pub fn check_closed(lines: &Lines, delimiter: char) -> Parsed<()> {
    if memchr::memchr(b'"', lines.rest).is_none() {
        return Ok(());
    }
    let mut lines = lines.clone();
    let mut opened_on = None;
    let never_closed = |line: usize| Err(format!("line {line}: a quote is opened and never closed"));
    while let Some(line) = lines.next() {
        let line = text::string(line);
        if opened_on.is_none() && text::is_table_comment(&line) {
            continue;
        }
        let mut rest = &line[..];
        loop {
            if opened_on.is_none()
                && let Some(inside) = rest.strip_prefix('"')
            {
                opened_on = Some(lines.number);
                rest = inside;
            }
            if let Some(first_line) = opened_on {
                let Some((_, after)) = rest.split_once('"') else { break };
                // Two quotes stand for one.
                rest = after.strip_prefix('"').unwrap_or(after);
                if rest.len() < after.len() {
                    continue;
                }
                // What seems to close a quote from an earlier line, but is in the middle of a cell, opens another.
                let ends_cell = rest
                    .trim_start_matches(' ')
                    .chars()
                    .next()
                    .is_none_or(|next| next == delimiter);
                if first_line < lines.number && !ends_cell {
                    return never_closed(first_line);
                }
                opened_on = None;
            }
            let Some((_, next_cell)) = rest.split_once(delimiter) else {
                break;
            };
            rest = next_cell;
        }
    }
    opened_on.map_or(Ok(()), never_closed)
}
