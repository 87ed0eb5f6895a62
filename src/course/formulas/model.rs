//! The model matrix, as the product of its steps.

use glam::{DMat4, DVec3};

use super::matrix::{Entries, MatrixFormula, Symbol, entries};
use crate::course::drawing::{Ink, Kind, Stroke};
use crate::course::expression::{Expression, symbol_in_tex};
use crate::space::Step;
use crate::trace::wording::MatrixKind;

/// The product of more would be too long to read.
const MOST_FACTORS: usize = 3;
const LAST_ROW: &str = "0; 0; 0; 1";

/// A step's matrix in symbols. In its texts, `#` stands for the index that tells it from another of its kind.
struct Factor {
    name: &'static str,
    rows: [&'static str; 3],
    symbols: Vec<Symbol>,
}

/// The first step is applied first. `reach` is the size of the marks in the scene.
pub fn of_steps(steps: &[Step], reach: f64) -> MatrixFormula {
    let numbers = steps
        .iter()
        .rev()
        .map(|step| step.matrix().unwrap_or_default())
        .product();
    let factors: Option<Vec<Vec<Factor>>> = steps.iter().map(|&step| factors_of(step, reach)).collect();
    let Some(factors) = factors
        .map(|nested| nested.into_iter().flatten().collect::<Vec<_>>())
        .filter(|factors| factors.len() <= MOST_FACTORS)
    else {
        return any_affine(numbers, reach);
    };

    let mut product = entries(["1; 0; 0; 0", "0; 1; 0; 0", "0; 0; 1; 0", LAST_ROW]);
    let mut names = Vec::new();
    let mut symbols = Vec::new();
    for (place, factor) in factors.iter().enumerate() {
        let shares_a_symbol = |other: &&Factor| {
            other
                .symbols
                .iter()
                .any(|symbol| factor.symbols.iter().any(|own| own.name == symbol.name))
        };
        let index = if factors.iter().filter(shares_a_symbol).count() > 1 {
            (place + 1).to_string()
        } else {
            String::new()
        };
        let [x, y, z] = factor.rows.map(|row| row.replace('#', &index));
        product = multiplied(&entries([&x, &y, &z, LAST_ROW]), &product);
        names.insert(0, factor.name);
        for mut symbol in factor.symbols.clone() {
            symbol.name = symbol.name.replace('#', &index);
            if let Some(mark) = symbol.marks.first_mut().filter(|mark| mark.label.is_empty()) {
                mark.label = symbol_in_tex(&symbol.name);
            }
            symbols.push(symbol);
        }
    }
    let name = if names.is_empty() {
        "I".into()
    } else {
        names.join("\\,")
    };
    MatrixFormula::new(&name, Some(MatrixKind::Model), product, symbols, numbers)
}

fn multiplied(left: &Entries, right: &Entries) -> Entries {
    std::array::from_fn(|row| {
        std::array::from_fn(|column| {
            (0..4)
                .map(|k| left[row][k].clone().times(right[k][column].clone()))
                .fold(Expression::Number(0.0), Expression::plus)
        })
    })
}

/// Any matrix is told by its columns.
fn any_affine(numbers: DMat4, reach: f64) -> MatrixFormula {
    let origin = numbers.w_axis.truncate();
    let mut symbols = Vec::new();
    for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
        let column = numbers.col(axis).truncate();
        let arrow = Stroke::new(Kind::Arrow, [origin, origin + column * reach], Ink::AXES[axis], name);
        symbols.push(Symbol::new(
            name,
            column,
            &format!("where the {} axis ends up", name.to_lowercase()),
            [arrow],
        ));
    }
    symbols.push(Symbol::new(
        "t",
        origin,
        "where the origin ends up",
        [arrow_to(origin, "t")],
    ));
    let rows = entries([
        "X.x; Y.x; Z.x; t.x",
        "X.y; Y.y; Z.y; t.y",
        "X.z; Y.z; Z.z; t.z",
        LAST_ROW,
    ]);
    MatrixFormula::new("M", Some(MatrixKind::Model), rows, symbols, numbers)
}

fn arrow_to(tip: DVec3, label: &str) -> Stroke {
    Stroke::new(Kind::Arrow, [DVec3::ZERO, tip], Ink::Yellow, label)
}

fn arc_about(through: DVec3, axis: DVec3, degrees: f64, reach: f64) -> Vec<Stroke> {
    let spoke = if axis == DVec3::Z {
        DVec3::X
    } else {
        axis.any_orthonormal_vector()
    };
    let arc = Stroke::arc(through, through + spoke * reach, axis, degrees, Ink::Yellow, "\\theta");
    let sides = [arc.points[0], through, arc.points[arc.points.len() - 1]];
    vec![arc, Stroke::new(Kind::Dashes, sides, Ink::Yellow, "")]
}

/// In the order in which they are applied. `None` for a step that has no formula.
fn factors_of(step: Step, reach: f64) -> Option<Vec<Factor>> {
    let angle = |axis, degrees| {
        vec![Symbol::new(
            "theta#",
            degrees,
            "the angle in degrees",
            arc_about(DVec3::ZERO, axis, degrees, reach),
        )]
    };
    let one = |name, rows, symbols| Some(vec![Factor { name, rows, symbols }]);
    match step {
        Step::Translate(by) => one(
            "T",
            ["1; 0; 0; t#.x", "0; 1; 0; t#.y", "0; 0; 1; t#.z"],
            vec![Symbol::new("t#", by, "the offset", [arrow_to(by, "")])],
        ),
        Step::Scale(by) => {
            let marks = DVec3::AXES.map(|axis| arrow_to(axis * by, ""));
            one(
                "S",
                ["s#.x; 0; 0; 0", "0; s#.y; 0; 0", "0; 0; s#.z; 0"],
                vec![Symbol::new("s#", by, "the factors along x, y and z", marks)],
            )
        }
        Step::RotateX(degrees) => one(
            "R_x",
            [
                "1; 0; 0; 0",
                "0; cos(theta#); -sin(theta#); 0",
                "0; sin(theta#); cos(theta#); 0",
            ],
            angle(DVec3::X, degrees),
        ),
        Step::RotateY(degrees) => one(
            "R_y",
            [
                "cos(theta#); 0; sin(theta#); 0",
                "0; 1; 0; 0",
                "-sin(theta#); 0; cos(theta#); 0",
            ],
            angle(DVec3::Y, degrees),
        ),
        Step::RotateZ(degrees) => one(
            "R_z",
            [
                "cos(theta#); -sin(theta#); 0; 0",
                "sin(theta#); cos(theta#); 0; 0",
                "0; 0; 1; 0",
            ],
            angle(DVec3::Z, degrees),
        ),
        Step::RotateAxis(axis, degrees) => Some(vec![turn_about(DVec3::ZERO, axis.try_normalize()?, degrees, reach)]),
        Step::RotateLine(from, to, degrees) => {
            let point = Symbol::new(
                "p",
                from,
                "a point of the line",
                [Stroke::new(Kind::Dot, [from], Ink::Yellow, "")],
            );
            Some(vec![
                Factor {
                    name: "T(-p)",
                    rows: ["1; 0; 0; -p.x", "0; 1; 0; -p.y", "0; 0; 1; -p.z"],
                    symbols: Vec::new(),
                },
                turn_about(from, (to - from).try_normalize()?, degrees, reach),
                Factor {
                    name: "T(p)",
                    rows: ["1; 0; 0; p.x", "0; 1; 0; p.y", "0; 0; 1; p.z"],
                    symbols: vec![point],
                },
            ])
        }
        Step::Reflect(normal) => {
            let normal = normal.try_normalize()?;
            let rows = [
                "1 - 2*n#.x*n#.x; -2*n#.x*n#.y; -2*n#.x*n#.z; 0",
                "-2*n#.x*n#.y; 1 - 2*n#.y*n#.y; -2*n#.y*n#.z; 0",
                "-2*n#.x*n#.z; -2*n#.y*n#.z; 1 - 2*n#.z*n#.z; 0",
            ];
            one(
                "F",
                rows,
                vec![Symbol::new(
                    "n#",
                    normal,
                    "the mirror's unit normal",
                    [arrow_to(normal * reach, "")],
                )],
            )
        }
        Step::Matrix(_) => None,
    }
}

/// Rodrigues' formula, with the abbreviations of the textbooks.
fn turn_about(through: DVec3, axis: DVec3, degrees: f64, reach: f64) -> Factor {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let arc = arc_about(through, axis, degrees, reach);
    let arrow = Stroke::new(Kind::Arrow, [through, through + axis * reach], Ink::Yellow, "");
    Factor {
        name: "R",
        rows: [
            "k#*a#.x*a#.x + C#; k#*a#.x*a#.y - S#*a#.z; k#*a#.x*a#.z + S#*a#.y; 0",
            "k#*a#.x*a#.y + S#*a#.z; k#*a#.y*a#.y + C#; k#*a#.y*a#.z - S#*a#.x; 0",
            "k#*a#.x*a#.z - S#*a#.y; k#*a#.y*a#.z + S#*a#.x; k#*a#.z*a#.z + C#; 0",
        ],
        symbols: vec![
            Symbol::new("a#", axis, "the axis, a unit long", [arrow]),
            Symbol::new("C#", cosine, "the cosine of the angle", arc.clone()),
            Symbol::new("S#", sine, "the sine of the angle", arc.clone()),
            Symbol::new("k#", 1.0 - cosine, "1 minus the cosine of the angle", arc),
        ],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::Transform;

    #[test]
    fn the_formulas_of_any_steps_give_their_matrix() {
        let steps = [
            "",
            "translate 1,2,3",
            "scale 2,3,-4",
            "rotate-x 20",
            "rotate-y 50",
            "rotate-z 70",
            "rotate-axis 1,2,3 40",
            "rotate-line 1,0,2 3,1,1 80",
            "reflect 1,2,2",
            "matrix 1,2,0,4,0,1,0,5,0,3,1,6,0,0,0,1",
        ];
        for first in steps {
            for second in steps {
                let transform: Transform = format!("{first}; {second}").parse().unwrap();
                let formula = of_steps(transform.steps(), 1.0);
                assert!(formula.numbers.abs_diff_eq(transform.world_from_object(), 1e-12));
                formula.assert_entries_give_its_numbers();
            }
        }
        let turned_after_moving = of_steps(&[Step::Translate(DVec3::ONE), Step::RotateZ(30.0)], 1.0);
        assert_eq!(turned_after_moving.name, r"R_z\,T");
        assert_eq!(
            turned_after_moving.short_entry(0, 3),
            r"t_{x} \cos {\theta} - t_{y} \sin {\theta}"
        );
    }
}
