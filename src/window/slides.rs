//! Each step of a lesson as a picture, laid out as in the window but without one.

use egui::{RawInput, Rect, vec2};

use super::compositor::Compositor;
use super::frame_cache::FrameCache;
use super::redraw::{run_panels, update_frame_cache};
use crate::app::{Action, App, Launch, Severity, Waker};
use crate::gpu::adapters;
use crate::scene::Picture;
use crate::space::Size;
use crate::ui::{Interface, install_theme};
use crate::{Error, Result};

/// In points. A larger picture has larger type, not more room.
const USUAL_SIZE: Size = Size {
    width: 1280,
    height: 720,
};
/// egui settles a layout over a few frames.
const FRAMES: usize = 3;
/// A step that is too long for its panel gets smaller type, this many times at most.
const MOST_SHRINKINGS: usize = 8;

/// `save` is given each picture with its step's number, from 1.
pub fn draw_each(launch: Launch, mut save: impl FnMut(usize, Picture) -> Result<()>) -> Result<()> {
    let size = launch.view.size.unwrap_or(USUAL_SIZE);
    let mut app = App::new(launch, &Waker::default())?;
    let gpu = adapters::headless()?;
    let mut frame_cache = FrameCache::new(&gpu);
    let mut compositor = Compositor::new(&gpu);
    let mut interface = Interface::for_slides();
    let context = egui::Context::default();
    install_theme(&context);
    context.set_theme(egui::Theme::Dark);

    let step_count = app.lesson().map_or(0, |run| run.lesson().steps.len());
    for place in 0..step_count {
        app.perform(Action::GoToLessonStep(place));
        if let Some(notice) = app.notices().iter().find(|notice| notice.severity == Severity::Error) {
            return Err(Error::Failed(notice.text.clone()));
        }
        let mut scale = (size.width as f32 / USUAL_SIZE.width as f32)
            .min(size.height as f32 / USUAL_SIZE.height as f32)
            .max(0.1);
        let mut layers = None;
        for frame in 1..=FRAMES * MOST_SHRINKINGS {
            let input = input_at(size, scale, gpu.longest_side());
            let (mut output, scene) = run_panels(
                &mut app,
                &mut interface,
                (&context, input),
                size,
                false,
                &mut Vec::new(),
            );
            layers = Some(compositor.prepare(&context, &mut output, scene));
            if frame % FRAMES == 0 {
                if !interface.is_lesson_cut_off() {
                    break;
                }
                log::info!("step {} needs smaller type", place + 1);
                scale *= 0.88;
            }
        }
        update_frame_cache(&app, &mut frame_cache)?;
        while frame_cache.next_work().is_some() {
            update_frame_cache(&app, &mut frame_cache)?;
        }
        if let Some(layers) = layers {
            save(place + 1, compositor.capture(size, &layers, frame_cache.picture())?)?;
        }
    }
    Ok(())
}

fn input_at(size: Size, pixels_per_point: f32, longest_side: u32) -> RawInput {
    let points = vec2(size.width as f32, size.height as f32) / pixels_per_point;
    let mut input = RawInput {
        screen_rect: Some(Rect::from_min_size(egui::Pos2::ZERO, points)),
        max_texture_side: Some(longest_side as usize),
        ..RawInput::default()
    };
    input
        .viewports
        .entry(egui::ViewportId::ROOT)
        .or_default()
        .native_pixels_per_point = Some(pixels_per_point);
    input
}
