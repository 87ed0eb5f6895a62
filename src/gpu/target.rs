use super::Gpu;
use crate::scene::{Samples, Scene};
use crate::space::Size;
use crate::{Error, Result};

pub const ID_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Sint;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const GUIDE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

/// The formats that a pass draws into.
pub fn color_formats(first: wgpu::TextureFormat, has_effects: bool) -> Vec<wgpu::TextureFormat> {
    if has_effects { vec![first, GUIDE_FORMAT] } else { vec![first] }
}

struct Attachment {
    resolved: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
}

/// The textures of one picture.
pub(crate) struct Target {
    pub size: Size,
    pub samples: Samples,
    /// The finished picture.
    pub resolved: wgpu::TextureView,
    /// That same picture or, with effects, a plain one and its guide.
    attachments: Vec<Attachment>,
    depth: wgpu::TextureView,
}

impl Target {
    /// The target in `slot` if it suits the scene, and otherwise a new one in its place.
    pub fn reuse<'a>(slot: &'a mut Option<Self>, gpu: &Gpu, scene: &Scene) -> Result<&'a Self> {
        let (size, samples, has_effects) = (scene.frame.size, scene.style.samples, scene.style.effects().any());
        let suits = |old: &Self| old.size == size && old.samples == samples && old.has_effects() == has_effects;
        // An old one that does not fit is freed first.
        let target = match slot.take().filter(suits) {
            Some(old) => old,
            None => Self::new(gpu, size, samples, &color_formats(gpu.color_format, has_effects))?,
        };
        Ok(slot.insert(target))
    }

    pub(super) fn has_effects(&self) -> bool {
        self.attachments.len() > 1
    }

    pub(super) fn effect_inputs(&self) -> impl Iterator<Item = &wgpu::TextureView> {
        self.attachments.iter().map(|attachment| &attachment.resolved)
    }

    pub(super) fn new(gpu: &Gpu, size: Size, samples: Samples, formats: &[wgpu::TextureFormat]) -> Result<Self> {
        if size.width.max(size.height) > gpu.longest_side() {
            let (Size { width, height }, most) = (size, gpu.longest_side());
            return Err(Error::Failed(format!(
                "{width}x{height} is too large for this GPU; use at most {most} a side"
            )));
        }
        let texture = |format, samples: Samples, usage| {
            let descriptor = wgpu::TextureDescriptor {
                label: None,
                size: wgpu::Extent3d { width: size.width, height: size.height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: samples as u32,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::RENDER_ATTACHMENT | usage,
                view_formats: &[],
            };
            gpu.device.create_texture(&descriptor).create_view(&Default::default())
        };
        let readable = |format| {
            texture(format, Samples::One, wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING)
        };
        let attachment = |&format: &wgpu::TextureFormat| Attachment {
            resolved: readable(format),
            multisampled: (samples != Samples::One).then(|| texture(format, samples, wgpu::TextureUsages::empty())),
        };
        let attachments: Vec<Attachment> = formats.iter().map(attachment).collect();
        let resolved = if let [only] = attachments.as_slice() { only.resolved.clone() } else { readable(formats[0]) };
        Ok(Self {
            size,
            samples,
            resolved,
            attachments,
            depth: texture(DEPTH_FORMAT, samples, wgpu::TextureUsages::empty()),
        })
    }

    /// Without a `clear` colour, drawing goes on over what is there.
    pub(super) fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<wgpu::Color>,
        resolves: bool,
    ) -> wgpu::RenderPass<'a> {
        let store = wgpu::StoreOp::Store;
        let clear_colors = [clear, clear.map(|_| wgpu::Color::TRANSPARENT)];
        let mut color_attachments = Vec::new();
        for (Attachment { resolved, multisampled }, clear) in self.attachments.iter().zip(clear_colors) {
            color_attachments.push(Some(wgpu::RenderPassColorAttachment {
                view: multisampled.as_ref().unwrap_or(resolved),
                depth_slice: None,
                resolve_target: (resolves && multisampled.is_some()).then_some(resolved),
                ops: wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store },
            }));
        }
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &color_attachments,
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations {
                    load: clear.map_or(wgpu::LoadOp::Load, |_| wgpu::LoadOp::Clear(0.0)),
                    store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Four bytes a pixel, row by row from the top.
    pub fn read(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>> {
        let row_bytes = (4 * self.size.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let (mut pixels, rows_per_copy) = (Vec::with_capacity(self.size.pixel_count()), (64 << 20) / row_bytes);
        for top in (0..self.size.height).step_by(rows_per_copy as usize) {
            let (height, usage) = (
                rows_per_copy.min(self.size.height - top),
                wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            );
            let size = u64::from(row_bytes * height);
            let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size,
                usage,
                mapped_at_creation: false,
            });
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(row_bytes), ..Default::default() };
            encoder.copy_texture_to_buffer(
                wgpu::TexelCopyTextureInfo {
                    origin: wgpu::Origin3d { x: 0, y: top, z: 0 },
                    ..self.resolved.texture().as_image_copy()
                },
                wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
                wgpu::Extent3d { width: self.size.width, height, depth_or_array_layers: 1 },
            );
            gpu.queue.submit([encoder.finish()]);
            buffer.map_async(wgpu::MapMode::Read, .., drop);
            gpu.wait(None);
            gpu.check()?;
            let bytes = buffer
                .get_mapped_range(..)
                .map_err(|error| Error::Failed(format!("the picture could not be read from the GPU: {error}")))?;
            for row in bytes.chunks(row_bytes as usize) {
                pixels.extend_from_slice(&row.as_chunks().0[..self.size.width as usize]);
            }
        }
        Ok(pixels)
    }
}
