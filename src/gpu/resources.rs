//! Making buffers, textures and bind groups. Each gets a label, which debuggers and drivers' errors show.

use super::Gpu;

/// A two-dimensional texture.
pub struct TextureShape {
    pub width: u32,
    pub height: u32,
    pub format: wgpu::TextureFormat,
    pub mip_level_count: u32,
    pub sample_count: u32,
}

impl TextureShape {
    /// Without mipmaps, and with one sample.
    pub fn plain(width: u32, height: u32, format: wgpu::TextureFormat) -> Self {
        Self {
            width,
            height,
            format,
            mip_level_count: 1,
            sample_count: 1,
        }
    }
}

/// For a texture that the CPU fills and a shader reads.
pub const UPLOADED: wgpu::TextureUsages = wgpu::TextureUsages::TEXTURE_BINDING.union(wgpu::TextureUsages::COPY_DST);

impl Gpu {
    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// The bindings are numbered in order.
    pub fn group_layout(&self, label: &str, types: &[wgpu::BindingType]) -> wgpu::BindGroupLayout {
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let mut entries = Vec::new();
        for (binding, &ty) in (0..).zip(types) {
            entries.push(wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            });
        }
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some(label),
            entries: &entries,
        })
    }

    /// The bindings are numbered in order.
    pub fn bind_group<'a>(
        &self,
        label: &str,
        layout: &wgpu::BindGroupLayout,
        resources: impl IntoIterator<Item = wgpu::BindingResource<'a>>,
    ) -> wgpu::BindGroup {
        let mut entries = Vec::new();
        for (binding, resource) in (0..).zip(resources) {
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(label),
            layout,
            entries: &entries,
        })
    }

    /// Returns a view of all of it.
    pub fn texture(&self, label: &str, shape: &TextureShape, usage: wgpu::TextureUsages) -> wgpu::TextureView {
        let texture = self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d {
                width: shape.width,
                height: shape.height,
                depth_or_array_layers: 1,
            },
            mip_level_count: shape.mip_level_count,
            sample_count: shape.sample_count,
            dimension: wgpu::TextureDimension::D2,
            format: shape.format,
            usage,
            view_formats: &[],
        });
        texture.create_view(&wgpu::TextureViewDescriptor {
            label: Some(label),
            ..Default::default()
        })
    }

    /// Fills one mip level of a texture.
    pub fn write_texture(&self, view: &wgpu::TextureView, mip_level: u32, texels: &[u8]) {
        let texture = view.texture();
        let size = texture.size().mip_level_size(mip_level, wgpu::TextureDimension::D2);
        let destination = wgpu::TexelCopyTextureInfo {
            mip_level,
            ..texture.as_image_copy()
        };
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: texture.format().block_copy_size(None).map(|texel| texel * size.width),
            ..Default::default()
        };
        self.queue.write_texture(destination, texels, layout, size);
    }

    pub fn buffer<T: bytemuck::Pod>(&self, label: &str, usage: wgpu::BufferUsages, items: &[T]) -> wgpu::Buffer {
        self.buffer_of(label, usage, items.len(), |index| items[index])
    }

    /// Unlike wgpu's own helper, this needs no copy of the items, and does not panic when the device is lost or full.
    pub fn buffer_of<T: bytemuck::Pod>(
        &self,
        label: &str,
        mut usage: wgpu::BufferUsages,
        count: usize,
        item: impl Fn(usize) -> T,
    ) -> wgpu::Buffer {
        // Mapped memory may be slow to write piecemeal, so the items are gathered in batches that fit the cache.
        const BATCH: usize = 512;
        if self
            .device
            .features()
            .contains(wgpu::Features::MAPPABLE_PRIMARY_BUFFERS)
        {
            usage |= wgpu::BufferUsages::MAP_WRITE;
        }
        let buffer = self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: (count * size_of::<T>()) as u64,
            usage,
            mapped_at_creation: true,
        });
        let Ok(mut mapped) = buffer.get_mapped_range_mut(..) else {
            return buffer;
        };

        let mut batch = Vec::with_capacity(BATCH);
        for first in (0..count).step_by(BATCH) {
            let end = count.min(first + BATCH);
            batch.clear();
            batch.extend((first..end).map(&item));
            mapped
                .slice(first * size_of::<T>()..end * size_of::<T>())
                .copy_from_slice(bytemuck::cast_slice(&batch));
        }
        drop(mapped);
        buffer.unmap();
        buffer
    }
}
