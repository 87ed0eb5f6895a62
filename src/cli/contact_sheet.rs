//! `render FOLDER`: a small picture of each model with its name, on one sheet.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Mutex;

use image::{Rgba, RgbaImage};

use super::batch::{self, Report};
use super::model::ModelArguments;
use crate::dataset::{self, Opened};
use crate::error::{printable, require};
use crate::io::paths;
use crate::scene::Picture;
use crate::space::{Size, ViewOptions};
use crate::ui::Lettering;
use crate::{Result, raster};

const USUAL_TILE: Size = Size {
    width: 256,
    height: 192,
};
const CAPTION_HEIGHT: u32 = 22;

/// The size option is that of one tile. A model that cannot be opened leaves its tile empty.
pub fn write(folder: &Path, output: &Path, arguments: &ModelArguments) -> Result<()> {
    require!(
        arguments.paint.is_none(),
        "--paint names the paint of one model, and {} is a folder",
        folder.display()
    );
    let models = dataset::require_models(folder)?;
    let classes = arguments.classes.find_or_warn(Some(folder))?;
    let tile = arguments.view.view_options().size.unwrap_or(USUAL_TILE);
    let view = ViewOptions {
        size: Some(tile),
        ..arguments.view.view_options()
    };
    let columns = (models.len() as f64).sqrt().ceil() as u32;
    let rows = (models.len() as u32).div_ceil(columns);
    let pitch = tile.height + CAPTION_HEIGHT;
    let size = Size::new(
        u64::from(columns) * u64::from(tile.width),
        u64::from(rows) * u64::from(pitch),
    )?;

    let drawn = Mutex::new(HashMap::new());
    let outcome = batch::run(&models, |model| {
        let Opened { mut editor, warnings } = dataset::open(model, true, classes.as_ref(), &view)?;
        arguments.set_up(&mut editor)?;
        editor.guard_export(output, false)?;
        let picture = raster::render(&editor.scene());
        if let Ok(mut drawn) = drawn.lock() {
            drawn.insert(model.to_owned(), (picture, editor.paint().status()));
        }
        Ok(Report {
            warnings,
            ..Report::default()
        })
    });
    if let Some(model) = models.iter().find(|model| paths::are_same_file(model, output)) {
        return Err(crate::Error::file(
            model,
            "this is one of the models; give the sheet another name",
        ));
    }

    let drawn = drawn.into_inner().unwrap_or_default();
    let mut sheet = RgbaImage::from_pixel(size.width, size.height, Rgba([0x1b, 0x1e, 0x24, 255]));
    let mut lettering = Lettering::default();
    for (place, model) in (0..).zip(&models) {
        let [left, top] = [place % columns * tile.width, place / columns * pitch];
        let mut caption = printable(&model.file_name().unwrap_or_default().to_string_lossy());
        match drawn.get(model) {
            Some((picture, status)) => {
                for (index, &pixel) in (0..).zip(picture.pixels()) {
                    sheet.put_pixel(left + index % tile.width, top + index / tile.width, Rgba(pixel));
                }
                caption.extend(status.map(|status| format!(" ({})", status.word())));
            }
            None => caption.push_str(" (failed)"),
        }
        lettering.write(
            &mut sheet,
            &caption,
            [left + 6, top + tile.height + 2],
            tile.width.saturating_sub(12),
        );
    }
    Picture::from_rendered(size, sheet.pixels().map(|pixel| pixel.0).collect(), 1).save_png(output)?;
    outcome
}
