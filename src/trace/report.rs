//! The whole explanation of a point or a pixel, and its text and JSON forms.

use std::fmt;

use glam::{DMat4, DVec3};
use serde_json::{Value, json};

use super::history::pixel_history;
use super::wording::{MatrixKind, SPACES};
use super::{Clipped, Event, Fate, Matrices, PixelCoverage, PointTrace, vanishing_points};
use crate::error::printable;
use crate::mesh::{Node, TriangleId};
use crate::paint::ScreenPicker;
use crate::scene::Samples;
use crate::space::numbers::{readable, readable_each, readable_vector};
use crate::space::{Convention, Frame, PixelPos};

pub(crate) const RENDERER_NOTE: &str = "For precision, the renderer stores depth reversed (1 - z), and gives the GPU \
    positions as offsets from the model's centre. Neither changes the picture.";

/// The point in one space.
pub(crate) struct Stage {
    pub coordinates: String,
    /// The matrix that leads on from it.
    pub next: Option<MatrixKind>,
}

/// Everything that the pipeline does to one point, or at one pixel.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The convention that the numbers are in.
    pub convention: Convention,
    /// The frame's matrices.
    pub matrices: Matrices,
    /// The point, unless the pixel shows only background.
    pub point: Option<PointTrace>,
    /// The pixel that was asked about, or where the point lands.
    pub at: Option<PixelPos>,
    /// The triangles along that pixel's ray, near to far.
    pub history: Vec<Event>,
    /// The triangle that `nodes`, `clipped` and `coverage` describe.
    pub triangle: Option<TriangleId>,
    /// The file's nodes above it, from the root down.
    pub nodes: Vec<Node>,
    /// What clipping leaves of it.
    pub clipped: Option<Clipped>,
    /// How it covers the pixel.
    pub coverage: Option<PixelCoverage>,
    pub(crate) frame: Frame,
}

impl Explanation {
    /// Without a `point`, follows what the pixel shows; without a `triangle`, describes the one that is shown.
    pub(crate) fn new(
        screen: &ScreenPicker,
        (point, at): (Option<DVec3>, Option<PixelPos>),
        triangle: Option<TriangleId>,
        convention: Convention,
        samples: Samples,
    ) -> Self {
        let (mesh, frame) = (screen.mesh(), screen.frame);
        let at = at.or_else(|| frame.project(point?));
        let history = at.map(|at| pixel_history(screen, at)).unwrap_or_default();
        let shown = history.iter().find(|event| event.fate == Fate::Shown).map(|event| event.crossing);
        let triangle = triangle.or(shown.map(|crossing| crossing.triangle));
        let corners = triangle.map(|triangle| mesh.corners(triangle));
        Self {
            convention,
            matrices: Matrices::of(frame, convention),
            point: point
                .or(shown.map(|crossing| crossing.position(mesh)))
                .map(|point| PointTrace::new(frame, point, convention)),
            at,
            history,
            triangle,
            nodes: triangle.into_iter().flat_map(|triangle| mesh.nodes_above(triangle)).cloned().collect(),
            clipped: corners.map(|corners| Clipped::new(frame, corners, convention)),
            coverage: corners.zip(at).and_then(|(corners, at)| PixelCoverage::new(frame, corners, at, samples)),
            frame: *frame,
        }
    }

    /// The perspective matrix's two factors: the normalisation, and the projection onto the near plane before it.
    pub fn factors(&self) -> Option<[DMat4; 2]> {
        self.frame.volume.factors(self.convention)
    }

    pub(crate) fn verdict(&self) -> String {
        match &self.point {
            Some(point) => point.verdict(),
            None if self.at.is_some_and(|at| !self.frame.viewport.contains(at)) => {
                "The pixel is outside the viewport.".into()
            }
            None => "No triangle is shown at this pixel: it is background.".into(),
        }
    }

    /// One line, as `facepaint trace --json` prints it.
    pub fn to_json(&self) -> String {
        let rows = |matrix: DMat4| matrix.transpose().to_cols_array_2d().map(|row| row.map(|value| value + 0.0));
        let (point, Matrices { model, view, projection, viewport }) = (self.point.as_ref(), self.matrices);
        let xyz = |field: fn(&PointTrace) -> Option<DVec3>| point.and_then(field).map(|vector| vector.to_array());
        let xy = |at: PixelPos| [at.x, at.y];
        let names = |planes: &[crate::space::Plane]| planes.iter().map(|plane| plane.name()).collect::<Vec<_>>();
        let event = |Event { crossing, fate }: &Event| {
            let mut event = json!({"triangle": crossing.triangle.0, "distance": crossing.t, "front": crossing.front, "fate": fate.key()});
            match fate {
                Fate::Behind(other) => event["behind"] = other.0.into(),
                Fate::Cut(plane) => event["plane"] = plane.name().into(),
                _ => {}
            }
            event
        };
        let clipped = self.clipped.as_ref().map(|clipped| {
            let clip: Vec<_> = clipped.clip.iter().map(|corner| corner.to_array()).collect();
            json!({"planes": names(&clipped.planes), "clip": clip, "pixels": clipped.pixels.iter().copied().map(xy).collect::<Vec<_>>()})
        });
        let coverage = self.coverage.as_ref().map(|coverage| {
            let samples = coverage.samples.iter().map(|s| json!({"at": xy(s.position), "edges": s.edge_values.to_array(), "covered": s.covered}));
            json!({"samples": samples.collect::<Value>(), "screen_weights": coverage.screen_weights.to_array(), "weights": coverage.weights.to_array()})
        });
        json!({
            "object": xyz(|point| Some(point.object)),
            "world": xyz(|point| Some(point.world)),
            "camera": xyz(|point| Some(point.camera)),
            "clip": point.map(|point| point.clip.to_array()),
            "ndc": xyz(|point| point.ndc),
            "window": xyz(|point| point.window),
            "inside": point.is_some_and(PointTrace::is_inside),
            "matrices": {"model": rows(model), "view": rows(view), "projection": rows(projection), "viewport": rows(viewport)},
            "convention": self.convention.name(),
            "explanation": self.verdict(),
            "cut_by": point.map(|point| names(&point.cut_by)),
            "near": self.frame.volume.near,
            "far": self.frame.volume.far,
            "factors": self.factors().map(|[normalize, project]| json!({"project": rows(project), "normalize": rows(normalize)})),
            "vanishing_points": vanishing_points(&self.frame).map(|point| point.map(xy)),
            "at": self.at.map(xy),
            "history": self.history.iter().map(event).collect::<Value>(),
            "triangle": self.triangle.map(|triangle| triangle.0),
            "nodes": self.nodes.iter().map(|node| json!({"name": node.name, "matrix": rows(node.parent_from_node)})).collect::<Value>(),
            "clipped": clipped,
            "coverage": coverage,
        })
        .to_string()
    }

    /// In the order of [`SPACES`].
    pub(crate) fn stages(&self) -> [Stage; 6] {
        let [model, view, projection, viewport] = MatrixKind::ALL.map(Some);
        let point = self.point.as_ref();
        let text =
            |field: fn(&PointTrace) -> Option<DVec3>| point.and_then(field).map_or("none".into(), readable_vector);
        let clip = point.map_or("none".into(), |point| readable_each(&point.clip.to_array()).join(", "));
        [
            Stage { coordinates: text(|point| Some(point.object)), next: model },
            Stage { coordinates: text(|point| Some(point.world)), next: view },
            Stage { coordinates: text(|point| Some(point.camera)), next: projection },
            Stage { coordinates: clip, next: None },
            Stage { coordinates: text(|point| point.ndc), next: viewport },
            Stage { coordinates: text(|point| point.window), next: None },
        ]
    }
}

pub(crate) fn matrix_rows(matrix: DMat4) -> [Vec<String>; 4] {
    [0, 1, 2, 3].map(|row| readable_each(&matrix.row(row).to_array()))
}

fn write_matrix(out: &mut fmt::Formatter<'_>, title: &str, matrix: DMat4) -> fmt::Result {
    writeln!(out, "  {title}")?;
    matrix_rows(matrix)
        .iter()
        .try_for_each(|row| writeln!(out, "    {}", row.iter().map(|cell| format!(" {cell:>11}")).collect::<String>()))
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volume = self.frame.volume;
        writeln!(out, "{}", self.verdict())?;
        writeln!(
            out,
            "Convention {}, near {}, far {}.\n",
            self.convention.name(),
            readable(volume.near),
            readable(volume.far)
        )?;
        for node in &self.nodes {
            write_matrix(
                out,
                &format!("node '{}' (already part of the object coordinates)", printable(&node.name)),
                node.parent_from_node,
            )?;
        }
        for ((space, _), Stage { coordinates, next }) in SPACES.into_iter().zip(self.stages()) {
            writeln!(out, "{space:<7}{coordinates}")?;
            match next {
                Some(kind) => write_matrix(out, &format!("{} matrix", kind.name()), self.matrices.of_kind(kind))?,
                None if space == "clip" => writeln!(out, "  divide by w")?,
                None => {}
            }
            if let Some([normalize, project]) = self.factors().filter(|_| space == "camera") {
                write_matrix(out, "which is this projection onto the near plane", project)?;
                write_matrix(out, "followed by this normalisation", normalize)?;
            }
        }
        if let Some(at) = self.at {
            writeln!(out, "\nPixel {},{}, near to far:", readable(at.x), readable(at.y))?;
            for Event { crossing, fate } in &self.history {
                writeln!(out, "  triangle {} at distance {}: {fate}", crossing.triangle, readable(crossing.t))?;
            }
            if self.history.is_empty() {
                writeln!(out, "  the ray meets no triangle")?;
            }
        }
        if let Some((triangle, clipped)) = self.triangle.zip(self.clipped.as_ref()) {
            writeln!(out, "\nTriangle {triangle}: {}.", clipped.summary())?;
            clipped
                .pixels
                .iter()
                .try_for_each(|at| writeln!(out, "  corner at {},{}", readable(at.x), readable(at.y)))?;
        }
        if let Some(coverage) = &self.coverage {
            for sample in &coverage.samples {
                let (at, outcome) = (sample.position, if sample.covered { "covered" } else { "not covered" });
                writeln!(
                    out,
                    "  sample {},{}: edge values {}: {outcome}",
                    at.x,
                    at.y,
                    readable_vector(sample.edge_values)
                )?;
            }
            writeln!(out, "  weights on screen    {}", readable_vector(coverage.screen_weights))?;
            writeln!(out, "  perspective-correct  {}", readable_vector(coverage.weights))?;
        }
        let count = vanishing_points(&self.frame).iter().flatten().count();
        writeln!(out, "\nThe model's axes have {count} vanishing point{}.", if count == 1 { "" } else { "s" })?;
        write!(out, "{RENDERER_NOTE}")
    }
}
