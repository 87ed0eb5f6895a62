use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::FieldRange;
use super::ProposalStep;
use super::arguments::{HeightBand, MirrorPlane, ObjectAction, Objects, PaintedModel, TransferOptions, Wand};
use crate::formats::ExportOptions;
use crate::labels::{Color, Domain, Label, LabelSource, TriangleId};
use crate::paint::Status;
use crate::scene::Style;
use crate::space::{Move, PixelPos, Section, ViewSetting};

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

/// A tool that starts from one triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TriangleTool {
    /// As [`Command::Click`].
    Click,
    /// As [`Command::Fill`], with its angle.
    Fill(f64),
    /// As [`Command::Polygon`].
    Polygon,
    /// As [`Command::Part`].
    Part,
    /// As [`Command::ObjectAt`].
    Object,
    /// As [`Command::Eyedropper`].
    Eyedropper,
    /// As [`Command::CadFace`].
    CadFace,
}

/// One thing to do. Those that change paint or the palette are one undo step each. Angles are degrees.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Command {
    /// Paint with this label from now on. 0 erases.
    UseLabel(Label),
    /// Paint with the label that files hold as this value from now on.
    UseValue(i64),
    /// Name and colour a label, and paint with it from now on.
    DefineLabel(Label, String, Color),
    /// Work on this layer from now on. A new one starts from the model's property of that name, or else unpainted.
    UseLayer(String),
    /// Say how far the work on the model has come.
    SetStatus(Status),
    /// Paint with the label under the pixel from now on.
    Eyedropper(PixelPos),
    /// Whether brush and lasso also take what is hidden behind other triangles.
    PaintThrough(bool),
    /// From now on, split the triangles that a border crosses into pieces no longer than this, or keep them whole.
    Detail(Option<f64>),

    /// Paint the triangle under the pixel.
    Click(PixelPos),
    /// Paint what a circle of this radius, in pixels, touches along the path.
    Brush(f64, Vec<PixelPos>),
    /// Paint the triangles whose centre is inside the outline.
    Lasso(Vec<PixelPos>),
    /// Paint what lies between two heights. Without detail, a triangle's centre decides.
    Band(HeightBand),
    /// Spread from the pixel over its label, across edges that bend by at most this angle.
    Fill(PixelPos, f64),
    /// Paint the triangles whose value of a field lies in a range.
    Range(FieldRange),
    /// Show a field through a colour map under the paint, or stop that.
    ColorBy(Option<FieldRange>),
    /// Paint by id.
    Triangles(Vec<RangeInclusive<u32>>),
    /// Paint the points of a cloud by id.
    Points(Vec<RangeInclusive<u32>>),
    /// Paint the whole polygon under the pixel.
    Polygon(PixelPos),
    /// Paint everything that is connected to the triangle under the pixel.
    Part(PixelPos),
    /// Paint the plane, cylinder, cone, sphere or torus under the pixel, even where it meets the next one smoothly.
    CadFace(PixelPos),
    /// Give each such face a label of its own, as far as it is unpainted.
    SplitByFaces,
    /// Paint the object under the pixel.
    ObjectAt(PixelPos),
    /// Paint the object of this name.
    ObjectNamed(String),
    /// Hide, show, frame or paint objects.
    OnObjects(ObjectAction, Objects),
    /// Use a tool on a triangle that is named by its id.
    OnTriangle(TriangleTool, TriangleId),
    /// Use a tool on the triangle that is nearest to a position in the file's coordinates.
    AtPosition(TriangleTool, glam::DVec3),
    /// Paint a part as a person would draw it.
    Wand(Wand),
    /// Give every unpainted triangle the label of the part that it belongs to.
    Spread,
    /// The same, also for the triangles whose label came from an earlier spread.
    SpreadAgain,
    /// Give every unpainted triangle the label that this model's paint suggests, with that of a folder's other models.
    Learn(Option<PathBuf>),
    /// Accept a proposal, or frame its next uncertain place.
    OnProposal(ProposalStep),
    /// Give each part of the unpainted surface a free label: this many, or as many as a person would.
    Segment(Option<u16>),
    /// Straighten the borders between labels, draw them into creases, and remove specks.
    Smooth,
    /// Copy paint to the unpainted triangles on the other side of a plane of symmetry.
    Mirror(MirrorPlane),
    /// Whether tools paint both sides of the plane of symmetry from now on.
    PaintMirrored(bool),
    /// Replace labels and palette by those of the nearest surface of another model, with its saved paint.
    Transfer(PathBuf),
    /// The same, from a part of the model or from one that lies elsewhere.
    TransferWith(PathBuf, TransferOptions),
    /// The same, from a model that was open before.
    TransferFrom(PaintedModel),
    /// Extend the current label over the unpainted triangles next to it.
    Grow,
    /// Erase the current label's border triangles.
    Shrink,
    /// Give each unpainted patch between creases sharper than this angle a label of its own.
    SplitByCreases(f64),
    /// Erase all paint, and keep the palette.
    Clear,
    /// Replace all labels by those of a label file or a paint file. Its length tells what they are for.
    Import(PathBuf),
    /// The same, for a file that has a label for each element of this domain.
    ImportPer(PathBuf, Domain),
    /// Replace all labels and the palette by something that the model's file holds.
    LabelsFrom(LabelSource),
    /// Paint every unpainted triangle that is not hidden.
    Rest,
    /// Set the value that files hold for an unpainted triangle.
    Unlabelled(i64),

    /// Rename a label.
    Rename(Label, String),
    /// Recolour a label.
    Recolor(Label, Color),
    /// Let nothing but an undo change what has this label, or end that.
    Lock(Label, bool),
    /// Whether tools leave all that is painted alone from now on. They can still erase.
    OnlyOverUnpainted(bool),
    /// Hide a label's triangles.
    Hide(Label),
    /// Show them again.
    Show(Label),
    /// Hide every other label.
    Isolate(Label),
    /// Show every label, and every object that the file does not hide itself.
    ShowAll,
    /// Erase a label's triangles and take it out of the palette.
    Remove(Label),
    /// Repaint the first label as the second, and take it out of the palette.
    Merge(Label, Label),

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
    /// Take the names and colours of a class file.
    LoadClasses(PathBuf),
    /// Write the palette as a class file: by default the one in use, or else that of the model's folder.
    SaveClasses(Option<PathBuf>),
    /// Write the model, its labels or a picture, by the path's extension.
    Export(PathBuf, ExportOptions),

    /// Write the triangles of these labels alone, as a mesh.
    ExportOnly(PathBuf, ExportOptions, Vec<Label>),
    /// Move the camera.
    Navigate(Move),
    /// Frame an element.
    GoTo(Element),
    /// Frame the next connected patch of unpainted triangles, going from the largest to the smallest.
    GoToUnpainted,
    /// Frame the next region that is not the largest of its label, going from the smallest to the largest.
    GoToIsland,
    /// Give each connected region with less than this share of its label's area the label around it.
    RemoveIslands(f64),
    /// Number each connected, painted region of one label, in the layer `instance`.
    Instances,
    /// Whether each click or stroke also becomes a new instance in that layer from now on.
    NumberEachStroke(bool),
    /// Mark where the current layer differs from a label file or a labelled model, or stop comparing.
    CompareWithFile(Option<PathBuf>),
    /// Mark where it differs from another layer.
    CompareWithLayer(String),
    /// Frame the next difference, going from the largest to the smallest.
    GoToDifference,
    /// Give that difference the other side's label.
    AcceptDifference,
    /// Set or remove the section plane.
    Section(Option<Section>),
    /// Set one of the view's values.
    SetView(ViewSetting),
    /// Change the look of pictures.
    SetStyle(Style),
}

/// What it takes to carry out a command, which tells the window when and where to do it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    /// It neither reads nor changes paint, and so need not wait for earlier edits.
    Immediate,
    /// It fits between two frames on any mesh.
    Quick,
    GrowsWithMesh,
    /// It may take long on any mesh.
    Slow,
}

impl Command {
    /// The file of one model that it reads or writes.
    pub(crate) fn path_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::Import(path)
            | Self::ImportPer(path, _)
            | Self::Transfer(path)
            | Self::TransferWith(path, _)
            | Self::Export(path, _)
            | Self::ExportOnly(path, ..) => Some(path),
            Self::Save { path, .. } | Self::CompareWithFile(path) => path.as_mut(),
            _ => None,
        }
    }

    /// Whether it is a tool that gives some triangles the current label.
    pub(crate) fn paints_the_current_label(&self) -> bool {
        matches!(
            self,
            Self::Click(_)
                | Self::Range(_)
                | Self::Brush(..)
                | Self::Lasso(_)
                | Self::Band(_)
                | Self::Fill(..)
                | Self::Triangles(_)
                | Self::Points(_)
                | Self::Polygon(_)
                | Self::Part(_)
                | Self::ObjectAt(_)
                | Self::ObjectNamed(_)
                | Self::OnObjects(..)
                | Self::OnTriangle(..)
                | Self::AtPosition(..)
                | Self::CadFace(_)
                | Self::Wand(_)
        )
    }

    pub(crate) fn may_replace_the_palette(&self) -> bool {
        matches!(
            self,
            Self::UseLayer(_)
                | Self::LabelsFrom(_)
                | Self::LoadClasses(_)
                | Self::Import(_)
                | Self::ImportPer(..)
                | Self::Transfer(_)
                | Self::TransferWith(..)
                | Self::TransferFrom(_)
                | Self::Remove(_)
                | Self::Merge(..)
                | Self::Undo
                | Self::Redo
        )
    }

    pub(crate) fn cost(&self) -> Cost {
        match self {
            Self::CadFace(_)
            | Self::OnTriangle(TriangleTool::CadFace, _)
            | Self::AtPosition(TriangleTool::CadFace, _)
            | Self::SplitByFaces => Cost::Slow,
            Self::UseLabel(_)
            | Self::PaintThrough(_)
            | Self::NumberEachStroke(_)
            | Self::OnlyOverUnpainted(_)
            | Self::Detail(_)
            | Self::Navigate(_)
            | Self::GoTo(_)
            | Self::Section(_)
            | Self::SetView(_)
            | Self::SetStyle(_) => Cost::Immediate,
            Self::DefineLabel(..)
            | Self::SetStatus(_)
            | Self::UseValue(_)
            | Self::Eyedropper(_)
            | Self::Click(_)
            | Self::Polygon(_)
            | Self::Rename(..)
            | Self::Recolor(..)
            | Self::Lock(..)
            | Self::Hide(_)
            | Self::Show(_)
            | Self::Isolate(_)
            | Self::ShowAll
            | Self::Undo
            | Self::Redo => Cost::Quick,
            Self::Brush(..)
            | Self::Lasso(_)
            | Self::Band(_)
            | Self::Fill(..)
            | Self::Triangles(_)
            | Self::Points(_)
            | Self::Part(_)
            | Self::ObjectAt(_)
            | Self::ObjectNamed(_)
            | Self::OnObjects(..)
            | Self::OnTriangle(..)
            | Self::AtPosition(..)
            | Self::Grow
            | Self::Shrink
            | Self::SplitByCreases(_)
            | Self::Clear
            | Self::Rest
            | Self::GoToUnpainted
            | Self::GoToIsland
            | Self::RemoveIslands(_)
            | Self::Instances
            | Self::CompareWithLayer(_)
            | Self::GoToDifference
            | Self::AcceptDifference
            | Self::Range(_)
            | Self::ColorBy(_)
            | Self::Unlabelled(_)
            | Self::Remove(_)
            | Self::Merge(..)
            | Self::UseLayer(_)
            | Self::Save { .. } => Cost::GrowsWithMesh,
            Self::Import(_)
            | Self::ImportPer(..)
            | Self::CompareWithFile(_)
            | Self::LabelsFrom(_)
            | Self::LoadClasses(_)
            | Self::SaveClasses(_)
            | Self::Export(..)
            | Self::ExportOnly(..)
            | Self::Wand(_)
            | Self::Spread
            | Self::SpreadAgain
            | Self::Learn(_)
            | Self::OnProposal(_)
            | Self::Segment(_)
            | Self::Smooth
            | Self::Mirror(_)
            | Self::PaintMirrored(_)
            | Self::Transfer(_)
            | Self::TransferWith(..)
            | Self::TransferFrom(_) => Cost::Slow,
        }
    }
}
