use std::fmt;
use std::str::FromStr;

use glam::{DMat3, DMat4, DVec3, DVec4};

use super::numbers::{exact, list, number, vector};
use crate::error::require;
use crate::{Error, Result};

/// One step of a model transform. Angles are degrees, counter-clockwise seen from the axis' tip.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Move by a vector.
    Translate(DVec3),
    /// Stretch along each axis.
    Scale(DVec3),
    /// Turn about x.
    RotateX(f64),
    /// Turn about y.
    RotateY(f64),
    /// Turn about z.
    RotateZ(f64),
    /// Turn about an axis through the origin.
    RotateAxis(DVec3, f64),
    /// Turn about the line from the first point to the second.
    RotateLine(DVec3, DVec3, f64),
    /// Mirror in the plane through the origin with this normal.
    Reflect(DVec3),
    /// Any affine matrix.
    Matrix(DMat4),
}

impl Step {
    /// The step as a matrix.
    pub fn matrix(self) -> Result<DMat4> {
        let unit = |direction: DVec3| {
            direction.try_normalize().ok_or_else(|| {
                Error::Usage(format!(
                    "the transform step '{self}' has no direction; give an axis that is not zero"
                ))
            })
        };
        Ok(match self {
            Self::Translate(by) => DMat4::from_translation(by),
            Self::Scale(by) => DMat4::from_diagonal(by.extend(1.0)),
            Self::RotateX(degrees) => DMat4::from_rotation_x(degrees.to_radians()),
            Self::RotateY(degrees) => DMat4::from_rotation_y(degrees.to_radians()),
            Self::RotateZ(degrees) => DMat4::from_rotation_z(degrees.to_radians()),
            Self::RotateAxis(axis, degrees) => DMat4::from_axis_angle(unit(axis)?, degrees.to_radians()),
            Self::RotateLine(from, to, degrees) => {
                let turn = DMat4::from_axis_angle(unit(to - from)?, degrees.to_radians());
                DMat4::from_translation(from) * turn * DMat4::from_translation(-from)
            }
            Self::Reflect(normal) => {
                let n = unit(normal)?;
                DMat4::from_mat3(DMat3::IDENTITY - DMat3::from_cols(n * n.x, n * n.y, n * n.z) * 2.0)
            }
            Self::Matrix(matrix) => {
                let w = matrix.w_axis.w;
                require!(
                    w != 0.0,
                    "the transform is singular or projective; end the matrix with the row 0,0,0,1"
                );
                require!(
                    matrix.row(3) == DVec4::W * w,
                    "a model transform cannot be projective; end the matrix with the row 0,0,0,1"
                );
                matrix / w
            }
        })
    }
}

impl FromStr for Step {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let tidy = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        Ok(match *tidy.split_whitespace().collect::<Vec<_>>() {
            ["translate", by] => Self::Translate(vector(by)?),
            ["scale", by] if !by.contains(',') => Self::Scale(DVec3::splat(number(by)?)),
            ["scale", by] => Self::Scale(vector(by)?),
            ["rotate-x", degrees] => Self::RotateX(number(degrees)?),
            ["rotate-y", degrees] => Self::RotateY(number(degrees)?),
            ["rotate-z", degrees] => Self::RotateZ(number(degrees)?),
            ["rotate-axis", axis, degrees] => Self::RotateAxis(vector(axis)?, number(degrees)?),
            ["rotate-line", from, to, degrees] => Self::RotateLine(vector(from)?, vector(to)?, number(degrees)?),
            ["reflect", normal] => Self::Reflect(vector(normal)?),
            ["matrix", rows] => Self::Matrix(DMat4::from_cols_array(&list(rows)?).transpose()),
            _ => {
                return Err(Error::Usage(format!(
                    "'{}' is not a transform step; use translate X,Y,Z, scale X,Y,Z, rotate-x DEG (or -y, -z), \
                     rotate-axis X,Y,Z DEG, rotate-line X,Y,Z X,Y,Z DEG, reflect X,Y,Z or matrix with 16 numbers",
                    text.trim()
                )));
            }
        })
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let xyz = |vector: DVec3| exact(&vector.to_array());
        match *self {
            Self::Translate(by) => write!(out, "translate {}", xyz(by)),
            Self::Scale(by) => write!(out, "scale {}", xyz(by)),
            Self::RotateX(degrees) => write!(out, "rotate-x {degrees}"),
            Self::RotateY(degrees) => write!(out, "rotate-y {degrees}"),
            Self::RotateZ(degrees) => write!(out, "rotate-z {degrees}"),
            Self::RotateAxis(axis, degrees) => write!(out, "rotate-axis {} {degrees}", xyz(axis)),
            Self::RotateLine(from, to, degrees) => write!(out, "rotate-line {} {} {degrees}", xyz(from), xyz(to)),
            Self::Reflect(normal) => write!(out, "reflect {}", xyz(normal)),
            Self::Matrix(matrix) => write!(out, "matrix {}", exact(&matrix.transpose().to_cols_array())),
        }
    }
}

/// An invertible list of steps, of which the first is applied first.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Transform {
    steps: Vec<Step>,
    world_from_object: DMat4,
}

impl Transform {
    /// Multiplies the steps, and refuses a product that flattens the model.
    pub fn new(steps: Vec<Step>) -> Result<Self> {
        let mut world_from_object = DMat4::IDENTITY;
        for step in &steps {
            world_from_object = step.matrix()? * world_from_object;
        }
        let linear = DMat3::from_mat4(world_from_object);
        let lengths = DVec3::new(linear.x_axis.length(), linear.y_axis.length(), linear.z_axis.length());
        require!(
            linear.determinant().abs() > 1e-14 * lengths.element_product() && lengths.min_element() >= 1e-30,
            "the transform is singular: it flattens the model; remove the zero scale or the dependent matrix row"
        );
        require!(
            world_from_object
                .to_cols_array()
                .iter()
                .all(|value| value.abs() <= super::numbers::LARGEST),
            "the transform is too large; keep its product below 1e30"
        );
        Ok(Self {
            steps,
            world_from_object,
        })
    }

    /// The steps, in the order in which they are applied.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The product of the steps.
    pub fn world_from_object(&self) -> DMat4 {
        self.world_from_object
    }
}

impl FromStr for Transform {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(
            text.split(';')
                .filter(|step| !step.trim().is_empty())
                .map(str::parse)
                .collect::<Result<_>>()?,
        )
    }
}

impl fmt::Display for Transform {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.steps.iter().map(Step::to_string).collect::<Vec<_>>().join("; "))
    }
}
