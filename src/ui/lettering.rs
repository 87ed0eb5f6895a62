//! Text on a picture, in the window's font but without a window or a GPU.

use egui::{Color32, ColorImage, FontId, ImageData, RawInput};
use image::RgbaImage;

pub struct Lettering {
    context: egui::Context,
    /// Our copy of the texture in which egui keeps its glyphs.
    atlas: ColorImage,
}

impl Default for Lettering {
    fn default() -> Self {
        let context = egui::Context::default();
        super::widgets::theme::install(&context);
        Self {
            context,
            atlas: ColorImage::default(),
        }
    }
}

impl Lettering {
    /// One line, cut off at that width.
    pub fn write(&mut self, picture: &mut RgbaImage, text: &str, [left, top]: [u32; 2], width: u32) {
        let mut galley = None;
        let mut output = self.context.run_ui(RawInput::default(), |ui| {
            let mut job =
                egui::text::LayoutJob::simple_singleline(text.into(), FontId::proportional(14.0), Color32::WHITE);
            job.wrap = egui::text::TextWrapping::truncate_at_width(width as f32);
            galley = Some(ui.painter().layout_job(job));
        });
        for delta in output.textures_delta.set.drain().flat_map(|(_, deltas)| deltas) {
            let ImageData::Color(part) = &delta.image;
            let Some([x, y]) = delta.pos else {
                self.atlas = (**part).clone();
                continue;
            };
            for (index, &texel) in part.pixels().iter().enumerate() {
                self.atlas[(x + index % part.width(), y + index / part.width())] = texel;
            }
        }
        output.textures_delta.clear();

        let Some(row) = galley.as_ref().and_then(|galley| galley.rows.first()) else {
            return;
        };
        for glyph in &row.glyphs {
            let texels = glyph.uv_rect;
            let corner = (row.pos + glyph.pos.to_vec2() + texels.offset).round();
            for (u, v) in
                (texels.min[1]..texels.max[1]).flat_map(|v| (texels.min[0]..texels.max[0]).map(move |u| (u, v)))
            {
                let x = (left as f32 + corner.x) as u32 + u32::from(u - texels.min[0]);
                let y = (top as f32 + corner.y) as u32 + u32::from(v - texels.min[1]);
                let cover = u32::from(self.atlas[(u.into(), v.into())].a());
                if let Some(pixel) = picture.get_pixel_mut_checked(x, y) {
                    for channel in &mut pixel.0[..3] {
                        *channel += (u32::from(255 - *channel) * cover / 255) as u8;
                    }
                }
            }
        }
    }
}
