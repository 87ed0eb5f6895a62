//! Materials and their textures on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use crate::gpu::Gpu;
use crate::gpu::pipelines::cache::Pipelines;
use crate::mesh::{Image, Mesh, Texture, Wrap, encode_srgb};

/// Twin: `Surface` in `shaders/mesh.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct SurfaceUniform {
    srgb: Vec4,
    solid_from: f32,
    visible_from: f32,
    padding: [f32; 2],
}

const _: () = assert!(size_of::<SurfaceUniform>() == 32);

#[derive(Default)]
pub struct Surfaces {
    groups: HashMap<Option<u32>, wgpu::BindGroup>,
    /// By address, which is stable while the mesh that owns these lives.
    images: HashMap<usize, wgpu::TextureView>,
    samplers: HashMap<([Wrap; 2], bool), wgpu::Sampler>,
}

impl Surfaces {
    pub fn group(&mut self, gpu: &Gpu, pipelines: &Pipelines, mesh: &Mesh, index: Option<u32>) -> &wgpu::BindGroup {
        self.groups.entry(index).or_insert_with(|| {
            let material = mesh.material(index);
            let uniform = SurfaceUniform {
                srgb: encode_srgb(mesh.tint(material, None)),
                solid_from: material.alpha.solid_from(),
                visible_from: material.alpha.visible_from(),
                padding: [0.0; 2],
            };
            let buffer = gpu.buffer(wgpu::BufferUsages::UNIFORM, &[uniform]);
            let mut resources = vec![buffer.as_entire_binding()];
            if let Some(texture) = &material.texture {
                let image = self
                    .images
                    .entry(Arc::as_ptr(&texture.image).addr())
                    .or_insert_with(|| upload(gpu, &texture.image));
                let sampler =
                    self.samplers.entry((texture.wrap, texture.nearest)).or_insert_with(|| sampler(gpu, texture));
                resources.extend([wgpu::BindingResource::TextureView(image), wgpu::BindingResource::Sampler(sampler)]);
            }
            let entries: Vec<_> =
                (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
            let layout = &pipelines.surface_layouts[usize::from(material.texture.is_some())];
            gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
        })
    }
}

/// An image too large for the device starts at a smaller mipmap.
fn upload(gpu: &Gpu, image: &Image) -> wgpu::TextureView {
    let levels = (0..image.level_count()).map(|level| image.level(level));
    let levels: Vec<_> = levels.filter(|level| level.width().max(level.height()) <= gpu.longest_side()).collect();
    let extent = |level: usize| wgpu::Extent3d {
        width: levels[level].width(),
        height: levels[level].height(),
        depth_or_array_layers: 1,
    };
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: extent(0),
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
        view_formats: &[],
    });
    for (level, pixels) in levels.iter().enumerate() {
        let destination = wgpu::TexelCopyTextureInfo { mip_level: level as u32, ..texture.as_image_copy() };
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * pixels.width()), ..Default::default() };
        gpu.queue.write_texture(destination, pixels, layout, extent(level));
    }
    texture.create_view(&Default::default())
}

fn sampler(gpu: &Gpu, texture: &Texture) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = texture.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: if texture.nearest { wgpu::FilterMode::Nearest } else { wgpu::FilterMode::Linear },
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}
