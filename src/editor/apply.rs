//! What each command means.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::arguments::{MirrorPlane, ObjectAction, Objects, Place, TransferOptions, check_detail};
use super::command::{Command, TriangleTool};
use super::plan::{Context, Plan};
use super::state::{Editor, Outcome};
use super::{classes, elements, files, merging, objects, parts, transfer, values};
use crate::labels::{Label, LabelInfo, TriangleId};
use crate::mesh::LabelSource;
use crate::paint::{Appearance, Edit};
use crate::select::detail::Outline;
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

    pub(crate) fn plan(&self, command: &Command, context: &Context) -> Result<Plan> {
        command.check_suits(self.mesh())?;
        let plan = self.meaning_of(command, context)?;
        let plan = self.sparing_the_protected(plan, command, context);
        if !context.numbers_each_stroke {
            return Ok(plan);
        }
        // The instances have locks of their own.
        Ok(self.sparing_the_protected(self.with_new_instance(plan, command, context)?, command, context))
    }

    /// The one place that dispatches commands. It has no catch-all, so a new one must be given its meaning here.
    fn meaning_of(&self, command: &Command, context: &Context) -> Result<Plan> {
        let mesh = self.mesh();
        let paint = self.paint();
        let screen = self.screen_picker(&context.frame);
        let sweep = Sweep {
            screen,
            label: context.label,
            through: context.through,
        };
        // The usual endings of the arms below.
        let painting = |triangles: Vec<TriangleId>| self.painting(Edit::painting(triangles, context.label));
        let stroking = |triangles: Vec<TriangleId>| painting(self.on_both_sides(triangles));
        let by_label = |edit: Edit| self.painting(paint.onto_dominant_pieces(edit));
        let using = |tool: TriangleTool, at: &PixelPos| self.use_tool(tool, Place::Pixel(*at), context);
        let redefining = |label: &Label, info: LabelInfo| Ok(Plan::Edit(Edit::defining([(*label, info)])));
        let info = |label: &Label| paint.palette().info(*label);
        let viewing = |view: View| Ok(Plan::View(Box::new(view)));

        match command {
            Command::UseLabel(label) => Ok(Plan::UseLabel(*label)),
            Command::UseValue(value) => values::use_value(paint, *value),
            Command::DefineLabel(label, name, color) => {
                let defined = LabelInfo {
                    name: name.clone(),
                    color: *color,
                    ..info(label)
                };
                Ok(Plan::EditAndUseLabel(Edit::defining([(*label, defined)]), *label))
            }
            Command::UseLayer(name) => super::layers::use_layer(self, name),
            Command::SetStatus(status) => Ok(Plan::Edit(Edit {
                status: Some(Some(*status)),
                ..Edit::default()
            })),
            Command::Eyedropper(at) => using(TriangleTool::Eyedropper, at),
            Command::PaintThrough(through) => Ok(Plan::PaintThrough(*through)),
            Command::Detail(size) => Ok(Plan::Detail(size.map(check_detail).transpose()?)),

            Command::Click(at) => using(TriangleTool::Click, at),
            Command::Brush(radius, path) if mesh.is_cloud() => painting(select::brush_points(&sweep, *radius, path)),
            Command::Lasso(outline) if mesh.is_cloud() => painting(select::lasso_points(&sweep, outline)),
            Command::Brush(radius, path) if let Some(size) = context.detail => {
                self.stroke_in_detail(&sweep, &Outline::of_brush(*radius, path), size)
            }
            Command::Lasso(outline) if let Some(size) = context.detail => {
                self.stroke_in_detail(&sweep, &Outline::of_lasso(outline), size)
            }
            Command::Band(band) => self.band(band, context),
            Command::Brush(radius, path) => stroking(select::brush(
                &sweep,
                &BrushStroke {
                    radius: *radius,
                    path,
                    resumes: context.resumes,
                },
            )),
            Command::Lasso(outline) => stroking(select::lasso(&sweep, outline)),
            Command::Fill(at, degrees) => using(TriangleTool::Fill(*degrees), at),
            Command::Triangles(ranges) | Command::Points(ranges) => painting(self.elements_in(ranges)?),
            Command::Polygon(at) => using(TriangleTool::Polygon, at),
            Command::Part(at) => using(TriangleTool::Part, at),
            Command::CadFace(at) => using(TriangleTool::CadFace, at),
            Command::SplitByFaces => by_label(select::split_by_faces(self.cad_faces(), paint)?),
            Command::ObjectAt(at) => using(TriangleTool::Object, at),
            Command::ObjectNamed(name) => {
                self.require_elements()?;
                objects::plan(self, ObjectAction::Paint, &Objects::named(name), context.label)
            }
            Command::OnObjects(action, objects) => objects::plan(self, *action, objects, context.label),
            Command::OnTriangle(tool, triangle) => self.use_tool(*tool, Place::Triangle(*triangle), context),
            Command::AtPosition(tool, point) => self.use_tool(*tool, Place::Position(*point), context),
            Command::Wand(wand) => by_label(Edit::painting(
                self.on_both_sides(self.wand_triangles(wand, context)?),
                context.label,
            )),
            Command::Spread => by_label(select::spread(&self.finder, paint, false)?),
            Command::SpreadAgain => by_label(select::spread(&self.finder, paint, true)?),
            Command::Segment(count) => by_label(select::segment(&self.finder, paint, *count)?),
            Command::Learn(folder) => super::learning::learn(self, folder.as_deref()),
            Command::OnProposal(step) => super::learning::on_proposal(self, step),
            Command::Smooth => self.smoothing(),
            Command::Mirror(plane) => self.mirror(&parts::symmetry(self, *plane)?, context),
            Command::PaintMirrored(is_on) => {
                let symmetry = is_on.then(|| parts::symmetry(self, MirrorPlane::Auto)).transpose()?;
                Ok(Plan::PaintMirrored(symmetry.map(Arc::new)))
            }
            Command::Transfer(path) => transfer::from_file(self, path, TransferOptions::default(), context),
            Command::TransferWith(path, options) => transfer::from_file(self, path, *options, context),
            Command::TransferFrom(model) => transfer::from_paint(self, &model.0, TransferOptions::default(), context),
            Command::Grow => by_label(Edit::painting(
                select::outer_ring(mesh, paint, context.label),
                context.label,
            )),
            Command::Shrink => by_label(Edit::painting(
                select::inner_ring(mesh, paint, context.label),
                Label::NONE,
            )),
            Command::SplitByCreases(degrees) => by_label(select::split_by_creases(mesh, paint, *degrees)?),
            Command::Clear => self.clearing(),
            Command::Import(path) => super::import::import(self, path, None),
            Command::ImportPer(path, domain) => super::import::import(self, path, Some(*domain)),
            Command::LabelsFrom(source) => {
                self.require_elements()?;
                let labelling =
                    select::labels_from(mesh, paint.palette(), &self.class_colors(), source, context.detail)?;
                let is_saved_work = self.paint_file().is_some_and(|file| file.is_in_use()) && !paint.is_blank();
                let note = match source {
                    LabelSource::Property(name)
                        if is_saved_work && paint.labelling().origin.source.as_ref() != Some(source) =>
                    {
                        Some(format!(
                            "this replaces the layer's saved labels; 'layer {name}' would open the property beside them"
                        ))
                    }
                    _ => None,
                };
                Ok(Plan::EditWithNotes(
                    paint.difference_to(&labelling),
                    Vec::from_iter(note),
                ))
            }
            Command::Rest => {
                let is_label_shown = !info(&Label::NONE).hidden;
                let is_shown = |triangle| is_label_shown && paint.appearance(triangle) != Appearance::Hidden;
                self.painting(paint.relabelling(Label::NONE, context.label, is_shown))
            }
            Command::Unlabelled(value) => values::set_unlabelled(paint, *value),

            Command::Rename(label, name) => redefining(
                label,
                LabelInfo {
                    name: name.clone(),
                    ..info(label)
                },
            ),
            Command::Recolor(label, color) => redefining(
                label,
                LabelInfo {
                    color: *color,
                    ..info(label)
                },
            ),
            Command::Lock(label, is_locked) => redefining(
                label,
                LabelInfo {
                    is_locked: *is_locked,
                    ..info(label)
                },
            ),
            Command::OnlyOverUnpainted(is_on) => Ok(Plan::OnlyOverUnpainted(*is_on)),
            Command::Hide(label) => redefining(
                label,
                LabelInfo {
                    hidden: true,
                    ..info(label)
                },
            ),
            Command::Show(label) => redefining(
                label,
                LabelInfo {
                    hidden: false,
                    ..info(label)
                },
            ),
            Command::Isolate(label) => Ok(Plan::Edit(self.hiding(|other| other != *label))),
            Command::ShowAll => Ok(Plan::ShowAll(self.hiding(|_| false))),
            Command::Remove(label) => {
                let erased = paint.relabelling(*label, Label::NONE, |_| true);
                Ok(Plan::Edit(Edit {
                    palette: vec![(*label, None)],
                    ..erased
                }))
            }
            Command::Merge(from, into) => merging::plan(self, *from, *into),

            Command::Undo => Ok(Plan::Undo),
            Command::Redo => Ok(Plan::Redo),
            Command::Save { path, overwrite } => files::save(self, path.as_deref(), *overwrite),
            Command::LoadClasses(path) => classes::load(self, path),
            Command::SaveClasses(path) => classes::save(self, path.as_deref()),
            Command::ExportOnly(path, options, labels) => files::export_labels(self, path, Some(labels), *options),
            Command::Export(path, options) if options.each => files::export_labels(self, path, None, *options),
            Command::Export(path, options) => files::export(self, path, *options, context),

            Command::Navigate(change) => {
                let mut view = self.view.clone();
                view.navigate(*change);
                viewing(view)
            }
            Command::GoTo(element) => viewing(elements::view_of(self, *element)?),
            Command::Range(wanted) => painting(super::fields::triangles_in_range(self, wanted)?),
            Command::ColorBy(wanted) => super::fields::color_by(self, wanted.as_ref()),
            Command::CompareWithFile(None) => Ok(Plan::Comparison(None)),
            Command::CompareWithFile(Some(path)) => super::review::compare_with_file(self, path),
            Command::CompareWithLayer(name) => super::review::compare_with_layer(self, name),
            Command::GoToDifference => super::review::go_to_difference(self),
            Command::AcceptDifference => super::review::accept_difference(self),
            Command::GoToIsland => elements::go_to_island(self),
            Command::RemoveIslands(share) => by_label(Edit {
                labels: select::without_islands(mesh, paint, *share),
                ..Edit::default()
            }),
            Command::Instances => super::instances::number_regions(self),
            Command::NumberEachStroke(is_on) => Ok(Plan::NumberEachStroke(*is_on)),
            Command::GoToUnpainted => elements::go_to_unpainted(self),
            Command::Section(section) => viewing(View {
                section: *section,
                ..self.view.clone()
            }),
            Command::SetView(setting) => viewing(self.view.with(setting.clone())?),
            Command::SetStyle(style) => Ok(Plan::Style(*style)),
        }
    }

    fn use_tool(&self, tool: TriangleTool, place: Place, context: &Context) -> Result<Plan> {
        // The ray cast: this is where a pixel becomes a triangle.
        let Some(seed) = self.triangle_at(place, context)? else {
            self.check_miss(place)?;
            return if tool == TriangleTool::Eyedropper {
                Ok(Plan::Nothing)
            } else {
                self.painting(Edit::default())
            };
        };
        // Where in the triangle matters only if it has pieces.
        let weights = || match place {
            Place::Pixel(at) if let Some(crossing) = self.screen_picker(&context.frame).nearest(at) => {
                crossing.barycentric
            }
            _ => self.heart_of(seed),
        };
        match tool {
            TriangleTool::Eyedropper if !self.paint.has_pieces() => Ok(Plan::UseLabel(self.paint.label(seed))),
            TriangleTool::Eyedropper => Ok(Plan::UseLabel(self.paint.label_at(seed, weights()))),
            TriangleTool::Fill(degrees) if self.paint.has_pieces() => {
                self.painting_region(self.region_of_fill(seed, weights(), degrees), context)
            }
            _ => self.painting(Edit::painting(self.region_of(tool, seed), context.label)),
        }
    }

    fn smoothing(&self) -> Result<Plan> {
        let mut edit = select::smooth(&self.finder, &self.paint);
        // The borders of pieces are finer than any that it could draw.
        edit.labels
            .retain(|&(triangle, _)| self.paint.split(triangle).is_none());
        self.painting(edit)
    }

    fn clearing(&self) -> Result<Plan> {
        self.require_elements()?;
        // A triangle that is mostly unpainted may still have painted pieces.
        let split = self.paint.labelling().split.keys().copied();
        Ok(Plan::Edit(Edit::painting(
            self.paint.painted_elements().chain(split),
            Label::NONE,
        )))
    }

    /// The triangles that a tool would paint.
    pub(crate) fn region_of(&self, tool: TriangleTool, seed: TriangleId) -> Vec<TriangleId> {
        let mesh = self.mesh();
        let paint = self.paint();
        self.on_both_sides(match tool {
            TriangleTool::Eyedropper => Vec::new(),
            TriangleTool::Click => vec![seed],
            TriangleTool::Fill(degrees) => select::fill(mesh, paint, seed, degrees),
            TriangleTool::Polygon => select::polygon(mesh, paint, seed),
            TriangleTool::Part => select::connected_part(mesh, paint, seed),
            TriangleTool::CadFace => select::cad_face(self.cad_faces(), paint, seed),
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

    pub(super) fn require_elements(&self) -> Result<()> {
        if self.mesh().element_count() == 0 {
            return Err(Error::Failed(
                "this model has no faces to paint, and is no plain cloud of points".into(),
            ));
        }
        Ok(())
    }

    pub(super) fn painting(&self, edit: Edit) -> Result<Plan> {
        self.require_elements()?;
        Ok(Plan::Edit(self.paint.onto_shown_pieces(edit)))
    }

    fn hiding(&self, is_hidden: impl Fn(Label) -> bool) -> Edit {
        let entries = self.paint.palette().iter();
        Edit::defining(entries.map(|(label, info)| {
            (
                label,
                LabelInfo {
                    hidden: is_hidden(label),
                    ..info.clone()
                },
            )
        }))
    }

    fn elements_in(&self, ranges: &[RangeInclusive<u32>]) -> Result<Vec<TriangleId>> {
        self.require_elements()?;
        for range in ranges {
            self.check_element(*range.end())?;
        }
        Ok(ranges.iter().cloned().flatten().map(TriangleId).collect())
    }
}
