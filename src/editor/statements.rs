//! The spelling of scripts and lessons: words, quotes, comments and semicolons.

use crate::{Error, Result};

/// Splits into statements of words, each with its line. Quotes count only at the start of a word.
pub(crate) fn statements(text: &str) -> Result<Vec<(usize, Vec<String>)>> {
    let mut found = Vec::new();
    let mut words = Vec::new();
    let mut line = 1;
    let mut letters = text.chars().chain(['\n']).peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '#' if words.is_empty() => while letters.next_if(|&next| next != '\n').is_some() {},
            ';' | '\n' => {
                found.extend((!words.is_empty()).then(|| (line, std::mem::take(&mut words))));
                line += usize::from(letter == '\n');
            }
            '"' | '\'' => {
                let mut word = String::new();
                let opened_on = line;
                loop {
                    match letters
                        .next()
                        .ok_or_else(|| Error::Usage(format!("line {opened_on}: a quote is never closed")))?
                    {
                        // Any other backslash is itself, so that Windows paths need no doubling.
                        '\\' if letter == '"' => {
                            word.push(letters.next_if(|next| matches!(next, '"' | '\\')).unwrap_or('\\'))
                        }
                        closing if closing == letter => break,
                        other => word.push(other),
                    }
                }
                line += word.matches('\n').count();
                words.push(word);
            }
            blank if blank.is_whitespace() => {}
            first => {
                let rest = std::iter::from_fn(|| letters.next_if(|&next| !next.is_whitespace() && next != ';'));
                words.push(std::iter::once(first).chain(rest).collect());
            }
        }
    }
    Ok(found)
}
