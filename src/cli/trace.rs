use glam::DVec3;

use super::model::ModelArguments;
use super::terminal;
use crate::Result;
use crate::editor::Subject;
use crate::labels::TriangleId;
use crate::space::{Convention, PixelPos, numbers};

#[derive(clap::Args)]
#[group(id = "trace")]
pub struct Arguments {
    /// A point in object space
    #[arg(long, value_name = "X,Y,Z", value_parser = numbers::vector, allow_hyphen_values = true, required_unless_present = "at")]
    point: Option<DVec3>,
    /// What is under this pixel, counted from the top-left corner in either convention
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, conflicts_with = "point")]
    at: Option<PixelPos>,
    /// Show clipping and coverage for this triangle instead of the one that is seen
    #[arg(long, value_name = "ID")]
    triangle: Option<u32>,
    /// Whose clip volume and window coordinates to print
    #[arg(long, default_value = "webgpu")]
    convention: Convention,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let subject = self
            .at
            .map_or(Subject::Point(self.point.unwrap_or_default()), Subject::Pixel);
        let explanation = self
            .model
            .open()?
            .explain(subject, self.triangle.map(TriangleId), self.convention)?;
        terminal::print_lines([if self.json {
            terminal::json_line(explanation.to_json())
        } else {
            explanation.to_string()
        }])
    }
}
