//! Which column of a table is which.

use crate::formats::syntax::text::{self, Lines, quoted};
use crate::labels::Domain;

/// A title or a `sep=` line may come before the header.
const LINES_SEARCHED: usize = 20;
const OTHER_LABEL_NAMES: &[&str] = &[
    "class",
    "category",
    "segment",
    "part",
    "prediction",
    "region",
    "patch",
    "value",
    "pred",
    "predicted",
    "truth",
    "groundtruth",
    "gt",
    "instance",
];

#[derive(Clone, Copy)]
pub struct IdColumn {
    pub place: usize,
    /// `None` if its name does not say what it counts.
    pub domain: Option<Domain>,
}

#[derive(Clone)]
pub struct Header {
    /// As the file spells them.
    pub titles: Vec<String>,
    /// What had to be guessed.
    pub warning: Option<String>,
    pub delimiter: char,
    pub label: usize,
    pub ids: Option<IdColumn>,
    pub name: Option<usize>,
    /// A blank follows each delimiter, and is no part of a name.
    pub is_spaced: bool,
}

/// Leaves `lines` after the header, if there is one.
pub fn find(lines: &mut Lines) -> Option<Header> {
    // A line that says `label` is surely the header. Another name for that column counts only if none does.
    for is_loose in [false, true] {
        let mut rest = lines.clone();
        // The header is the last line before the numbers that could be one. A title above may look like one too.
        let mut found = None;
        while rest.number < LINES_SEARCHED
            && let Some(line) = rest.next().map(text::string)
        {
            let has_number = || {
                line.split([',', ';', '\t', '|'])
                    .any(|cell| text::number(cell.trim().trim_matches('"').as_bytes()).is_ok())
            };
            if found.is_some() && has_number() {
                break;
            }
            if let Some(header) = in_line(&line, is_loose) {
                found = Some((header, rest.clone()));
            }
        }
        if let Some((header, after)) = found {
            *lines = after;
            return Some(header);
        }
    }
    None
}

fn in_line(line: &str, is_loose: bool) -> Option<Header> {
    let headers = [',', ';', '\t', '|'].map(|delimiter| with_delimiter(line, delimiter, is_loose));
    headers
        .into_iter()
        .flatten()
        .rev()
        .max_by_key(|header| line.matches(header.delimiter).count())
}

/// `Face_ID`, `face index` and `faces` all become `face`.
fn stem(cell: &str) -> String {
    let word: String = cell
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect();
    let endings = ["ids", "id", "index", "indices", "idx", "number", "num", "no", "nr"];
    let bare = endings
        .iter()
        .find_map(|ending| word.strip_suffix(ending))
        .unwrap_or(&word);
    match bare {
        "class" => bare,
        "vertices" => "vertex",
        _ => bare.strip_suffix('s').unwrap_or(bare),
    }
    .to_owned()
}

fn with_delimiter(line: &str, delimiter: char, is_loose: bool) -> Option<Header> {
    let cells: Vec<&str> = line.split(delimiter).collect();
    let stems: Vec<String> = cells.iter().map(|cell| stem(cell)).collect();
    let find = |names: &[&str]| stems.iter().position(|stem| names.contains(&stem.as_str()));
    let ids_named = |names: &[&str], domain| find(names).map(|place| IdColumn { place, domain });
    // An empty name counts only in the first column, where pandas puts its index.
    let is_bare_id =
        |place: &usize| stems[*place].is_empty() && (*place == 0 || cells[*place].contains(char::is_alphabetic));
    let ids = ids_named(&["triangle", "tri"], Some(Domain::Triangle))
        .or_else(|| {
            ids_named(
                &["face", "facet", "polygon", "poly", "cell", "element", "f"],
                Some(Domain::Face),
            )
        })
        .or_else(|| ids_named(&["vertex", "vert", "point", "node", "v"], Some(Domain::Vertex)))
        .or_else(|| {
            (0..cells.len())
                .rev()
                .find(is_bare_id)
                .map(|place| IdColumn { place, domain: None })
        })
        .or_else(|| ids_named(&["unnamed0", "row", "i"], None));
    // A table's only column holds its labels.
    let ids = if cells.len() > 1 { ids } else { None };

    let label_names = if is_loose { OTHER_LABEL_NAMES } else { &["label"] };
    let candidates: Vec<usize> = (0..cells.len())
        .filter(|&place| label_names.contains(&stems[place].as_str()))
        .collect();
    let other_of_two = if is_loose && cells.len() == 2 {
        ids.map(|ids| 1 - ids.place)
    } else {
        None
    };
    let label = candidates
        .first()
        .copied()
        .or(other_of_two.filter(|&place| !cells[place].trim().is_empty()))?;
    let titles: Vec<String> = cells
        .iter()
        .map(|cell| cell.trim().trim_matches('"').to_owned())
        .collect();
    let title = |place: usize| quoted(titles[place].as_bytes());
    let advice = "to be sure, call the right column 'label', and no other";
    let warning = match candidates[..] {
        // A column that pandas has numbered says nothing else.
        [] if titles[label] == "0" => None,
        [] => Some(format!(
            "the column {} was taken for the labels; {advice}",
            title(label)
        )),
        [_] => None,
        [_, other, ..] => Some(format!(
            "the column {} was taken for the labels, but {} could hold them too; {advice}",
            title(label),
            title(other)
        )),
    };
    let is_spaced = cells.len() > 1 && cells[1..].iter().all(|cell| cell.starts_with(' '));
    Some(Header {
        titles,
        warning,
        delimiter,
        label,
        ids,
        name: find(&["name", "labelname", "classname"]),
        is_spaced,
    })
}
