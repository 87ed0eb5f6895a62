//! What the user has pointed at without painting it. Points are in object space, so they travel with the model.

use std::f64::consts::FRAC_PI_4;

use glam::{DVec2, DVec3};

use crate::editor::{Editor, Element, Subject};
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::paint::ScreenPicker;
use crate::space::{Convention, PixelPos, Ray};
use crate::trace::Explanation;

const SNAP_POINTS: f64 = 12.0;
const MOST_MARKED: usize = 2000;

#[derive(Default)]
pub struct Probes {
    /// A point on the model, or a pixel of the background.
    inspected: Option<Subject>,
    /// The triangle whose clipping and coverage are shown.
    explained_triangle: Option<TriangleId>,
    /// None, one or both ends.
    measured: Vec<DVec3>,
    marked: Option<Mark>,
}

/// What was looked up.
pub struct Mark {
    pub name: String,
    pub triangles: Vec<TriangleId>,
    /// Where its name goes.
    pub point: Option<DVec3>,
}

impl Probes {
    pub fn measured(&self) -> &[DVec3] {
        &self.measured
    }

    pub fn marked(&self) -> Option<&Mark> {
        self.marked.as_ref()
    }

    pub fn is_inspecting(&self) -> bool {
        self.inspected.is_some()
    }

    /// The pixel's samples take longer, and are worked out only if they are wanted.
    pub fn explain(&self, editor: &Editor, convention: Convention, with_samples: bool) -> Option<Explanation> {
        let explain = if with_samples {
            Editor::explain
        } else {
            Editor::explain_without_drawing
        };
        explain(editor, self.inspected?, self.explained_triangle, convention).ok()
    }

    pub(crate) fn inspect_point(&mut self, point: DVec3, triangle: Option<TriangleId>) {
        self.inspected = Some(Subject::Point(point));
        self.explained_triangle = triangle;
    }

    /// The triangle stays the one that is explained.
    pub(crate) fn inspect_pixel(&mut self, at: PixelPos) {
        self.inspected = Some(Subject::Pixel(at));
    }

    pub(crate) fn inspect(&mut self, screen: &ScreenPicker, at: PixelPos) {
        if let Some(hit) = screen.point_hit(at) {
            return self.inspect_point(hit.object_position, None);
        }
        // Where nothing is shown, the first triangle that was cut or culled is the one to ask about.
        let whole_ray = Ray {
            t_min: 0.0,
            t_max: f64::INFINITY,
            ..screen.frame.line_of_sight(at)
        };
        let crossing = screen
            .nearest(at)
            .or_else(|| screen.picker.nearest(&whole_ray, |_| true));
        self.inspected = Some(match crossing {
            Some(crossing) => Subject::Point(crossing.position(screen.mesh())),
            None => Subject::Pixel(at),
        });
        self.explained_triangle = crossing.map(|crossing| crossing.triangle);
    }

    pub(crate) fn explain_triangle(&mut self, triangle: TriangleId) {
        self.explained_triangle = Some(triangle);
    }

    pub(crate) fn measure(&mut self, screen: &ScreenPicker, at: PixelPos, pixels_per_point: f64) {
        if self.measured.len() == 2 {
            self.measured.clear();
        }
        let loose_vertices = screen.mesh().geometry.primitive_vertices();
        self.measured
            .extend(snapped_among(screen, at, pixels_per_point, loose_vertices));
    }

    pub(crate) fn clear_measurement(&mut self) {
        self.measured.clear();
    }

    /// Also inspects it, so that the pipeline panel can say why a triangle that was looked up is not to be seen.
    pub(crate) fn mark(&mut self, element: Element, mesh: &Mesh) {
        let mut triangles = element.triangles(mesh).unwrap_or_default();
        triangles.truncate(MOST_MARKED);
        let point = match element {
            Element::Vertex(vertex) => Some(mesh.position(vertex)),
            Element::Triangle(_) | Element::Face(_) => {
                triangles.first().map(|&triangle| mesh.geometry.centroid(triangle))
            }
        };
        self.inspected = point.map(Subject::Point);
        self.explained_triangle = triangles.first().copied();
        let name = match element {
            Element::Triangle(id) => format!("triangle {id}"),
            Element::Face(id) => format!("face {id}"),
            Element::Vertex(id) => format!("vertex {id}"),
        };
        self.marked = Some(Mark { name, triangles, point });
    }

    /// A large patch is plain to see without an outline.
    pub(crate) fn mark_patch(&mut self, editor: &Editor) {
        const MOST_OUTLINED: usize = 50;
        self.marked = editor.visited_patch().map(|patch| {
            let centers = || {
                patch
                    .triangles
                    .iter()
                    .map(|&triangle| editor.mesh().geometry.element_center(triangle))
            };
            let middle = centers().sum::<DVec3>() / patch.triangles.len() as f64;
            Mark {
                name: patch.round.name_of_a_patch().trim_end_matches(" patch").into(),
                triangles: if patch.triangles.len() <= MOST_OUTLINED && !editor.mesh().is_cloud() {
                    patch.triangles.clone()
                } else {
                    Vec::new()
                },
                point: centers().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle))),
            }
        });
    }

    pub(crate) fn unmark(&mut self) {
        self.marked = None;
    }
}

/// The nearest visible corner within reach of the cursor, or else the point under it. It leaves out the model's
/// points and lines, which would have to be searched one by one.
pub fn snapped(screen: &ScreenPicker, at: PixelPos, pixels_per_point: f64) -> Option<DVec3> {
    snapped_among(screen, at, pixels_per_point, std::iter::empty())
}

fn snapped_among(
    screen: &ScreenPicker,
    at: PixelPos,
    pixels_per_point: f64,
    loose_vertices: impl Iterator<Item = u32>,
) -> Option<DVec3> {
    let mesh = screen.mesh();
    if mesh.is_cloud() {
        return screen.point_hit(at).map(|hit| hit.object_position);
    }
    let cursor = DVec2::from(at);
    let reach = SNAP_POINTS * pixels_per_point;
    // A corner on the silhouette is usually clicked from just outside, so rays go out all round the cursor too.
    let ring = |radius: f64| (0..8).map(move |step| cursor + DVec2::from_angle(f64::from(step) * FRAC_PI_4) * radius);
    let crossings = ring(reach)
        .chain(ring(reach / 2.0))
        .chain([cursor])
        .filter_map(|at| screen.nearest(at.into()));
    let vertices = crossings
        .flat_map(|crossing| mesh.vertices(crossing.triangle))
        .chain(loose_vertices);

    let is_uncut = |point: &DVec3| {
        screen
            .frame
            .section
            .is_none_or(|plane| plane.dot(point.extend(1.0)) >= 0.0)
    };
    let with_distance = |point: DVec3| Some((DVec2::from(screen.frame.project(point)?).distance(cursor), point));
    let candidates = vertices
        .map(|vertex| mesh.position(vertex))
        .filter(is_uncut)
        .filter_map(with_distance);
    let nearest = candidates
        .filter(|(distance, _)| *distance <= reach)
        .min_by(|a, b| a.0.total_cmp(&b.0));
    nearest
        .map(|(_, point)| point)
        .or_else(|| Some(screen.nearest(at)?.position(mesh)))
}
