//! The commands that find parts.

use glam::DVec3;

use super::arguments::{MirrorPlane, Place, Wand};
use super::plan::Context;
use super::state::Editor;
use crate::Result;
use crate::labels::{ElementId, Label, TriangleId};
use crate::paint::Appearance;
use crate::select::{self, CloudWand, Symmetry, WandClick};

impl Editor {
    /// `None` for a pixel of the background.
    pub(super) fn triangle_at(&self, place: Place, context: &Context) -> Result<Option<TriangleId>> {
        match place {
            Place::Pixel(at) => Ok(self
                .screen_picker(&context.frame)
                .element_at(at)
                .map(|(element, _)| element)),
            Place::Position(point) if self.mesh().is_cloud() => {
                let is_shown = |point| self.paint.appearance(point) != Appearance::Hidden;
                Ok(self.mesh().cloud.nearest_that(point, f64::INFINITY, is_shown))
            }
            Place::Position(point) => {
                self.picker.prepare();
                let is_shown = |triangle| self.paint.appearance(triangle) != Appearance::Hidden;
                let closest = self.picker.closest(point, f64::INFINITY, |triangle| {
                    if is_shown(triangle) { 0.0 } else { f64::INFINITY }
                });
                Ok(closest
                    .map(|closest| closest.triangle)
                    .filter(|&triangle| is_shown(triangle)))
            }
            Place::Triangle(triangle) => self.check_element(triangle.0).map(|()| Some(triangle)),
        }
    }

    /// The triangles that it would paint with the context's label.
    pub(crate) fn wand_triangles(&self, wand: &Wand, context: &Context) -> Result<Vec<TriangleId>> {
        let mut clicks = Vec::new();
        for (order, &(place, is_added)) in wand.places.iter().enumerate() {
            match self.triangle_at(place, context)? {
                Some(triangle) => clicks.push(WandClick { triangle, is_added }),
                None if order == 0 => return Ok(Vec::new()),
                None => {}
            }
        }
        if self.mesh().is_cloud() {
            return Ok(self.wand_points(wand, &clicks, context.label));
        }
        let finder = &*self.finder;
        let paint = self.paint();
        let triangle = clicks[0].triangle;
        Ok(match wand.earlier.as_deref() {
            Some(_) if paint.label(triangle) == context.label => Vec::new(),
            Some(earlier) if context.label == Label::NONE => {
                let click = WandClick {
                    triangle,
                    is_added: false,
                };
                select::wand_correction(finder, paint, paint.label(triangle), earlier, click, wand.size)
            }
            Some(earlier @ [_, ..]) => {
                select::wand_addition(finder, paint, context.label, earlier, triangle, wand.size)
            }
            Some([]) | None => select::wand(finder, paint, context.label, &clicks, wand.size),
        })
    }

    fn wand_points(&self, wand: &Wand, clicks: &[WandClick], label: Label) -> Vec<ElementId> {
        let under = self.paint.label(clicks[0].triangle);
        // A click that erases takes from the label under it.
        let erases = wand.earlier.is_some() && label == Label::NONE;
        if wand.earlier.is_some() && under == label {
            return Vec::new();
        }
        let clicks: Vec<_> = clicks
            .iter()
            .map(|click| (click.triangle, click.is_added && !erases))
            .collect();
        let wand = CloudWand {
            paint: self.paint(),
            label: if erases { under } else { label },
            earlier: wand.earlier.as_deref().filter(|earlier| erases || !earlier.is_empty()),
            clicks: &clicks,
            size: wand.size,
        };
        wand.changed_points(&self.cloud_tools.objects)
    }
}

pub fn symmetry(editor: &Editor, plane: MirrorPlane) -> Result<Symmetry> {
    let axis = match plane {
        MirrorPlane::X => Some(DVec3::X),
        MirrorPlane::Y => Some(DVec3::Y),
        MirrorPlane::Z => Some(DVec3::Z),
        MirrorPlane::Auto => None,
    };
    Symmetry::find(editor.picker(), editor.paint(), axis)
}
