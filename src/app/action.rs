//! What keys and buttons ask for: an editor command, or something that only a window can do.

use std::path::PathBuf;
use std::time::Instant;

use super::notices::Severity;
use super::opening::Purpose;
use super::saving::{Departure, Prompt};
use super::settings::{ANGLES, BRUSH_RADII};
use super::tool::Tool;
use super::ui::Tab;
use super::ui::chooser::Choice;
use super::viewer::Viewer;
use crate::editor::{Command, Context};
use crate::mesh::{Label, LabelInfo};
use crate::paint::StrokeId;
use crate::scene::{Overlay, Samples};
use crate::space::{Section, SectionAxis};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Edit(Command),
    /// Part of one undo step, such as a letter of a name that is being typed.
    Continue(Command, StrokeId),
    UseTool(Tool),
    NextLabel,
    AddLabel,
    /// Makes the brush or the fill angle larger (1) or smaller (-1).
    Resize(i32),
    ToggleSpin,
    ToggleMsaa,
    ToggleEdges,
    ToggleGrid,
    ToggleTheme,
    ToggleSection,
    ToggleUnpainted,
    ToggleEdgeFaults,
    ToggleVanishingPoints,
    ToggleObserver,
    ToggleTab(Tab),
    ToggleHelp,
    AskGoTo,
    Choose(Choice),
    Open(PathBuf),
    Reload,
    NextFile,
    PreviousFile,
    Save,
    Screenshot {
        transparent: bool,
    },
    DiscardRecovered,
    DeleteRecoveryFile(PathBuf),
    RestartRenderer,
    Cancel,
    Quit,
}

impl Viewer {
    pub fn perform(&mut self, action: Action) {
        let editor = &mut self.document.editor;
        match action {
            Action::Cancel => self.cancel(),
            Action::Quit => self.depart(Departure::Quit),
            Action::Choose(Choice::Open) => self.choose(Choice::Open, None),
            Action::Open(path) => self.open(path),
            Action::RestartRenderer => self.wants_new_device = true,
            Action::ToggleHelp => self.panels.help ^= true,
            _ if self.document.recovery.is_none() => {}

            Action::Edit(command) => self.submit(command),
            Action::Continue(command, stroke) => {
                let context = Context { stroke: Some(stroke), ..editor.context() };
                self.document.submit(command, context);
            }
            Action::UseTool(tool) => self.use_tool(tool),
            Action::NextLabel => self.next_label(),
            Action::AddLabel => self.add_label(),
            Action::Resize(steps) => self.resize_tool(steps),
            Action::ToggleSpin => self.spinning = self.spinning.is_none().then(Instant::now),
            Action::ToggleMsaa => {
                editor.style.samples = if editor.style.samples == Samples::One { Samples::Four } else { Samples::One }
            }
            Action::ToggleEdges => editor.style.edges ^= true,
            Action::ToggleGrid => self.settings.grid ^= true,
            Action::ToggleTheme => {
                self.settings.light_theme ^= true;
                editor.style.background = self.launch.background.unwrap_or(self.settings.style().background);
            }
            Action::ToggleSection => {
                let facing = Section { axis: SectionAxis::Camera, flipped: false, position: None };
                let section = editor.view.section.is_none().then_some(facing);
                self.submit(Command::Section(section));
            }
            Action::ToggleUnpainted => {
                editor.style.overlay =
                    if editor.style.overlay == Overlay::Unpainted { Overlay::None } else { Overlay::Unpainted };
            }
            Action::ToggleEdgeFaults => self.shows_edge_faults ^= true,
            Action::ToggleVanishingPoints => self.panels.vanishing_points ^= true,
            Action::ToggleObserver => self.panels.observer.is_open ^= true,
            Action::ToggleTab(tab) => self.panels.tab = (self.panels.tab != Some(tab)).then_some(tab),
            Action::AskGoTo => self.prompt = Some(Prompt::GoTo(Default::default())),
            Action::Choose(choice) => self.choose(choice, None),
            Action::Reload => self.document.path.clone().into_iter().for_each(|path| self.load(path, Purpose::Reload)),
            Action::NextFile => self.step_through_folder(true),
            Action::PreviousFile => self.step_through_folder(false),
            Action::Save => self.save(),
            Action::Screenshot { transparent } => self.screenshot(transparent),
            Action::DiscardRecovered if self.document.is_busy() => self.pending.push(action),
            Action::DiscardRecovered => self.discard_recovered(),
            Action::DeleteRecoveryFile(path) => {
                let _ = std::fs::remove_file(path.with_extension("lock"));
                std::fs::remove_file(&path)
                    .unwrap_or_else(|error| self.notices.add(Severity::Error, crate::Error::file(&path, error)));
            }
        }
    }

    /// For the actions that switch something: whether it is on.
    pub fn is_on(&self, action: &Action) -> Option<bool> {
        let editor = &self.document.editor;
        Some(match action {
            Action::UseTool(tool) => self.tool == *tool,
            Action::ToggleSpin => self.spinning.is_some(),
            Action::ToggleMsaa => editor.style.samples == Samples::Four,
            Action::ToggleEdges => editor.style.edges,
            Action::ToggleGrid => self.settings.grid,
            Action::ToggleTheme => self.settings.light_theme,
            Action::ToggleSection => editor.view.section.is_some(),
            Action::ToggleUnpainted => editor.style.overlay == Overlay::Unpainted,
            Action::ToggleEdgeFaults => self.shows_edge_faults,
            Action::ToggleVanishingPoints => self.panels.vanishing_points,
            Action::ToggleObserver => self.panels.observer.is_open,
            Action::ToggleTab(tab) => self.panels.tab == Some(*tab),
            Action::Edit(Command::Navigate(crate::space::Move::ToggleProjection)) => !editor.view.lens.is_perspective(),
            _ => return None,
        })
    }

    /// Puts away the most recent thing that is in the way.
    fn cancel(&mut self) {
        if self.pointer.is_painting() {
            self.pointer.cancel();
        } else if self.loading.is_some() {
            self.cancel_loading();
        } else if self.panels.help {
            self.panels.help = false;
        } else {
            self.probes = Default::default();
            self.panels.tab = None;
            self.notices.shown.retain(|notice| notice.offer.is_some());
        }
    }

    fn use_tool(&mut self, tool: Tool) {
        self.tool = tool;
        self.probes.measured.clear();
        // Before the click, so that the scene does not shift under the cursor afterwards.
        if tool == Tool::Inspect {
            self.panels.tab.get_or_insert(Tab::Point);
        }
    }

    fn next_label(&mut self) {
        let editor = &self.document.editor;
        let labels = || editor.paint.palette().iter().map(|(label, _)| label).filter(|&label| label != Label::NONE);
        let next = labels().find(|&label| label > editor.label).or(labels().next()).unwrap_or(Label(1));
        self.submit(Command::UseLabel(next));
    }

    fn add_label(&mut self) {
        let palette = self.document.editor.paint.palette();
        match (1..=u16::MAX).map(Label).find(|&label| palette.get(label).is_none()) {
            Some(label) => {
                let LabelInfo { name, color, .. } = LabelInfo::default_for(label);
                self.submit(Command::DefineLabel(label, name, color));
            }
            None => self.notices.add(Severity::Error, "all 65535 labels are in use; remove one first"),
        }
    }

    fn resize_tool(&mut self, steps: i32) {
        let (value, next, range) = match self.tool {
            Tool::Fill => {
                let next = self.settings.fill_degrees + 5.0 * f64::from(steps);
                (&mut self.settings.fill_degrees, next, ANGLES)
            }
            _ => {
                let next = self.settings.brush_radius + (0.2 * self.settings.brush_radius).max(1.0) * f64::from(steps);
                (&mut self.settings.brush_radius, next, BRUSH_RADII)
            }
        };
        *value = next.round().clamp(*range.start(), *range.end());
    }
}
