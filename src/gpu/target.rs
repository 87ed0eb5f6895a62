use super::Gpu;
use crate::scene::Samples;
use crate::space::Size;
use crate::{Error, Result};

pub const ID_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Sint;
pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// The textures of one picture.
pub(crate) struct Target {
    pub size: Size,
    pub samples: Samples,
    pub resolved: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
    depth: wgpu::TextureView,
}

impl Target {
    /// The target in `slot` if it has that size and those samples, and otherwise a new one in its place.
    pub fn reuse<'a>(slot: &'a mut Option<Self>, gpu: &Gpu, size: Size, samples: Samples) -> Result<&'a Self> {
        // An old one that does not fit is freed first.
        let target = match slot.take().filter(|old| old.size == size && old.samples == samples) {
            Some(old) => old,
            None => Self::new(gpu, size, samples, gpu.color_format)?,
        };
        Ok(slot.insert(target))
    }

    pub(super) fn new(gpu: &Gpu, size: Size, samples: Samples, format: wgpu::TextureFormat) -> Result<Self> {
        if size.width.max(size.height) > gpu.longest_side() {
            let (Size { width, height }, most) = (size, gpu.longest_side());
            return Err(Error::Failed(format!(
                "{width}x{height} is too large for this GPU; use at most {most} a side, or --renderer cpu"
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
        Ok(Self {
            size,
            samples,
            resolved: texture(
                format,
                Samples::One,
                wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING,
            ),
            multisampled: (samples != Samples::One).then(|| texture(format, samples, wgpu::TextureUsages::empty())),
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
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: self.multisampled.as_ref().unwrap_or(&self.resolved),
                depth_slice: None,
                resolve_target: self.multisampled.as_ref().filter(|_| resolves).map(|_| &self.resolved),
                ops: wgpu::Operations { load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear), store },
            })],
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
            bytes
                .chunks(row_bytes as usize)
                .for_each(|row| pixels.extend_from_slice(&row.as_chunks().0[..self.size.width as usize]));
        }
        Ok(pixels)
    }
}
