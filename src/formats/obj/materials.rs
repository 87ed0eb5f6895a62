//! MTL libraries: tidied into the spelling that tobj accepts, and then read by it.

use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

use glam::{Affine2, Vec3};

use super::library::{Libraries, Library, Map};
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::code_page::CodePage;
use crate::formats::syntax::text::{self, Lines, Words};
use crate::labels::{Color, linear_from_rgba, rgba_from_unit};
use crate::mesh::{Alpha, Material, Texture};

/// The materials of the names in `used`.
pub fn convert(
    libraries: &Libraries,
    code_page: CodePage,
    used: Vec<String>,
    resources: &mut Resources,
) -> Vec<Material> {
    let mut defined = HashMap::new();
    let mut all_read = libraries.missing.is_empty() && !libraries.found.is_empty();
    for library in &libraries.found {
        let tidy = tidied(code_page.decode_lines(&library.text).as_bytes());
        match tobj::load_mtl_buf(&mut tidy.as_bytes()) {
            Ok((materials, _)) => defined.extend(materials.into_iter().map(|m| (m.name.clone(), (library, m)))),
            Err(cause) => {
                all_read = false;
                resources.warn(format!("the material library '{}' is not used: {cause}", library.name));
            }
        }
    }
    let resolve = |name: String| {
        let without_comment = name.split(" #").next().unwrap_or_default().trim();
        let loosely = || {
            defined
                .iter()
                .filter(|(known, _)| known.eq_ignore_ascii_case(without_comment))
                .min_by_key(|m| m.0)
        };
        let found = defined.get(&name).or_else(|| loosely().map(|(_, found)| found));
        if found.is_none() && all_read {
            resources.warn(format!("the material '{name}' is in no material library"));
        }
        let material = found.map(|(library, material)| convert_one(material, library, resources));
        Material {
            name,
            ..material.unwrap_or_default()
        }
    };
    used.into_iter().map(resolve).collect()
}

/// Keeps only what is drawn, with every number and keyword in plain form.
fn tidied(library: &[u8]) -> String {
    let mut tidy = String::new();
    for mut words in Lines::new(library).map(Words) {
        let keyword = text::string(words.next().unwrap_or_default()).to_ascii_lowercase();
        let values: Vec<f32> = words
            .clone()
            .filter_map(|word| text::number(word).ok())
            .map(|value| value as f32)
            .collect();
        let name = words.name();
        let _ = match (keyword.as_str(), values.as_slice()) {
            ("newmtl", _) if name.trim().is_empty() => writeln!(tidy, "newmtl (unnamed)"),
            ("newmtl", _) => writeln!(tidy, "newmtl {name}"),
            ("kd", [red, green, blue, ..]) => writeln!(tidy, "Kd {red} {green} {blue}"),
            ("kd", [grey, ..]) => writeln!(tidy, "Kd {grey} {grey} {grey}"),
            ("d", [opacity, ..]) => writeln!(tidy, "d {opacity}"),
            ("tr", [transparency, ..]) => writeln!(tidy, "Tr {transparency}"),
            ("map_kd", _) if !name.trim().is_empty() => writeln!(tidy, "map_Kd {name}"),
            ("map_d", _) if !name.trim().is_empty() => writeln!(tidy, "map_d {name}"),
            _ => Ok(()),
        };
    }
    tidy
}

fn convert_one(material: &tobj::Material, library: &Library, resources: &mut Resources) -> Material {
    let opacity = opacity_of(material);
    let mut texture = material
        .diffuse_texture
        .as_ref()
        .and_then(|map| texture_of(map, library, resources));
    let mut is_cut_out = false;
    if let Some(texture) = &mut texture {
        if let Some(map) = &material.dissolve_texture {
            if let Some(mask) = texture_of(map, library, resources)
                && !Arc::ptr_eq(&mask.image, &texture.image)
                && may_copy(texture, resources)
            {
                texture.image = texture.image.masked_by(&mask.image);
            }
            is_cut_out = texture.image.has_transparency();
        } else if opacity.is_some() && texture.image.has_transparency() && may_copy(texture, resources) {
            // Without `map_d`, an image's alpha means something else, such as gloss.
            texture.image = texture.image.without_alpha();
        }
    }

    let fallback = if texture.is_some() {
        Vec3::ONE
    } else {
        Color::PLAIN.to_unit()
    };
    let color = linear_from_rgba(rgba_from_unit(diffuse_of(material).unwrap_or(fallback).extend(1.0)));
    let alpha = if opacity.is_some() || is_cut_out {
        Alpha::Blend
    } else {
        Alpha::Opaque
    };
    Material {
        color: Some(color.with_w(opacity.unwrap_or(1.0))),
        texture,
        alpha,
        ..Material::default()
    }
}

/// In sRGB, from 0 to 1.
fn diffuse_of(material: &tobj::Material) -> Option<Vec3> {
    let color = Vec3::from(material.diffuse?);
    // Exporters write black beside a map, meaning "the map alone".
    let stands_for_the_map = color == Vec3::ZERO && material.diffuse_texture.is_some();
    if stands_for_the_map || !color.is_finite() {
        return None;
    }
    Some(if color.max_element() >= 2.0 {
        color / 255.0
    } else {
        color
    })
}

/// `None` if it is opaque. A wholly invisible material is never meant: some exporters swap the senses of `d` and `Tr`.
fn opacity_of(material: &tobj::Material) -> Option<f32> {
    let transparency = material
        .unknown_param
        .get("Tr")
        .and_then(|value| value.parse::<f32>().ok());
    let opacity = material.dissolve.or(transparency.map(|value| 1.0 - value))?;
    (opacity > 0.0 && opacity < 1.0).then_some(opacity)
}

/// A changed copy of an image counts towards the limit too.
fn may_copy(texture: &Texture, resources: &mut Resources) -> bool {
    resources
        .spend_pixels(texture.image.pixels.width(), texture.image.pixels.height())
        .is_ok()
}

fn texture_of(map: &str, library: &Library, resources: &mut Resources) -> Option<Texture> {
    let Map {
        scale,
        offset,
        wrap,
        file,
    } = Map::parse(Words(map.as_bytes()));
    let reference = library.reference_to(&text::string(file), resources);
    let texture = Texture::bottom_up(resources.image_file(&reference)?);
    let image_from_uv = texture.image_from_uv * Affine2::from_scale_angle_translation(scale, 0.0, offset);
    Some(Texture {
        image_from_uv,
        wrap: [wrap; 2],
        ..texture
    })
}
