//! Puts the scene's picture and the panels together on a texture: the window's, or one that is read back.

use crate::Result;
use crate::gpu::{BLIT, Gpu, Target, begin_plain_pass};
use crate::raster::Samples;
use crate::scene::Picture;
use crate::space::{Size, Viewport};

/// One frame's panels, and where the scene shows between them.
pub struct Layers {
    pub ground: wgpu::Color,
    pub scene: Option<Viewport>,
    pub panels: Vec<egui::ClippedPrimitive>,
    pub pixels_per_point: f32,
}

pub struct Compositor {
    gpu: Gpu,
    painter: egui_wgpu::Renderer,
    blit: wgpu::RenderPipeline,
    /// The last frame's panels may still use them.
    textures_to_free: Vec<egui::TextureId>,
}

impl Compositor {
    pub fn new(gpu: &Gpu) -> Self {
        let options = egui_wgpu::RendererOptions {
            dithering: false,
            ..Default::default()
        };
        Self {
            gpu: gpu.clone(),
            painter: egui_wgpu::Renderer::new(&gpu.device, gpu.color_format, options),
            blit: gpu.screen_pipeline(&BLIT, &[]),
            textures_to_free: Vec::new(),
        }
    }

    /// Takes the shapes and the textures out of egui's output.
    pub fn prepare(
        &mut self,
        context: &egui::Context,
        output: &mut egui::FullOutput,
        scene: Option<Viewport>,
    ) -> Layers {
        for id in self.textures_to_free.drain(..) {
            self.painter.free_texture(&id);
        }
        self.textures_to_free.extend(output.textures_delta.free.drain());
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in &deltas {
                self.painter
                    .update_texture(&self.gpu.device, &self.gpu.queue, id, delta);
            }
        }
        // The panels have no fill of their own: clearing to their colour is far cheaper than blending it.
        let [r, g, b, a] = context
            .global_style()
            .visuals
            .window_fill
            .to_normalized_gamma_f32()
            .map(f64::from);
        Layers {
            ground: wgpu::Color { r, g, b, a },
            scene,
            panels: context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point),
            pixels_per_point: output.pixels_per_point,
        }
    }

    pub fn draw(&mut self, onto: &wgpu::Texture, layers: &Layers, picture: Option<&Target>) {
        let Gpu { device, queue, .. } = &self.gpu;
        let mut encoder = self.gpu.encoder("window");
        let size = Size {
            width: onto.width(),
            height: onto.height(),
        };
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [size.width, size.height],
            pixels_per_point: layers.pixels_per_point,
        };
        let uploads = self
            .painter
            .update_buffers(device, queue, &mut encoder, &layers.panels, &screen);
        let descriptor = wgpu::TextureViewDescriptor {
            label: Some("window"),
            format: Some(self.gpu.color_format),
            ..Default::default()
        };
        let view = onto.create_view(&descriptor);

        // Just after a resize, the cached picture still has the old size.
        let picture = picture.filter(|picture| picture.size == size);
        // A copy costs a software adapter a tenth of what a shader does, but not every surface allows one.
        let can_copy = onto.usage().contains(wgpu::TextureUsages::COPY_DST);
        let clear = wgpu::LoadOp::Clear(layers.ground);
        let mut pass = match layers.scene.map(|scene| scene.within(size)).zip(picture) {
            None => begin_plain_pass("window", &mut encoder, &view, clear),
            Some((part, picture)) if can_copy => {
                drop(begin_plain_pass("clear", &mut encoder, &view, clear));
                copy_part(&mut encoder, picture.resolved.texture(), onto, part);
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
        self.painter.render(&mut pass, &layers.panels, &screen);
        drop(pass);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
    }

    pub fn capture(&mut self, size: Size, layers: &Layers, picture: Option<&Target>) -> Result<Picture> {
        let target = Target::new(&self.gpu, size, Samples::One, &[self.gpu.color_format])?;
        self.draw(target.resolved.texture(), layers, picture);
        let is_blue_first = self.gpu.color_format == wgpu::TextureFormat::Bgra8Unorm;
        let opaque = |[first, green, last, _]: [u8; 4]| {
            if is_blue_first {
                [last, green, first, 255]
            } else {
                [first, green, last, 255]
            }
        };
        Ok(Picture::from_rendered(
            size,
            target.read(&self.gpu)?.into_iter().map(opaque).collect(),
            1,
        ))
    }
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
