//! What the user has pointed at without painting it. Points are in object space, so they travel with the model.

use glam::{DVec2, DVec3};

use crate::editor::{Editor, Element};
use crate::mesh::TriangleId;
use crate::paint::ScreenPicker;
use crate::space::{Convention, Frame, PixelPos, Ray};
use crate::trace::Explanation;

const SNAP_POINTS: f64 = 12.0;
const MOST_MARKED: usize = 2000;

#[derive(Default)]
pub struct Probes {
    /// A point on the model, or a pixel of the background.
    inspected: Option<(Option<DVec3>, Option<PixelPos>)>,
    /// The triangle whose clipping and coverage are shown.
    pub chosen: Option<TriangleId>,
    /// None, one or both ends.
    pub measured: Vec<DVec3>,
    pub marked: Option<Mark>,
}

/// An element that was looked up by its id.
pub struct Mark {
    pub element: Element,
    pub triangles: Vec<TriangleId>,
    /// Where its name goes.
    pub point: Option<DVec3>,
}

impl Probes {
    pub fn inspect(&mut self, screen: &ScreenPicker, at: PixelPos) {
        // Where nothing is shown, the first triangle that was cut or culled is the one to ask about.
        let whole_ray = Ray { t_min: 0.0, t_max: f64::INFINITY, ..screen.frame.line_of_sight(at) };
        let crossing = screen.nearest(at).or_else(|| screen.picker.nearest(&whole_ray, |_| true));
        self.inspected =
            Some((crossing.map(|crossing| crossing.position(screen.mesh())), crossing.is_none().then_some(at)));
        self.chosen = crossing.map(|crossing| crossing.triangle);
    }

    pub fn explain(&self, editor: &Editor, frame: &Frame, convention: Convention) -> Option<Explanation> {
        Some(Explanation::new(
            &editor.screen_picker(frame),
            self.inspected?,
            self.chosen,
            convention,
            editor.style.samples,
        ))
    }

    pub fn measure(&mut self, screen: &ScreenPicker, at: PixelPos, pixels_per_point: f64) {
        if self.measured.len() == 2 {
            self.measured.clear();
        }
        self.measured.extend(snapped(screen, at, pixels_per_point, true));
    }

    /// Also inspects it, so that the pipeline panel can say why a triangle that was looked up is not to be seen.
    pub fn mark(&mut self, element: Element, editor: &Editor) {
        let mut triangles = element.triangles(editor.mesh()).unwrap_or_default();
        triangles.truncate(MOST_MARKED);
        let point = match element {
            Element::Vertex(vertex) => Some(editor.mesh().position(vertex)),
            _ => triangles.first().map(|&triangle| editor.mesh().centroid(triangle)),
        };
        (self.inspected, self.chosen) = (point.map(|_| (point, None)), triangles.first().copied());
        self.marked = Some(Mark { element, triangles, point });
    }
}

/// The nearest visible vertex within reach of the cursor, or else the point under it. Points and lines are searched
/// one by one, so only `with_primitives`.
pub fn snapped(screen: &ScreenPicker, at: PixelPos, pixels_per_point: f64, with_primitives: bool) -> Option<DVec3> {
    let (mesh, reach) = (screen.mesh(), SNAP_POINTS * pixels_per_point);
    // A corner on the silhouette is usually clicked from just outside, so rays go out all round the cursor too.
    let around = (0..16)
        .map(|step| DVec2::from_angle(f64::from(step) * std::f64::consts::FRAC_PI_4) * reach / f64::from(1 + step / 8));
    let triangles = around.chain([DVec2::ZERO]).filter_map(|offset| screen.nearest((DVec2::from(at) + offset).into()));
    let vertices = triangles
        .flat_map(|crossing| mesh.vertices(crossing.triangle))
        .chain(mesh.primitive_vertices().take(if with_primitives { usize::MAX } else { 0 }));
    let is_uncut = |point: &DVec3| screen.frame.section.is_none_or(|plane| plane.dot(point.extend(1.0)) >= 0.0);
    let with_distance = |point: DVec3| Some((DVec2::from(screen.frame.project(point)?).distance(at.into()), point));
    let near = vertices
        .map(|vertex| mesh.position(vertex))
        .filter(is_uncut)
        .filter_map(with_distance)
        .filter(|(distance, _)| *distance <= reach);
    near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point).or_else(|| Some(screen.nearest(at)?.position(mesh)))
}
