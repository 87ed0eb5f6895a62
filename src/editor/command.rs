use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::formats::ExportOptions;
use crate::mesh::{Color, Label};
use crate::space::{Move, PixelPos, Section};

/// Something in a mesh that has an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// A triangle.
    Triangle(u32),
    /// One of the file's polygons.
    Face(u32),
    /// A vertex.
    Vertex(u32),
}

/// One thing to do. Those that change paint or the palette are one undo step each. Angles are degrees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Paint with this label from now on. 0 erases.
    UseLabel(Label),
    /// Name and colour a label, and paint with it from now on.
    DefineLabel(Label, String, Color),
    /// Paint with the label under the pixel from now on.
    Eyedropper(PixelPos),
    /// Whether brush and lasso also take what is hidden behind other triangles.
    PaintThrough(bool),

    /// Paint the triangle under the pixel.
    Click(PixelPos),
    /// Paint what a circle of this radius, in pixels, touches along the path.
    Brush(f64, Vec<PixelPos>),
    /// Paint the triangles whose centre is inside the outline.
    Lasso(Vec<PixelPos>),
    /// Spread from the pixel over its label, across edges that bend by at most this angle.
    Fill(PixelPos, f64),
    /// Paint by id.
    Triangles(Vec<RangeInclusive<u32>>),
    /// Paint the whole polygon under the pixel.
    Polygon(PixelPos),
    /// Paint everything that is connected to the triangle under the pixel.
    Part(PixelPos),
    /// Paint the object under the pixel.
    ObjectAt(PixelPos),
    /// Paint the object of this name.
    ObjectNamed(String),
    /// Extend the current label over the unpainted triangles next to it.
    Grow,
    /// Erase the current label's border triangles.
    Shrink,
    /// Give each unpainted patch between creases sharper than this angle a label of its own.
    SplitByCreases(f64),
    /// Erase all paint, and keep the palette.
    Clear,
    /// Replace all labels by those of an NPY, CSV or text file.
    Import(PathBuf),

    /// Rename a label.
    Rename(Label, String),
    /// Recolour a label.
    Recolor(Label, Color),
    /// Hide a label's triangles.
    Hide(Label),
    /// Show them again.
    Show(Label),
    /// Hide every other label.
    Isolate(Label),
    /// Show every label.
    ShowAll,
    /// Erase a label's triangles and take it out of the palette.
    Remove(Label),

    /// Take back the last step.
    Undo,
    /// Do it again.
    Redo,
    /// Write the paint file.
    Save {
        /// Another place, which later saves use too.
        path: Option<PathBuf>,
        /// Replace a file that is damaged, foreign or changed, keeping a copy of it.
        overwrite: bool,
    },
    /// Write the model, its labels or a picture, by the path's extension.
    Export(PathBuf, ExportOptions),

    /// Move the camera.
    Navigate(Move),
    /// Frame an element.
    GoTo(Element),
    /// Set or remove the section plane.
    Section(Option<Section>),
}

impl Command {
    /// Whether it neither reads nor changes paint, and so need not wait for earlier edits.
    pub(crate) fn is_independent_of_paint(&self) -> bool {
        matches!(self, Self::UseLabel(_) | Self::PaintThrough(_) | Self::Navigate(_) | Self::GoTo(_) | Self::Section(_))
    }
}
