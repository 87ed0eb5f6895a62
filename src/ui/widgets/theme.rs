use egui::{Color32, Context, CornerRadius, FontId, Stroke, TextStyle, Theme, vec2};
use glam::Vec3;

use crate::labels::Color;

pub const AXES: [Color32; 3] = [
    Color32::from_rgb(232, 92, 92),
    Color32::from_rgb(104, 190, 92),
    Color32::from_rgb(84, 148, 245),
];
pub const ACCENT: Color32 = Color32::from_rgb(255, 200, 60);

/// Behind light marks, so that they show on any colour.
pub const HALO: Color32 = Color32::from_black_alpha(170);

pub fn from_color(Color([red, green, blue]): Color) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// From sRGB between 0 and 1.
pub fn from_unit(color: Vec3) -> Color32 {
    from_color(Color((color * 255.0).as_u8vec3().to_array()))
}

pub fn install(context: &Context) {
    // Names may be in any script, and the built-in fonts have few.
    context.add_font_provider(std::sync::Arc::new(egui_system_font_provider::SystemFontProvider::new()));
    // Panels, buttons, text and selection.
    let dark = [0x1b1e24, 0x2d323c, 0xd5d9e0, 0x35598f];
    let light = [0xf7f8fa, 0xe2e5ea, 0x22262d, 0xb9d3f8];
    for (theme, colors) in [(Theme::Dark, dark), (Theme::Light, light)] {
        let [panel, button, text, selection] =
            colors.map(|hex: u32| Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8));
        context.style_mut_of(theme, |style| {
            let visuals = &mut style.visuals;
            visuals.panel_fill = Color32::TRANSPARENT;
            visuals.window_fill = panel;
            visuals.selection.bg_fill = selection;
            visuals.selection.stroke = Stroke::new(1.0, text);
            visuals.widgets.inactive.bg_fill = button;
            visuals.widgets.inactive.weak_bg_fill = button;
            visuals.widgets.inactive.fg_stroke.color = text;
            visuals.widgets.noninteractive.fg_stroke.color = text;
            visuals.widgets.noninteractive.bg_stroke.color = button;
            visuals.error_fg_color = if theme == Theme::Dark {
                Color32::from_rgb(255, 135, 125)
            } else {
                Color32::from_rgb(185, 30, 30)
            };
            if theme == Theme::Light {
                visuals.warn_fg_color = Color32::from_rgb(166, 78, 0);
            }
            visuals.weak_text_alpha = if theme == Theme::Dark { 0.62 } else { 0.75 };
            // A blinking cursor would keep an idle window drawing.
            visuals.text_cursor.blink = false;
            let widgets = &mut visuals.widgets;
            for widget in [
                &mut widgets.inactive,
                &mut widgets.hovered,
                &mut widgets.active,
                &mut widgets.open,
            ] {
                widget.corner_radius = CornerRadius::same(4);
            }
            style.spacing.button_padding = vec2(7.0, 3.0);
            style.spacing.item_spacing = vec2(6.0, 5.0);
            style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
            style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
            style.interaction.selectable_labels = false;
        });
    }
}
