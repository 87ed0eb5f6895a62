//! The surface, and everything else that dies with the GPU device.

use std::sync::Arc;
use std::time::Instant;

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::compositor::{Compositor, Layers};
use super::frame_cache::FrameCache;
use crate::gpu::{Gpu, adapters, catch_panic};
use crate::space::Size;
use crate::{Error, Result};

pub struct Display {
    pub frame_cache: FrameCache,
    pub egui: egui_winit::State,
    pub compositor: Compositor,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// When the GPU was first found still at work on the frame that is to be shown next.
    pub busy_since: Option<Instant>,
    pub gpu: Gpu,
    pub window: Arc<Window>,
}

/// How an attempt to show a frame ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Presented {
    Shown,
    /// The window is covered or minimised.
    Skipped,
    /// The GPU is still drawing the scene.
    Busy,
    TryAgain,
    SurfaceLost,
}

impl Display {
    /// egui starts afresh too, because it sends its font texture only once.
    pub fn new(event_loop: &ActiveEventLoop, window: Arc<Window>) -> Result<Self> {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(event_loop.owned_display_handle()));
        let surface_for = |instance: &wgpu::Instance| {
            instance
                .create_surface(window.clone())
                .map(Some)
                .map_err(|error| error.to_string())
        };
        let (mut gpu, surface) = adapters::for_window(describe, surface_for, |gpu, surface| {
            try_to_configure(surface, gpu, &window)
        })?;
        let unusable = || Error::Failed("the GPU adapter cannot draw to this display; try WGPU_BACKEND=gl".into());
        let surface = surface.ok_or_else(unusable)?;
        let config = configuration(&surface, &gpu).ok_or_else(unusable)?;
        gpu.color_format = config.format.remove_srgb_suffix();

        let context = egui::Context::default();
        crate::ui::install_theme(&context);
        let scale = Some(window.scale_factor() as f32);
        let longest_side = Some(gpu.longest_side() as usize);
        Ok(Self {
            frame_cache: FrameCache::new(&gpu),
            egui: egui_winit::State::new(context, egui::ViewportId::ROOT, &window, scale, None, longest_side),
            compositor: Compositor::new(&gpu),
            surface,
            config,
            is_configured: false,
            busy_since: None,
            gpu,
            window,
        })
    }

    /// Dropping it would wait for the GPU, however long that takes. If that is busy, another thread does the waiting.
    pub fn close(self) {
        let Self {
            frame_cache,
            compositor,
            surface,
            gpu,
            ..
        } = self;
        let is_idle = gpu.wait_briefly();
        let release = move || {
            gpu.wait(None);
            let _ = catch_panic(|| drop((frame_cache, compositor, surface, gpu)));
        };
        if is_idle {
            release()
        } else {
            _ = std::thread::spawn(release)
        }
    }

    /// `None` while the window is minimised to nothing.
    pub fn size(&self) -> Option<Size> {
        let size = self.window.inner_size();
        let [width, height] = [size.width, size.height].map(|side| side.min(self.gpu.longest_side()));
        (width > 0 && height > 0).then_some(Size { width, height })
    }

    /// Shows the cached picture, with the panels on top.
    pub fn present(&mut self, size: Size, layers: &Layers) -> Presented {
        match self.acquire(size) {
            Ok(texture) => {
                self.compositor
                    .draw(&texture.texture, layers, self.frame_cache.picture());
                self.window.pre_present_notify();
                self.gpu.queue.present(texture);
                Presented::Shown
            }
            Err(outcome) => outcome,
        }
    }

    fn acquire(&mut self, size: Size) -> Result<wgpu::SurfaceTexture, Presented> {
        use wgpu::CurrentSurfaceTexture::{Lost, Occluded, Outdated, Suboptimal, Success, Timeout, Validation};
        // The surface would wait for the scene too, but without a limit.
        if !self.gpu.wait_briefly() {
            self.busy_since.get_or_insert_with(Instant::now);
            return Err(Presented::Busy);
        }
        self.busy_since = None;
        if !self.is_configured || (self.config.width, self.config.height) != (size.width, size.height) {
            self.config.width = size.width;
            self.config.height = size.height;
            let errors = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
            self.surface.configure(&self.gpu.device, &self.config);
            // wgpu would panic at a surface that failed here.
            if let Some(error) = pollster::block_on(errors.pop()) {
                log::warn!("{error}");
                return Err(Presented::SurfaceLost);
            }
        }
        let current = self.surface.get_current_texture();
        self.is_configured = matches!(current, Success(_) | Timeout | Occluded);
        match current {
            Success(texture) | Suboptimal(texture) => Ok(texture),
            Occluded => Err(Presented::Skipped),
            Timeout | Outdated => Err(Presented::TryAgain),
            Lost | Validation => Err(Presented::SurfaceLost),
        }
    }
}

fn try_to_configure(surface: &wgpu::Surface, gpu: &Gpu, window: &Window) -> Result<()> {
    let cannot_present = || Error::Failed("it cannot show its pictures on this display".into());
    let mut config = configuration(surface, gpu).ok_or_else(cannot_present)?;
    [config.width, config.height] = <[u32; 2]>::from(window.inner_size()).map(|side| side.clamp(1, gpu.longest_side()));
    surface.configure(&gpu.device, &config);
    if gpu.check().is_err() || gpu.is_lost() {
        Err(cannot_present())
    } else {
        Ok(())
    }
}

/// Its size is set before the first frame.
fn configuration(surface: &wgpu::Surface, gpu: &Gpu) -> Option<wgpu::SurfaceConfiguration> {
    let mut config = surface.get_default_config(&gpu.adapter, 1, 1)?;
    let capabilities = surface.get_capabilities(&gpu.adapter);

    // The scene and egui both write sRGB values themselves, so the surface must not encode them again.
    let is_plain = |format: &wgpu::TextureFormat| {
        matches!(
            format,
            wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm
        )
    };
    config.format = capabilities.formats.into_iter().find(is_plain).unwrap_or(config.format);
    if config.format.is_srgb() {
        config.view_formats.push(config.format.remove_srgb_suffix());
    }

    config.present_mode = wgpu::PresentMode::AutoVsync;
    config.desired_maximum_frame_latency = 1;
    config.usage |= capabilities.usages & wgpu::TextureUsages::COPY_DST;
    Some(config)
}
