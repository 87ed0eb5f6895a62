//! What each command means.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::arguments::{MirrorPlane, ObjectAction, Objects, Place};
use super::command::{Command, TriangleTool};
use super::plan::{Context, Plan};
use super::state::{Editor, Outcome, check_id};
use super::{classes, elements, files, objects, parts, values};
use crate::error::require;
use crate::mesh::{Label, LabelInfo, TriangleId};
use crate::paint::Edit;
use crate::select::{self, BrushStroke, Sweep};
use crate::space::{PixelPos, View};
use crate::{Error, Result};

impl Editor {
    /// Carries out a command. One that fails changes nothing.
    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        let context = self.context();
        let plan = self.plan(&command, &context)?;
        Ok(self.commit(plan, &context))
    }

    /// The one place that dispatches commands. It has no catch-all, so a new one must be given its meaning here.
    pub(crate) fn plan(&self, command: &Command, context: &Context) -> Result<Plan> {
        let (mesh, paint) = (self.mesh(), self.paint());
        let screen = self.screen_picker(&context.frame);
        let sweep = Sweep { screen, label: context.label, through: context.through };
        let painting = |triangles: Vec<TriangleId>| self.painting(Edit::painting(triangles, context.label));
        let stroking = |triangles: Vec<TriangleId>| painting(self.on_both_sides(triangles));
        let erasing = |triangles: Vec<TriangleId>| self.painting(Edit::painting(triangles, Label::NONE));
        let using = |tool: TriangleTool, at: &PixelPos| self.use_tool(tool, Place::Pixel(*at), context);
        let redefining = |label: &Label, info: LabelInfo| Ok(Plan::Edit(Edit::defining([(*label, info)])));
        let info = |label: &Label| paint.palette().info(*label);
        let viewing = |view: View| Ok(Plan::View(Box::new(view)));

        match command {
            Command::UseLabel(label) => Ok(Plan::UseLabel(*label)),
            Command::UseValue(value) => values::use_value(paint, *value),
            Command::DefineLabel(label, name, color) => {
                let defined = LabelInfo { name: name.clone(), color: *color, ..info(label) };
                Ok(Plan::EditAndUseLabel(Edit::defining([(*label, defined)]), *label))
            }
            Command::Eyedropper(at) => using(TriangleTool::Eyedropper, at),
            Command::PaintThrough(through) => Ok(Plan::PaintThrough(*through)),

            Command::Click(at) => using(TriangleTool::Click, at),
            Command::Brush(radius, path) => {
                stroking(select::brush(&sweep, &BrushStroke { radius: *radius, path, resumes: context.resumes }))
            }
            Command::Lasso(outline) => stroking(select::lasso(&sweep, outline)),
            Command::Fill(at, degrees) => using(TriangleTool::Fill(*degrees), at),
            Command::Triangles(ranges) => painting(self.triangles_in(ranges)?),
            Command::Polygon(at) => using(TriangleTool::Polygon, at),
            Command::Part(at) => using(TriangleTool::Part, at),
            Command::ObjectAt(at) => using(TriangleTool::Object, at),
            Command::ObjectNamed(name) => {
                self.require_faces()?;
                objects::plan(self, ObjectAction::Paint, &Objects::named(name), context.label)
            }
            Command::OnObjects(action, objects) => objects::plan(self, *action, objects, context.label),
            Command::OnTriangle(tool, triangle) => self.use_tool(*tool, Place::Triangle(*triangle), context),
            Command::Wand(wand) => stroking(self.wand_triangles(wand, context)?),
            Command::Spread => self.painting(select::spread(&self.finder, paint, false)?),
            Command::SpreadAgain => self.painting(select::spread(&self.finder, paint, true)?),
            Command::Segment(count) => self.painting(select::segment(&self.finder, paint, *count)?),
            Command::Smooth => self.painting(select::smooth(&self.finder, paint)),
            Command::Mirror(plane) => self.painting(parts::symmetry(self, *plane)?.copy_paint(paint)),
            Command::PaintMirrored(is_on) => {
                let symmetry = is_on.then(|| parts::symmetry(self, MirrorPlane::Auto)).transpose()?;
                Ok(Plan::PaintMirrored(symmetry.map(Arc::new)))
            }
            Command::Transfer(path) => parts::transfer_from_file(self, path),
            Command::TransferFrom(model) => Ok(parts::transfer(self, &model.0)),
            Command::Grow => painting(select::outer_ring(mesh, paint, context.label)),
            Command::Shrink => erasing(select::inner_ring(mesh, paint, context.label)),
            Command::SplitByCreases(degrees) => self.painting(select::split_by_creases(mesh, paint, *degrees)?),
            Command::Clear => erasing(paint.painted()),
            Command::Import(path) => files::import(self, path, None),
            Command::ImportPer(path, domain) => files::import(self, path, Some(*domain)),
            Command::LabelsFrom(source) => {
                self.require_faces()?;
                Ok(Plan::Edit(paint.difference_to(&select::labels_from(mesh, paint.palette(), source)?)))
            }
            Command::Rest => painting(paint.only_shown(paint.triangles_with(Label::NONE))),
            Command::Unlabelled(value) => values::set_unlabelled(paint, *value),

            Command::Rename(label, name) => redefining(label, LabelInfo { name: name.clone(), ..info(label) }),
            Command::Recolor(label, color) => redefining(label, LabelInfo { color: *color, ..info(label) }),
            Command::Hide(label) => redefining(label, LabelInfo { hidden: true, ..info(label) }),
            Command::Show(label) => redefining(label, LabelInfo { hidden: false, ..info(label) }),
            Command::Isolate(label) => Ok(Plan::Edit(self.hiding(|other| other != *label))),
            Command::ShowAll => Ok(Plan::ShowAll(self.hiding(|_| false))),
            Command::Remove(label) => {
                let erased = Edit::painting(paint.triangles_with(*label), Label::NONE);
                Ok(Plan::Edit(Edit { palette: vec![(*label, None)], ..erased }))
            }
            Command::Merge(from, into) => self.merging(*from, *into),

            Command::Undo => Ok(Plan::Undo),
            Command::Redo => Ok(Plan::Redo),
            Command::Save { path, overwrite } => files::save(self, path.as_deref(), *overwrite),
            Command::LoadClasses(path) => classes::load(self, path),
            Command::SaveClasses(path) => classes::save(self, path.as_deref()),
            Command::Export(path, options) => files::export(self, path, *options, context),

            Command::Navigate(change) => {
                let mut view = self.view.clone();
                view.navigate(*change);
                viewing(view)
            }
            Command::GoTo(element) => viewing(elements::view_of(self, *element)?),
            Command::GoToUnpainted => elements::go_to_unpainted(self),
            Command::Section(section) => viewing(View { section: *section, ..self.view.clone() }),
            Command::SetView(setting) => viewing(self.view.with(setting.clone())?),
            Command::SetStyle(style) => Ok(Plan::Style(*style)),
        }
    }

    fn use_tool(&self, tool: TriangleTool, place: Place, context: &Context) -> Result<Plan> {
        let seed = self.triangle_at(place, context)?;
        if tool == TriangleTool::Eyedropper {
            return Ok(seed.map_or(Plan::Nothing, |seed| Plan::UseLabel(self.paint.label(seed))));
        }
        let triangles = seed.map(|seed| self.region_of(tool, seed)).unwrap_or_default();
        self.painting(Edit::painting(triangles, context.label))
    }

    /// The triangles that a tool would paint.
    pub(crate) fn region_of(&self, tool: TriangleTool, seed: TriangleId) -> Vec<TriangleId> {
        let (mesh, paint) = (self.mesh(), self.paint());
        self.on_both_sides(match tool {
            TriangleTool::Eyedropper => Vec::new(),
            TriangleTool::Click => vec![seed],
            TriangleTool::Fill(degrees) => select::fill(mesh, paint, seed, degrees),
            TriangleTool::Polygon => select::polygon(mesh, paint, seed),
            TriangleTool::Part => select::connected_part(mesh, paint, seed),
            TriangleTool::Object => select::object_at(mesh, paint, seed),
        })
    }

    /// The triangles alone, unless tools paint mirrored.
    pub(crate) fn on_both_sides(&self, triangles: Vec<TriangleId>) -> Vec<TriangleId> {
        match &self.symmetry {
            Some(symmetry) => symmetry.with_opposites(self.paint(), triangles),
            None => triangles,
        }
    }

    fn require_faces(&self) -> Result<()> {
        if self.mesh().triangle_count() == 0 {
            return Err(Error::Failed("this model has no faces to paint, only points or lines".into()));
        }
        Ok(())
    }

    fn painting(&self, edit: Edit) -> Result<Plan> {
        self.require_faces()?;
        Ok(Plan::Edit(edit))
    }

    fn merging(&self, from: Label, into: Label) -> Result<Plan> {
        require!(from != into, "label {from} cannot be merged into itself");
        let repainted = Edit::painting(self.paint.triangles_with(from), into);
        // Label 0 stays, with whatever name it has been given.
        let palette = if from == Label::NONE { Vec::new() } else { vec![(from, None)] };
        let current = if self.label == from { into } else { self.label };
        Ok(Plan::EditAndUseLabel(Edit { palette, ..repainted }, current))
    }

    fn hiding(&self, is_hidden: impl Fn(Label) -> bool) -> Edit {
        let entries = self.paint.palette().iter();
        Edit::defining(entries.map(|(label, info)| (label, LabelInfo { hidden: is_hidden(label), ..info.clone() })))
    }

    fn triangles_in(&self, ranges: &[RangeInclusive<u32>]) -> Result<Vec<TriangleId>> {
        self.require_faces()?;
        for range in ranges {
            check_id("triangle", *range.end(), self.mesh().triangle_count())?;
        }
        Ok(ranges.iter().cloned().flatten().map(TriangleId).collect())
    }
}
