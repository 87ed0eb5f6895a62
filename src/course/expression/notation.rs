//! Numbers and expressions as a person writes them, in TeX's notation.

use super::tree::{Expression, Operator};
use super::value::{Scope, Value};
use crate::space::numbers::readable;

const GREEK: [&str; 3] = ["theta", "phi", "rho"];

/// How many significant digits are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Digits {
    #[default]
    Three,
    Six,
}

impl Digits {
    /// Digits before the point are never dropped. What is only the dust of rounding is 0.
    pub fn of(self, number: f64) -> String {
        let size = number.abs();
        if size < 1e-12 {
            return "0".into();
        }
        if self == Self::Six || !size.is_finite() {
            return readable(number);
        }
        if !(1e-4..1e9).contains(&size) {
            return format!("{number:.2e}");
        }
        match (2 - size.log10().floor() as i32).max(0) as usize {
            0 => format!("{number:.0}"),
            decimals => format!("{number:.decimals$}")
                .trim_end_matches('0')
                .trim_end_matches('.')
                .into(),
        }
    }

    pub fn of_each(self, numbers: &[f64]) -> String {
        numbers
            .iter()
            .map(|&number| self.of(number))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// A vector is in brackets.
    pub fn of_value(self, value: &Value) -> String {
        if value.0.len() == 1 {
            self.of_each(&value.0)
        } else {
            format!("({})", self.of_each(&value.0))
        }
    }
}

/// `theta2` is θ with the index 2, and `x_0` is x with the index 0.
pub fn symbol_in_tex(name: &str) -> String {
    with_index(name, "")
}

fn with_index(name: &str, part: &str) -> String {
    let (stem, index) = name.split_at(
        name.find(|letter: char| !letter.is_ascii_alphabetic())
            .unwrap_or(name.len()),
    );
    let stem = match stem {
        greek if GREEK.contains(&greek) => format!("{{\\{greek}}}"),
        letter if letter.len() == 1 => letter.into(),
        word => format!("\\mathrm{{{word}}}"),
    };
    match format!("{}{part}", index.trim_start_matches('_')) {
        index if index.is_empty() => stem,
        index => format!("{stem}_{{{index}}}"),
    }
}

impl Expression {
    pub fn in_symbols(&self) -> String {
        Printer { values: None }.print(self)
    }

    /// With each name replaced by its value.
    pub fn in_numbers(&self, scope: &Scope, digits: Digits) -> String {
        Printer {
            values: Some((scope, digits)),
        }
        .print(self)
    }

    fn is_sum(&self) -> bool {
        matches!(self, Self::Binary(_, Operator::Add | Operator::Subtract, _))
    }
}

#[derive(Clone, Copy)]
struct Printer<'a> {
    values: Option<(&'a Scope, Digits)>,
}

impl Printer<'_> {
    fn print(self, expression: &Expression) -> String {
        if let (Expression::Name(_) | Expression::Part(..), Some((scope, digits))) = (expression, self.values) {
            return scope
                .evaluate(expression)
                .map_or("?".into(), |value| digits.of_value(&value));
        }
        let list = |items: &[Expression]| items.iter().map(|item| self.print(item)).collect::<Vec<_>>().join(", ");
        match expression {
            Expression::Number(number) => number.to_string(),
            Expression::Name(name) => symbol_in_tex(name),
            Expression::Part(whole, part) => match (&**whole, ["x", "y", "z", "w"][*part]) {
                (Expression::Name(name), part) => with_index(name, part),
                (whole, part) => format!("({})_{part}", self.print(whole)),
            },
            Expression::Negative(inner) => format!("-{}", self.factor(inner)),
            Expression::Binary(left, Operator::Add, right) if !right.is_sum() => {
                format!("{} + {}", self.print(left), self.factor(right))
            }
            Expression::Binary(left, Operator::Add, right) => format!("{} + {}", self.print(left), self.print(right)),
            Expression::Binary(left, Operator::Subtract, right) => {
                format!("{} - {}", self.print(left), self.factor(right))
            }
            Expression::Binary(left, Operator::Multiply, right) => {
                let sign = if self.values.is_some() { " \\cdot " } else { " " };
                format!("{}{sign}{}", self.factor(left), self.factor(right))
            }
            // A minus sign goes before the whole fraction.
            Expression::Binary(above, Operator::Divide, below) => match &**above {
                Expression::Negative(above) => format!("-\\frac{{{}}}{{{}}}", self.print(above), self.print(below)),
                above => format!("\\frac{{{}}}{{{}}}", self.print(above), self.print(below)),
            },
            Expression::Call(name, arguments) => match (name.as_str(), arguments.as_slice()) {
                ("dot", [left, right]) => format!("{} \\cdot {}", self.factor(left), self.factor(right)),
                ("sin" | "cos" | "tan", [angle]) => format!("\\{name}{}", self.angle(angle)),
                _ => format!("\\mathrm{{{name}}}({})", list(arguments)),
            },
            Expression::Vector(items) => format!("({})", list(items)),
        }
    }

    /// In brackets, if it is a sum or has a sign of its own.
    fn factor(self, expression: &Expression) -> String {
        match self.print(expression) {
            text if expression.is_sum() || text.starts_with('-') => format!("({text})"),
            text => text,
        }
    }

    fn angle(self, angle: &Expression) -> String {
        let degrees = if self.values.is_some() { "^\\circ" } else { "" };
        match angle {
            // Within a fraction, another would be too small to read.
            Expression::Binary(whole, Operator::Divide, by) => {
                format!("({}{degrees}/{})", self.print(whole), self.print(by))
            }
            _ if self.values.is_some() => format!("({}{degrees})", self.print(angle)),
            _ => format!(" {}", self.factor(angle)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_is_printed_in_symbols_and_with_its_values_put_in() {
        let values =
            [("n", 2.0), ("r", 1.0 / 3.0), ("l", -0.5), ("fov", 40.0)].map(|(name, value)| (name.into(), value.into()));
        let scope = Scope {
            values: values.into(),
            frame: None,
        };
        for (text, symbols, numbers) in [
            (
                "2 * n / (r - l)",
                r"\frac{2 n}{r - l}",
                r"\frac{2 \cdot 2}{0.333 - (-0.5)}",
            ),
            (
                "1 / tan(fov / 2)",
                r"\frac{1}{\tan(\mathrm{fov}/2)}",
                r"\frac{1}{\tan(40^\circ/2)}",
            ),
            ("-(r + l) / n", r"-\frac{r + l}{n}", r"-\frac{0.333 + (-0.5)}{2}"),
        ] {
            let expression = Expression::parse(text).unwrap();
            assert_eq!(
                [expression.in_symbols(), expression.in_numbers(&scope, Digits::Three)],
                [symbols, numbers]
            );
        }
        assert_eq!(
            Digits::Three.of_each(&[1234.56, 100.0, -0.012345, 9.999, 1e-17]),
            "1235, 100, -0.0123, 10, 0"
        );
    }
}
