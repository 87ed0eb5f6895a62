//! The surface, and everything else that dies with the GPU device.

use std::sync::Arc;

use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::frame_cache::FrameCache;
use crate::gpu::{BLIT, Gpu, adapters, begin_plain_pass};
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
    pub gpu: Gpu,
    pub window: Arc<Window>,
}

/// How an attempt to show a frame ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Presented {
    Shown,
    /// The window is covered or minimised.
    Skipped,
    TryAgain,
    SurfaceLost,
}

impl Display {
    /// egui starts afresh too, because it sends its font texture only once.
    pub fn new(event_loop: &ActiveEventLoop, window: Arc<Window>) -> Result<Self> {
        let describe =
            || wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(event_loop.owned_display_handle()));
        let (mut gpu, surface) = adapters::first_working(describe, |instance| {
            instance.create_surface(window.clone()).map(Some).map_err(|error| error.to_string())
        })?;
        let unusable = || Error::Failed("the GPU adapter cannot draw to this display; try WGPU_BACKEND=gl".into());
        let surface = surface.ok_or_else(unusable)?;
        let mut config = surface.get_default_config(&gpu.adapter, 1, 1).ok_or_else(unusable)?;
        // The scene and egui both write sRGB values themselves, so the surface must not encode them again.
        let wgpu::SurfaceCapabilities { formats, usages, .. } = surface.get_capabilities(&gpu.adapter);
        let plain = formats
            .into_iter()
            .find(|format| matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm));
        config.format = plain.unwrap_or(config.format);
        if config.format.is_srgb() {
            config.view_formats.push(config.format.remove_srgb_suffix());
        }
        config.present_mode = wgpu::PresentMode::AutoVsync;
        config.desired_maximum_frame_latency = 1;
        config.usage |= usages & wgpu::TextureUsages::COPY_DST;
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
                egui_wgpu::RendererOptions { dithering: false, ..Default::default() },
            ),
            blit: gpu.screen_pipeline(&BLIT, &[]),
            surface,
            config,
            is_configured: false,
            gpu,
            window,
        })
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
        if !self.is_configured || (self.config.width, self.config.height) != (size.width, size.height) {
            self.config.width = size.width;
            self.config.height = size.height;
            self.surface.configure(&self.gpu.device, &self.config);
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
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels: [self.config.width, self.config.height], pixels_per_point };
        let meshes = self.egui.egui_ctx().tessellate(shapes, pixels_per_point);
        let mut encoder = self.gpu.encoder("window");
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, &meshes, &screen);
        let format = Some(self.config.format.remove_srgb_suffix());
        let view = &texture.texture.create_view(&wgpu::TextureViewDescriptor {
            label: Some("window"),
            format,
            ..Default::default()
        });
        let mut scene = scene.zip(
            self.frame_cache.picture().filter(|picture| picture.resolved.texture().size() == texture.texture.size()),
        );
        let mut load = wgpu::LoadOp::Clear(ground);
        // A copy costs a software adapter a tenth of what a shader does, but not every surface allows one.
        if let Some((part, picture)) = scene.take_if(|_| self.config.usage.contains(wgpu::TextureUsages::COPY_DST)) {
            drop(begin_plain_pass("clear", &mut encoder, view, load));
            load = wgpu::LoadOp::Load;
            let origin = wgpu::Origin3d { x: part.x, y: part.y, z: 0 };
            let [from, to] = [picture.resolved.texture(), &texture.texture]
                .map(|side| wgpu::TexelCopyTextureInfo { origin, ..side.as_image_copy() });
            encoder.copy_texture_to_texture(
                from,
                to,
                wgpu::Extent3d { width: part.width, height: part.height, depth_or_array_layers: 1 },
            );
        }
        let mut pass = begin_plain_pass("window", &mut encoder, view, load);
        if let Some((part, picture)) = scene {
            let group = self.gpu.bind_group(
                "blit",
                &self.blit.get_bind_group_layout(0),
                [wgpu::BindingResource::TextureView(&picture.resolved)],
            );
            pass.set_scissor_rect(part.x, part.y, part.width, part.height);
            pass.set_pipeline(&self.blit);
            pass.set_bind_group(0, &group, &[]);
            pass.draw(0..3, 0..1);
        }
        self.painter.render(&mut pass, &meshes, &screen);
        drop(pass);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }
}
