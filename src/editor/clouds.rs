//! What differs when the model is a point cloud.

use super::arguments::Place;
use super::command::{Command, Element, TriangleTool};
use super::state::Editor;
use crate::formats::Format;
use crate::labels::LabelSource;
use crate::mesh::Mesh;
use crate::space::PixelPos;
use crate::{Error, Result};

impl Editor {
    /// For a click that hits nothing. An OBJ of bare vertices is mostly a mesh that has lost its faces, and its user would
    /// wonder why nothing is painted.
    pub(super) fn check_miss(&self, place: Place) -> Result<()> {
        match place {
            Place::Pixel(PixelPos { x, y, .. })
                if self.mesh().is_cloud() && Format::of_mesh(self.mesh()) == Some(Format::Obj) =>
            {
                Err(Error::Failed(format!(
                    "this OBJ has no faces, only points, and none of those is at {x},{y}"
                )))
            }
            _ => Ok(()),
        }
    }
}

impl TriangleTool {
    fn needs_faces(self) -> bool {
        match self {
            Self::Click | Self::Part | Self::Eyedropper => false,
            Self::Fill(_) | Self::Polygon | Self::Object | Self::CadFace => true,
        }
    }
}

impl Command {
    /// Whether it makes no sense on a cloud.
    pub(crate) fn needs_faces(&self) -> bool {
        match self {
            Self::OnTriangle(tool, _) | Self::AtPosition(tool, _) => tool.needs_faces(),
            Self::LabelsFrom(source) => !matches!(source, LabelSource::Property(_)),
            _ => matches!(
                self,
                Self::Triangles(_)
                    | Self::Detail(Some(_))
                    | Self::Fill(..)
                    | Self::Polygon(_)
                    | Self::CadFace(_)
                    | Self::SplitByFaces
                    | Self::SplitByCreases(_)
                    | Self::ObjectAt(_)
                    | Self::ObjectNamed(_)
                    | Self::OnObjects(..)
                    | Self::Spread
                    | Self::SpreadAgain
                    | Self::Segment(_)
                    | Self::Smooth
                    | Self::Mirror(_)
                    | Self::PaintMirrored(true)
                    | Self::GoTo(Element::Triangle(_) | Element::Face(_))
            ),
        }
    }

    /// Fails for a command that is for the other kind of model.
    pub(crate) fn check_suits(&self, mesh: &Mesh) -> Result<()> {
        if matches!(self, Self::Points(_)) && !mesh.is_cloud() {
            return Err(Error::Failed(
                "'points' paints a point cloud, and this model is none; use 'triangles'".into(),
            ));
        }
        if !mesh.is_cloud() || !self.needs_faces() {
            return Ok(());
        }
        let instead = match self {
            Self::Triangles(_) => "; use 'points'",
            Self::Spread | Self::SpreadAgain => "; use 'learn'",
            Self::LabelsFrom(_) => "; use 'labels-from property NAME'",
            Self::GoTo(_) => "; use 'goto vertex ID'",
            _ => "",
        };
        Err(Error::Failed(format!(
            "'{}' needs triangles, and a point cloud has no faces{instead}",
            self.word().unwrap_or("this")
        )))
    }
}
