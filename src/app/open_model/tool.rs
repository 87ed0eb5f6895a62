//! What the left button does.

use crate::editor::Command;
use crate::space::PixelPos;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Triangle,
    Brush,
    Fill,
    CadFace,
    Wand,
    Lasso,
    Band,
    Polygon,
    Shell,
    Object,
    Eyedropper,
    Inspect,
    Measure,
}

impl Tool {
    /// In the order of the menu.
    pub const ALL: [Self; 13] = [
        Self::Triangle,
        Self::Brush,
        Self::Fill,
        Self::CadFace,
        Self::Lasso,
        Self::Band,
        Self::Wand,
        Self::Polygon,
        Self::Shell,
        Self::Object,
        Self::Eyedropper,
        Self::Inspect,
        Self::Measure,
    ];

    pub fn name(self) -> &'static str {
        let (name, _) = self.wording();
        name
    }

    pub fn needs_faces(self) -> bool {
        matches!(self, Self::Fill | Self::CadFace | Self::Polygon | Self::Object)
    }

    pub fn hint(self) -> &'static str {
        let (_, hint) = self.wording();
        hint
    }

    fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Triangle => ("Triangle", "Click to paint one triangle"),
            Self::Brush => ("Brush", "Drag on the model to paint what the circle touches"),
            Self::Fill => ("Fill", "Click to paint up to the nearest creases"),
            Self::CadFace => ("CAD face", "Click to paint a plane, cylinder, cone, sphere or torus"),
            Self::Wand => (
                "Wand",
                "Click to paint a part; click again to add to it, with Shift to take from it",
            ),
            Self::Lasso => ("Lasso", "Drag around what to paint"),
            Self::Band => ("Band", "Drag from one height to another"),
            Self::Polygon => ("Polygon", "Click to paint a face of the file"),
            Self::Shell => ("Shell", "Click to paint everything connected"),
            Self::Object => ("Object", "Click to paint a named object"),
            Self::Eyedropper => ("Eyedropper", "Click to take a triangle's label"),
            Self::Inspect => ("Inspect", "Click to follow a point through the pipeline"),
            Self::Measure => ("Measure", "Click two points; they snap to vertices"),
        }
    }
}

/// A tool with its sizes.
#[derive(Clone, Copy)]
pub struct ToolSetup {
    pub tool: Tool,
    /// In physical pixels.
    pub brush_radius: f64,
    pub fill_degrees: f64,
    pub wand_size: i32,
}

/// What a click without a drag does.
pub enum Click {
    Nothing,
    Submit(Command),
    Wand,
    Inspect,
    Measure,
}

impl ToolSetup {
    pub fn click(self, at: PixelPos) -> Click {
        match self.tool {
            Tool::Triangle | Tool::Lasso => Click::Submit(Command::Click(at)),
            Tool::Brush => Click::Submit(Command::Brush(self.brush_radius, vec![at])),
            Tool::Fill => Click::Submit(Command::Fill(at, self.fill_degrees)),
            Tool::CadFace => Click::Submit(Command::CadFace(at)),
            Tool::Polygon => Click::Submit(Command::Polygon(at)),
            Tool::Shell => Click::Submit(Command::Part(at)),
            Tool::Object => Click::Submit(Command::ObjectAt(at)),
            Tool::Eyedropper => Click::Submit(Command::Eyedropper(at)),
            Tool::Band => Click::Nothing,
            Tool::Wand => Click::Wand,
            Tool::Inspect => Click::Inspect,
            Tool::Measure => Click::Measure,
        }
    }
}
