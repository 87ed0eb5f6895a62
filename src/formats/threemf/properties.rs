//! From 3MF's property groups to corner colours, texture coordinates and materials.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::RgbaImage;

use super::model::{Group, Model, Object, Property};
use crate::error::Parsed;
use crate::formats::reading::hierarchy::wound;
use crate::formats::reading::resources::Resources;
use crate::formats::syntax::archive::Archive;
use crate::io::memory;
use crate::labels::{Color, Rgba, linear_from_rgba, rgba_from_unit};
use crate::mesh::{Attribute, Draft, Image, Indexing, Material, Texture};

const ABSENT: u32 = u32::MAX;

/// One corner's look: a colour, with images laid over it in order, each with whether it multiplies.
#[derive(Default)]
struct Corner {
    color: Option<Color>,
    images: Vec<(u32, bool)>,
    uv: Option<Vec2>,
}

type Stack = (Color, Vec<(u32, bool)>);
/// Places in the colours and the texture coordinates, and a material.
type Resolved = (u32, u32, Option<u32>);

pub struct Looks<'a> {
    package: Archive<'a>,
    resources: &'a mut Resources,
    images: HashMap<String, Option<Arc<Image>>>,
    stacks: HashMap<(&'a str, Stack), Option<u32>>,
    /// By part, group and index.
    corners: HashMap<(&'a str, u32, u32), Resolved>,
    colors: Vec<Rgba>,
    uvs: Vec<Vec2>,
    color_corners: Vec<[u32; 3]>,
    uv_corners: Vec<[u32; 3]>,
}

impl<'a> Looks<'a> {
    pub fn new(package: Archive<'a>, resources: &'a mut Resources) -> Self {
        Self {
            package,
            resources,
            images: HashMap::new(),
            stacks: HashMap::new(),
            corners: HashMap::new(),
            colors: Vec::new(),
            uvs: Vec::new(),
            color_corners: Vec::new(),
            uv_corners: Vec::new(),
        }
    }

    /// Call before the object's triangles are appended.
    pub fn add(
        &mut self,
        part: &'a str,
        model: &Model,
        object: &Object,
        mirrored: bool,
        draft: &mut Draft,
    ) -> Parsed<()> {
        let first = draft.triangles.len();
        draft.material_runs.switch(first, None);
        if !object.has_colors() {
            return Ok(());
        }
        for list in [&mut self.color_corners, &mut self.uv_corners] {
            memory::reserve(list, (first + object.triangles.len() - list.len()) as u64)?;
            list.resize(first, [ABSENT; 3]);
        }
        for triangle in 0..object.triangles.len() {
            let property: Option<Property> = object
                .properties
                .get(triangle)
                .copied()
                .flatten()
                .or(object.default_property);
            let corners = property.map_or([(ABSENT, ABSENT, None); 3], |(group, indices)| {
                wound(indices, mirrored).map(|index| self.corner(part, model, group, index, draft))
            });
            self.color_corners.push(corners.map(|corner| corner.0));
            self.uv_corners.push(corners.map(|corner| corner.1));
            draft.material_runs.switch(first + triangle, corners[0].2);
        }
        Ok(())
    }

    pub fn finish(mut self, draft: &mut Draft) {
        for list in [&mut self.color_corners, &mut self.uv_corners]
            .into_iter()
            .filter(|list| !list.is_empty())
        {
            list.resize(draft.triangles.len(), [ABSENT; 3]);
        }
        draft.colors = Attribute::new(self.colors, Indexing::Corner(self.color_corners));
        draft.uvs = Attribute::new(self.uvs, Indexing::Corner(self.uv_corners));
    }

    fn corner(&mut self, part: &'a str, model: &Model, group: u32, index: u32, draft: &mut Draft) -> Resolved {
        if let Some(&known) = self.corners.get(&(part, group, index)) {
            return known;
        }
        let mut corner = Corner::default();
        let complete = match model.groups.get(&group) {
            Some(Group::Layers { groups, multiply, rows }) => rows.get(index as usize).and_then(|row| {
                groups.iter().enumerate().take(8).try_for_each(|(layer, &group)| {
                    let multiplies = layer.checked_sub(1).and_then(|above| multiply.get(above)) == Some(&true);
                    corner.lay(model, group, row.get(layer).copied().unwrap_or(0), multiplies)
                })
            }),
            _ => corner.lay(model, group, index, false),
        };
        if complete.is_none() {
            self.resources.warn(format!(
                "property group {group} is missing, or lacks an entry that is used"
            ));
        }
        let stack = (corner.color.unwrap_or(Color([255; 3])), corner.images);
        let material = if stack.1.is_empty() {
            let name = model
                .material_names
                .get(&group)
                .and_then(|names| names.get(index as usize));
            name.map(|name| {
                let color = Some(linear_from_rgba(stack.0.opaque()));
                draft.materials.push(Material {
                    name: name.clone(),
                    color,
                    ..Material::default()
                });
                draft.materials.len() as u32 - 1
            })
        } else {
            self.material(part, model, stack, draft)
        };
        let found = (
            intern(&mut self.colors, corner.color.map(Color::opaque)),
            intern(&mut self.uvs, corner.uv),
            material,
        );
        self.corners.insert((part, group, index), found);
        found
    }

    fn material(&mut self, part: &'a str, model: &Model, stack: Stack, draft: &mut Draft) -> Option<u32> {
        if let Some(&known) = self.stacks.get(&(part, stack.clone())) {
            return known;
        }
        let layers: Vec<(Texture, bool)> = stack
            .1
            .iter()
            .filter_map(|&(id, multiply)| Some((self.texture(model, id)?, multiply)))
            .collect();
        let material = layers.last().map(|(top, _)| {
            let (width, height) = top.image.pixels.dimensions();
            let is_plain = layers.len() == 1 && !layers[0].1 && !top.image.has_transparency();
            // Each base colour needs a copy, so only the first few get one.
            let can_flatten = !is_plain && self.stacks.len() < 32 && self.resources.spend_pixels(width, height).is_ok();
            let image = if can_flatten {
                flattened(stack.0, &layers, (width, height))
            } else {
                top.image.clone()
            };
            draft.materials.push(Material {
                texture: Some(Texture { image, ..top.clone() }),
                ..Material::default()
            });
            draft.materials.len() as u32 - 1
        });
        self.stacks.insert((part, stack), material);
        material
    }

    fn texture(&mut self, model: &Model, id: u32) -> Option<Texture> {
        let Some(Group::Image { part, wrap, nearest }) = model.groups.get(&id) else {
            self.resources
                .warn(format!("texture {id} is used, but the file does not have it"));
            return None;
        };
        let load = || {
            self.resources
                .image(part, self.package.bytes(part).as_deref().map_err(String::clone))
        };
        let image = self.images.entry(part.clone()).or_insert_with(load).clone()?;
        Some(Texture {
            wrap: *wrap,
            nearest: *nearest,
            ..Texture::bottom_up(image)
        })
    }
}

impl Corner {
    fn lay(&mut self, model: &Model, group: u32, index: u32, multiplies: bool) -> Option<()> {
        let color = match model.groups.get(&group)? {
            Group::Colors(colors) => colors.get(index as usize)?.to_unit(),
            Group::Mixtures {
                base,
                ingredients,
                shares,
            } => {
                let Group::Colors(colors) = model.groups.get(base)? else {
                    return None;
                };
                let parts = ingredients.iter().zip(shares.get(index as usize)?);
                let sum: Vec4 = parts
                    .filter_map(|(&at, &share)| Some(colors.get(at as usize)?.to_unit().extend(1.0) * share as f32))
                    .sum();
                sum.truncate() / sum.w
            }
            Group::Coordinates { image, uvs } => {
                self.uv = Some(*uvs.get(index as usize)?);
                self.images.push((*image, multiplies));
                return Some(());
            }
            Group::Image { .. } | Group::Layers { .. } => return None,
        };
        let below = match self.color {
            Some(below) if multiplies => below.to_unit(),
            _ => Vec3::ONE,
        };
        self.color = Some(Color::from_rgba(rgba_from_unit((color * below).extend(1.0))));
        Some(())
    }
}

fn intern<T>(list: &mut Vec<T>, value: Option<T>) -> u32 {
    value.map_or(ABSENT, |value| {
        list.push(value);
        list.len() as u32 - 1
    })
}

/// Lays the images over a colour, all through the top one's texture coordinates.
fn flattened(base: Color, layers: &[(Texture, bool)], size: (u32, u32)) -> Arc<Image> {
    Image::new(RgbaImage::from_fn(size.0, size.1, |x, y| {
        let color = layers.iter().fold(base.to_unit(), |below, (texture, multiplies)| {
            let texel = Vec4::from(texture.image.stretched_over(size, x, y).map(f32::from)) / 255.0;
            if *multiplies {
                below * texel.truncate()
            } else {
                below.lerp(texel.truncate(), texel.w)
            }
        });
        image::Rgba(rgba_from_unit(color.extend(1.0)))
    }))
}
