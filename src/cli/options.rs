use glam::DVec3;

use crate::Result;
use crate::error::require;
use crate::labels::Color;
use crate::scene::{Overlay, Samples, Shading, Style};
use crate::space::numbers::{list, number, vector};
use crate::space::{Section, Sides, Size, Transform, ViewOptions, Viewport};

#[derive(clap::Args)]
#[command(next_help_heading = "View options")]
pub struct ViewArguments {
    /// Size of the image or window in pixels
    #[arg(long, value_name = "WxH", allow_hyphen_values = true)]
    size: Option<Size>,
    /// The part of it that the scene fills
    #[arg(long, value_name = "X,Y,W,H", allow_hyphen_values = true)]
    viewport: Option<Viewport>,
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    eye: Option<DVec3>,
    /// What it looks at [default: the model's centre]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    target: Option<DVec3>,
    /// Which way is up [default: +Z for STL, 3MF and surveys, otherwise +Y]
    #[arg(long, value_name = "X,Y,Z", value_parser = vector, allow_hyphen_values = true)]
    up: Option<DVec3>,
    /// The eye by distance, azimuth from +X and polar angle from +Z
    #[arg(long, value_name = "RHO,THETA,PHI", value_parser = list::<3>, allow_hyphen_values = true, conflicts_with = "eye")]
    spherical: Option<[f64; 3]>,
    /// Vertical field of view [default: 35]
    #[arg(long, value_name = "DEG", value_parser = number, allow_hyphen_values = true)]
    fov: Option<f64>,
    /// Orthographic view of that world height
    #[arg(long, value_name = "HEIGHT", value_parser = number, allow_hyphen_values = true)]
    ortho: Option<f64>,
    /// Off-centre perspective window on the near plane
    #[arg(long, value_name = "L,R,B,T", value_parser = list::<4>, allow_hyphen_values = true, conflicts_with_all = ["ortho", "fov"])]
    frustum: Option<[f64; 4]>,
    /// Near clip distance [default: fitted to the model]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    near: Option<f64>,
    /// Far clip distance [default: fitted to the model]
    #[arg(long, value_name = "DISTANCE", value_parser = number, allow_hyphen_values = true)]
    far: Option<f64>,
    /// Model matrix, first step first: translate, scale, rotate-x, -y, -z, rotate-axis, rotate-line, reflect, matrix
    #[arg(long, value_name = "'STEP; STEP'")]
    transform: Option<Transform>,
    /// Which faces are drawn and picked [default: both]
    #[arg(long)]
    sides: Option<Sides>,
    /// Cut away what lies beyond a plane: x, y, z or camera, with - for the other side, as in z or -x,0.5
    #[arg(long, value_name = "AXIS[,POSITION]", allow_hyphen_values = true)]
    section: Option<Section>,
    /// Samples per pixel [default: 4]
    #[arg(long)]
    msaa: Option<Samples>,
    /// Lighting [default: auto]
    #[arg(long)]
    shading: Option<Shading>,
    /// Background colour
    #[arg(long, value_name = "#rrggbb")]
    pub background: Option<Color>,
    /// Leave the background of saved pictures transparent
    #[arg(long)]
    transparent: bool,
    /// Draw the triangles' edges
    #[arg(long, overrides_with = "no_edges")]
    edges: bool,
    /// Do not draw them
    #[arg(long)]
    no_edges: bool,
    /// A diagnostic colouring
    #[arg(long)]
    overlay: Option<Overlay>,
    /// How much paint covers the model's own colours, from 0 to 1 [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = share, allow_hyphen_values = true)]
    paint_opacity: Option<f32>,
    /// Draw a cloud's points this many times as large as their spacing asks for [default: 1]
    #[arg(long, value_name = "FACTOR", value_parser = point_scale, allow_hyphen_values = true)]
    point_scale: Option<f32>,
    /// Darken creases and hollows, and lighten ridges
    #[arg(long, overrides_with = "no_cavity")]
    cavity: bool,
    /// Leave them as the light shows them
    #[arg(long)]
    no_cavity: bool,
    /// Draw a line where two labels meet
    #[arg(long, overrides_with = "no_outlines")]
    outlines: bool,
    /// Do not draw them
    #[arg(long)]
    no_outlines: bool,
}

fn share(text: &str) -> Result<f32> {
    let share = number(text)?;
    require!((0.0..=1.0).contains(&share), "{share} should be from 0 to 1");
    Ok(share as f32)
}

impl ViewArguments {
    pub fn view_options(&self) -> ViewOptions {
        ViewOptions {
            size: self.size,
            viewport: self.viewport,
            eye: self.eye,
            target: self.target,
            up: self.up,
            spherical: self.spherical,
            fov_y_degrees: self.fov,
            ortho_height: self.ortho,
            frustum: self.frustum,
            near: self.near,
            far: self.far,
            transform: self.transform.clone().unwrap_or_default(),
            sides: self.sides.unwrap_or_default(),
            section: self.section,
        }
    }

    pub fn style_over(&self, base: Style) -> Style {
        Style {
            samples: self.msaa.unwrap_or(base.samples),
            shading: self.shading.unwrap_or(base.shading),
            background: self.background.unwrap_or(base.background),
            transparent: self.transparent || base.transparent,
            edges: self.edges || base.edges && !self.no_edges,
            overlay: self.overlay.unwrap_or(base.overlay),
            point_scale: self.point_scale.unwrap_or(base.point_scale),
            paint_opacity: self.paint_opacity.unwrap_or(base.paint_opacity),
            cavity: self.cavity || base.cavity && !self.no_cavity,
            outlines: self.outlines || base.outlines && !self.no_outlines,
            pixels_per_point: base.pixels_per_point,
        }
    }
}

fn point_scale(text: &str) -> crate::Result<f32> {
    let [least, most] = crate::scene::POINT_SCALES;
    let scale = number(text)? as f32;
    crate::error::require!(
        (least..=most).contains(&scale),
        "'{text}' is not from {least} to {most}"
    );
    Ok(scale)
}
