use std::path::{Path, PathBuf};

use glam::DVec3;

use super::state::check_id;
use super::{Command, Editor, Element, Outcome};
use crate::formats::{self, ExportOptions, ImportedLabels};
use crate::mesh::{Label, LabelInfo, TriangleId};
use crate::paint::{Edit, PaintFile, StrokeId};
use crate::raster;
use crate::scene::{Scene, Style};
use crate::select::{self, BrushStroke, Sweep};
use crate::space::{Bounds, Frame, Move, PixelPos};
use crate::{Error, Result};

/// The circumstances in which a command was given. The window fixes them at the press, because the model may have
/// turned, or the label changed, by the time the command runs.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub frame: Frame,
    pub style: Style,
    pub label: Label,
    pub through: bool,
    pub stroke: Option<StrokeId>,
    /// A brush command that goes on from where the last one of its stroke ended.
    pub resumes: bool,
}

/// A command's work, done without touching the editor, so that the window can do it on another thread.
pub(crate) enum Plan {
    /// The command is quick, and [`Editor::commit`] does all of it.
    Trivial,
    /// With notes for the user.
    Edit(Edit, Vec<String>),
    Saved(PaintFile, Outcome),
    Exported(Outcome),
}

impl Editor {
    /// Carries out a command. One that fails changes nothing.
    pub fn apply(&mut self, command: Command) -> Result<Outcome> {
        let context = self.context();
        self.commit(&command, &context, self.plan(&command, &context)?)
    }

    pub(crate) fn context(&self) -> Context {
        let &Self { label, through, style, .. } = self;
        Context { frame: self.view.frame(), style, label, through, stroke: None, resumes: false }
    }

    pub(crate) fn plan(&self, command: &Command, context: &Context) -> Result<Plan> {
        match command {
            Command::Undo | Command::Redo | Command::Eyedropper(_) => Ok(Plan::Trivial),
            _ if command.is_independent_of_paint() => Ok(Plan::Trivial),
            Command::Save { path, overwrite } => self.save(path.as_deref(), *overwrite),
            Command::Import(path) => self.import(path),
            Command::Export(path, options) => self.export(path, *options, context).map(Plan::Exported),
            _ => self
                .palette_edit(command)
                .map_or_else(|| self.paint_edit(command, context), Ok)
                .map(|edit| Plan::Edit(edit, Vec::new())),
        }
    }

    /// The paint must not have changed since the plan was made.
    pub(crate) fn commit(&mut self, command: &Command, context: &Context, plan: Plan) -> Result<Outcome> {
        let mut outcome = Outcome::default();
        match plan {
            Plan::Trivial => {}
            Plan::Edit(edit, notes) => {
                (outcome.changed, outcome.notes) = (self.paint_mut().edit(&edit, context.stroke), notes)
            }
            Plan::Exported(done) => outcome = done,
            Plan::Saved(file, done) => {
                (self.paint_file, self.saved_state, outcome) = (Some(file), self.paint.state(), done)
            }
        }
        match *command {
            Command::UseLabel(label) | Command::DefineLabel(label, ..) => self.label = label,
            Command::Eyedropper(at) => {
                self.label = self.screen_picker(&context.frame).hit(at).map_or(self.label, |hit| hit.label)
            }
            Command::PaintThrough(through) => self.through = through,
            Command::Undo => {
                outcome.notes.extend((!self.paint_mut().undo()).then(|| "there is nothing to undo".into()))
            }
            Command::Redo => {
                outcome.notes.extend((!self.paint_mut().redo()).then(|| "there is nothing to redo".into()))
            }
            Command::Navigate(change) => self.view.navigate(change),
            Command::GoTo(element) => self.go_to(element)?,
            Command::Section(section) => self.view.section = section,
            _ => {}
        }
        Ok(outcome)
    }

    fn palette_edit(&self, command: &Command) -> Option<Edit> {
        let palette = self.paint.palette();
        let hiding = |hides: &dyn Fn(Label) -> bool| {
            Edit::defining(
                palette.iter().map(|(label, info)| (label, LabelInfo { hidden: hides(label), ..info.clone() })),
            )
        };
        let (label, info) = match *command {
            Command::DefineLabel(label, ref name, color) => {
                (label, LabelInfo { name: name.clone(), color, ..palette.info(label) })
            }
            Command::Rename(label, ref name) => (label, LabelInfo { name: name.clone(), ..palette.info(label) }),
            Command::Recolor(label, color) => (label, LabelInfo { color, ..palette.info(label) }),
            Command::Hide(label) => (label, LabelInfo { hidden: true, ..palette.info(label) }),
            Command::Show(label) => (label, LabelInfo { hidden: false, ..palette.info(label) }),
            Command::Isolate(label) => return Some(hiding(&|other| other != label)),
            Command::ShowAll => return Some(hiding(&|_| false)),
            Command::Remove(label) => {
                let erasing = Edit::painting(self.paint.triangles_with(label), Label::NONE);
                return Some(Edit { palette: vec![(label, None)], ..erasing });
            }
            _ => return None,
        };
        Some(Edit::defining([(label, info)]))
    }

    fn paint_edit(&self, command: &Command, context: &Context) -> Result<Edit> {
        let (mesh, paint, screen) = (self.mesh(), self.paint(), self.screen_picker(&context.frame));
        if mesh.triangle_count() == 0 {
            return Err(Error::Failed("this model has no faces to paint, only points or lines".into()));
        }
        let &Context { label, through, resumes, .. } = context;
        let from = |at: &PixelPos, spread: &dyn Fn(TriangleId) -> Vec<TriangleId>| {
            screen.nearest(*at).map(|crossing| spread(crossing.triangle)).unwrap_or_default()
        };
        let triangles = match command {
            Command::Click(at) => from(at, &|seed| vec![seed]),
            Command::Brush(radius, path) => {
                select::brush(&Sweep { screen, label, through }, &BrushStroke { radius: *radius, path, resumes })
            }
            Command::Lasso(outline) => select::lasso(&Sweep { screen, label, through }, outline),
            Command::Fill(at, degrees) => from(at, &|seed| select::fill(mesh, paint, seed, *degrees)),
            Command::Polygon(at) => from(at, &|seed| select::polygon(mesh, paint, seed)),
            Command::Part(at) => from(at, &|seed| select::connected_part(mesh, paint, seed)),
            Command::ObjectAt(at) => from(at, &|seed| select::object_at(mesh, paint, seed)),
            Command::ObjectNamed(name) => select::object_named(mesh, paint, name)?,
            Command::Grow => select::outer_ring(mesh, paint, label),
            Command::Triangles(ranges) => {
                ranges.iter().try_for_each(|range| check_id("triangle", *range.end(), mesh.triangle_count()))?;
                ranges.iter().cloned().flatten().map(TriangleId).collect()
            }
            Command::Shrink => return Ok(Edit::painting(select::inner_ring(mesh, paint, label), Label::NONE)),
            Command::Clear => return Ok(Edit::painting(paint.painted(), Label::NONE)),
            Command::SplitByCreases(degrees) => return select::split_by_creases(mesh, paint, *degrees),
            _ => Vec::new(),
        };
        Ok(Edit::painting(triangles, label))
    }

    fn import(&self, path: &Path) -> Result<Plan> {
        let ImportedLabels { labels, names, warnings } = formats::read_labels(path, self.mesh().triangle_count())?;
        let named =
            names.into_iter().map(|(label, name)| (label, LabelInfo { name, ..self.paint.palette().info(label) }));
        Ok(Plan::Edit(
            Edit { labels: self.mesh().triangle_ids().zip(labels).collect(), ..Edit::defining(named) },
            warnings,
        ))
    }

    fn save(&self, path: Option<&Path>, overwrite: bool) -> Result<Plan> {
        let usual = self.paint_file.clone().filter(|file| path.is_none_or(|path| path == file.path()));
        let mut file = usual.or(path.map(PaintFile::at)).ok_or_else(|| {
            Error::Failed(
                "this model has no file to save the paint beside; name a place with --paint FILE or 'save PATH'".into(),
            )
        })?;
        if formats::guard_sources(file.path(), self.mesh(), false).is_err() {
            return Err(Error::file(
                file.path(),
                "this is the model or one of its files; save the paint under another name",
            ));
        }
        let backup = file.write(self.mesh(), self.paint.labelling(), overwrite)?;
        let notes =
            backup.map(|path| format!("the file that was there is kept as {}", path.display())).into_iter().collect();
        let written = Some(file.path().to_owned());
        Ok(Plan::Saved(file, Outcome { written, notes, ..Outcome::default() }))
    }

    fn export(&self, path: &Path, options: ExportOptions, context: &Context) -> Result<Outcome> {
        let notes = if formats::extension_of(path) == "png" && !options.slicer {
            formats::guard_sources(path, self.mesh(), options.overwrite)?;
            raster::render(&Scene { frame: context.frame, style: context.style, ..self.scene() })
                .save_png(path)
                .map(|()| Vec::new())?
        } else {
            formats::export(path, self.mesh(), self.paint.labelling(), options)?
        };
        Ok(Outcome { written: Some(PathBuf::from(path)), notes, ..Outcome::default() })
    }

    /// The triangles that make up an element or, for a vertex, meet at it.
    pub(crate) fn triangles_at(&self, element: Element) -> Result<Vec<TriangleId>> {
        let mesh = self.mesh();
        match element {
            Element::Triangle(id) => check_id("triangle", id, mesh.triangle_count()).map(|()| vec![TriangleId(id)]),
            Element::Face(id) => {
                check_id("face", id, mesh.face_count()).map(|()| mesh.triangles_of(id).map(TriangleId).collect())
            }
            Element::Vertex(id) => check_id("vertex", id, mesh.vertex_count())
                .map(|()| mesh.triangle_ids().filter(|&triangle| mesh.vertices(triangle).contains(&id)).collect()),
        }
    }

    /// Frames an element with some of its surroundings, from its front.
    fn go_to(&mut self, element: Element) -> Result<()> {
        let (mesh, triangles, frame) = (self.picker.mesh(), self.triangles_at(element)?, self.view.frame());
        let vertex = if let Element::Vertex(id) = element { Some(mesh.position(id)) } else { None };
        let points = triangles.iter().flat_map(|&triangle| mesh.corners(triangle)).chain(vertex);
        let bounds = Bounds::around(points.map(|point| frame.world_from_object.transform_point3(point)));
        let bounds = bounds.ok_or_else(|| {
            Error::Failed("that element has no position: it is empty, or its coordinates are NaN".into())
        })?;
        let whole = self.view.world_bounds().radius();
        let reach = if bounds.min == bounds.max { 0.02 * whole } else { (4.0 * bounds.radius()).min(0.6 * whole) };
        let center = vertex
            .filter(|point| point.is_finite())
            .map_or(bounds.center(), |point| frame.world_from_object.transform_point3(point));
        let normal: DVec3 = triangles.iter().filter_map(|&triangle| mesh.normal(triangle)).sum();
        self.view.navigate(Move::LookFrom(frame.world_from_object_normals() * normal));
        self.view.frame_bounds(Bounds { min: center - reach, max: center + reach });
        Ok(())
    }
}
