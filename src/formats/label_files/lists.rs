//! A line with a name, and then a line with the ids of its faces, counted from 1; and so on.

use super::expected::{Expected, LabelFile};
use crate::error::Parsed;
use crate::formats::syntax::text::{self, Lines, Words, at_line, whole};
use crate::labels::Domain;

/// Those that are neither blank nor comments, each with its number.
fn filled_lines(content: &str) -> impl Iterator<Item = (usize, &[u8])> {
    (1..)
        .zip(Lines::new(content.as_bytes()))
        .filter(|(_, line)| !Words(line).is_done())
}

fn is_ids(line: &[u8]) -> bool {
    Words(line).all(|word| word.iter().all(u8::is_ascii_digit))
}

pub fn is_lists(content: &str) -> bool {
    let lines: Vec<&[u8]> = filled_lines(content).map(|(_, line)| line).take(3).collect();
    match lines[..] {
        [name, ids] => !is_ids(name) && is_ids(ids) && Words(ids).count() > 1,
        // A table with one bad cell must not pass for this.
        [name, ids, next] => {
            text::number(name.trim_ascii()).is_err() && is_ids(ids) && !is_ids(next) && alternates(content)
        }
        _ => false,
    }
}

fn alternates(content: &str) -> bool {
    filled_lines(content)
        .enumerate()
        .all(|(place, (_, line))| is_ids(line) == (place % 2 == 1))
}

/// Faces that no list names are unpainted.
pub fn read(content: &str, expected: &Expected) -> Parsed<LabelFile> {
    let (domain, count) = expected.domain_or(Domain::Face);
    let mut file = LabelFile {
        domain,
        ..LabelFile::default()
    };
    let mut values = vec![None; count];
    let mut value_of = std::collections::HashMap::new();
    let mut lines = filled_lines(content);
    while let (Some((_, name)), Some((number, ids))) = (lines.next(), lines.next()) {
        let name = Words(name).name();
        let next = expected.value(value_of.len() as f64 + 1.0)?;
        let value = *value_of.entry(name.clone()).or_insert(next);
        file.names.insert(value, name);
        for word in Words(ids) {
            let id = text::number(word)
                .and_then(|id| whole(id, "id"))
                .map_err(at_line(number))?;
            let Some(place) = id.checked_sub(1).and_then(|index| values.get_mut(index as usize)) else {
                return Err(format!(
                    "line {number}: there is no {domain} {id}; the model has {count}, counted here from 1"
                ));
            };
            if place.replace(value).is_some_and(|earlier| earlier != value) {
                return Err(format!("line {number}: {domain} {id} is in two lists"));
            }
        }
    }
    file.values = values
        .into_iter()
        .map(|value| value.unwrap_or(expected.unlabelled()))
        .collect();
    Ok(file)
}
