//! A transform taken apart: its steps' factors, and what it has done when it is only partly played.

use glam::{DMat3, DMat4, DQuat, DVec3};

use super::{Step, Transform};

/// A scale or a mirror that passes through flat stops this short of it, where the model would have no inverse.
const THINNEST: f64 = 1e-3;

/// One of the simplest transforms that a step is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Factor {
    pub name: &'static str,
    pub step: Step,
}

impl Step {
    /// As it is written in a transform.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Translate(_) => "translate",
            Self::Scale(_) => "scale",
            Self::RotateX(_) => "rotate-x",
            Self::RotateY(_) => "rotate-y",
            Self::RotateZ(_) => "rotate-z",
            Self::RotateAxis(..) => "rotate-axis",
            Self::RotateLine(..) => "rotate-line",
            Self::Reflect(_) => "reflect",
            Self::Matrix(_) => "matrix",
        }
    }

    /// In the order in which they are applied. A simple step is its own only factor.
    pub(crate) fn factors(self) -> Vec<Factor> {
        match self {
            Self::RotateAxis(axis, degrees) => about_axis(axis, degrees).to_vec(),
            Self::RotateLine(from, to, degrees) => {
                let there = Factor {
                    name: "move the first point to the origin",
                    step: Self::Translate(-from),
                };
                let back = Factor {
                    name: "move the first point back",
                    step: Self::Translate(from),
                };
                [&[there][..], &about_axis(to - from, degrees), &[back]].concat()
            }
            step => vec![Factor {
                name: step.word(),
                step,
            }],
        }
    }

    /// From nothing at 0 to the whole step at 1.
    fn partway(self, share: f64) -> Self {
        let off_zero = |factor: f64| if factor.abs() < THINNEST { THINNEST } else { factor };
        match self {
            Self::Translate(by) => Self::Translate(by * share),
            Self::Scale(by) => Self::Scale(DVec3::ONE.lerp(by, share).map(off_zero)),
            Self::RotateX(degrees) => Self::RotateX(degrees * share),
            Self::RotateY(degrees) => Self::RotateY(degrees * share),
            Self::RotateZ(degrees) => Self::RotateZ(degrees * share),
            Self::RotateAxis(axis, degrees) => Self::RotateAxis(axis, degrees * share),
            Self::RotateLine(from, to, degrees) => Self::RotateLine(from, to, degrees * share),
            Self::Reflect(_) | Self::Matrix(_) => {
                let whole = self.matrix().unwrap_or_default();
                let is_flat =
                    |matrix: DMat4| matrix.determinant().abs() < THINNEST * whole.determinant().abs().min(1.0);
                let blend = |share: f64| match self {
                    Self::Reflect(_) => DMat4::IDENTITY * (1.0 - share) + whole * share,
                    _ => partway(whole, share),
                };
                let mut matrix = blend(if is_flat(blend(share)) { share + THINNEST } else { share });
                matrix.w_axis.w = 1.0;
                Self::Matrix(matrix)
            }
        }
    }
}

/// Turns the axis onto x, turns about x, and turns the axis back.
fn about_axis(axis: DVec3, degrees: f64) -> [Factor; 5] {
    let out_of_plane = axis.z.atan2(axis.x).to_degrees();
    let above_x = axis.y.atan2(axis.x.hypot(axis.z)).to_degrees();
    [
        Factor {
            name: "turn the axis into the xy plane",
            step: Step::RotateY(out_of_plane),
        },
        Factor {
            name: "turn the axis onto x",
            step: Step::RotateZ(-above_x),
        },
        Factor {
            name: "turn about x",
            step: Step::RotateX(degrees),
        },
        Factor {
            name: "turn the axis back off x",
            step: Step::RotateZ(above_x),
        },
        Factor {
            name: "turn the axis back out of the xy plane",
            step: Step::RotateY(-out_of_plane),
        },
    ]
}

/// Part of the way from the identity to an affine matrix. Blending entries alone would shrink a turn through zero.
pub(crate) fn partway(matrix: DMat4, share: f64) -> DMat4 {
    let right = matrix.x_axis.truncate().normalize();
    let up = matrix.y_axis.truncate().reject_from(right).normalize();
    let turn = DMat3::from_cols(right, up, right.cross(up));
    let stretch = DMat3::IDENTITY * (1.0 - share) + turn.transpose() * DMat3::from_mat4(matrix) * share;
    let turn = DMat3::from_quat(DQuat::IDENTITY.slerp(DQuat::from_mat3(&turn), share));
    DMat4::from_translation(matrix.w_axis.truncate() * share) * DMat4::from_mat3(turn * stretch)
}

/// A transform that is played only so far.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Playback {
    /// In factors, from 0.
    pub position: f64,
    /// The place of the step that is under way, and of its factor that is.
    pub step: usize,
    pub factor: usize,
    pub so_far: Transform,
}

impl Transform {
    pub(crate) fn factor_count(&self) -> usize {
        self.steps().iter().map(|step| step.factors().len()).sum()
    }

    /// `None` beyond its end, and where it would have no inverse.
    pub(crate) fn played_to(&self, position: f64) -> Option<Playback> {
        let mut left = position.max(0.0);
        let mut applied = Vec::new();
        for (step, whole) in self.steps().iter().enumerate() {
            let mut own = Vec::new();
            for (factor, Factor { step: part, .. }) in whole.factors().into_iter().enumerate() {
                if left <= 1.0 {
                    own.push(if left == 1.0 { part } else { part.partway(left) });
                    return Some(Playback {
                        position,
                        step,
                        factor,
                        so_far: Self::new([applied, own].concat()).ok()?,
                    });
                }
                own.push(part);
                left -= 1.0;
            }
            applied.push(*whole);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn playing_moves_without_a_jump_from_nothing_to_the_whole_transform() {
        let text = "scale -1,2,1; reflect 1,1,0; rotate-line 1,0,2 0,3,1 70; matrix 0,1,0,1,1,0,0,0,0,0,1,0,0,0,0,1";
        let transform: Transform = text.parse().unwrap();
        let mut last = DMat4::IDENTITY;
        for hundredth in 0..=100 * transform.factor_count() {
            let matrix = transform
                .played_to(hundredth as f64 / 100.0)
                .unwrap()
                .so_far
                .world_from_object();
            assert!(matrix.abs_diff_eq(last, 0.25), "at {hundredth}");
            last = matrix;
        }
        assert!(last.abs_diff_eq(transform.world_from_object(), 1e-12));
    }
}
