//! A network's output: for each element, a score for each class.

use super::expected::{Expected, LabelFile};
use crate::error::Parsed;

/// `score` is given an element and a class. The likeliest column is the value.
pub fn likeliest(
    [count, classes]: [usize; 2],
    score: impl Fn(usize, usize) -> f64,
    expected: &Expected,
) -> Parsed<LabelFile> {
    let row = |element: usize| {
        (0..classes)
            .map(move |class| (element, class))
            .map(|(element, class)| score(element, class))
    };
    if let Some(element) =
        (0..count).find(|&element| row(element).any(|score| score.is_nan() || score == f64::INFINITY))
    {
        return Err(format!("row {element} has a score that is not a number"));
    }
    let are_probabilities = (0..count)
        .flat_map(row)
        .all(|score| (0.0..=1.0 + 1e-3).contains(&score));
    let mut values = Vec::with_capacity(count);
    let mut confidence = Vec::with_capacity(count);
    for element in 0..count {
        let best = row(element).fold(f64::NEG_INFINITY, f64::max);
        values.push(row(element).position(|score| score == best).unwrap_or(0) as i64);
        confidence.push(if are_probabilities {
            best
        } else {
            1.0 / row(element).map(|score| (score - best).exp()).sum::<f64>()
        });
    }
    let mut file = LabelFile {
        confidence,
        ..expected.plain_list(values)?
    };
    if !are_probabilities {
        file.warnings.push(
            "the scores are not all from 0 to 1, so they are taken as logits, and the confidence is their softmax"
                .into(),
        );
    }
    Ok(file)
}
