//! What a lesson's commands mean: the script commands, and those that set up the view and the panel.

use glam::DVec3;

use super::values::Slider;
use crate::app::open_model::tool::Tool;
use crate::app::panels::ObserverSize;
use crate::editor::{Command, command_from_words};
use crate::error::require;
use crate::labels::TriangleId;
use crate::space::numbers::{list, number, vector};
use crate::space::{Camera, Lens, Sides, Transform, ViewSetting};
use crate::trace::rasterizing::Method;
use crate::trace::wording::{MatrixKind, SPACES};
use crate::{Error, Result};

use crate::app::Goal;
use crate::course::expression::Value;

/// Something that the lesson's panel shows, or draws over the scene.
#[derive(Clone, Debug, PartialEq)]
pub enum Exhibit {
    /// The matrix of steps that need not be the model's, and whether it is shown as one of the plane.
    Steps(Transform, bool),
    /// With that triangle's entries marked.
    Lists(TriangleId),
    /// After that line of its program.
    Stack(usize),
    Matrix(MatrixKind),
    /// By its place in the pipeline.
    Space(usize),
    Convention,
    Playing,
    Nodes,
    Factors,
    Depth,
    History,
    Normal,
    Facing,
    Clipping,
    Samples,
    Weights,
    Ray,
    Source,
    Axes,
    VanishingPoints,
}

impl Exhibit {
    pub fn depends_on_convention(&self) -> bool {
        match *self {
            Self::Matrix(kind) => matches!(kind, MatrixKind::Projection | MatrixKind::Viewport),
            Self::Space(place) => matches!(SPACES[place].0, "clip" | "ndc" | "window"),
            _ => matches!(self, Self::Convention | Self::Factors | Self::Depth),
        }
    }
}

const EXHIBITS: [(&str, Exhibit); 15] = [
    ("convention", Exhibit::Convention),
    ("playing", Exhibit::Playing),
    ("nodes", Exhibit::Nodes),
    ("factors", Exhibit::Factors),
    ("depth", Exhibit::Depth),
    ("history", Exhibit::History),
    ("normal", Exhibit::Normal),
    ("facing", Exhibit::Facing),
    ("clipping", Exhibit::Clipping),
    ("samples", Exhibit::Samples),
    ("weights", Exhibit::Weights),
    ("ray", Exhibit::Ray),
    ("source", Exhibit::Source),
    ("axes", Exhibit::Axes),
    ("vanishing-points", Exhibit::VanishingPoints),
];

/// What takes the place of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    /// With how much of it is played, from 0 to 1.
    Rasterizing(Method, f64),
    Antialiasing,
    /// With the size of its squares.
    Checkerboard(f64),
    /// With the bits of its depth buffer.
    ZFighting(u32),
    Stages,
}

pub enum Cue {
    Edit(Command),
    Model(String),
    /// Links of an arm, each placed within the one before it.
    Chain(Vec<Option<Transform>>),
    Shader(String),
    Edges(bool),
    Tool(Tool),
    Inspect(DVec3, Option<TriangleId>),
    /// The pixel in the middle of the picture, whatever moves through it.
    InspectMiddle(TriangleId),
    Observer(ObserverSize, f64),
    Exhibit(Exhibit),
    Figure(Figure),
    Slider(Slider),
    /// A name, and the expression that gives its value.
    Let(String, String),
    /// A name, and the values of which it gets one at random.
    Pick(String, Vec<f64>),
    Ask(Goal),
    /// The words of a drawing.
    Draw(Vec<String>),
}

const USAGE: &[&str] = &[
    "let NAME = EXPRESSION",
    "pick NAME LOW to HIGH | pick NAME VALUE VALUE ...",
    "ask number VALUE | ask click X,Y,Z | ask pose 'STEPS'",
    "model PATH",
    "chain 'STEPS' 'STEPS' ...",
    "transform 'STEP; STEP'",
    "play FACTORS",
    "camera EYE TARGET [UP]",
    "spherical RHO,THETA,PHI",
    "aim EYE PITCH,YAW,ROLL",
    "fov DEG",
    "ortho HEIGHT",
    "frustum L,R,B,T",
    "near-far NEAR FAR",
    "sides front|back|both",
    "edges on|off",
    "shader NAME|PATH",
    "tool NAME",
    "inspect X,Y,Z [TRIANGLE] | inspect middle TRIANGLE",
    "observer half|whole [SPACE]",
    "figure line|edges|stepping|scanlines|tiles|colors|spans SHARE | figure antialiasing|stages | figure checkerboard SIZE | figure z-fighting BITS",
    "slider NAME LOW HIGH START [STEP]",
];

impl Cue {
    pub fn parse(words: &[&str]) -> Result<Self> {
        if let Some(setting) = view_setting(words)? {
            return Ok(Self::Edit(Command::SetView(setting)));
        }
        Ok(match *words {
            ["model", path] => Self::Model(path.into()),
            ["chain", ref links @ ..] if !links.is_empty() => {
                let link = |&word: &&str| {
                    if word == "pop" {
                        Ok(None)
                    } else {
                        word.parse().map(Some)
                    }
                };
                Self::Chain(links.iter().map(link).collect::<Result<_>>()?)
            }
            ["shader", name] => Self::Shader(name.into()),
            ["edges", state @ ("on" | "off")] => Self::Edges(state == "on"),
            // Its name in version 0.1.
            ["tool", name] if name.eq_ignore_ascii_case("part") => Self::Tool(Tool::Shell),
            ["tool", name]
                if let Some(tool) = Tool::ALL
                    .into_iter()
                    .find(|tool| tool.name().eq_ignore_ascii_case(name)) =>
            {
                Self::Tool(tool)
            }
            ["inspect", "middle", id] if let Ok(id) = id.parse() => Self::InspectMiddle(TriangleId(id)),
            ["inspect", point] => Self::Inspect(vector(point)?, None),
            ["inspect", point, id] if let Ok(id) = id.parse() => Self::Inspect(vector(point)?, Some(TriangleId(id))),
            ["observer", size @ ("half" | "whole"), ref space @ ..] if space.len() < 2 => {
                let size = if size == "half" {
                    ObserverSize::Half
                } else {
                    ObserverSize::Whole
                };
                Self::Observer(size, number(space.first().unwrap_or(&"1"))?.clamp(0.0, 3.0))
            }
            ["exhibit", ref what @ ..] => Self::Exhibit(exhibit(what)?),
            ["figure", "stages"] => Self::Figure(Figure::Stages),
            ["figure", "checkerboard", square] => Self::Figure(Figure::Checkerboard(number(square)?.max(1e-6))),
            ["figure", "z-fighting", bits] => Self::Figure(Figure::ZFighting(number(bits)?.clamp(1.0, 32.0) as u32)),
            ["figure", "antialiasing"] => Self::Figure(Figure::Antialiasing),
            ["figure", name, share] if let Some(method) = method(name) => {
                Self::Figure(Figure::Rasterizing(method, number(share)?.clamp(0.0, 1.0)))
            }
            ["let", name, "=", ref expression @ ..] => Self::Let(name.into(), expression.join(" ")),
            ["pick", name, low, "to", high] => {
                let [low, high] = [number(low)?.ceil(), number(high)?.floor()];
                require!(
                    (0.0..=1000.0).contains(&(high - low)),
                    "there must be 1 to 1001 whole numbers to pick from"
                );
                Self::Pick(
                    name.into(),
                    (0..=(high - low) as u32).map(|step| low + f64::from(step)).collect(),
                )
            }
            ["pick", name, ref values @ ..] if !values.is_empty() => {
                Self::Pick(name.into(), values.iter().copied().map(number).collect::<Result<_>>()?)
            }
            ["ask", "number", value] => Self::Ask(Goal::Number(Value(
                value.split(',').map(number).collect::<Result<_>>()?,
            ))),
            ["ask", "click", at] => Self::Ask(Goal::Click(super::draw::point(at)?)),
            ["ask", "pose", steps] => Self::Ask(Goal::Pose(steps.parse::<Transform>()?.world_from_object())),
            ["draw", ref drawing @ ..] => Self::Draw(drawing.iter().map(ToString::to_string).collect()),
            ["slider", name, low, high, start, ref step @ ..] if step.len() < 2 => {
                let slider = Slider {
                    step: step
                        .first()
                        .map(|step| number(step))
                        .transpose()?
                        .filter(|&step| step > 0.0),
                    name: name.into(),
                    low: number(low)?,
                    high: number(high)?,
                    value: number(start)?,
                };
                require!(
                    slider.low < slider.high && (slider.low..=slider.high).contains(&slider.value),
                    "a slider must start between its low and its high end"
                );
                Self::Slider(slider)
            }
            _ => Self::Edit(script_command(words)?),
        })
    }
}

fn view_setting(words: &[&str]) -> Result<Option<ViewSetting>> {
    Ok(Some(match *words {
        ["transform", steps] => ViewSetting::Transform(steps.parse()?),
        ["play", position] => ViewSetting::Played(Some(number(position)?)),
        ["camera", eye, target] => ViewSetting::Camera(Camera::look_at(vector(eye)?, vector(target)?, DVec3::Y)?),
        ["camera", eye, target, up] => {
            ViewSetting::Camera(Camera::look_at(vector(eye)?, vector(target)?, vector(up)?)?)
        }
        ["spherical", place] => {
            let [rho, theta, phi] = list(place)?;
            ViewSetting::Camera(Camera::spherical(DVec3::ZERO, rho, theta, phi)?)
        }
        ["aim", eye, angles] => ViewSetting::Camera(Camera::from_angles(
            vector(eye)?,
            vector(eye)?.length().max(1.0),
            list(angles)?,
        )?),
        ["fov", degrees] => ViewSetting::Lens(Lens::Perspective {
            fov_y_degrees: number(degrees)?,
        }),
        ["ortho", height] => ViewSetting::Lens(Lens::Orthographic {
            height: number(height)?,
        }),
        ["frustum", window] => ViewSetting::Lens(Lens::OffCenter { window: list(window)? }),
        ["near-far", near, far] => ViewSetting::ClipDistances(Some(number(near)?), Some(number(far)?)),
        ["sides", "front"] => ViewSetting::Sides(Sides::Front),
        ["sides", "back"] => ViewSetting::Sides(Sides::Back),
        ["sides", "both"] => ViewSetting::Sides(Sides::Both),
        _ => return Ok(None),
    }))
}

fn method(name: &str) -> Option<Method> {
    Some(match name {
        "line" => Method::Line,
        "edges" => Method::EdgeFunctions,
        "stepping" => Method::Stepping,
        "spans" => Method::Spans,
        "scanlines" => Method::Scanlines,
        "tiles" => Method::Tiles,
        "colors" | "colours" => Method::Colors,
        _ => return None,
    })
}

fn exhibit(words: &[&str]) -> Result<Exhibit> {
    let found = match *words {
        ["matrix", name] => MatrixKind::ALL
            .into_iter()
            .find(|kind| kind.name() == name)
            .map(Exhibit::Matrix),
        ["space", name] => SPACES.iter().position(|(space, _)| *space == name).map(Exhibit::Space),
        ["steps", steps] => Some(Exhibit::Steps(steps.parse()?, false)),
        ["steps-2d", steps] => Some(Exhibit::Steps(steps.parse()?, true)),
        ["lists", triangle] => Some(Exhibit::Lists(TriangleId(number(triangle)? as u32))),
        ["stack", line] => Some(Exhibit::Stack(number(line)? as usize)),
        [name] => EXHIBITS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, exhibit)| exhibit.clone()),
        _ => None,
    };
    let names = EXHIBITS.map(|(name, _)| name).join(", ");
    found.ok_or_else(|| {
        Error::Usage(format!(
            "'{}' is not an exhibit; use matrix NAME, space NAME, steps 'STEPS', lists TRIANGLE, stack LINE, {names}",
            words.join(" ")
        ))
    })
}

/// Opening a lesson from someone else must be safe, so it writes no file.
fn script_command(words: &[&str]) -> Result<Command> {
    if let Some(usage) = USAGE.iter().find(|usage| usage.split(' ').next() == Some(words[0])) {
        return Err(Error::Usage(format!(
            "'{}' should be written '{usage}'",
            words.join(" ")
        )));
    }
    let command = command_from_words(words)?;
    let writes = matches!(
        command,
        Command::Save { .. } | Command::SaveClasses(_) | Command::Export(..) | Command::ExportOnly(..)
    );
    require!(!writes, "a lesson cannot write files");
    Ok(command)
}
