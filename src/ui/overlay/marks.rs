//! What is drawn over the cached scene: outlines, the tool's cursor, measurements and vanishing points.

use egui::{Align2, Color32, Context, FontId, LayerId, Painter, Pos2, Rect, vec2};
use glam::{DVec2, DVec3};

use super::guides;
use crate::app::{App, Exhibit, Mark, SMALL_MESH, Tab, Tool, Workspace, snapped};
use crate::labels::TriangleId;
use crate::mesh::{EdgeFault, Mesh};
use crate::space::clip::{Clipper, clip_polygon};
use crate::space::numbers::readable_vector;
use crate::space::{Frame, PixelPos};
use crate::trace::{Explanation, vanishing_points};
use crate::ui::widgets::common::{closed_path, count, to_points, with_unit};
use crate::ui::widgets::theme::{ACCENT, AXES, HALO, from_color};

use super::strokes::StrokePainter;
use crate::course::drawing::Stroke;
use crate::ui::widgets::matrix;

struct Canvas<'a> {
    app: &'a App,
    workspace: &'a Workspace,
    mesh: &'a Mesh,
    frame: Frame,
    clipper: Clipper,
    painter: Painter,
}

pub fn show(
    app: &App,
    workspace: &Workspace,
    context: &Context,
    scene: Rect,
    pointer: Option<PixelPos>,
    explanation: Option<&Explanation>,
) {
    let frame = workspace.editor().view().frame();
    let corners = [
        frame.viewport.corner(),
        frame.viewport.corner() + frame.viewport.extent(),
    ]
    .map(|corner| to_points(context, corner.into()));
    let painter = context
        .layer_painter(LayerId::background())
        .with_clip_rect(Rect::from_points(&corners).intersect(scene));
    let canvas = Canvas {
        app,
        workspace,
        mesh: workspace.editor().mesh(),
        frame,
        clipper: Clipper::new(&frame),
        painter,
    };
    let is_exhibited = |exhibit: Exhibit| app.lesson().is_some_and(|run| run.exhibits().contains(&exhibit));
    let has_steps = !workspace.editor().view().transform.steps().is_empty();
    if app.panels().tab == Some(Tab::Controls) && has_steps || is_exhibited(Exhibit::Axes) {
        guides::show(workspace.editor(), &canvas.painter);
    }
    if app.panels().vanishing_points {
        canvas.vanishing_points();
    }
    if app.panels().edge_faults && workspace.document().derived().has_adjacency() {
        canvas.fault_legend();
    }
    if let Some(mark) = workspace.probes().marked() {
        canvas.marked(mark);
    }
    if let Some(triangle) = explanation.and_then(|explanation| explanation.triangle) {
        canvas.outline(triangle, ACCENT);
        let shows_facing =
            app.panels().tab == Some(Tab::Pixel) || is_exhibited(Exhibit::Facing) || is_exhibited(Exhibit::Normal);
        if shows_facing && let Some(facing) = explanation.and_then(|explanation| explanation.facing) {
            canvas.normal(triangle, facing.normal);
        }
    }
    if let Some(at) = explanation.and_then(|explanation| explanation.at) {
        canvas.dot(canvas.at(at), ACCENT);
    }

    if let Some(run) = app.lesson() {
        canvas.strokes(&run.drawing());
    }
    canvas.strokes(&matrix::pointed_at(context));
    canvas.cursor(pointer);
    canvas.measurement(pointer);
}

impl Canvas<'_> {
    fn at(&self, pixel: impl Into<PixelPos>) -> Pos2 {
        to_points(self.painter.ctx(), pixel.into())
    }

    fn strokes(&self, strokes: &[Stroke]) {
        let editor = self.workspace.editor();
        let clipper = Clipper::new(&editor.view().unbounded_frame());
        let project = |ends| Some(clipper.segment(ends)?.map(|end| self.at(end)));
        StrokePainter {
            painter: &self.painter,
            is_on_light: editor.style().background.is_light(),
            project: &project,
        }
        .paint(strokes);
    }

    /// Light on dark, so that it shows on any colour.
    fn closed_path(&self, points: &[Pos2], color: Color32) {
        closed_path(&self.painter, points, (3.0, HALO).into());
        closed_path(&self.painter, points, (1.5, color).into());
    }

    fn outline(&self, triangle: TriangleId, color: Color32) {
        let outline = self.clipper.outline(self.mesh.corners(triangle));
        self.closed_path(
            &outline.iter().map(|&corner| self.at(corner)).collect::<Vec<_>>(),
            color,
        );
    }

    /// In the world, because a normal does not stretch with its model.
    fn normal(&self, triangle: TriangleId, normal: DVec3) {
        let view = self.workspace.editor().view();
        let center = self
            .frame
            .world_from_object
            .transform_point3(self.mesh.geometry.centroid(triangle));
        let tip = center + normal * 0.18 * view.lens.height_at(view.camera.distance());
        if let Some([from, to]) = Clipper::new(&view.unbounded_frame())
            .segment([center, tip])
            .filter(|[from, to]| from != to)
        {
            guides::arrow(&self.painter, self.at(from), self.at(to), ACCENT);
        }
    }

    fn dot(&self, at: Pos2, color: Color32) {
        self.painter.circle(at, 3.5, color, (1.5, HALO));
    }

    fn tag(&self, at: Pos2, text: String, color: Color32) {
        let text = self.painter.layout_no_wrap(text, FontId::proportional(13.0), color);
        let rect = Align2::LEFT_BOTTOM.anchor_size(at + vec2(10.0, -8.0), text.size());
        let area = self.painter.clip_rect().shrink(8.0);
        let corner = rect.min.min(area.max - rect.size()).max(area.min);
        self.painter.rect_filled(
            Rect::from_min_size(corner, rect.size()).expand2(vec2(5.0, 3.0)),
            4.0,
            Color32::from_black_alpha(200),
        );
        self.painter.galley(corner, text, color);
    }

    /// Where the model is as high as a point or, on a large one, a square at that height.
    fn level(&self, point: DVec3) {
        let up = self.workspace.editor().view().object_up();
        let line = |ends: [DVec3; 2]| {
            if let Some(ends) = self.clipper.segment(ends) {
                self.painter
                    .line_segment(ends.map(|end| self.at(end)), (1.5, Color32::WHITE));
            }
        };
        if self.mesh.triangle_count() > SMALL_MESH {
            let bounds = self.mesh.bulk_bounds();
            let (right, back) = up.any_orthonormal_pair();
            let center = bounds.center() + up * up.dot(point - bounds.center());
            let corners =
                [right + back, right - back, -right - back, back - right].map(|to| center + 0.7 * bounds.radius() * to);
            return (0..4).for_each(|side| line([corners[side], corners[(side + 1) % 4]]));
        }
        for triangle in self.mesh.triangle_ids() {
            let corners = self.mesh.corners(triangle);
            let heights = corners.map(|corner| up.dot(corner - point));
            let crossed = [(0, 1), (1, 2), (2, 0)]
                .into_iter()
                .filter(|&(a, b)| (heights[a] < 0.0) != (heights[b] < 0.0));
            let mut ends = crossed.map(|(a, b)| corners[a].lerp(corners[b], heights[a] / (heights[a] - heights[b])));
            if let Some((from, to)) = ends.next().zip(ends.next())
                && self
                    .frame
                    .project(from.midpoint(to))
                    .and_then(|at| self.workspace.editor().pick(at))
                    .is_some_and(|hit| hit.triangle == triangle)
            {
                line([from, to]);
            }
        }
    }

    fn cursor(&self, pointer: Option<PixelPos>) {
        if let Some(ends) = self.workspace.gestures().band() {
            return self
                .workspace
                .band_points(ends, &self.frame)
                .into_iter()
                .flatten()
                .for_each(|point| self.level(point));
        }
        if let Some(outline) = self.workspace.gestures().lasso() {
            return self.closed_path(
                &outline.iter().map(|&at| self.at(at)).collect::<Vec<_>>(),
                Color32::WHITE,
            );
        }
        if self.app.tool() == Tool::Brush
            && let Some(at) = pointer
        {
            let radius = self.app.settings().brush_radius as f32;
            for (width, color) in [(3.0, HALO), (1.2, Color32::WHITE)] {
                self.painter
                    .circle_stroke(self.at(at), radius - width / 2.0, (width, color));
            }
        } else if let Some(hit) = self.workspace.hover() {
            self.outline(hit.triangle, Color32::WHITE);
        } else if let Some(at) = self
            .workspace
            .hovered_point()
            .and_then(|hit| self.frame.project(hit.object_position))
        {
            self.dot(self.at(at), Color32::WHITE);
        }
    }

    fn marked(&self, mark: &Mark) {
        for &triangle in &mark.triangles {
            self.outline(triangle, ACCENT);
        }
        if let Some(at) = mark
            .point
            .and_then(|point| self.frame.project(point))
            .filter(|&at| self.frame.viewport.contains(at))
        {
            self.dot(self.at(at), ACCENT);
            self.tag(self.at(at), mark.name.clone(), ACCENT);
        }
    }

    fn measurement(&self, pointer: Option<PixelPos>) {
        let screen = self.workspace.editor().screen_picker(&self.frame);
        let next = match pointer {
            Some(at) if self.app.tool() == Tool::Measure => snapped(&screen, at, self.app.pointer().pixels_per_point),
            _ => None,
        };
        let points: Vec<DVec3> = self.workspace.probes().measured().iter().copied().chain(next).collect();
        if let [from, to, ..] = *points.as_slice()
            && let Some(ends) = self.clipper.segment([from, to])
        {
            self.closed_path(&ends.map(|end| self.at(end)), ACCENT);
            let text = format!(
                "{}\nby axis: {}",
                with_unit(self.mesh, from.distance(to)),
                readable_vector((to - from).abs())
            );
            self.tag(self.at(ends[0].midpoint(ends[1])), text, Color32::WHITE);
        }
        for at in points.into_iter().filter_map(|point| self.frame.project(point)) {
            self.dot(self.at(at), ACCENT);
        }
    }

    fn fault_legend(&self) {
        let faults = self.mesh.adjacency.edge_faults();
        let kinds = [
            (EdgeFault::Open, "open"),
            (EdgeFault::NonManifold, "non-manifold"),
            (EdgeFault::Flipped, "flipped"),
        ];
        for (line, (kind, name)) in (1..).zip(kinds) {
            let amount = faults.iter().filter(|(_, fault)| *fault == kind).count();
            let at = self.painter.clip_rect().min + vec2(6.0, 12.0 + 24.0 * line as f32);
            self.tag(at, format!("{} {name} edges", count(amount)), from_color(kind.color()));
        }
    }

    /// The edges of the model's box, extended to where they meet.
    fn vanishing_points(&self) {
        let viewport = self.frame.viewport;
        let corners = self.mesh.bounds().corners();
        let points = vanishing_points(&self.frame);
        for (axis, point) in points
            .iter()
            .enumerate()
            .filter_map(|(axis, point)| Some((axis, DVec2::from((*point)?))))
        {
            for corner in corners.iter().filter_map(|&corner| self.frame.project(corner)) {
                let mut line = smallvec::smallvec![DVec2::from(corner), point];
                for side in 0..2 {
                    line = clip_polygon(&line, |at: DVec2| (at - viewport.corner())[side]);
                    line = clip_polygon(&line, |at: DVec2| (viewport.corner() + viewport.extent() - at)[side]);
                }
                for &[a, b] in line.array_windows() {
                    self.painter
                        .line_segment([self.at(a), self.at(b)], (1.0, AXES[axis].gamma_multiply(0.7)));
                }
            }
            let name = ["x", "y", "z"][axis];
            let is_in_view = viewport.contains(point.into());
            if is_in_view {
                self.dot(self.at(point), AXES[axis]);
            }
            let center = viewport.corner() + viewport.extent() / 2.0;
            let towards = center
                + (point - center)
                    / ((point - center).abs() * 2.0 / viewport.extent())
                        .max_element()
                        .max(1.0);
            self.tag(
                self.at(towards),
                format!("{name} vanishes at {:.0}, {:.0}", point.x, point.y),
                AXES[axis],
            );
        }
        let kind = [
            "No vanishing points: parallel lines stay parallel",
            "One-point perspective",
            "Two-point perspective",
            "Three-point perspective",
        ];
        self.tag(
            self.painter.clip_rect().center_top() + vec2(-80.0, 36.0),
            kind[points.iter().flatten().count()].into(),
            Color32::WHITE,
        );
    }
}
