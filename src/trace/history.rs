use std::fmt;

use crate::labels::TriangleId;
use crate::paint::{Appearance, ScreenPicker};
use crate::pick::Crossing;
use crate::space::{PixelPos, Plane, Ray};

/// What became of a triangle at one pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fate {
    /// It is what the pixel shows.
    Shown,
    /// It lost the depth test to that triangle.
    Behind(TriangleId),
    /// It was culled, because only front faces are drawn.
    FacingAway,
    /// It was culled, because only back faces are drawn.
    FacingCamera,
    /// That plane clipped it away.
    Cut(Plane),
    /// Its label is hidden.
    Hidden,
    /// Its material is transparent there.
    SeeThrough,
}

impl Fate {
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Shown => "shown",
            Self::Behind(_) => "behind",
            Self::FacingAway => "facing away",
            Self::FacingCamera => "facing camera",
            Self::Cut(_) => "cut",
            Self::Hidden => "hidden",
            Self::SeeThrough => "see-through",
        }
    }
}

impl fmt::Display for Fate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Behind(other) => write!(out, "behind triangle {other}"),
            Self::Cut(plane) => write!(out, "cut by the {} plane", plane.name()),
            Self::FacingCamera => out.write_str("facing the camera, and only backs are drawn"),
            Self::Hidden => out.write_str("hidden with its label, or by the file"),
            other => out.write_str(other.key()),
        }
    }
}

/// One triangle on a pixel's ray.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// Where the ray meets it; `t` is the distance in front of the camera.
    pub crossing: Crossing,
    /// What became of it.
    pub fate: Fate,
}

/// Every triangle on the pixel's line of sight, near to far, judged in the order of the pipeline's stages.
pub(super) fn pixel_history(screen: &ScreenPicker, at: PixelPos) -> Vec<Event> {
    let frame = screen.frame;
    let shown = screen.nearest(at).map(|crossing| crossing.triangle);
    let t_min = if frame.volume.perspective {
        0.0
    } else {
        f64::NEG_INFINITY
    };
    let ray = Ray {
        t_min,
        t_max: f64::INFINITY,
        ..frame.line_of_sight(at)
    };
    let ndc = frame.viewport.ndc_from_pixel(at);
    let judge = |crossing: Crossing| {
        let is_kept = frame
            .ray(at)
            .is_some_and(|kept| (kept.t_min..=kept.t_max).contains(&crossing.t));
        let cuts = [
            (Plane::Near, crossing.t < frame.volume.near),
            (Plane::Far, crossing.t > frame.volume.far),
            (Plane::Left, ndc.x < -1.0),
            (Plane::Right, ndc.x > 1.0),
            (Plane::Bottom, ndc.y < -1.0),
            (Plane::Top, ndc.y > 1.0),
            (Plane::Section, !is_kept),
        ];
        let fate = match (cuts.into_iter().find(|&(_, cuts)| cuts), shown) {
            _ if shown == Some(crossing.triangle) => Fate::Shown,
            _ if screen.paint.appearance_at(crossing.triangle, crossing.barycentric) == Appearance::Hidden => {
                Fate::Hidden
            }
            (Some((plane, _)), _) => Fate::Cut(plane),
            _ if !frame.sides.shows(crossing.front) && crossing.front => Fate::FacingCamera,
            _ if !frame.sides.shows(crossing.front) => Fate::FacingAway,
            (_, Some(shown)) if screen.is_solid_at(&crossing) => Fate::Behind(shown),
            _ => Fate::SeeThrough,
        };
        Event { crossing, fate }
    };
    screen.picker.all(&ray).into_iter().map(judge).collect()
}
