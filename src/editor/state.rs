use crate::learn::SitesCache;
use crate::select::{CadFaces, ObjectFinder, PartFinder, Patch, Symmetry};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use glam::DVec3;

use crate::error::printable;
use crate::formats::label_files::classes::Classes;
use crate::labels::{Color, Label, Labelling, TriangleId, rgba_from_unit};
use crate::mesh::{LabelSource, Mesh};
use crate::paint::{Annotation, Appearance, Hit, Paint, PaintFile, PointHit, Revision, ScreenPicker};
use crate::pick::Picker;
use crate::scene::{ColorMap, Comparison, Scene, Style};
use crate::space::{Convention, Frame, Move, PixelPos, View, ViewOptions};
use crate::trace::{Explanation, Resolve};
use crate::{Error, Result, formats};

/// What a command did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// How many triangles changed their label.
    pub changed: usize,
    /// The file that was written.
    pub written: Option<PathBuf>,
    /// The others, where one command writes many.
    pub(crate) also_written: Vec<PathBuf>,
    /// What the user should know.
    pub notes: Vec<String>,
    /// For a label file, how much of it is unpainted.
    pub summary: Option<String>,
}

impl Outcome {
    /// A line for each file that was written.
    pub(crate) fn lines(&self) -> Vec<String> {
        self.written
            .iter()
            .chain(&self.also_written)
            .map(|path| printable(&format!("wrote {}", path.display())))
            .collect()
    }
}

/// What to explain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subject {
    /// A point in object space.
    Point(DVec3),
    /// Whatever is under a pixel.
    Pixel(PixelPos),
}

/// What the tools have found out about a cloud.
#[derive(Default)]
pub(super) struct CloudTools {
    pub objects: ObjectFinder,
    pub sites: SitesCache,
}

/// One model, being viewed and painted.
#[derive(Clone)]
pub struct Editor {
    pub(super) picker: Arc<Picker>,
    /// Shared with background jobs, and copied only if it is edited while one of them still reads it.
    pub(super) paint: Arc<Paint>,
    pub(super) view: View,
    pub(super) style: Style,
    pub(super) label: Label,
    pub(super) through: bool,
    /// Each click or stroke is a new instance.
    pub(super) numbers_each_stroke: bool,
    pub(super) is_only_over_unpainted: bool,
    pub(super) detail: Option<f64>,
    pub(crate) color_map: Option<Arc<ColorMap>>,
    pub(crate) comparison: Option<Arc<Comparison>>,
    /// Set while tools paint both sides of it.
    pub(super) symmetry: Option<Arc<Symmetry>>,
    pub(super) finder: Arc<PartFinder>,
    pub(crate) cad_faces: Arc<OnceLock<CadFaces>>,
    pub(super) cloud_tools: Arc<CloudTools>,
    pub(super) visited_patch: Option<Arc<Patch>>,
    pub(super) paint_file: Option<PaintFile>,
    pub(super) classes: Option<Arc<Classes>>,
    pub(super) saved_state: u64,
}

impl Editor {
    /// Frames the mesh. The paint is whatever labels the mesh's own file had.
    pub fn new(mesh: impl Into<Arc<Mesh>>, options: &ViewOptions) -> Result<Self> {
        let mesh: Arc<Mesh> = mesh.into();
        let labelling = mesh
            .labelling()
            .cloned()
            .unwrap_or_else(|| Labelling::blank(mesh.element_count()));
        let mut paint = Paint::new(mesh.clone(), labelling);
        add_stored_layers(&mut paint);
        let view = View::new(options, mesh.extents.of_all_drawn, mesh.up())?;
        let picker = Arc::new(Picker::new(mesh));
        Ok(Self {
            view,
            symmetry: None,
            finder: Arc::new(PartFinder::new(picker.clone())),
            cad_faces: Arc::default(),
            cloud_tools: Arc::default(),
            picker,
            saved_state: paint.state(),
            paint: Arc::new(paint),
            style: Style::default(),
            label: Label(1),
            through: false,
            numbers_each_stroke: false,
            is_only_over_unpainted: false,
            detail: None,
            color_map: None,
            comparison: None,
            visited_patch: None,
            paint_file: None,
            classes: None,
        })
    }

    /// The built-in cube, which spins so that every side comes round.
    pub(crate) fn cube(options: &ViewOptions) -> Result<Self> {
        let mut editor = Self::new(formats::cube(), options)?;
        editor.view.tilt_spin_axis();
        Ok(editor)
    }

    /// For a model that takes the place of another version of itself.
    pub(crate) fn with_view_of(self, earlier: &Self) -> Self {
        let View {
            object_bounds,
            bulk_bounds,
            ..
        } = self.view;
        Self {
            view: View {
                object_bounds,
                bulk_bounds,
                ..earlier.view.clone()
            },
            detail: earlier.detail,
            ..self
        }
    }

    /// From now on, framing leaves out any stray piece far away.
    pub(crate) fn frame_the_bulk(&mut self) {
        if let Some(bulk) = self.mesh().bulk() {
            self.view.bulk_bounds = Some(bulk.bounds);
            self.view.navigate(Move::FrameAll);
        }
    }

    /// Saves there from now on, and takes the paint that is there already. If that paint cannot be applied, the
    /// editor keeps its own, and a later save will not replace the file unasked.
    pub fn use_paint_file(&mut self, file: PaintFile) -> Result<()> {
        if let Some(annotation) = self.paint_file.insert(file).read_all(self.picker.mesh())? {
            self.paint = Arc::new(Paint::with_layers(self.picker.mesh().clone(), annotation));
            self.saved_state = self.paint.state();
        }
        Ok(())
    }

    /// The model.
    pub fn mesh(&self) -> &Mesh {
        self.picker.mesh()
    }

    /// Its ray caster.
    pub fn picker(&self) -> &Picker {
        &self.picker
    }

    /// Its labels.
    pub fn paint(&self) -> &Paint {
        &self.paint
    }

    /// The camera and its settings.
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The look of its pictures.
    pub fn style_mut(&mut self) -> &mut Style {
        &mut self.style
    }

    /// The label that tools paint with.
    pub fn current_label(&self) -> Label {
        self.label
    }

    /// Whether the paint differs from what was opened or last saved.
    pub fn has_unsaved_paint(&self) -> bool {
        self.paint.state() != self.saved_state
    }

    /// What a renderer draws.
    pub fn scene(&self) -> Scene<'_> {
        self.scene_with(self.style)
    }

    pub(crate) fn scene_with(&self, style: Style) -> Scene<'_> {
        let mut scene = Scene::new(self.picker.mesh(), &self.paint, self.view.frame(), style);
        scene.comparison = self.comparison.as_deref();
        self.color_map.as_deref().map_or(scene, |map| scene.with_color_map(map))
    }

    /// What is under a pixel. For a cloud, use [`Editor::pick_point`].
    pub fn pick(&self, at: PixelPos) -> Option<Hit> {
        self.pick_in(&self.view.frame(), at)
    }

    pub(crate) fn pick_in(&self, frame: &Frame, at: PixelPos) -> Option<Hit> {
        let mut hit = self.screen_picker(frame).hit(at)?;
        let scene = self.scene();
        let appearance = scene.appearance_at(hit.triangle, hit.barycentric);
        if let Appearance::Painted(color) = appearance {
            hit.color = color;
        }
        if appearance != Appearance::Unpainted && scene.style.paint_cover() < 1.0 {
            let own = self.mesh().color_at(hit.triangle, hit.barycentric).to_unit();
            let mixed = own.lerp(hit.color.to_unit(), self.style.paint_cover());
            hit.color = Color::from_rgba(rgba_from_unit(mixed.extend(1.0)));
        }
        Some(hit)
    }

    /// The point of a cloud that is under a pixel, or within a few pixels of it.
    pub fn pick_point(&self, at: PixelPos) -> Option<PointHit> {
        let mut hit = self.screen_picker(&self.view.frame()).point_hit(at)?;
        hit.color = self.scene().point_color(TriangleId(hit.point))?;
        Some(hit)
    }

    /// Follows a point or a pixel through the pipeline. Clipping and coverage are described for `triangle`, or else
    /// for the one that is shown.
    pub fn explain(
        &self,
        subject: Subject,
        triangle: Option<TriangleId>,
        convention: Convention,
    ) -> Result<Explanation> {
        let mut explanation = self.explain_without_drawing(subject, triangle, convention)?;
        explanation.resolve = explanation.at.and_then(|at| Resolve::new(&self.scene(), at));
        Ok(explanation)
    }

    pub(crate) fn explain_without_drawing(
        &self,
        subject: Subject,
        triangle: Option<TriangleId>,
        convention: Convention,
    ) -> Result<Explanation> {
        triangle.map_or(Ok(()), |triangle| {
            check_id("triangle", triangle.0, self.mesh().triangle_count())
        })?;
        let place = match subject {
            Subject::Point(point) => (Some(point), None),
            Subject::Pixel(at) if let Some(hit) = self.pick_point(at) => (Some(hit.object_position), None),
            Subject::Pixel(at) => (None, Some(at)),
        };
        Ok(Explanation::new(
            &self.screen_picker(&self.view.frame()),
            &self.view,
            place,
            triangle,
            convention,
            self.style.samples,
        ))
    }

    pub(crate) fn shared_picker(&self) -> &Arc<Picker> {
        &self.picker
    }

    pub(crate) fn shared_mesh(&self) -> &Arc<Mesh> {
        self.picker.mesh()
    }

    pub(crate) fn shared_paint(&self) -> &Arc<Paint> {
        &self.paint
    }

    pub(crate) fn style(&self) -> Style {
        self.style
    }

    /// They are found when they are first asked for.
    pub(crate) fn cad_faces(&self) -> &CadFaces {
        self.cad_faces.get_or_init(|| CadFaces::of(self.mesh()))
    }

    pub(crate) fn part_finder(&self) -> &Arc<PartFinder> {
        &self.finder
    }

    pub(crate) fn visited_patch(&self) -> Option<&Patch> {
        self.visited_patch.as_deref()
    }

    pub(crate) fn paints_mirrored(&self) -> bool {
        self.symmetry.is_some()
    }

    pub(crate) fn paints_through(&self) -> bool {
        self.through
    }

    pub(crate) fn detail(&self) -> Option<f64> {
        self.detail
    }

    /// A round size that is finer than a print shows, and far from the limits.
    pub(crate) fn usual_detail(&self) -> f64 {
        let size = self.mesh().bulk_bounds().radius() / 200.0;
        format!("{size:.0e}")
            .parse()
            .ok()
            .filter(|&round| round > 0.0)
            .unwrap_or(1.0)
    }

    pub(crate) fn paint_file(&self) -> Option<&PaintFile> {
        self.paint_file.as_ref()
    }

    /// The saved paint that the editor's began from.
    pub(crate) fn saved_revision(&self) -> Revision {
        self.paint_file.as_ref().map(PaintFile::revision).unwrap_or_default()
    }

    /// A save asks first, unless the paint file is of this revision.
    pub(crate) fn expect_revision(&mut self, revision: Revision) {
        if let Some(file) = &mut self.paint_file {
            file.expect(revision);
        }
    }

    /// Takes paint that was kept elsewhere, as a step that can be undone.
    pub(crate) fn restore(&mut self, annotation: &Annotation<&Labelling>) {
        let edit = self.paint.difference_to_all(annotation);
        self.paint_mut().edit(&edit, None);
    }

    /// Like [`Editor::restore`], but if `earlier` is what was last saved, there is nothing unsaved afterwards.
    pub(crate) fn revert_to(&mut self, earlier: &Paint) {
        self.restore(&earlier.annotation());
        if self.is_saved_as(earlier) {
            self.saved_state = self.paint.state();
        }
    }

    /// Whether this is the paint that was opened or last saved.
    pub(crate) fn is_saved_as(&self, paint: &Paint) -> bool {
        self.saved_state == paint.state()
    }

    pub(super) fn check_element(&self, id: u32) -> Result<()> {
        check_id(self.mesh().geometry.element_name(), id, self.mesh().element_count())
    }

    pub(super) fn paint_mut(&mut self) -> &mut Paint {
        Arc::make_mut(&mut self.paint)
    }

    /// Swaps in a mesh with the same connectivity, and keeps everything else.
    pub(crate) fn replace_geometry(&mut self, mesh: Arc<Mesh>) {
        self.view.object_bounds = mesh.extents.of_all_drawn;
        self.view.bulk_bounds = mesh.bulk().map(|bulk| bulk.bounds);
        self.paint = Arc::new(self.paint.moved_to(mesh.clone()));
        self.picker = Arc::new(Picker::new(mesh));
        self.finder = Arc::new(PartFinder::new(self.picker.clone()));
        self.cad_faces = Arc::default();
        self.cloud_tools = Arc::default();
    }

    pub(crate) fn screen_picker<'a>(&'a self, frame: &'a Frame) -> ScreenPicker<'a> {
        ScreenPicker {
            picker: &self.picker,
            paint: &self.paint,
            frame,
            point_size: self.style.point_size(self.mesh(), 1),
        }
    }
}

pub(super) fn check_id(kind: &str, id: u32, count: usize) -> Result<()> {
    if id as usize >= count {
        return Err(Error::Failed(format!(
            "there is no {kind} {id}; the model has {count}, counted from 0"
        )));
    }
    Ok(())
}

/// Those that Facepaint has written into the model's own file.
fn add_stored_layers(paint: &mut Paint) {
    let mesh = paint.mesh().clone();
    for (name, _) in mesh
        .properties
        .layer_palettes
        .iter()
        .take(crate::paint::MOST_LAYERS - 1)
    {
        let source = LabelSource::Property(name.clone());
        if paint.labelling_of(name).is_none()
            && let Ok(labelling) = crate::select::labels_from(&mesh, &Default::default(), &[], &source, None)
        {
            paint.add_layer(name, labelling);
        }
    }
}
