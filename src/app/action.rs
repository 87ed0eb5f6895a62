//! What keys, buttons and the pointer ask for: an editor command, or something that only the program can do.

use std::ops::Range;
use std::path::PathBuf;

use glam::{DVec2, DVec3};

use super::Reply;
use super::files::file_kind::FileKind;
use super::files::flow::Answer;
use super::notices::NoticeId;
use super::open_model::gestures::Button;
use super::open_model::tool::Tool;
use super::panels::{ObserverSize, Tab};
use super::settings::Setting;
use crate::editor::Command;
use crate::paint::{Status, StrokeId};
use crate::space::PixelPos;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Edit(Command),
    /// Part of one undo step, such as a letter of a name that is being typed.
    Continue(Command, StrokeId),
    Pointer(PointerEvent),
    UseTool(Tool),
    NextLabel,
    /// By its place in the list, where unpainted is first.
    UseLabelAt(usize),
    AddLabel,
    /// Shows the field of this name through faint paint.
    ColorBy(String),
    NextLayer,
    AskNewLayer,
    AcceptProposal,
    GoToDoubt,
    /// Makes the brush, the fill angle or the wand's part larger (1) or smaller (-1).
    Resize(i32),
    /// Draw a cloud's points so many steps larger.
    ResizePoints(i32),
    Set(Setting),
    /// Which way is up, remembered for the model.
    ChooseUp(DVec3),
    Toggle(Switch),
    ClosePipeline,
    ResizeObserver(ObserverSize),
    ObserveSpace(f64),
    /// Whose clipping and coverage the pipeline panel shows.
    ExplainTriangle(crate::labels::TriangleId),
    ExplainPixel(PixelPos),
    AskGoTo,
    ChooseFile(FileKind),
    Answer(Answer),
    Open(PathBuf),
    Reload,
    NextFile,
    PreviousFile,
    Save,
    SaveAndNext,
    /// Which rows of the folder's list can be seen.
    ShowFolderRows(Range<usize>),
    /// Lists only the models of this status.
    FilterFolder(Option<Status>),
    Export,
    /// Every model of the folder, in the format of the last time.
    ExportAll,
    /// Gives the saved paint of every model in the folder the names of this class file.
    UpdateFolderClasses(PathBuf),
    Screenshot {
        transparent: bool,
    },
    AcceptOffer(NoticeId),
    DismissNotice(NoticeId),
    /// By its name or its path.
    BeginLesson(PathBuf),
    GoToLessonStep(usize),
    ReloadLesson,
    /// A slider by its place, and its new value.
    SlideLesson(usize, f64),
    /// To the question of the lesson's step.
    Reply(Reply),
    /// The whole new text.
    EditLessonShader(String),
    LeaveLesson,
    ReloadShader,
    CloseShader,
    RestartRenderer,
    Cancel,
    Quit,
}

/// Something that is either on or off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Switch {
    Spin,
    Msaa,
    Edges,
    Cavity,
    Outlines,
    Grid,
    LightTheme,
    Section,
    Unpainted,
    Mirror,
    Detail,
    /// Of the current label.
    Lock,
    OnlyOverUnpainted,
    /// While a field is shown.
    FaintPaint,
    Proposal,
    NumberEachStroke,
    EdgeFaults,
    VanishingPoints,
    Observer,
    Tab(Tab),
    FolderList,
    Help,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PointerEvent {
    Moved(PixelPos),
    Left,
    Pressed(Button),
    Released(Button),
    /// In notches of a wheel, towards the model.
    Zoomed(f64),
    /// By that many pixels, right and down, with no button held.
    Panned(DVec2),
    /// The window lost the focus, so no release may follow.
    Interrupted,
    ShiftChanged(bool),
    PixelsPerPointChanged(f64),
}

impl Action {
    /// Whether it is about the user's own model or files, so that a lesson ends first.
    pub(super) fn ends_a_lesson(&self) -> bool {
        matches!(
            self,
            Self::ChooseFile(_)
                | Self::Open(_)
                | Self::Save
                | Self::SaveAndNext
                | Self::Export
                | Self::ExportAll
                | Self::AcceptOffer(_)
                | Self::UpdateFolderClasses(_)
                | Self::AskGoTo
                | Self::AskNewLayer
                | Self::ChooseUp(_)
                | Self::Toggle(Switch::FolderList)
                | Self::Quit
        )
    }

    /// Whether it applies while the first model is still loading.
    pub(super) fn works_without_a_model(&self) -> bool {
        matches!(
            self,
            Self::Pointer(_)
                | Self::Set(_)
                | Self::Toggle(Switch::Help)
                | Self::ChooseFile(FileKind::Model | FileKind::Folder)
                | Self::ShowFolderRows(_)
                | Self::Answer(_)
                | Self::Open(_)
                | Self::DismissNotice(_)
                | Self::RestartRenderer
                | Self::BeginLesson(_)
                | Self::Cancel
                | Self::Quit
        )
    }
}
