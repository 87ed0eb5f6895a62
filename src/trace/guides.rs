//! Lines in the world that show what a transform's steps do.

use glam::{DMat4, DVec3};

use crate::space::{Step, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GuideKind {
    WorldAxis(usize),
    /// The model's box before any step.
    Ghost,
    /// An axis or a plane's rim.
    Step,
    /// An offset or a normal.
    Arrow,
}

pub struct Guide {
    pub kind: GuideKind,
    pub ends: [DVec3; 2],
    /// For its second end.
    pub name: Option<String>,
}

/// The world's axes, and the axis or plane of every step, or only of the one that is being played.
pub fn transform_guides(view: &View) -> Vec<Guide> {
    let reach = (view.object_bounds.center().length() + 1.8 * view.object_bounds.radius()).max(1e-30);
    let mut guides = Vec::new();
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let ends = [DVec3::ZERO, DVec3::AXES[axis] * reach];
        guides.push(Guide {
            kind: GuideKind::WorldAxis(axis),
            ends,
            name: Some(name.into()),
        });
    }
    if view.transform.steps().is_empty() {
        return guides;
    }
    let corners = view.object_bounds.corners();
    for (corner, bit) in (0..8)
        .flat_map(|corner| [1, 2, 4].map(|bit| (corner, bit)))
        .filter(|(corner, bit)| corner & bit == 0)
    {
        guides.push(Guide {
            kind: GuideKind::Ghost,
            ends: [corners[corner], corners[corner | bit]],
            name: None,
        });
    }
    for (place, &step) in view.transform.steps().iter().enumerate() {
        let mut own = of_step(step, place + 1, reach);
        if let Some(playback) = &view.playback {
            if playback.step != place {
                continue;
            }
            if step.factors().len() > 1 {
                // The line travels with the model, so that it is seen to land on x and to come back.
                let factors = playback.so_far.steps()[place..]
                    .iter()
                    .filter_map(|factor| factor.matrix().ok());
                let carried = factors.fold(DMat4::IDENTITY, |so_far, factor| factor * so_far);
                for guide in &mut own {
                    guide.ends = guide.ends.map(|end| carried.transform_point3(end));
                }
            }
        }
        guides.extend(own);
    }
    guides
}

fn of_step(step: Step, number: usize, reach: f64) -> Vec<Guide> {
    let named = |kind, ends, what: &str| Guide {
        kind,
        ends,
        name: Some(format!("{number}: {what}")),
    };
    let axis = |through: DVec3, along: DVec3| {
        let half = along.normalize_or_zero() * 0.8 * reach;
        named(GuideKind::Step, [through - half, through + half], "axis")
    };
    match step {
        Step::Translate(by) => vec![named(GuideKind::Arrow, [DVec3::ZERO, by], "offset")],
        Step::Scale(_) | Step::Matrix(_) => Vec::new(),
        Step::RotateX(_) => vec![axis(DVec3::ZERO, DVec3::X)],
        Step::RotateY(_) => vec![axis(DVec3::ZERO, DVec3::Y)],
        Step::RotateZ(_) => vec![axis(DVec3::ZERO, DVec3::Z)],
        Step::RotateAxis(along, _) => vec![axis(DVec3::ZERO, along)],
        Step::RotateLine(from, to, _) => {
            let point = |at: DVec3, name: &str| Guide {
                kind: GuideKind::Step,
                ends: [at; 2],
                name: Some(name.into()),
            };
            vec![
                Guide {
                    name: None,
                    ..axis(from.midpoint(to), to - from)
                },
                point(from, "first point"),
                point(to, "second point"),
            ]
        }
        Step::Reflect(normal) => {
            let normal = normal.normalize_or(DVec3::X);
            let (across, upward) = normal.any_orthonormal_pair();
            let rim = [across + upward, upward - across, -across - upward, across - upward]
                .map(|corner| corner * 0.6 * reach);
            let side = |side: usize| Guide {
                kind: GuideKind::Step,
                ends: [rim[side], rim[(side + 1) % 4]],
                name: None,
            };
            (0..4)
                .map(side)
                .chain([named(GuideKind::Arrow, [DVec3::ZERO, normal * 0.4 * reach], "normal")])
                .collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Editor;
    use crate::space::{ViewOptions, ViewSetting};

    #[test]
    fn three_factors_lay_the_line_along_x() {
        let transform = "scale 2; rotate-line 1,2,3 0,3,1 70".parse().unwrap();
        let editor = Editor::cube(&ViewOptions {
            transform,
            ..ViewOptions::default()
        })
        .unwrap();
        let guides = transform_guides(&editor.view().with(ViewSetting::Played(Some(4.0))).unwrap());
        let place = |name: &str| {
            guides
                .iter()
                .find(|guide| guide.name.as_deref() == Some(name))
                .unwrap()
                .ends[1]
        };
        assert!(place("first point").abs_diff_eq(DVec3::ZERO, 1e-12));
        assert!(place("second point").abs_diff_eq(DVec3::X * 6f64.sqrt(), 1e-12));
    }
}
