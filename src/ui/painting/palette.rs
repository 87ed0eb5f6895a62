//! The list of labels.

use std::collections::{HashMap, HashSet};

use egui::{Align, Align2, Layout, Popup, PopupCloseBehavior, Rect, Response, RichText, TextEdit, TextStyle, Ui, vec2};

use super::footer::{SAVE_CLASSES, SAVE_CLASSES_TIP};
use super::label_fields::{Ending, Recoloring, Renaming};
use super::selection::{Request, Selection};
use crate::app::{Action, App, Workspace, bindings};
use crate::editor::{Command, Editor};
use crate::error::printable;
use crate::labels::{Label, LabelSource, Palette};
use crate::space::numbers::{percentage, readable};
use crate::ui::widgets::common::{button, count, if_clicked};
use crate::ui::widgets::icons::Icon;
use crate::ui::widgets::row::{Emphasis, ROW_HEIGHT, Row, list_area, scroll_to_row, shortened};
use crate::ui::widgets::theme::from_color;

/// A longer list gets a search box.
const MOST_WITHOUT_SEARCH: usize = 14;

#[derive(Default)]
pub struct PalettePanel {
    /// The current label when the list was last shown.
    last_current: Option<Label>,
    selection: Selection,
    search: String,
    renaming: Option<Renaming>,
    recoloring: Option<Recoloring>,
}

/// What every row needs to know of the others.
struct Listing<'a> {
    editor: &'a Editor,
    in_order: Vec<Label>,
    /// Those that the search leaves.
    listed: Vec<Label>,
    namesakes: HashSet<Label>,
    regions: Option<&'a HashMap<Label, usize>>,
    value_width: f32,
}

impl<'a> Listing<'a> {
    fn new(editor: &'a Editor, search: &str) -> Self {
        let palette = editor.paint().palette();
        let in_order = palette.in_order_of_value();
        let wanted = search.trim().to_lowercase();
        let is_found = |&label: &Label| {
            wanted.is_empty()
                || palette.info(label).name.to_lowercase().contains(&wanted)
                || palette.value(label).to_string() == wanted
        };
        let widest = in_order
            .iter()
            .take(2)
            .chain(in_order.last())
            .map(|&label| palette.value(label).to_string().len())
            .max();
        Self {
            editor,
            listed: in_order.iter().copied().filter(is_found).collect(),
            namesakes: namesakes(palette),
            regions: None,
            value_width: 6.5 * widest.unwrap_or(1).min(10) as f32 + 7.0,
            in_order,
        }
    }
}

/// The labels whose name another has too. To most readers, upper and lower case are alike.
fn namesakes(palette: &Palette) -> HashSet<Label> {
    let mut first_with_name = HashMap::new();
    let mut namesakes = HashSet::new();
    for (label, info) in palette.iter() {
        let first = *first_with_name.entry(info.name.trim().to_lowercase()).or_insert(label);
        if first != label {
            namesakes.extend([first, label]);
        }
    }
    namesakes
}

impl PalettePanel {
    pub fn show(&mut self, app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
        let current = editor.current_label();
        let has_switched = self.last_current.replace(current) != Some(current);
        if has_switched {
            self.selection.clear();
        }
        super::layers::show(app, editor, ui, actions);
        ui.horizontal(|ui| header(app, editor, ui, actions));
        offer_sources(app, editor, ui, actions);
        if editor.paint().palette().iter().count() > MOST_WITHOUT_SEARCH || !self.search.is_empty() {
            ui.add(
                TextEdit::singleline(&mut self.search)
                    .hint_text("Search")
                    .desired_width(f32::INFINITY),
            );
        }
        let listing = Listing {
            regions: app
                .workspace()
                .and_then(Workspace::counts)
                .map(|counts| &counts.regions),
            ..Listing::new(editor, &self.search)
        };
        ui.with_layout(Layout::bottom_up(Align::Min), |ui| {
            super::footer::show(app, editor, ui, actions);
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                self.list(&listing, has_switched, ui, actions)
            });
        });
    }

    fn list(&mut self, listing: &Listing, has_switched: bool, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Listing { editor, listed, .. } = listing;
        list_area(ui, "labels").show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
            if has_switched && let Some(place) = listed.iter().position(|&label| label == editor.current_label()) {
                scroll_to_row(ui, place, &rows);
            }
            let scrolled_away = self
                .renaming
                .take_if(|renaming| !listed[rows.clone()].contains(&renaming.label));
            actions.extend(scrolled_away.and_then(Renaming::into_action));
            for &label in &listed[rows] {
                ui.push_id(label.0, |ui| self.row(listing, label, ui, actions));
            }
        });
    }

    fn row(&mut self, listing: &Listing, label: Label, ui: &mut Ui, actions: &mut Vec<Action>) {
        let editor = listing.editor;
        let paint = listing.editor.paint();
        let info = paint.palette().info(label);
        let emphasis = if label == editor.current_label() {
            Emphasis::Current
        } else if self.selection.has(label) {
            Emphasis::Selected
        } else {
            Emphasis::None
        };
        let mut row = Row::new(ui, emphasis);
        self.swatch(&mut row, label, paint.palette(), ui, actions);
        let value = row.take_left(listing.value_width).right_center() - vec2(6.0, 0.0);
        let font = TextStyle::Small.resolve(ui.style());
        let ink = ui.visuals().text_color().gamma_multiply(0.8);
        ui.painter()
            .text(value, Align2::RIGHT_CENTER, paint.palette().value(label), font, ink);
        if self.renaming.as_ref().is_some_and(|renaming| renaming.label == label) {
            return self.rename(listing, row.free.shrink2(vec2(0.0, 2.0)), ui, actions);
        }

        let (toggle, tip) = if info.hidden {
            (Command::Show(label), "Show")
        } else {
            (Command::Hide(label), "Hide")
        };
        actions.extend(if_clicked(row.eye(ui, info.hidden), Action::Edit(toggle), tip));
        if paint.is_in_use(label) {
            row.figure(
                ui,
                &percentage(paint.tally(label).area / editor.mesh().total_weight().max(f64::MIN_POSITIVE) + 1e-12),
            );
        }
        if let Some(&regions @ 2..) = listing.regions.and_then(|regions| regions.get(&label)) {
            row.figure(ui, &format!("×{}", count(regions)));
        }
        if let Some(response) = row.lock(ui, info.is_locked) {
            let tip = if info.is_locked {
                "Unlock"
            } else {
                "Lock: no tool changes what has this label"
            };
            actions.extend(if_clicked(
                response,
                Action::Edit(Command::Lock(label, !info.is_locked)),
                tip,
            ));
        }
        if listing.namesakes.contains(&label) {
            let cell = row.take_right(20.0);
            row.icon(ui, cell, Icon::WARNING, ui.visuals().warn_fg_color);
        }
        row.name(ui, &info.name, info.hidden);
        // Below the row, it would cover the next ones.
        let mut tooltip = egui::Tooltip::for_enabled(&row.response).gap(14.0).width(260.0);
        tooltip.popup = tooltip.popup.align(egui::RectAlign::RIGHT_START);
        tooltip.show(|ui| describe(listing, label, ui));
        self.follow_clicks(listing, label, &row.response, actions);
    }

    fn swatch(&mut self, row: &mut Row, label: Label, palette: &Palette, ui: &Ui, actions: &mut Vec<Action>) {
        let cell = row.take_left(22.0);
        let color = palette.info(label).color;
        let swatch = Rect::from_center_size(cell.center(), vec2(15.0, 15.0));
        let rim = (1.0, ui.visuals().text_color().gamma_multiply(0.25));
        ui.painter()
            .rect(swatch, 3.0, from_color(color), rim, egui::StrokeKind::Inside);
        if label == Label::NONE {
            return;
        }
        let response = row.cell(ui, cell, "colour").on_hover_text("Change the colour");
        if response.clicked() {
            self.recoloring = Some(Recoloring::new(label));
        }
        Popup::from_toggle_button_response(&response)
            .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| {
                let recoloring = self.recoloring.as_mut().filter(|recoloring| recoloring.label == label);
                actions.extend(recoloring.and_then(|recoloring| recoloring.show(color, ui)));
            });
    }

    fn rename(&mut self, listing: &Listing, area: Rect, ui: &mut Ui, actions: &mut Vec<Action>) {
        let Some(ending) = self.renaming.as_mut().and_then(|renaming| renaming.show(ui, area)) else {
            return;
        };
        let Some(renaming) = self.renaming.take() else { return };
        if matches!(ending, Ending::Cancelled) {
            return;
        }
        let next = listing
            .listed
            .iter()
            .skip_while(|&&label| label != renaming.label)
            .nth(1);
        actions.extend(renaming.into_action());
        if let (Ending::KeptAndNext, Some(&next)) = (ending, next) {
            self.renaming = Some(Renaming::new(next, listing.editor.paint().palette()));
            actions.push(Action::Edit(Command::UseLabel(next)));
        }
    }

    fn follow_clicks(&mut self, listing: &Listing, label: Label, response: &Response, actions: &mut Vec<Action>) {
        let editor = listing.editor;
        let current = listing.editor.current_label();
        let modifiers = response.ctx.input(|input| input.modifiers);
        let is_selected = label == current || self.selection.has(label);
        if response.clicked() {
            let wanted = self.selection.click(label, current, modifiers, &listing.listed);
            actions.push(Action::Edit(Command::UseLabel(wanted)));
        } else if response.secondary_clicked() && !is_selected {
            actions.push(Action::Edit(Command::UseLabel(label)));
        }
        let mut request = (response.double_clicked() && modifiers.is_none()).then_some(Request::Rename);
        response.context_menu(|ui| request = self.selection.menu(editor, label, ui, actions));
        if let Some(Request::Rename) = request {
            let earlier = self.renaming.replace(Renaming::new(label, editor.paint().palette()));
            actions.extend(earlier.and_then(Renaming::into_action));
        }
    }
}

fn describe(listing: &Listing, label: Label, ui: &mut Ui) {
    let paint = listing.editor.paint();
    let key = listing
        .in_order
        .iter()
        .position(|&other| other == label)
        .and_then(|place| bindings::key_for(&Action::UseLabelAt(place)));
    let name = shortened(&paint.palette().info(label).name);
    ui.strong(key.map_or(name.clone(), |key| format!("{name} ({key})")));
    ui.label(match paint.tally(label).triangles {
        amount if paint.mesh().is_cloud() => format!("{} points", count(amount)),
        0 if paint.is_in_use(label) => format!("Parts of triangles, area {}", readable(paint.tally(label).area)),
        0 => "Unused".into(),
        1 => format!("1 triangle, area {}", readable(paint.tally(label).area)),
        many => format!("{} triangles, area {}", count(many), readable(paint.tally(label).area)),
    });
    match listing.regions.and_then(|regions| regions.get(&label)) {
        Some(1) => _ = ui.label("1 connected region"),
        Some(&many) => _ = ui.label(format!("{} separate regions", count(many))),
        None => {}
    }
    if listing.namesakes.contains(&label) {
        ui.colored_label(
            ui.visuals().warn_fg_color,
            "Another label has this name too. Rename or merge one.",
        );
    }
    ui.weak("Double-click renames, and a right click offers more. Ctrl and Shift select several.");
}

fn header(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    ui.label(RichText::new("Labels").strong());
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        Popup::menu(&Icon::MORE.button(ui, 22.0, false).on_hover_text("More")).show(|ui| {
            for (text, command) in [("Show all", Command::ShowAll), ("Erase all paint", Command::Clear)] {
                actions.extend(ui.button(text).clicked().then_some(Action::Edit(command)));
            }
            let response = ui.add_enabled(app.model_path().is_some(), egui::Button::new(SAVE_CLASSES));
            actions.extend(if_clicked(
                response,
                Action::Edit(Command::SaveClasses(None)),
                SAVE_CLASSES_TIP,
            ));
        });
        actions.extend(if_clicked(
            Icon::PLUS.button(ui, 22.0, false),
            Action::AddLabel,
            "Add a label",
        ));
        if editor.paint().palette().iter().any(|(_, info)| info.hidden) {
            actions.extend(if_clicked(
                Icon::EYE.button(ui, 22.0, false),
                Action::Edit(Command::ShowAll),
                "Show all",
            ));
        }
    });
}

/// Only while there is no paint to replace, and not on a cloud, whose properties are mostly what a scanner has measured.
/// The Edit menu always has them all.
fn offer_sources(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    const MOST_OFFERED: usize = 6;
    let mesh = editor.mesh();
    if mesh.file.sources.is_empty() || mesh.is_cloud() || !editor.paint().is_blank() {
        return;
    }
    let sources = mesh.label_sources();
    if !sources.is_empty() {
        ui.weak("Take labels from the file's");
        ui.horizontal_wrapped(|ui| {
            for source in sources.into_iter().take(MOST_OFFERED) {
                let name = source_name(&source);
                let tip = format!("labels-from {source}");
                actions.extend(button(
                    app,
                    ui,
                    &name,
                    Action::Edit(editor.command_to_open(source)),
                    &tip,
                ));
            }
        });
    }
}

pub fn source_name(source: &LabelSource) -> String {
    match source {
        LabelSource::Objects => "Objects".into(),
        LabelSource::Materials => "Materials".into(),
        LabelSource::Property(name) => printable(name).chars().take(24).collect(),
        LabelSource::Colors(count) | LabelSource::ClassColors(count) => format!("{count} colours"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::space::ViewOptions;

    #[test]
    fn a_search_goes_by_name_or_value_and_namesakes_are_found() {
        let mut editor = Editor::cube(&ViewOptions::default()).unwrap();
        for command in ["rename 2 Inlet", "rename 5 'inlet '", "rename 7 outlet"] {
            editor.apply(command.parse().unwrap()).unwrap();
        }
        assert_eq!(Listing::new(&editor, "LET").listed, [2, 5, 7].map(Label));
        assert_eq!(Listing::new(&editor, "7").listed, [Label(7)]);
        assert_eq!(Listing::new(&editor, "").namesakes, HashSet::from([Label(2), Label(5)]));
    }
}
