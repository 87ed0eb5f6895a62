//! Comparing a student's answers with ours, and finding the mistake that explains them.

use glam::DMat4;
use serde_json::{Value, json};

use super::case::{Case, matrix_from, rows_of};
use super::mistakes::{Method, Mistake};
use super::table::{Exercise, Form};
use crate::formats::syntax::text::Lines;
use crate::space::Convention;
use crate::space::numbers::without_negative_zero;

/// It lets answers pass that are rounded to five decimals, or worked out in single precision.
const TOLERANCE: f64 = 1e-4;

pub struct Marks {
    pub is_all_right: bool,
    pub report: Vec<String>,
}

/// An error is about the form of the answers, not about their values.
pub fn mark(exercise: &Exercise, seed: u64, convention: Convention, text: &str) -> Result<Marks, String> {
    let cases = exercise.cases(seed);
    let answers = read_answers(exercise.form, text, cases.len())?;
    let right_method = Method {
        convention,
        mistake: None,
    };
    let expected: Vec<Value> = cases.iter().map(|case| (exercise.solve)(case, right_method)).collect();
    let wrong: Vec<usize> = (0..cases.len())
        .filter(|&place| !agree(exercise.form, &answers[place], &expected[place]))
        .collect();
    let Some(&first) = wrong.first() else {
        return Ok(Marks {
            is_all_right: true,
            report: vec![format!("All {} answers are right.", cases.len())],
        });
    };

    let mut report = vec![
        format!(
            "{} of {} answers are wrong. The first is number {}:",
            wrong.len(),
            cases.len(),
            first + 1
        ),
        format!("  case      {}", cases[first].0),
        format!("  expected  {}", rounded(&expected[first])),
        format!("  yours     {}", rounded(&answers[first])),
    ];
    match explanation(exercise, &cases, &answers, convention) {
        Some(mistakes) => {
            report.push("This explains every one of your answers:".into());
            report.extend(mistakes.iter().map(|mistake| format!("  {}", mistake.advice())));
        }
        None => report.push(
            "None of the usual mistakes explains them all. Work this case by hand, or check that --seed is the same."
                .into(),
        ),
    }
    Ok(Marks {
        is_all_right: false,
        report,
    })
}

fn read_answers(form: Form, text: &str, count: usize) -> Result<Vec<Value>, String> {
    let mut answers = Vec::new();
    for (number, line) in (1..)
        .zip(Lines::new(text.as_bytes()))
        .filter(|(_, line)| !line.trim_ascii().is_empty())
    {
        let answer = serde_json::from_slice(line)
            .ok()
            .filter(|answer| has_form(form, answer));
        let Some(answer) = answer else {
            let start: String = String::from_utf8_lossy(line).trim().chars().take(40).collect();
            return Err(format!(
                "line {number}: '{start}' is no answer; write JSON for {}",
                form.describe()
            ));
        };
        if answers.len() == count {
            return Err(format!(
                "line {number}: there are only {count} cases, and this is one answer more"
            ));
        }
        answers.push(answer);
    }
    if answers.len() < count {
        return Err(format!(
            "there are {count} cases, but only {} answers; write one line for each",
            answers.len()
        ));
    }
    Ok(answers)
}

fn has_form(form: Form, answer: &Value) -> bool {
    let are_numbers = |count: usize| {
        answer
            .as_array()
            .is_some_and(|items| items.len() == count && items.iter().all(Value::is_number))
    };
    match form {
        Form::Matrix => matrix_from(answer).is_some(),
        Form::Numbers(count) => are_numbers(count),
        Form::NumbersOrNull(count) => answer.is_null() || are_numbers(count),
        Form::Pixels => sorted_pixels(answer).is_some(),
    }
}

fn sorted_pixels(answer: &Value) -> Option<Vec<[i64; 2]>> {
    // Many languages write 3 as 3.0.
    let pixels: Vec<[f64; 2]> = serde_json::from_value(answer.clone()).ok()?;
    let are_whole = pixels.as_flattened().iter().all(|value| value.fract() == 0.0);
    let mut pixels: Vec<[i64; 2]> = pixels.iter().map(|pixel| pixel.map(|value| value as i64)).collect();
    pixels.sort_unstable();
    are_whole.then_some(pixels)
}

fn agree(form: Form, given: &Value, expected: &Value) -> bool {
    match (given, expected) {
        _ if form == Form::Pixels => sorted_pixels(given) == sorted_pixels(expected),
        (Value::Array(given), Value::Array(expected)) => given
            .iter()
            .zip(expected)
            .all(|(given, expected)| agree(form, given, expected)),
        _ => match given.as_f64().zip(expected.as_f64()) {
            Some((given, expected)) => (given - expected).abs() <= TOLERANCE * (1.0 + expected.abs() / 10.0),
            None => given == expected,
        },
    }
}

fn rounded(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(rounded).collect(),
        Value::Number(number) if let Some(number) = number.as_f64().filter(|_| number.is_f64()) => {
            json!(without_negative_zero((number * 1e5).round() / 1e5))
        }
        other => other.clone(),
    }
}

/// Every list of mistakes that is tried, the shortest first. A matrix may be transposed or inverted on top of another.
fn suspects(exercise: &Exercise) -> Vec<Vec<Mistake>> {
    let mut suspects: Vec<Vec<Mistake>> = exercise.mistakes.iter().map(|&mistake| vec![mistake]).collect();
    if exercise.form == Form::Matrix {
        for last in [Mistake::Inverted, Mistake::Transposed] {
            let combined: Vec<_> = suspects
                .iter()
                .map(|earlier| [earlier.as_slice(), &[last]].concat())
                .collect();
            suspects.push(vec![last]);
            suspects.extend(combined);
        }
    }
    suspects.sort_by_key(Vec::len);
    suspects
}

fn solved_with(exercise: &Exercise, case: &Case, convention: Convention, mistakes: &[Mistake]) -> Value {
    let mut answer = (exercise.solve)(
        case,
        Method {
            convention,
            mistake: mistakes.first().copied(),
        },
    );
    for mistake in mistakes {
        let change = match mistake {
            Mistake::Transposed => DMat4::transpose,
            Mistake::Inverted => DMat4::inverse,
            _ => continue,
        };
        answer = matrix_from(&answer).map_or(Value::Null, |matrix| rows_of(change(&matrix)));
    }
    answer
}

fn explanation(exercise: &Exercise, cases: &[Case], answers: &[Value], convention: Convention) -> Option<Vec<Mistake>> {
    suspects(exercise).into_iter().find(|mistakes| {
        let mut pairs = cases.iter().zip(answers);
        pairs.all(|(case, answer)| {
            agree(
                exercise.form,
                answer,
                &solved_with(exercise, case, convention, mistakes),
            )
        })
    })
}

#[cfg(test)]
mod tests {
    use super::super::EXERCISES;
    use super::*;

    #[test]
    fn every_known_mistake_is_caught_and_named_but_only_if_it_explains_all_answers() {
        for exercise in &EXERCISES {
            for (seed, convention) in (0..12).zip([Convention::WebGpu, Convention::OpenGl].into_iter().cycle()) {
                let cases = exercise.cases(seed);
                let lines = |mistakes: &[Mistake]| -> Vec<String> {
                    cases
                        .iter()
                        .map(|case| rounded(&solved_with(exercise, case, convention, mistakes)).to_string())
                        .collect()
                };
                let marked = |lines: &[String]| mark(exercise, seed, convention, &lines.join("\n")).unwrap();
                let right = lines(&[]);
                assert!(marked(&right).is_all_right, "{}", exercise.name);
                for mistakes in suspects(exercise).into_iter().filter(|mistakes| mistakes.len() == 1) {
                    let mut wrong = lines(&mistakes);
                    let report = marked(&wrong).report.concat();
                    assert!(
                        report.ends_with(mistakes[0].advice()),
                        "{} {mistakes:?}: {report}",
                        exercise.name
                    );

                    let differing: Vec<usize> =
                        (0..wrong.len()).filter(|&place| wrong[place] != right[place]).collect();
                    wrong[differing[0]] = right[differing[0]].clone();
                    assert!(
                        !marked(&wrong).report.concat().contains("This explains"),
                        "{} {mistakes:?}",
                        exercise.name
                    );
                }
            }
        }
    }
}
