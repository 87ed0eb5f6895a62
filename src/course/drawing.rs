//! Arrows, lines and points with names, drawn over a scene. Positions are in the world.

use glam::{DQuat, DVec3};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Red,
    Green,
    Blue,
    Yellow,
    /// White or black, whichever stands out.
    Plain,
    Grey,
}

impl Ink {
    /// Of x, y and z.
    pub const AXES: [Self; 3] = [Self::Red, Self::Green, Self::Blue];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Dot,
    Line,
    Dashes,
    /// A line with a head at its last point.
    Arrow,
    /// A convex polygon, filled faintly.
    Face,
    /// Its label alone.
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stroke {
    pub kind: Kind,
    pub points: Vec<DVec3>,
    pub ink: Ink,
    /// A formula in TeX's notation, or empty.
    pub label: String,
}

impl Stroke {
    pub fn new(kind: Kind, points: impl Into<Vec<DVec3>>, ink: Ink, label: &str) -> Self {
        Self {
            kind,
            points: points.into(),
            ink,
            label: label.into(),
        }
    }

    /// The way of the point `start` as it turns about an axis through `center`.
    pub fn arc(center: DVec3, start: DVec3, axis: DVec3, degrees: f64, ink: Ink, label: &str) -> Self {
        const SEGMENTS: u32 = 48;
        let turned = |step: u32| {
            let angle = degrees.to_radians() * f64::from(step) / f64::from(SEGMENTS);
            center + DQuat::from_axis_angle(axis.normalize_or(DVec3::Z), angle) * (start - center)
        };
        Self::new(Kind::Line, (0..=SEGMENTS).map(turned).collect::<Vec<_>>(), ink, label)
    }
}
