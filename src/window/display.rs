//! The surface, and everything else that dies with the GPU device.

use std::sync::Arc;
use std::time::Instant;

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::frame_cache::FrameCache;
use crate::gpu::{BLIT, Gpu, adapters, begin_plain_pass, catch_panic};
use crate::space::{Size, Viewport};
use crate::{Error, Result};

pub struct Display {
    pub frame_cache: FrameCache,
    pub egui: egui_winit::State,
    painter: egui_wgpu::Renderer,
    blit: wgpu::RenderPipeline,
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
        let format = config.format.remove_srgb_suffix();
        gpu.color_format = format;

        let context = egui::Context::default();
        crate::ui::install_theme(&context);
        let scale = Some(window.scale_factor() as f32);
        let longest_side = Some(gpu.longest_side() as usize);
        Ok(Self {
            frame_cache: FrameCache::new(&gpu),
            egui: egui_winit::State::new(context, egui::ViewportId::ROOT, &window, scale, None, longest_side),
            painter: egui_wgpu::Renderer::new(
                &gpu.device,
                format,
                egui_wgpu::RendererOptions {
                    dithering: false,
                    ..Default::default()
                },
            ),
            blit: gpu.screen_pipeline(&BLIT, &[]),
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
            painter,
            blit,
            surface,
            gpu,
            ..
        } = self;
        let is_idle = gpu.wait_briefly();
        let release = move || {
            gpu.wait(None);
            let _ = catch_panic(|| drop((frame_cache, painter, blit, surface, gpu)));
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

    /// Shows the part `scene` of the cached picture on a plain `ground`, with the panels on top.
    pub fn present(
        &mut self,
        size: Size,
        ground: wgpu::Color,
        scene: Option<Viewport>,
        mut output: egui::FullOutput,
    ) -> Presented {
        let Gpu { device, queue, .. } = &self.gpu;
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in &deltas {
                self.painter.update_texture(device, queue, id, delta);
            }
        }
        let outcome = match self.acquire(size) {
            Ok(texture) => {
                self.draw(
                    &texture,
                    ground,
                    scene.map(|scene| scene.within(size)),
                    std::mem::take(&mut output.shapes),
                    output.pixels_per_point,
                );
                self.window.pre_present_notify();
                self.gpu.queue.present(texture);
                Presented::Shown
            }
            Err(outcome) => outcome,
        };
        for id in output.textures_delta.free.drain() {
            self.painter.free_texture(&id);
        }
        self.egui.handle_platform_output(&self.window, output.platform_output);
        outcome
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

    fn draw(
        &mut self,
        texture: &wgpu::SurfaceTexture,
        ground: wgpu::Color,
        scene: Option<Viewport>,
        shapes: Vec<egui::epaint::ClippedShape>,
        pixels_per_point: f32,
    ) {
        let Gpu { device, queue, .. } = &self.gpu;
        let mut encoder = self.gpu.encoder("window");
        let size_in_pixels = [self.config.width, self.config.height];
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels,
            pixels_per_point,
        };
        let panels = self.egui.egui_ctx().tessellate(shapes, pixels_per_point);
        let uploads = self
            .painter
            .update_buffers(device, queue, &mut encoder, &panels, &screen);

        let format = Some(self.config.format.remove_srgb_suffix());
        let descriptor = wgpu::TextureViewDescriptor {
            label: Some("window"),
            format,
            ..Default::default()
        };
        let view = texture.texture.create_view(&descriptor);
        // Just after a resize, the cached picture still has the old size.
        let picture = self
            .frame_cache
            .picture()
            .filter(|picture| picture.resolved.texture().size() == texture.texture.size());
        // A copy costs a software adapter a tenth of what a shader does, but not every surface allows one.
        let can_copy = self.config.usage.contains(wgpu::TextureUsages::COPY_DST);

        let clear = wgpu::LoadOp::Clear(ground);
        let mut pass = match scene.zip(picture) {
            None => begin_plain_pass("window", &mut encoder, &view, clear),
            Some((part, picture)) if can_copy => {
                drop(begin_plain_pass("clear", &mut encoder, &view, clear));
                copy_part(&mut encoder, picture.resolved.texture(), &texture.texture, part);
                begin_plain_pass("window", &mut encoder, &view, wgpu::LoadOp::Load)
            }
            Some((part, picture)) => {
                let resources = [wgpu::BindingResource::TextureView(&picture.resolved)];
                let group = self
                    .gpu
                    .bind_group("blit", &self.blit.get_bind_group_layout(0), resources);
                let mut pass = begin_plain_pass("window", &mut encoder, &view, clear);
                pass.set_scissor_rect(part.x, part.y, part.width, part.height);
                pass.set_pipeline(&self.blit);
                pass.set_bind_group(0, &group, &[]);
                pass.draw(0..3, 0..1);
                pass
            }
        };
        self.painter.render(&mut pass, &panels, &screen);
        drop(pass);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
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

fn copy_part(encoder: &mut wgpu::CommandEncoder, from: &wgpu::Texture, to: &wgpu::Texture, part: Viewport) {
    let origin = wgpu::Origin3d {
        x: part.x,
        y: part.y,
        z: 0,
    };
    encoder.copy_texture_to_texture(
        wgpu::TexelCopyTextureInfo {
            origin,
            ..from.as_image_copy()
        },
        wgpu::TexelCopyTextureInfo {
            origin,
            ..to.as_image_copy()
        },
        wgpu::Extent3d {
            width: part.width,
            height: part.height,
            depth_or_array_layers: 1,
        },
    );
}
