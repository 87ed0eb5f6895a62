//! A spreadsheet saves the empty cells of a single column as blank lines. Other blank lines mean nothing.

use super::expected::Expected;
use crate::error::Parsed;
use crate::formats::syntax::text::{self, Lines};

/// For a table without ids: whether each of its lines is blank, if the blank ones must be rows for it to fit the model.
pub fn find(lines: &Lines, row_count: usize, expected: &Expected) -> Parsed<Option<Vec<bool>>> {
    let rows = lines
        .clone()
        .filter(|line| !line.trim_ascii_start().starts_with(b"#") || !text::is_table_comment(&text::string(line)));
    let mut is_blank: Vec<bool> = rows
        .map(|line| line.iter().all(|byte| b" \t,;|\"".contains(byte)))
        .collect();
    let fits = |count: usize| expected.domain_with(count, None).ok();
    let last_filled = is_blank.iter().rposition(|blank| !blank).map_or(0, |last| last + 1);
    let is_double_spaced = is_blank[..last_filled].array_windows().all(|[a, b]| a != b) && last_filled > 1;
    let has_cells_of_several_lines = is_blank.iter().filter(|blank| !**blank).count() != row_count;
    let only_ends_blank = last_filled == row_count;
    if has_cells_of_several_lines || (is_double_spaced || only_ends_blank) && fits(row_count).is_some() {
        return Ok(None);
    }
    // Blank lines at the end count only as far as they are needed.
    let Some((count, domain)) = (last_filled..=is_blank.len()).find_map(|count| Some((count, fits(count)?))) else {
        return Ok(None);
    };
    if let Some(other) = fits(row_count) {
        return Err(format!(
            "with its {} blank rows it has a label for each {domain}, and without them for each {other}; add 'per-{domain}' or 'per-{other}'",
            count - row_count
        ));
    }
    is_blank.truncate(count);
    Ok(Some(is_blank))
}
