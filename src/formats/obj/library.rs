//! MTL libraries: tidied into the spelling that tobj accepts, and then read by it.

use std::collections::HashMap;
use std::fmt::Write;

use glam::{Affine2, Vec2, Vec3, Vec4};

use crate::formats::resources::Resources;
use crate::formats::text::{self, Lines, Words};
use crate::mesh::{Alpha, Material, Texture, Wrap, linear_from_rgba, rgba_from_unit};

/// The materials that `used` numbers, from the libraries that the `mtllib` statements name.
pub fn materials(statements: &[String], used: HashMap<String, u32>, resources: &mut Resources) -> Vec<Material> {
    let (mut defined, mut all_read) = (HashMap::new(), true);
    for statement in statements {
        for library in library_names(statement, resources) {
            let parsed = resources.read(library).and_then(|bytes| {
                let tidy = tidied(&text::narrowed(&bytes));
                tobj::load_mtl_buf(&mut tidy.as_bytes()).map_err(|error| error.to_string())
            });
            match parsed {
                Ok((materials, _)) => defined.extend(materials.into_iter().map(|m| (m.name.clone(), (library, m)))),
                Err(cause) => {
                    all_read = false;
                    resources.warn(format!("the material library '{library}' is not used: {cause}"));
                }
            }
        }
    }
    let mut used: Vec<(String, u32)> = used.into_iter().collect();
    used.sort_by_key(|&(_, index)| index);
    let resolve = |(name, _): (String, u32)| {
        let without_comment = name.split(" #").next().unwrap_or_default().trim();
        let loosely =
            || defined.iter().filter(|(known, _)| known.eq_ignore_ascii_case(without_comment)).min_by_key(|m| m.0);
        let found = defined.get(&name).or_else(|| loosely().map(|(_, found)| found));
        if found.is_none() && all_read && !statements.is_empty() {
            resources.warn(format!("the material '{name}' is in no material library"));
        }
        found.map(|(library, material)| convert(material, library, resources)).unwrap_or_default()
    };
    used.into_iter().map(resolve).collect()
}

/// One name that has spaces, or several names.
fn library_names<'a>(statement: &'a str, resources: &Resources) -> Vec<&'a str> {
    if resources.locate(statement).is_ok() {
        return vec![statement];
    }
    let lower = statement.to_ascii_lowercase() + " ";
    let ends =
        lower.match_indices(".mtl").map(|(at, _)| at + 4).filter(|&end| lower[end..].starts_with([' ', '\t', '"']));
    let mut start = 0;
    let names: Vec<&str> =
        ends.map(|end| statement[std::mem::replace(&mut start, end)..end].trim_matches([' ', '\t', '"'])).collect();
    if names.is_empty() { statement.split_whitespace().collect() } else { names }
}

/// Keeps only what is drawn, with every number and keyword in plain form.
fn tidied(library: &[u8]) -> String {
    let mut tidy = String::new();
    for mut words in Lines::new(library).map(Words) {
        let keyword = text::string(words.next().unwrap_or_default()).to_ascii_lowercase();
        let values: Vec<f32> =
            words.clone().filter_map(|word| text::number(word).ok()).map(|value| value as f32).collect();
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

fn convert(material: &tobj::Material, library: &str, resources: &mut Resources) -> Material {
    let mut texture = material.diffuse_texture.as_ref().and_then(|map| texture(map, library, resources));
    // Exporters write black beside a map, meaning "the map alone".
    let diffuse = material
        .diffuse
        .map(Vec3::from)
        .filter(|&color| color.is_finite() && (color != Vec3::ZERO || material.diffuse_texture.is_none()));
    let diffuse = diffuse.map(|color| if color.max_element() >= 2.0 { color / 255.0 } else { color });
    let transparency = material.unknown_param.get("Tr").and_then(|value| value.parse::<f32>().ok());
    // A wholly invisible material is never meant: some exporters swap the senses of `d` and `Tr`.
    let opacity =
        material.dissolve.or(transparency.map(|value| 1.0 - value)).filter(|value| *value > 0.0 && *value < 1.0);
    let fallback = if texture.is_some() { Vec3::ONE } else { crate::mesh::Color::PLAIN.to_unit() };
    let color = linear_from_rgba(rgba_from_unit(Vec4::from((diffuse.unwrap_or(fallback), 1.0))));
    if let (Some(texture), Some(map)) = (&mut texture, &material.dissolve_texture)
        && let Some(mask) =
            self::texture(map, library, resources).filter(|mask| !std::sync::Arc::ptr_eq(&mask.image, &texture.image))
        && resources.spend_pixels(texture.image.pixels.width(), texture.image.pixels.height()).is_ok()
    {
        texture.image = texture.image.masked_by(&mask.image);
    }
    let is_cut_out = texture.as_ref().is_some_and(|texture| texture.image.has_transparency());
    let alpha = if opacity.is_some() || is_cut_out { Alpha::Blend } else { Alpha::Opaque };
    Material { color: Some(color.with_w(opacity.unwrap_or(1.0))), texture, alpha }
}

/// Options such as `-s 2 2 1`, and then a file name that may have spaces.
fn texture(map: &str, library: &str, resources: &mut Resources) -> Option<Texture> {
    let (mut words, mut scale, mut offset, mut wrap) = (Words(map.as_bytes()), Vec2::ONE, Vec2::ZERO, Wrap::Repeat);
    loop {
        let mut after = words.clone();
        let option = after.next().unwrap_or_default().to_ascii_lowercase();
        match option.as_slice() {
            b"-s" | b"-o" | b"-t" | b"-mm" | b"-bm" | b"-boost" | b"-texres" => {
                let values: Vec<f64> = after.clone().take(3).map_while(|word| text::number(word).ok()).collect();
                after.by_ref().take(values.len()).for_each(drop);
                let pair =
                    |default: f64| Vec2::from([0, 1].map(|axis| values.get(axis).copied().unwrap_or(default) as f32));
                match option.as_slice() {
                    b"-s" => scale = pair(1.0),
                    b"-o" => offset = pair(0.0),
                    _ => {}
                }
            }
            b"-clamp" | b"-blendu" | b"-blendv" | b"-cc" | b"-imfchan" | b"-type" | b"-colorspace" => {
                if after.next().is_some_and(|value| value.eq_ignore_ascii_case(b"on")) && option == b"-clamp" {
                    wrap = Wrap::Clamp;
                }
            }
            _ => break,
        }
        words = after;
    }
    let name = words.name();
    let beside_library = library.rfind(['/', '\\']).map(|end| format!("{}/{name}", &library[..end]));
    let reference = beside_library.filter(|path| resources.locate(path).is_ok()).unwrap_or(name);
    let texture = Texture::bottom_up(resources.image_file(&reference)?);
    let image_from_uv = texture.image_from_uv * Affine2::from_scale_angle_translation(scale, 0.0, offset);
    Some(Texture { image_from_uv, wrap: [wrap; 2], ..texture })
}
