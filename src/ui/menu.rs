use std::path::Path;

use egui::{Atom, Button, MenuBar, ScrollArea, Slider, Ui, vec2};

use super::painting::folder::export_all_text;
use super::painting::palette::source_name;
use super::widgets::common::{UP_AXES, if_clicked, is_lit};
use super::widgets::icons::Icon;
use super::widgets::row::shortened;
use crate::app::{Action, App, FileKind, LESSONS, Lesson, Switch, Tab, Tool, bindings};
use crate::dataset::Standing;
use crate::editor::{Command, Editor, MirrorPlane};
use crate::labels::LabelSource;
use crate::mesh::FieldView;
use crate::paint::Status;
use crate::scene::{Overlay, Shading, Style};
use crate::space::{AxisView, Move, Sides, ViewSetting};

pub fn show(app: &App, ui: &mut Ui, actions: &mut Vec<Action>) {
    let mut menu = Menu { app, actions };
    MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| scrolling(ui, |ui| menu.file(ui)));
        ui.menu_button("Edit", |ui| scrolling(ui, |ui| menu.edit(ui)));
        ui.menu_button("View", |ui| scrolling(ui, |ui| menu.view(ui)));
        ui.menu_button("Review", |ui| scrolling(ui, |ui| menu.review(ui)));
        ui.menu_button("Pipeline", |ui| scrolling(ui, |ui| menu.pipeline(ui)));
        ui.menu_button("Learn", |ui| scrolling(ui, |ui| menu.learn(ui)));
        menu.actions.extend(if_clicked(
            ui.button("Help"),
            Action::Toggle(Switch::Help),
            "Keys and mouse",
        ));
    });
}

fn restyle(style: Style) -> Action {
    Action::Edit(Command::SetStyle(style))
}

/// Every entry has room for one, so that their texts line up.
fn tick(is_shown: bool) -> Atom<'static> {
    Atom::paint(vec2(14.0, 14.0), move |ui, place| {
        if is_shown {
            Icon::TICK.draw(ui.painter(), place.rect, 16.0, ui.visuals().text_color());
        }
    })
}

/// It scrolls in a window that is too low for it.
fn scrolling(ui: &mut Ui, entries: impl FnOnce(&mut Ui)) {
    let height = ui.ctx().content_rect().height() - 44.0;
    ui.spacing_mut().item_spacing.y = 3.0;
    ScrollArea::vertical()
        .max_height(height)
        .min_scrolled_height(height)
        .show(ui, entries);
}

fn submenu(ui: &mut Ui, title: &str, entries: impl FnOnce(&mut Ui)) {
    ui.menu_button((tick(false), title), |ui| scrolling(ui, entries));
}

struct Menu<'a> {
    app: &'a App,
    actions: &'a mut Vec<Action>,
}

impl Menu<'_> {
    fn item(&mut self, ui: &mut Ui, text: &str, action: Action) {
        self.ticked_item(ui, text, is_lit(self.app, &action), action);
    }

    fn ticked_item(&mut self, ui: &mut Ui, text: &str, is_ticked: bool, action: Action) {
        if !self.app.offers_action(&action) {
            return;
        }
        let button = Button::new((tick(is_ticked), text)).shortcut_text(bindings::key_for(&action).unwrap_or_default());
        if ui.add(button).clicked() {
            self.actions.push(action);
        }
    }

    fn command(&mut self, ui: &mut Ui, text: &str, command: Command) {
        self.item(ui, text, Action::Edit(command));
    }

    fn switch(&mut self, ui: &mut Ui, text: &str, switch: Switch) {
        self.item(ui, text, Action::Toggle(switch));
    }

    /// A submenu of values, of which one is current.
    fn choices<T: PartialEq + Copy>(
        &mut self,
        ui: &mut Ui,
        title: &str,
        current: T,
        entries: &[(T, &str)],
        action_for: impl Fn(T) -> Action,
    ) {
        submenu(ui, title, |ui| {
            for &(value, text) in entries {
                self.ticked_item(ui, text, value == current, action_for(value));
            }
        });
    }

    fn style(&self) -> Style {
        self.app.editor().map(Editor::style).unwrap_or_default()
    }

    fn file(&mut self, ui: &mut Ui) {
        self.item(ui, "Open…", Action::ChooseFile(FileKind::Model));
        self.item(ui, "Open a folder…", Action::ChooseFile(FileKind::Folder));
        let recent = &self.app.settings().recent;
        ui.add_enabled_ui(!recent.is_empty(), |ui| {
            submenu(ui, "Open recent", |ui| {
                for path in recent {
                    let response = ui.button(path.file_name().unwrap_or_default().to_string_lossy());
                    self.actions.extend(if_clicked(
                        response,
                        Action::Open(path.clone()),
                        &path.to_string_lossy(),
                    ));
                }
            });
        });
        self.item(ui, "Reload", Action::Reload);
        ui.separator();
        self.switch(ui, "List of the folder", Switch::FolderList);
        self.item(ui, "Save and next", Action::SaveAndNext);
        self.item(ui, "Next in folder", Action::NextFile);
        self.item(ui, "Previous in folder", Action::PreviousFile);
        ui.separator();
        self.item(ui, "Save paint", Action::Save);
        self.item(ui, "Save paint as…", Action::ChooseFile(FileKind::Paint));
        self.item(ui, "Import labels…", Action::ChooseFile(FileKind::Labels));
        self.item(
            ui,
            "Transfer labels from a model…",
            Action::ChooseFile(FileKind::PaintedModel),
        );
        self.item(ui, "Export…", Action::Export);
        self.item(ui, &export_all_text(self.app), Action::ExportAll);
        ui.separator();
        self.item(ui, "Screenshot", Action::Screenshot { transparent: false });
        self.item(ui, "Screenshot, transparent", Action::Screenshot { transparent: true });
        self.item(ui, "Quit", Action::Quit);
    }

    fn edit(&mut self, ui: &mut Ui) {
        let paint = self.app.editor().map(Editor::paint);
        ui.add_enabled_ui(paint.is_some_and(|paint| paint.can_undo()), |ui| {
            self.command(ui, "Undo", Command::Undo)
        });
        ui.add_enabled_ui(paint.is_some_and(|paint| paint.can_redo()), |ui| {
            self.command(ui, "Redo", Command::Redo)
        });
        ui.separator();
        submenu(ui, "Tool", |ui| {
            for tool in Tool::ALL {
                self.item(ui, self.app.wording_of(tool).0, Action::UseTool(tool));
            }
        });
        let sources = self
            .app
            .editor()
            .map(|editor| editor.mesh().label_sources())
            .unwrap_or_default();
        ui.add_enabled_ui(!sources.is_empty(), |ui| {
            submenu(ui, "Labels from", |ui| self.label_sources(ui, sources))
        });
        submenu(ui, "Layers", |ui| self.layers(ui));
        self.command(ui, "Give the rest this label", Command::Rest);
        self.command(ui, "Next unpainted patch", Command::GoToUnpainted);
        self.command(ui, "Grow label", Command::Grow);
        self.command(ui, "Shrink label", Command::Shrink);
        self.command(
            ui,
            "Split by creases",
            Command::SplitByCreases(self.app.settings().crease_degrees),
        );
        ui.separator();
        self.switch(ui, "Propose labels", Switch::Proposal);
        self.command(ui, "Spread", Command::SpreadAgain);
        self.command(ui, "Segment", Command::Segment(None));
        self.command(ui, "Smooth borders", Command::Smooth);
        if !self.app.has_cloud() {
            submenu(ui, "Mirror the paint", |ui| {
                use MirrorPlane::{Auto, X, Y, Z};
                for (text, plane) in [
                    ("In the best plane", Auto),
                    ("Across X", X),
                    ("Across Y", Y),
                    ("Across Z", Z),
                ] {
                    self.command(ui, text, Command::Mirror(plane));
                }
            });
        }
        self.switch(ui, "Paint both sides", Switch::Mirror);
        self.switch(ui, "Paint only over unpainted", Switch::OnlyOverUnpainted);
        self.switch(ui, "Lock the label", Switch::Lock);
        self.switch(ui, "Detail: finer than a triangle", Switch::Detail);
        ui.separator();
        self.command(ui, "Show all", Command::ShowAll);
        self.command(ui, "Erase all paint", Command::Clear);
    }

    fn layers(&mut self, ui: &mut Ui) {
        let Some(paint) = self.app.editor().map(Editor::paint) else {
            return;
        };
        for name in paint.layer_names() {
            self.ticked_item(
                ui,
                &shortened(name),
                name == paint.current_layer(),
                Action::Edit(Command::UseLayer(name.into())),
            );
        }
        self.item(ui, "New layer…", Action::AskNewLayer);
        ui.separator();
        self.switch(ui, "A new instance with each click", Switch::NumberEachStroke);
        self.command(ui, "Number the regions as instances", Command::Instances);
    }

    fn label_sources(&mut self, ui: &mut Ui, sources: Vec<LabelSource>) {
        let Some(editor) = self.app.editor() else { return };
        for source in sources {
            let choices = match source {
                LabelSource::Colors(_) => [2, 3, 4, 5, 8, 16].map(LabelSource::Colors).to_vec(),
                other => vec![other],
            };
            for choice in choices {
                self.command(ui, &source_name(&choice), editor.command_to_open(choice));
            }
        }
    }

    fn view(&mut self, ui: &mut Ui) {
        self.command(ui, "Frame the model", Command::Navigate(Move::FrameAll));
        self.item(ui, "Go to…", Action::AskGoTo);
        submenu(ui, "Look from", |ui| {
            use AxisView::{Back, Bottom, Front, Left, Right, Top};
            for side in [Front, Back, Right, Left, Top, Bottom] {
                self.command(ui, &format!("{side:?}"), Command::Navigate(Move::Look(side)));
            }
        });
        let up = self
            .app
            .editor()
            .map(|editor| editor.view().world_up)
            .unwrap_or_default();
        self.choices(ui, "Up axis", up, &UP_AXES, Action::ChooseUp);
        self.command(ui, "Orthographic", Command::Navigate(Move::ToggleProjection));
        self.switch(ui, "Spin", Switch::Spin);
        ui.separator();
        let style = self.style();
        let shadings = [
            (Shading::Auto, "As the file says"),
            (Shading::Flat, "Flat"),
            (Shading::Smooth, "Smooth"),
            (Shading::Unlit, "Unlit"),
        ];
        self.choices(ui, "Shading", style.shading, &shadings, |shading| {
            restyle(Style { shading, ..style })
        });
        let current = self.app.editor().map(|editor| editor.view().sides).unwrap_or_default();
        let sides = [
            (Sides::Both, "Both"),
            (Sides::Front, "Front only"),
            (Sides::Back, "Back only"),
        ];
        self.choices(ui, "Sides", current, &sides, |sides| {
            Action::Edit(Command::SetView(ViewSetting::Sides(sides)))
        });
        submenu(ui, "Colour by", |ui| self.fields(ui));
        ui.horizontal(|ui| self.paint_opacity(ui));
        self.switch(ui, "Creases and hollows", Switch::Cavity);
        self.switch(ui, "Outlines between labels", Switch::Outlines);
        self.switch(ui, "Mark what is unpainted", Switch::Unpainted);
        self.item(ui, "Larger points", Action::ResizePoints(1));
        self.item(ui, "Smaller points", Action::ResizePoints(-1));
        self.switch(ui, "Edges", Switch::Edges);
        self.switch(ui, "Anti-aliasing", Switch::Msaa);
        self.switch(ui, "Ground grid", Switch::Grid);
        self.switch(ui, "Section plane", Switch::Section);
        self.switch(ui, "Open and faulty edges", Switch::EdgeFaults);
        ui.separator();
        self.switch(ui, "Light theme", Switch::LightTheme);
        self.item(ui, "Restart the renderer", Action::RestartRenderer);
    }

    fn fields(&mut self, ui: &mut Ui) {
        let Some(editor) = self.app.editor() else { return };
        let shown = editor.color_map.as_ref().map(|map| map.field.as_str());
        self.ticked_item(ui, "Nothing", shown.is_none(), Action::Edit(Command::ColorBy(None)));
        for field in editor.fields().chain(FieldView::axes_of(editor.mesh())) {
            self.ticked_item(
                ui,
                &shortened(field.name),
                shown == Some(field.name),
                Action::ColorBy(field.name.into()),
            );
        }
    }

    fn paint_opacity(&mut self, ui: &mut Ui) {
        let mut paint_opacity = self.style().paint_opacity;
        ui.add_space(20.0);
        ui.label("Paint opacity");
        if ui
            .add(Slider::new(&mut paint_opacity, 0.0..=1.0).show_value(false))
            .changed()
        {
            self.actions.push(restyle(Style {
                paint_opacity,
                ..self.style()
            }));
        }
    }

    fn review(&mut self, ui: &mut Ui) {
        let Some(editor) = self.app.editor() else { return };
        let paint = editor.paint();
        for status in Status::ALL {
            self.ticked_item(
                ui,
                status.caption(),
                Standing::of(editor).status() == status,
                Action::Edit(Command::SetStatus(status)),
            );
        }
        ui.separator();
        self.command(ui, "Next island", Command::GoToIsland);
        submenu(ui, "Remove islands", |ui| {
            for percent in [1.0, 5.0, 20.0] {
                self.command(
                    ui,
                    &format!("Under {percent}% of their label"),
                    Command::RemoveIslands(percent / 100.0),
                );
            }
        });
        ui.separator();
        self.item(ui, "Compare with a file…", Action::ChooseFile(FileKind::OtherLabels));
        for name in paint
            .layer_names()
            .into_iter()
            .filter(|&name| name != paint.current_layer())
        {
            self.command(
                ui,
                &format!("Compare with the layer {}", shortened(name)),
                Command::CompareWithLayer(name.into()),
            );
        }
        ui.add_enabled_ui(editor.comparison.is_some(), |ui| {
            self.command(ui, "Next difference", Command::GoToDifference);
            self.command(ui, "Accept the other label there", Command::AcceptDifference);
            self.command(ui, "Stop comparing", Command::CompareWithFile(None));
        });
    }

    fn learn(&mut self, ui: &mut Ui) {
        for lesson in &LESSONS {
            let progress = match Lesson::open(Path::new(lesson.name)).map(|whole| self.app.progress_in(&whole)) {
                Ok((solved, count)) if solved == count => " (all solved)".into(),
                Ok((solved @ 1.., count)) => format!(" ({solved} of {count} solved)"),
                _ => String::new(),
            };
            let is_open = self.app.lesson().is_some_and(|run| run.lesson().is_named(lesson.name));
            self.ticked_item(
                ui,
                &format!("{}{progress}", lesson.title()),
                is_open,
                Action::BeginLesson(lesson.name.into()),
            );
        }
        ui.separator();
        self.item(ui, "Open a lesson…", Action::ChooseFile(FileKind::Lesson));
    }

    fn pipeline(&mut self, ui: &mut Ui) {
        self.item(ui, "Inspect a pixel", Action::UseTool(Tool::Inspect));
        self.switch(ui, "Controls", Switch::Tab(Tab::Controls));
        self.switch(ui, "Observer view", Switch::Observer);
        ui.separator();
        let style = self.style();
        let overlays = [
            (Overlay::None, "None"),
            (Overlay::Depth, "Depth"),
            (Overlay::Normals, "Face normals"),
            (Overlay::BackFaces, "Back faces"),
        ];
        self.choices(ui, "Overlay", style.overlay, &overlays, |overlay| {
            restyle(Style { overlay, ..style })
        });
        self.switch(ui, "Vanishing points", Switch::VanishingPoints);
        ui.separator();
        self.item(ui, "Use a shader of your own…", Action::ChooseFile(FileKind::Shader));
        if self.app.shader_file().is_some() {
            self.item(ui, "Stop using it", Action::CloseShader);
        }
    }
}
