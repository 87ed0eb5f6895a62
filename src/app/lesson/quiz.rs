//! A step's question, and how the student is getting on with it.

use glam::{DMat4, DVec2, DVec3};

use super::draw;
use crate::course::drawing::{Ink, Kind, Stroke};
use crate::course::expression::{Scope, Value};
use crate::space::{Bounds, PixelPos, View};

/// As a share of the right number. An answer with three digits passes, and so does one with two decimals.
const RELATIVE_TOLERANCE: f64 = 0.005;
const LEAST_TOLERANCE: f64 = 0.0051;
/// As a share of the picture's height.
const CLICK_TOLERANCE: f64 = 0.035;
/// As a share of the model's radius.
const POSE_TOLERANCE: f64 = 0.08;

#[derive(Clone, Debug, PartialEq)]
pub enum Goal {
    /// A number or a vector to type.
    Number(Value),
    /// A point of the world, whose pixel is to be clicked.
    Click(DVec3),
    /// The model matrix of a ghost, onto which the sliders must move the model.
    Pose(DMat4),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    Typed(String),
    Clicked(PixelPos),
    /// The model is where the student wants it.
    Posed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Asked,
    /// After one wrong answer.
    Hinted,
    /// After two. The solution shows, so only other values can count now.
    Revealed,
    Solved,
}

pub struct Quiz {
    pub goal: Goal,
    pub standing: Standing,
    /// Why the last reply was no answer at all. That costs no try.
    pub complaint: Option<String>,
    /// In the world.
    clicks: Vec<DVec3>,
}

impl Quiz {
    pub fn new(goal: Goal) -> Self {
        Self {
            goal,
            standing: Standing::Asked,
            complaint: None,
            clicks: Vec::new(),
        }
    }

    pub fn is_open(&self) -> bool {
        matches!(self.standing, Standing::Asked | Standing::Hinted)
    }

    pub fn judge(&mut self, reply: &Reply, view: &View) {
        if !self.is_open() {
            return;
        }
        let verdict = match (&self.goal, reply) {
            (Goal::Number(right), Reply::Typed(text)) => is_same_number(text, right),
            (&Goal::Click(point), &Reply::Clicked(at)) => Ok(self.is_on_point(at, point, view)),
            (&Goal::Pose(ghost), Reply::Posed) => Ok(is_in_pose(view, ghost)),
            _ => return,
        };
        self.standing = match verdict {
            Ok(true) => Standing::Solved,
            Ok(false) if self.standing == Standing::Asked => Standing::Hinted,
            Ok(false) => Standing::Revealed,
            Err(_) => self.standing,
        };
        self.complaint = verdict.err();
    }

    fn is_on_point(&mut self, at: PixelPos, point: DVec3, view: &View) -> bool {
        let frame = view.unbounded_frame();
        let depth = -frame.camera_from_world.transform_point3(point).z;
        self.clicks.push(frame.line_of_sight(at).at(depth));
        let reach = CLICK_TOLERANCE * f64::from(frame.viewport.height);
        frame
            .project(point)
            .is_some_and(|right| DVec2::from(right).distance(at.into()) <= reach)
    }

    pub fn drawing(&self, model: Bounds) -> Vec<Stroke> {
        let mut strokes: Vec<Stroke> = self
            .clicks
            .iter()
            .map(|&click| Stroke::new(Kind::Dot, [click], Ink::Grey, "\\text{your click}"))
            .collect();
        match self.goal {
            Goal::Click(point) if !self.is_open() => {
                strokes.push(Stroke::new(Kind::Dot, [point], Ink::Green, "\\text{here}"))
            }
            Goal::Pose(ghost) => strokes.extend(draw::ghost(model, ghost, Ink::Yellow, "")),
            Goal::Click(_) | Goal::Number(_) => {}
        }
        strokes
    }
}

/// The student may type a sum, such as `1 / tan(30)`, but none of the lesson's names.
fn is_same_number(text: &str, right: &Value) -> Result<bool, String> {
    let text = text.replace('−', "-").replace('[', "(").replace(']', ")");
    let given = Scope::default()
        .evaluate_text(&text)
        .ok()
        .filter(|given| given.0.len() == right.0.len());
    let given = given.ok_or_else(|| match right.0.len() {
        1 => "Type one number, such as -1.25 or 3/4.".into(),
        count => format!("Type {count} numbers with commas between them."),
    })?;
    let is_near =
        |(given, right): (&f64, &f64)| (given - right).abs() <= LEAST_TOLERANCE.max(RELATIVE_TOLERANCE * right.abs());
    Ok(given.0.iter().zip(&right.0).all(is_near))
}

/// The ghost has no colours, so any corner may come onto any other.
fn is_in_pose(view: &View, ghost: DMat4) -> bool {
    let corners_by = |matrix: DMat4| {
        view.object_bounds
            .corners()
            .map(|corner| matrix.transform_point3(corner))
    };
    let own = corners_by(view.frame().world_from_object);
    let reach = POSE_TOLERANCE * view.object_bounds.radius();
    corners_by(ghost)
        .iter()
        .all(|wanted| own.iter().any(|corner| corner.distance(*wanted) <= reach))
}
