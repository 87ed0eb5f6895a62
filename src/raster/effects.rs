//! Cavity shading and outlines between labels, over a finished picture. `shaders/effects.wgsl` is this file's twin.
//!
//! They work on the screen, so they cost nothing for each triangle, and look alike on a box and on a dense scan.

use glam::{IVec2, Vec2, Vec3, Vec4, Vec4Swizzles};
use rayon::prelude::*;

use crate::labels::{Rgba, rgba_from_unit};
use crate::scene::Scene;

/// The normal's x and y from 0 to 1, the label's code, and 1. Averaging samples leaves the coverage in the last.
pub fn guide_texel(normal_in_camera: Vec3, label_code: u8) -> Vec4 {
    (normal_in_camera.truncate() * 0.5 + 0.5)
        .extend(f32::from(label_code) / 255.0)
        .extend(1.0)
}

fn unit(texel: Rgba) -> Vec4 {
    Vec4::from(texel.map(f32::from)) / 255.0
}

struct Guide<'a> {
    texels: &'a [Rgba],
    size: IVec2,
    /// The pixels in one step.
    step: i32,
}

impl Guide<'_> {
    fn at(&self, pixel: IVec2, steps: IVec2) -> Vec4 {
        let moved = (pixel + steps * self.step).clamp(IVec2::ZERO, self.size - 1);
        unit(self.texels[(moved.y * self.size.x + moved.x) as usize])
    }

    /// How much the normals spread apart over `reach` pixels: towards 1 on a ridge, and towards -1 in a hollow.
    fn bend(&self, pixel: IVec2, own: Vec2, reach: i32) -> f32 {
        // The background takes the pixel's own normal, so that a silhouette does not bend.
        let normal = |steps: IVec2| {
            let texel = self.at(pixel, steps * reach);
            2.0 * texel.xy() - texel.w + (1.0 - texel.w) * own
        };
        let sum = (normal(IVec2::X) - normal(-IVec2::X)).x + (normal(-IVec2::Y) - normal(IVec2::Y)).y;
        sum / (0.6 + sum.abs())
    }

    /// A ridge gets a thin light line. A hollow is darkened at three widths, which reads as a soft shadow.
    fn cavity_factor(&self, pixel: IVec2, here: Vec4) -> f32 {
        let own = 2.0 * here.xy() / here.w - 1.0;
        let [near, middle, far] = [1, 3, 6].map(|reach| self.bend(pixel, own, reach));
        let hollow = near.min(0.0) * 0.3 + middle.min(0.0) * 0.3 + far.min(0.0) * 0.22;
        1.0 + here.w * (0.25 * near.max(0.0) + hollow)
    }

    /// The share of a change of label that lies between this pixel and the next. Shares add up to 1 across a border,
    /// which anti-aliases its line.
    fn border(&self, pixel: IVec2, own: f32) -> f32 {
        let code = |steps: IVec2| {
            Some(self.at(pixel, steps))
                .filter(|texel| texel.w == 1.0)
                .map_or(own, |texel| texel.z)
        };
        let [across, down] =
            [IVec2::X, IVec2::Y].map(|along| Vec4::new(code(-along), own, code(along), code(2 * along)));
        let span = across.max(down).max_element() - across.min(down).min_element();
        ((Vec2::new(across.z, down.z) - own).length() / span.max(0.5 / 255.0)).min(1.0)
    }
}

/// `pixels` are premultiplied.
pub fn apply(scene: &Scene, pixels: &mut [Rgba], texels: &[Rgba]) {
    let effects = scene.effects();
    let size = IVec2::new(scene.frame.size.width as i32, scene.frame.size.height as i32);
    let guide = Guide {
        texels,
        size,
        step: scene.whole_pixels(1) as i32,
    };
    pixels.par_iter_mut().enumerate().for_each(|(index, shown)| {
        let pixel = IVec2::new(index as i32 % size.x, index as i32 / size.x);
        let color = unit(*shown);
        let here = unit(texels[index]);
        let mut factor = 1.0;
        if effects.cavity && here.w > 0.0 {
            factor = guide.cavity_factor(pixel, here);
        }
        if effects.outlines && here.w == 1.0 {
            factor *= 1.0 - 0.65 * guide.border(pixel, here.z);
        }
        *shown = rgba_from_unit((color.xyz() * factor).min(Vec3::splat(color.w)).extend(color.w));
    });
}
