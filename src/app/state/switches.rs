//! The things that are either on or off.

use super::App;
use crate::app::action::Switch;
use crate::app::open_model::workspace::Workspace;
use crate::app::settings::Setting;
use crate::editor::{Command, Editor};
use crate::scene::{Overlay, Samples, Style};
use crate::space::{Section, SectionAxis};

impl App {
    pub fn is_on(&self, switch: Switch) -> bool {
        let style = self.editor().map(Editor::style).unwrap_or_default();
        match switch {
            Switch::Spin => self.workspace().is_some_and(Workspace::is_spinning),
            Switch::Msaa => style.samples == Samples::Four,
            Switch::Edges => style.edges,
            Switch::Cavity => style.cavity,
            Switch::Outlines => style.outlines,
            Switch::Grid => self.settings().grid && self.lesson().is_none(),
            Switch::LightTheme => self.settings().light_theme,
            Switch::Section => self.editor().is_some_and(|editor| editor.view().section.is_some()),
            Switch::Mirror => self.editor().is_some_and(Editor::paints_mirrored),
            Switch::Lock => self
                .editor()
                .is_some_and(|editor| editor.paint().palette().info(editor.current_label()).is_locked),
            Switch::OnlyOverUnpainted => self
                .editor()
                .is_some_and(|editor| editor.context().is_only_over_unpainted),
            Switch::NumberEachStroke => self.editor().is_some_and(|editor| editor.context().numbers_each_stroke),
            Switch::FaintPaint => self.workspace().is_some_and(Workspace::has_faint_paint),
            Switch::Proposal => self
                .workspace()
                .and_then(Workspace::proposer)
                .is_some_and(|proposer| proposer.is_working() || proposer.proposal().is_some()),
            Switch::Detail => self.editor().and_then(Editor::detail).is_some(),
            Switch::Unpainted => style.overlay == Overlay::Unpainted,
            Switch::EdgeFaults => self.panels.edge_faults,
            Switch::VanishingPoints => self.panels.vanishing_points,
            Switch::Observer => self.panels.observer,
            Switch::Tab(tab) => self.panels.tab == Some(tab),
            Switch::FolderList => self.folder().is_some(),
            Switch::Help => self.panels.help,
        }
    }

    pub(super) fn toggle(&mut self, switch: Switch) {
        let turns_on = !self.is_on(switch);
        let style = self.editor().map(Editor::style).unwrap_or_default();
        match switch {
            Switch::Spin => self.in_workspace(Workspace::toggle_spin),
            Switch::Msaa => {
                let samples = if turns_on { Samples::Four } else { Samples::One };
                self.submit(Command::SetStyle(Style { samples, ..style }));
            }
            Switch::Edges => self.submit(Command::SetStyle(Style {
                edges: turns_on,
                ..style
            })),
            Switch::Cavity => self.submit(Command::SetStyle(Style {
                cavity: turns_on,
                ..style
            })),
            Switch::Outlines => self.submit(Command::SetStyle(Style {
                outlines: turns_on,
                ..style
            })),
            Switch::Grid => self.settings.set(Setting::Grid(turns_on)),
            Switch::LightTheme => {
                self.settings.set(Setting::LightTheme(turns_on));
                let background = self.launch().background.unwrap_or(self.settings().style().background);
                self.submit(Command::SetStyle(Style { background, ..style }));
                // The user's own model may be behind a lesson.
                if let Some(own) = self.session.workspace().map(|workspace| workspace.editor().style()) {
                    self.session.submit(Command::SetStyle(Style { background, ..own }));
                }
            }
            Switch::Section => {
                let facing = Section {
                    axis: SectionAxis::Camera,
                    flipped: false,
                    position: None,
                };
                self.submit(Command::Section(turns_on.then_some(facing)));
            }
            Switch::Unpainted => {
                let overlay = if turns_on { Overlay::Unpainted } else { Overlay::None };
                self.submit(Command::SetStyle(Style { overlay, ..style }));
            }
            Switch::Detail => {
                let size = if turns_on {
                    self.editor().map(Editor::usual_detail)
                } else {
                    None
                };
                self.submit(Command::Detail(size))
            }
            Switch::Lock => {
                if let Some(label) = self.editor().map(Editor::current_label) {
                    self.submit(Command::Lock(label, turns_on));
                }
            }
            Switch::OnlyOverUnpainted => self.submit(Command::OnlyOverUnpainted(turns_on)),
            Switch::NumberEachStroke => self.submit(Command::NumberEachStroke(turns_on)),
            Switch::FaintPaint => self.in_workspace(|workspace| workspace.set_faint_paint(turns_on)),
            Switch::Proposal if turns_on => self.in_workspace(|workspace| workspace.start_proposing(true)),
            Switch::Proposal => self.in_workspace(Workspace::stop_proposing),
            Switch::Mirror => self.submit(Command::PaintMirrored(turns_on)),
            Switch::EdgeFaults => self.panels.edge_faults = turns_on,
            Switch::VanishingPoints => self.panels.vanishing_points = turns_on,
            Switch::Observer => self.panels.observer = turns_on,
            Switch::Tab(tab) => self.panels.toggle_tab(tab),
            Switch::FolderList => self.session.show_folder(turns_on),
            Switch::Help => self.panels.help = turns_on,
        }
    }
}
