//! Putting values into a lesson's commands and text: `$` for a slider's, and `@(...)` for an expression's.

use crate::course::expression::{Scope, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub value: f64,
    /// It stops only at multiples of this.
    pub step: Option<f64>,
}

/// `$` is the last slider. Where there are several, `$1` is the first, and so on.
pub fn with_sliders(word: &str, sliders: &[Slider]) -> String {
    // Two minus signs cancel, so that `-$` works for any value.
    let replace = |word: String, sign: &str, slider: &Slider| {
        word.replace(&format!("-{sign}"), &(0.0 - slider.value).to_string())
            .replace(sign, &slider.value.to_string())
    };
    let mut word = word.to_owned();
    if sliders.len() > 1 {
        for (number, slider) in (1..=9).zip(sliders) {
            word = replace(word, &format!("${number}"), slider);
        }
    }
    match sliders.last() {
        Some(last) => replace(word, "$", last),
        None => word,
    }
}

/// Where the bracket that the text begins with is closed.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    })
}

pub fn with_values(text: &str, scope: &Scope, spell: impl Fn(&Value) -> String) -> Result<String, String> {
    let mut filled = String::new();
    let mut rest = text;
    while let Some(start) = rest.find("@(") {
        filled.push_str(&rest[..start]);
        rest = &rest[start + 1..];
        let end = closing_bracket(rest).ok_or("an '@(' is never closed")?;
        filled.push_str(&spell(&scope.evaluate_text(&rest[1..end])?));
        rest = &rest[end + 1..];
    }
    Ok(filled + rest)
}

/// An expression may have spaces in it, at which its command was cut into words.
pub fn with_whole_expressions(words: &[String]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for word in words {
        let is_open = |last: &&mut String| {
            last.rfind("@(")
                .is_some_and(|start| closing_bracket(&last[start + 1..]).is_none())
        };
        match joined.last_mut().filter(is_open) {
            Some(last) => last.extend([" ", word]),
            None => joined.push(word.clone()),
        }
    }
    joined
}
