//! The chooser of the current layer, which is absent while there is nothing to choose.

use egui::{ComboBox, Ui};

use crate::app::{Action, App, Switch};
use crate::editor::{Command, Editor};
use crate::paint::INSTANCE_LAYER;
use crate::ui::widgets::common::if_clicked;
use crate::ui::widgets::row::shortened;

pub fn show(app: &App, editor: &Editor, ui: &mut Ui, actions: &mut Vec<Action>) {
    let names = editor.paint().layer_names();
    let current = editor.paint().current_layer();
    if names.len() > 1 {
        ui.horizontal(|ui| {
            ui.label("Layer");
            let chooser = ComboBox::from_id_salt("layer").selected_text(shortened(current));
            chooser.width(ui.available_width()).truncate().show_ui(ui, |ui| {
                for &name in &names {
                    if ui.selectable_label(name == current, shortened(name)).clicked() {
                        actions.push(Action::Edit(Command::UseLayer(name.into())));
                    }
                }
                ui.separator();
                actions.extend(
                    ui.selectable_label(false, "New layer…")
                        .clicked()
                        .then_some(Action::AskNewLayer),
                );
            });
        });
    }
    let mut is_numbering = app.is_on(Switch::NumberEachStroke);
    if (is_numbering || names.contains(&INSTANCE_LAYER)) && current != INSTANCE_LAYER {
        let response = ui.checkbox(&mut is_numbering, "A new instance with each click");
        let tip = "What a click or a stroke paints also gets a number of its own in the layer 'instance'";
        actions.extend(if_clicked(response, Action::Toggle(Switch::NumberEachStroke), tip));
    }
}
