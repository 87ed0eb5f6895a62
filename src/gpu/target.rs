//! The textures that one picture is drawn into.

use super::Gpu;
use super::resources::TextureShape;
use crate::scene::{Samples, Scene};
use crate::space::Size;
use crate::{Error, Result};

pub const ID_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Sint;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const GUIDE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
/// Depth is reversed, because floats are most precise near 0, where perspective crowds the distances together.
const FAR_DEPTH: f32 = 0.0;
const MOST_BYTES_PER_COPY: u32 = 64 << 20;

/// The formats that a pass draws into: the picture's, and with effects also the guide's.
pub fn color_formats(picture: wgpu::TextureFormat, has_effects: bool) -> Vec<wgpu::TextureFormat> {
    if has_effects {
        vec![picture, GUIDE_FORMAT]
    } else {
        vec![picture]
    }
}

struct Attachment {
    /// One colour for each pixel.
    resolved: wgpu::TextureView,
    /// With MSAA, triangles are drawn into this, and its samples are averaged into `resolved`.
    multisampled: Option<wgpu::TextureView>,
}

/// How a render pass begins and ends.
pub(super) struct PassPlan {
    /// Without it, drawing goes on over what is there.
    pub clear: Option<wgpu::Color>,
    pub resolves: bool,
    /// A later pass draws over this one, and so needs its depth and its samples.
    pub is_continued: bool,
}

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
        let size = scene.frame.size;
        let samples = scene.style.samples;
        let has_effects = scene.effects().any();
        let suits = |old: &Self| old.size == size && old.samples == samples && old.has_effects() == has_effects;
        // An old one that does not fit is freed first.
        let target = match slot.take().filter(suits) {
            Some(old) => old,
            None => Self::new(gpu, size, samples, &color_formats(gpu.color_format, has_effects))?,
        };
        Ok(slot.insert(target))
    }

    pub fn new(gpu: &Gpu, size: Size, samples: Samples, formats: &[wgpu::TextureFormat]) -> Result<Self> {
        let Size { width, height } = size;
        let most = gpu.longest_side();
        if width.max(height) > most {
            return Err(Error::Failed(format!(
                "{width}x{height} is too large for this GPU; use at most {most} a side"
            )));
        }
        let drawn_into = wgpu::TextureUsages::RENDER_ATTACHMENT;
        let readable = |label, format| {
            let usage = drawn_into | wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING;
            gpu.texture(label, &TextureShape::plain(width, height, format), usage)
        };
        let with_all_samples = |label, format| {
            let shape = TextureShape {
                sample_count: samples as u32,
                ..TextureShape::plain(width, height, format)
            };
            gpu.texture(label, &shape, drawn_into)
        };

        let labels = [("picture", "picture's samples"), ("guide", "guide's samples")];
        let mut attachments = Vec::new();
        for (&format, (label, samples_label)) in formats.iter().zip(labels) {
            attachments.push(Attachment {
                resolved: readable(label, format),
                multisampled: (samples != Samples::One).then(|| with_all_samples(samples_label, format)),
            });
        }
        let resolved = match attachments.as_slice() {
            [only] => only.resolved.clone(),
            _ => readable("picture with effects", formats[0]),
        };
        Ok(Self {
            size,
            samples,
            resolved,
            attachments,
            depth: with_all_samples("depth", DEPTH_FORMAT),
        })
    }

    pub(super) fn has_effects(&self) -> bool {
        self.attachments.len() > 1
    }

    /// The plain picture and its guide.
    pub(super) fn effect_inputs(&self) -> impl Iterator<Item = &wgpu::TextureView> {
        self.attachments.iter().map(|attachment| &attachment.resolved)
    }

    pub(super) fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder, plan: &PassPlan) -> wgpu::RenderPass<'a> {
        // A tile-based GPU keeps discarded attachments on the chip, and never writes them to memory.
        let store_if_continued = if plan.is_continued {
            wgpu::StoreOp::Store
        } else {
            wgpu::StoreOp::Discard
        };
        let (picture_load, guide_load, depth_load) = match plan.clear {
            Some(color) => (
                wgpu::LoadOp::Clear(color),
                wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT),
                wgpu::LoadOp::Clear(FAR_DEPTH),
            ),
            None => (wgpu::LoadOp::Load, wgpu::LoadOp::Load, wgpu::LoadOp::Load),
        };

        let mut color_attachments = Vec::new();
        for (attachment, load) in self.attachments.iter().zip([picture_load, guide_load]) {
            color_attachments.push(Some(match &attachment.multisampled {
                Some(multisampled) => wgpu::RenderPassColorAttachment {
                    view: multisampled,
                    depth_slice: None,
                    resolve_target: plan.resolves.then_some(&attachment.resolved),
                    ops: wgpu::Operations {
                        load,
                        store: store_if_continued,
                    },
                },
                None => wgpu::RenderPassColorAttachment {
                    view: &attachment.resolved,
                    depth_slice: None,
                    resolve_target: None,
                    ops: wgpu::Operations {
                        load,
                        store: wgpu::StoreOp::Store,
                    },
                },
            }));
        }
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &color_attachments,
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.depth,
                depth_ops: Some(wgpu::Operations {
                    load: depth_load,
                    store: store_if_continued,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Four bytes a pixel, row by row from the top.
    pub fn read(&self, gpu: &Gpu) -> Result<Vec<[u8; 4]>> {
        let row_bytes = (4 * self.size.width).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
        let rows_per_copy = MOST_BYTES_PER_COPY / row_bytes;
        let mut pixels = Vec::with_capacity(self.size.pixel_count());
        for top in (0..self.size.height).step_by(rows_per_copy as usize) {
            let height = rows_per_copy.min(self.size.height - top);
            let buffer = self.copy_rows(gpu, top, height, row_bytes);
            buffer.map_async(wgpu::MapMode::Read, .., drop);
            gpu.wait(None);
            gpu.check()?;

            let bytes = buffer
                .get_mapped_range(..)
                .map_err(|error| Error::Failed(format!("the picture could not be read from the GPU: {error}")))?;
            for padded_row in bytes.chunks(row_bytes as usize) {
                pixels.extend_from_slice(&padded_row.as_chunks().0[..self.size.width as usize]);
            }
        }
        Ok(pixels)
    }

    /// The CPU cannot read a texture, only a buffer.
    fn copy_rows(&self, gpu: &Gpu, top: u32, height: u32, row_bytes: u32) -> wgpu::Buffer {
        let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some("picture to read back"),
            size: u64::from(row_bytes * height),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let origin = wgpu::Origin3d { x: 0, y: top, z: 0 };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(row_bytes),
            ..Default::default()
        };
        let mut encoder = gpu.encoder("read back");
        encoder.copy_texture_to_buffer(
            wgpu::TexelCopyTextureInfo {
                origin,
                ..self.resolved.texture().as_image_copy()
            },
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
            wgpu::Extent3d {
                width: self.size.width,
                height,
                depth_or_array_layers: 1,
            },
        );
        gpu.queue.submit([encoder.finish()]);
        buffer
    }
}
