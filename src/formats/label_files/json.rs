//! A JSON list of labels, bare or under the key `labels`.

use serde::Deserialize;

use super::expected::{Expected, LabelFile};
use crate::error::Parsed;

#[derive(Deserialize)]
struct Object {
    #[serde(alias = "label", alias = "Labels")]
    labels: Vec<f64>,
}

pub fn is_json(content: &str) -> bool {
    let content = content.trim();
    content.starts_with('{') || content.starts_with('[') && content.ends_with(']')
}

pub fn read(content: &str, expected: &Expected) -> Parsed<LabelFile> {
    let numbers = if content.trim_start().starts_with('{') {
        serde_json::from_str(content).map(|object: Object| object.labels)
    } else {
        serde_json::from_str(content)
    };
    let numbers: Vec<f64> =
        numbers.map_err(|error| format!("it is not JSON with a list of numbers as 'labels': {error}"))?;
    let value = |(index, number)| expected.value(number).map_err(|cause| format!("item {index}: {cause}"));
    expected.plain_list(numbers.into_iter().enumerate().map(value).collect::<Parsed<_>>()?)
}
