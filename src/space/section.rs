use std::fmt;
use std::str::FromStr;

use glam::{DVec3, DVec4};

use super::{Camera, numbers};
use crate::{Error, Result};

/// The direction that a section plane faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SectionAxis {
    /// World x.
    X,
    /// World y.
    Y,
    /// World z.
    Z,
    /// Towards the camera, wherever it goes.
    Camera,
}

impl SectionAxis {
    pub(crate) const NAMED: [(Self, &str); 4] =
        [(Self::X, "x"), (Self::Y, "y"), (Self::Z, "z"), (Self::Camera, "camera")];
}

/// A plane that cuts away whatever lies further along its axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    /// The plane's direction.
    pub axis: SectionAxis,
    /// Cut away the other side.
    pub flipped: bool,
    /// A world coordinate, or for [`SectionAxis::Camera`] a distance from the model's centre. `None` is the centre.
    pub position: Option<f64>,
}

impl Section {
    /// The position that passes through `center`.
    pub(crate) fn middle(&self, center: DVec3) -> f64 {
        match self.axis {
            SectionAxis::Camera => 0.0,
            axis => center[axis as usize],
        }
    }

    /// The plane in the world, positive on the side that stays.
    pub(super) fn plane(&self, camera: &Camera, center: DVec3) -> DVec4 {
        let normal = match self.axis {
            SectionAxis::Camera => camera.axes().z_axis,
            axis => DVec3::AXES[axis as usize],
        };
        let offset = match (self.axis, self.position) {
            (SectionAxis::Camera, position) | (_, position @ None) => normal.dot(center) + position.unwrap_or(0.0),
            (_, Some(position)) => position,
        };
        (-normal).extend(offset) * if self.flipped { -1.0 } else { 1.0 }
    }
}

impl FromStr for Section {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, position) = text.split_once(',').map_or((text, None), |(name, at)| (name, Some(at)));
        let unsigned = name.trim_start_matches(['-', '+']);
        let Some(&(axis, _)) = SectionAxis::NAMED
            .iter()
            .find(|(_, known)| unsigned.eq_ignore_ascii_case(known))
        else {
            return Err(Error::Usage(format!(
                "'{text}' is not a section; write x, y, z or camera, as in z or -x,0.5"
            )));
        };
        Ok(Self {
            axis,
            flipped: name.starts_with('-'),
            position: position.map(numbers::number).transpose()?,
        })
    }
}

impl fmt::Display for Section {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{}{}",
            if self.flipped { "-" } else { "" },
            SectionAxis::NAMED[self.axis as usize].1
        )?;
        self.position.map_or(Ok(()), |position| write!(out, ",{position}"))
    }
}
