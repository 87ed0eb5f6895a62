use super::settings::Settings;
use crate::editor::Command;
use crate::space::PixelPos;

/// What the left button does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Triangle,
    Brush,
    Fill,
    Lasso,
    Polygon,
    Part,
    Object,
    Eyedropper,
    Inspect,
    Measure,
}

impl Tool {
    /// Each with its name and what it does.
    pub const ALL: [(Self, &str, &str); 10] = [
        (Self::Triangle, "Triangle", "Click to paint one triangle"),
        (Self::Brush, "Brush", "Drag on the model to paint what the circle touches"),
        (Self::Fill, "Fill", "Click to paint up to the nearest creases"),
        (Self::Lasso, "Lasso", "Drag around what to paint"),
        (Self::Polygon, "Polygon", "Click to paint a whole face of the file"),
        (Self::Part, "Part", "Click to paint everything connected"),
        (Self::Object, "Object", "Click to paint a named object"),
        (Self::Eyedropper, "Eyedropper", "Click to take a triangle's label"),
        (Self::Inspect, "Inspect", "Click to follow a point through the pipeline"),
        (Self::Measure, "Measure", "Click two points; they snap to vertices"),
    ];

    pub fn hint(self) -> &'static str {
        Self::ALL[self as usize].2
    }

    /// What a click without a drag does to the paint.
    pub fn click(self, at: PixelPos, settings: &Settings) -> Option<Command> {
        match self {
            Self::Triangle | Self::Lasso => Some(Command::Click(at)),
            Self::Brush => Some(Command::Brush(settings.brush_radius, vec![at])),
            Self::Fill => Some(Command::Fill(at, settings.fill_degrees)),
            Self::Polygon => Some(Command::Polygon(at)),
            Self::Part => Some(Command::Part(at)),
            Self::Object => Some(Command::ObjectAt(at)),
            Self::Eyedropper => Some(Command::Eyedropper(at)),
            Self::Inspect | Self::Measure => None,
        }
    }
}
