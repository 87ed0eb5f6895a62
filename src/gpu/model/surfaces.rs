//! Materials and their textures on the GPU: all of `@group(1)`.

use std::collections::HashMap;
use std::sync::Arc;

use glam::Vec4;

use crate::gpu::Gpu;
use crate::gpu::resources::{TextureShape, UPLOADED};
use crate::labels::encode_srgb;
use crate::mesh::{Image, Mesh, Wrap};

const IMAGE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;

/// Twin: `Surface` in `shaders/plain.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct SurfaceUniform {
    srgb: Vec4,
    solid_from: f32,
    visible_from: f32,
    padding: [f32; 2],
}

const _: () = assert!(size_of::<SurfaceUniform>() == 32);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Sampling {
    wrap: [Wrap; 2],
    is_nearest: bool,
}

#[derive(Default)]
pub struct Surfaces {
    /// By the material's index.
    groups: HashMap<Option<u32>, wgpu::BindGroup>,
    /// By address, which is stable while the mesh that owns these lives.
    images: HashMap<Option<usize>, wgpu::TextureView>,
    samplers: HashMap<Sampling, wgpu::Sampler>,
}

impl Surfaces {
    pub fn group(
        &mut self,
        gpu: &Gpu,
        layout: &wgpu::BindGroupLayout,
        mesh: &Mesh,
        index: Option<u32>,
    ) -> wgpu::BindGroup {
        if let Some(group) = self.groups.get(&index) {
            return group.clone();
        }
        let material = mesh.materials.get(index);
        let uniform = SurfaceUniform {
            srgb: encode_srgb(mesh.materials.tint(material, None)),
            solid_from: material.alpha.solid_from(),
            visible_from: material.alpha.visible_from(),
            padding: [0.0; 2],
        };
        let buffer = gpu.buffer("surface uniform", wgpu::BufferUsages::UNIFORM, &[uniform]);

        let texture = material.texture.as_ref();
        let address = texture.map(|texture| Arc::as_ptr(&texture.image).addr());
        let image = self.images.entry(address).or_insert_with(|| match texture {
            Some(texture) => upload(gpu, &texture.image),
            // The layout asks for an image, even if the shader will not sample it.
            None => gpu.texture("no image", &TextureShape::plain(1, 1, IMAGE_FORMAT), UPLOADED),
        });
        let sampling = texture.map(|texture| Sampling {
            wrap: texture.wrap,
            is_nearest: texture.nearest,
        });
        let sampling = sampling.unwrap_or_default();
        let sampler = self
            .samplers
            .entry(sampling)
            .or_insert_with(|| create_sampler(gpu, sampling));

        let resources = [
            buffer.as_entire_binding(),
            wgpu::BindingResource::TextureView(image),
            wgpu::BindingResource::Sampler(sampler),
        ];
        let group = gpu.bind_group("surface", layout, resources);
        self.groups.insert(index, group.clone());
        group
    }
}

/// An image too large for the device starts at a smaller mipmap.
fn upload(gpu: &Gpu, image: &Image) -> wgpu::TextureView {
    let levels = (0..image.level_count()).map(|level| image.level(level));
    let levels: Vec<_> = levels
        .filter(|level| level.width().max(level.height()) <= gpu.longest_side())
        .collect();
    let largest = TextureShape::plain(levels[0].width(), levels[0].height(), IMAGE_FORMAT);
    let shape = TextureShape {
        mip_level_count: levels.len() as u32,
        ..largest
    };
    let texture = gpu.texture("material's image", &shape, UPLOADED);
    for (mip_level, pixels) in (0..).zip(levels) {
        gpu.write_texture(&texture, mip_level, pixels);
    }
    texture
}

fn create_sampler(gpu: &Gpu, sampling: Sampling) -> wgpu::Sampler {
    let [address_mode_u, address_mode_v] = sampling.wrap.map(|wrap| match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    });
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        label: Some("material's image"),
        address_mode_u,
        address_mode_v,
        mag_filter: if sampling.is_nearest {
            wgpu::FilterMode::Nearest
        } else {
            wgpu::FilterMode::Linear
        },
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}
