//! The whole explanation of a point or a pixel, and its text form.

use std::fmt;

use glam::{DMat4, DVec3};

use super::history::pixel_history;
use super::wording::{MatrixKind, SPACES};
use super::{Clipped, Event, Facing, Fate, Matrices, PixelCoverage, PointTrace, Resolve, vanishing_points};
use crate::error::printable;
use crate::labels::TriangleId;
use crate::mesh::Node;
use crate::paint::ScreenPicker;
use crate::scene::Samples;
use crate::space::numbers::{readable, readable_each, readable_vector};
use crate::space::{Convention, Frame, PixelPos, Step, View};

pub(crate) const RENDERER_NOTE: &str = "For precision, the renderer stores depth reversed (1 - z), and gives the GPU \
    positions as offsets from the model's centre. Neither changes the picture.";

/// The point in one space.
pub(crate) struct Stage {
    /// `None` if there is no point, or it has no image there.
    pub coordinates: Option<Vec<f64>>,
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
    /// The model matrix's steps in the order applied, each with its name.
    pub(crate) steps: Vec<(&'static str, Step)>,
    pub(crate) facing: Option<Facing>,
    /// Left for the caller, because it draws the pixel.
    pub(crate) resolve: Option<Resolve>,
}

impl Explanation {
    /// Without a `point`, follows what the pixel shows; without a `triangle`, describes the one that is shown.
    pub(crate) fn new(
        screen: &ScreenPicker,
        view: &View,
        (point, at): (Option<DVec3>, Option<PixelPos>),
        triangle: Option<TriangleId>,
        convention: Convention,
        samples: Samples,
    ) -> Self {
        let mesh = screen.mesh();
        let frame = screen.frame;
        let at = at.or_else(|| frame.project(point?));
        let history = at.map(|at| pixel_history(screen, at)).unwrap_or_default();
        let shown = history
            .iter()
            .find(|event| event.fate == Fate::Shown)
            .map(|event| event.crossing);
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
            nodes: triangle
                .into_iter()
                .flat_map(|triangle| mesh.nodes_above(triangle))
                .cloned()
                .collect(),
            clipped: corners.map(|corners| Clipped::new(frame, corners, convention)),
            coverage: corners
                .zip(at)
                .and_then(|(corners, at)| PixelCoverage::new(frame, corners, at, samples)),
            frame: *frame,
            steps: view
                .applied()
                .steps()
                .iter()
                .map(|&step| (step.word(), step))
                .chain(view.spin().map(|spin| ("spin", spin)))
                .collect(),
            facing: corners
                .filter(|corners| corners.iter().all(|corner| corner.is_finite()))
                .map(|corners| Facing::new(frame, corners)),
            resolve: None,
        }
    }

    /// The perspective matrix's two factors: the normalisation, and the projection onto the near plane before it.
    pub fn factors(&self) -> Option<[DMat4; 2]> {
        self.frame.volume.factors(self.convention)
    }

    pub(crate) fn is_culled(&self) -> bool {
        self.facing.is_some_and(|facing| facing.is_culled)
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

    /// In the order of [`SPACES`].
    pub(crate) fn stages(&self) -> [Stage; 6] {
        let [model, view, projection, viewport] = MatrixKind::ALL.map(Some);
        let point = self.point.as_ref();
        let numbers =
            |field: fn(&PointTrace) -> Option<DVec3>| point.and_then(field).map(|vector| vector.to_array().into());
        let clip = point.map(|point| point.clip.to_array().into());
        [
            Stage {
                coordinates: numbers(|point| Some(point.object)),
                next: model,
            },
            Stage {
                coordinates: numbers(|point| Some(point.world)),
                next: view,
            },
            Stage {
                coordinates: numbers(|point| Some(point.camera)),
                next: projection,
            },
            Stage {
                coordinates: clip,
                next: None,
            },
            Stage {
                coordinates: numbers(|point| point.ndc),
                next: viewport,
            },
            Stage {
                coordinates: numbers(|point| point.window),
                next: None,
            },
        ]
    }
}

fn matrix_rows(matrix: DMat4) -> [Vec<String>; 4] {
    [0, 1, 2, 3].map(|row| readable_each(&matrix.row(row).to_array()))
}

fn write_matrix(out: &mut fmt::Formatter<'_>, title: &str, matrix: DMat4) -> fmt::Result {
    writeln!(out, "  {title}")?;
    matrix_rows(matrix).iter().try_for_each(|row| {
        writeln!(
            out,
            "    {}",
            row.iter().map(|cell| format!(" {cell:>11}")).collect::<String>()
        )
    })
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
                &format!(
                    "node '{}' (already part of the object coordinates)",
                    printable(&node.name)
                ),
                node.parent_from_node,
            )?;
        }
        for ((space, _), Stage { coordinates, next }) in SPACES.into_iter().zip(self.stages()) {
            let coordinates = coordinates.map_or("none".into(), |numbers| readable_each(&numbers).join(", "));
            writeln!(out, "{space:<7}{coordinates}")?;
            match next {
                Some(kind) => write_matrix(out, &format!("{} matrix", kind.name()), self.matrices.of_kind(kind))?,
                None if space == "clip" => writeln!(out, "  divide by w")?,
                None => {}
            }
            if space == "camera"
                && let Some([normalize, project]) = self.factors()
            {
                write_matrix(out, "which is this projection onto the near plane", project)?;
                write_matrix(out, "followed by this normalisation", normalize)?;
            }
        }
        if let Some(at) = self.at {
            writeln!(out, "\nPixel {},{}, near to far:", readable(at.x), readable(at.y))?;
            for Event { crossing, fate } in &self.history {
                writeln!(
                    out,
                    "  triangle {} at distance {}: {fate}",
                    crossing.triangle,
                    readable(crossing.t)
                )?;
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
        if !self.is_culled()
            && let Some(coverage) = self.coverage.as_ref()
        {
            for sample in &coverage.samples {
                let at = sample.position;
                let outcome = if sample.covered { "covered" } else { "not covered" };
                writeln!(
                    out,
                    "  sample {},{}: edge values {}: {outcome}",
                    at.x,
                    at.y,
                    readable_vector(sample.edge_values)
                )?;
            }
            writeln!(
                out,
                "  weights on screen    {}",
                readable_vector(coverage.screen_weights)
            )?;
            writeln!(out, "  perspective-correct  {}", readable_vector(coverage.weights))?;
        }
        if let Some(facing) = self.facing {
            writeln!(out, "\n{}", facing.corner_order())?;
            facing
                .figures()
                .iter()
                .try_for_each(|(name, value, _)| writeln!(out, "  {name:<13}{value}"))?;
        }
        if let Some(resolve) = &self.resolve {
            writeln!(out, "\nThe pixel is {}, the average of its samples:", resolve.color)?;
            resolve
                .samples
                .iter()
                .try_for_each(|sample| writeln!(out, "  {} from {}", sample.color, sample.owner()))?;
        }
        let count = vanishing_points(&self.frame).iter().flatten().count();
        writeln!(
            out,
            "\nThe model's axes have {count} vanishing point{}.",
            if count == 1 { "" } else { "s" }
        )?;
        write!(out, "{RENDERER_NOTE}")
    }
}
