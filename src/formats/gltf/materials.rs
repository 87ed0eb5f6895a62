use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::buffers::{Buffers, fetch, file_reference};
use super::document::{self, TextureUse, item};
use crate::formats::reading::hierarchy::short_name;
use crate::formats::reading::resources::Resources;
use crate::mesh::{Alpha, Image, Material, Texture, Wrap};

/// The colour and texture that stand for the material without PBR.
fn base_of(material: &document::Material) -> (Vec4, Option<&TextureUse>) {
    let base = material
        .extensions
        .glossy
        .as_ref()
        .unwrap_or(&material.pbr_metallic_roughness);
    let lane = |index: usize| {
        base.base_color_factor
            .as_ref()
            .and_then(|factor| factor.get(index).copied())
            .unwrap_or(1.0)
    };
    let color = Vec4::from([0, 1, 2, 3].map(lane));
    let glow = Vec3::from(material.emissive_factor);
    // Scans often carry their photographs as the glow of a black material.
    if color.truncate() == Vec3::ZERO && glow != Vec3::ZERO {
        (glow.extend(color.w), material.emissive_texture.as_ref())
    } else {
        (color, base.base_color_texture.as_ref())
    }
}

/// Which `TEXCOORD_n` is read for a material: that of the texture that is drawn, or else that of another map.
pub fn uv_set(material: &document::Material) -> Option<usize> {
    let others = [
        &material.normal_texture,
        &material.pbr_metallic_roughness.metallic_roughness_texture,
        &material.emissive_texture,
        &material.occlusion_texture,
    ];
    let used = base_of(material).1.or(others.into_iter().flatten().next())?;
    Some(used.extensions.transform.tex_coord.unwrap_or(used.tex_coord))
}

/// One more than the file has: the last is plain white, for primitives with colours but no material.
pub fn convert(buffers: &Buffers, resources: &mut Resources) -> Vec<Material> {
    let mut images = HashMap::new();
    let convert = |material: &document::Material| {
        let (color, texture) = base_of(material);
        Material {
            name: short_name(material.name.as_deref().unwrap_or_default()),
            color: Some(color.clamp(Vec4::ZERO, Vec4::ONE)),
            texture: texture.and_then(|used| self::texture(used, buffers, &mut images, resources)),
            alpha: match material.alpha_mode.as_deref() {
                Some("MASK") => Alpha::Mask(material.alpha_cutoff.unwrap_or(0.5)),
                Some("BLEND") => Alpha::Blend,
                _ => Alpha::Opaque,
            },
        }
    };
    let white = Material {
        color: Some(Vec4::ONE),
        ..Material::default()
    };
    buffers.document.materials.iter().map(convert).chain([white]).collect()
}

fn texture(
    used: &TextureUse,
    buffers: &Buffers,
    images: &mut HashMap<usize, Option<Arc<Image>>>,
    resources: &mut Resources,
) -> Option<Texture> {
    let document = buffers.document;
    let texture = document.textures.get(used.index);
    let source = texture.and_then(|texture| {
        texture
            .source
            .or(texture.extensions.webp.as_ref().map(|webp| webp.source))
    });
    let (Some(texture), Some(source)) = (texture, source) else {
        resources.warn(format!(
            "texture {} is not shown: it has no PNG, JPEG or WebP image",
            used.index
        ));
        return None;
    };
    let image = images
        .entry(source)
        .or_insert_with(|| image(source, buffers, resources))
        .clone()?;
    let plain = document::Sampler::default();
    let sampler = texture
        .sampler
        .and_then(|sampler| document.samplers.get(sampler))
        .unwrap_or(&plain);
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|code| match code {
        33071 => Wrap::Clamp,
        33648 => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let transform = &used.extensions.transform;
    let scale = transform.scale.map_or(Vec2::ONE, Vec2::from);
    // The angle is counter-clockwise on an image whose v points down.
    let image_from_uv = Affine2::from_scale_angle_translation(scale, -transform.rotation, transform.offset.into());
    Some(Texture {
        image,
        image_from_uv,
        wrap,
        nearest: sampler.mag_filter == 9728,
    })
}

fn image(index: usize, buffers: &Buffers, resources: &mut Resources) -> Option<Arc<Image>> {
    let image = item(&buffers.document.images, index, "image");
    let name = image
        .as_ref()
        .ok()
        .and_then(|image| image.name.clone())
        .unwrap_or_else(|| format!("image {index}"));
    match image.map(|image| (image.uri.as_deref(), image.buffer_view)) {
        Ok((_, Some(view))) => resources.image(&name, buffers.view(view)),
        Ok((Some(uri), _)) if uri.starts_with("data:") => {
            let bytes = fetch(uri, resources);
            resources.image(&name, bytes.as_deref().map_err(String::clone))
        }
        Ok((Some(uri), _)) => resources.image_file(&file_reference(uri, resources)),
        Ok(_) => resources.image(&name, Err("it has no data".into())),
        Err(cause) => resources.image(&name, Err(cause)),
    }
}
