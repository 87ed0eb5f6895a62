//! Working an expression out.

use std::collections::BTreeMap;

use glam::DVec3;

use super::tree::{Expression, Operator};
use crate::space::{Convention, Frame};

/// One number, or the components of a vector.
#[derive(Clone, Debug, PartialEq)]
pub struct Value(pub Vec<f64>);

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self(vec![number])
    }
}

impl From<DVec3> for Value {
    fn from(vector: DVec3) -> Self {
        Self(vector.to_array().into())
    }
}

impl Value {
    /// With two components, z is 0.
    pub fn to_point(&self) -> Result<DVec3, String> {
        match *self.0 {
            [x, y] => Ok(DVec3::new(x, y, 0.0)),
            [x, y, z] => Ok(DVec3::new(x, y, z)),
            _ => Err(format!("a point needs 2 or 3 numbers, not {}", self.0.len())),
        }
    }

    fn map(&self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().copied().map(change).collect())
    }

    /// Component by component. A number goes with every component of a vector.
    fn combine(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Result<Self, String> {
        match (self.0.as_slice(), other.0.as_slice()) {
            (&[left], _) => Ok(other.map(|right| combine(left, right))),
            (_, &[right]) => Ok(self.map(|left| combine(left, right))),
            (left, right) if left.len() == right.len() => Ok(Self(
                left.iter()
                    .zip(right)
                    .map(|(&left, &right)| combine(left, right))
                    .collect(),
            )),
            (left, right) => Err(format!(
                "a vector of {} numbers meets one of {}",
                left.len(),
                right.len()
            )),
        }
    }

    fn dot(&self, other: &Self) -> Result<f64, String> {
        Ok(self.combine(other, |left, right| left * right)?.0.iter().sum())
    }
}

/// What the names in an expression stand for.
#[derive(Clone, Default)]
pub struct Scope {
    pub values: BTreeMap<String, Value>,
    /// For the functions that take a point of the model into another space.
    pub frame: Option<Frame>,
}

impl Scope {
    pub fn evaluate_text(&self, text: &str) -> Result<Value, String> {
        let value = self.evaluate(&Expression::parse(text)?)?;
        if value.0.iter().all(|number| number.is_finite()) {
            Ok(value)
        } else {
            Err(format!("'{}' has no finite value", text.trim()))
        }
    }

    pub fn evaluate(&self, expression: &Expression) -> Result<Value, String> {
        let all = |items: &[Expression]| {
            items
                .iter()
                .map(|item| self.evaluate(item))
                .collect::<Result<Vec<_>, _>>()
        };
        match expression {
            Expression::Number(number) => Ok((*number).into()),
            Expression::Name(name) => self
                .values
                .get(name)
                .cloned()
                .ok_or_else(|| format!("'{name}' has no value")),
            Expression::Negative(inner) => Ok(self.evaluate(inner)?.map(|number| -number)),
            Expression::Binary(left, operator, right) => {
                self.evaluate(left)?
                    .combine(&self.evaluate(right)?, |left, right| match operator {
                        Operator::Add => left + right,
                        Operator::Subtract => left - right,
                        Operator::Multiply => left * right,
                        Operator::Divide => left / right,
                    })
            }
            Expression::Call(name, arguments) => self.call(name, &all(arguments)?),
            Expression::Part(whole, part) => match self.evaluate(whole)?.0.get(*part) {
                Some(&number) => Ok(number.into()),
                None => Err(format!("the vector has no {}", ["x", "y", "z", "w"][*part])),
            },
            Expression::Vector(items) => match all(items)?.into_iter().flat_map(|item| item.0).collect::<Vec<_>>() {
                numbers if numbers.len() <= 4 => Ok(Value(numbers)),
                _ => Err("a vector has at most 4 numbers".into()),
            },
        }
    }

    fn call(&self, name: &str, arguments: &[Value]) -> Result<Value, String> {
        Ok(match (name, arguments, &self.frame) {
            ("sin", [angle], _) => angle.map(|degrees| degrees.to_radians().sin()),
            ("cos", [angle], _) => angle.map(|degrees| degrees.to_radians().cos()),
            ("tan", [angle], _) => angle.map(|degrees| degrees.to_radians().tan()),
            ("acos", [cosine], _) => cosine.map(|cosine| cosine.clamp(-1.0, 1.0).acos().to_degrees()),
            ("atan", [slope], _) => slope.map(|slope| slope.atan().to_degrees()),
            ("sqrt", [value], _) => value.map(f64::sqrt),
            ("abs", [value], _) => value.map(f64::abs),
            ("round", [value], _) => value.map(f64::round),
            ("floor", [value], _) => value.map(f64::floor),
            ("min", [left, right], _) => left.combine(right, f64::min)?,
            ("max", [left, right], _) => left.combine(right, f64::max)?,
            ("dot", [left, right], _) => left.dot(right)?.into(),
            ("cross", [left, right], _) => left.to_point()?.cross(right.to_point()?).into(),
            ("length", [vector], _) => vector.dot(vector)?.sqrt().into(),
            ("unit", [vector], _) => {
                vector.combine(&vector.dot(vector)?.sqrt().into(), |part, length| part / length)?
            }
            ("world", [point], Some(frame)) => frame.world_from_object.transform_point3(point.to_point()?).into(),
            ("camera", [point], Some(frame)) => frame.camera_from_object.transform_point3(point.to_point()?).into(),
            ("ndc", [point], Some(frame)) => (frame.volume.clip_from_camera(Convention::WebGpu)
                * frame.camera_from_object)
                .project_point3(point.to_point()?)
                .into(),
            _ => return Err(format!("there is no function '{name}' of {} values", arguments.len())),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_follow_the_rules_of_arithmetic_and_name_their_faults() {
        let scope = Scope {
            values: [("a".into(), DVec3::new(1.0, 2.0, 2.0).into())].into(),
            frame: None,
        };
        for (text, expected) in [
            ("1 - 2 - 3 * -4 / 8", &[0.5][..]),
            ("-a.y + length(a)", &[1.0]),
            ("round(10 * sin(30)), 2 * (1, 3)", &[5.0, 2.0, 6.0]),
            ("cross(a, (0, 1)).z", &[1.0]),
        ] {
            assert_eq!(scope.evaluate_text(text).unwrap().0, expected, "{text}");
        }
        for (text, words) in [
            ("1 +", "ends too early"),
            ("2 a", "at 'a'"),
            ("b", "no value"),
            ("1 / 0", "finite"),
            ("a + (1, 2)", "meets"),
            ("a.w", "no w"),
            ("sin(1, 2)", "no function"),
            ("é", "cannot be read"),
            (&"(".repeat(5000), "limit"),
        ] {
            assert!(scope.evaluate_text(text).unwrap_err().contains(words), "{text}");
        }
    }
}
