//! Numbers as options and scripts spell them, and as people read them.

use glam::DVec3;

use crate::error::require;
use crate::{Error, Result};

/// Squares and triple products of anything smaller stay finite.
pub(crate) const LARGEST: f64 = 1e30;

pub(crate) fn number(text: &str) -> Result<f64> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.abs() <= LARGEST);
    value.ok_or_else(|| Error::Usage(format!("'{}' is not a number between -1e30 and 1e30", text.trim())))
}

/// Exactly `N` numbers with commas between them.
pub(crate) fn list<const N: usize>(text: &str) -> Result<[f64; N]> {
    let words: Vec<&str> = text.split(',').collect();
    require!(words.len() == N, "'{text}' should be {N} numbers separated by commas");
    let mut values = [0.0; N];
    for (value, word) in values.iter_mut().zip(words) {
        *value = number(word)?;
    }
    Ok(values)
}

pub(crate) fn vector(text: &str) -> Result<DVec3> {
    list(text).map(DVec3::from)
}

/// The inverse of [`list`], without loss.
pub(crate) fn exact(values: &[f64]) -> String {
    values
        .iter()
        .map(|&value| without_negative_zero(value).to_string())
        .collect::<Vec<_>>()
        .join(",")
}

/// Six significant digits, and never fewer than three decimals: survey coordinates keep their millimetres.
pub(crate) fn readable(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        return "0".into();
    }
    if !(1e-5..1e12).contains(&size) {
        return format!("{value:.4e}");
    }
    let decimals = (5 - size.log10().floor() as i32).max(3) as usize;
    format!("{value:.decimals$}")
        .trim_end_matches('0')
        .trim_end_matches('.')
        .into()
}

/// A vector for people. Rounding dust beside much larger components prints as 0.
pub(crate) fn readable_each(values: &[f64]) -> Vec<String> {
    let dust = 1e-13 * values.iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    values
        .iter()
        .map(|&value| readable(if value.abs() < dust { 0.0 } else { value }))
        .collect()
}

pub(crate) fn readable_vector(vector: DVec3) -> String {
    readable_each(&vector.to_array()).join(", ")
}

/// Only none is 0%, and only all is 100%.
pub fn percentage(share: f64) -> String {
    match share * 100.0 {
        percent if percent > 0.0 && percent < 1.0 => "<1%".into(),
        percent if percent < 100.0 => format!("{:.0}%", percent.min(99.0)),
        _ => "100%".into(),
    }
}

/// -0 equals 0, but prints and hashes differently. Adding 0 turns it into 0, and changes no other number.
#[inline]
pub(crate) fn without_negative_zero<T: std::ops::Add<f64, Output = T>>(value: T) -> T {
    value + 0.0
}
