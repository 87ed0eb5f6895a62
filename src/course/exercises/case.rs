//! One question, and the random values that questions are made of.

use fastrand::Rng;
use glam::{DMat4, DVec3};
use serde_json::{Value, json};

/// A JSON object that one of our own exercises has made, so its keys are there.
pub struct Case(pub Value);

impl Case {
    pub fn number(&self, key: &str) -> f64 {
        self.0[key].as_f64().unwrap_or(f64::NAN)
    }

    pub fn numbers<const N: usize>(&self, key: &str) -> [f64; N] {
        std::array::from_fn(|place| self.0[key][place].as_f64().unwrap_or(f64::NAN))
    }

    pub fn vector(&self, key: &str) -> DVec3 {
        self.numbers(key).into()
    }
}

pub fn rows_of(matrix: DMat4) -> Value {
    json!(matrix.transpose().to_cols_array_2d())
}

pub fn matrix_from(rows: &Value) -> Option<DMat4> {
    let rows: [[f64; 4]; 4] = serde_json::from_value(rows.clone()).ok()?;
    Some(DMat4::from_cols_array_2d(&rows).transpose())
}

/// With one decimal, so that a case can be worked by hand.
pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    f64::from(rng.i32((10.0 * low) as i32..=(10.0 * high) as i32)) / 10.0
}

pub fn point_within(rng: &mut Rng, reach: f64) -> [f64; 3] {
    [(); 3].map(|()| between(rng, -reach, reach))
}

/// Never a multiple of 180, where turning the wrong way would go unnoticed.
pub fn angle(rng: &mut Rng) -> i32 {
    rng.i32(10..=170) * if rng.bool() { 1 } else { -1 }
}

/// An eye, a target, and an up vector that is neither a unit long nor at right angles to the line of sight.
pub fn camera(rng: &mut Rng) -> Value {
    loop {
        let [eye, target, up] = [8.0, 2.0, 2.0].map(|reach| point_within(rng, reach));
        let sight = DVec3::from(target) - DVec3::from(eye);
        if sight.length() > 2.0 && sight.normalize().cross(up.into()).length() > 0.5 {
            return json!({"eye": eye, "target": target, "up": up});
        }
    }
}
