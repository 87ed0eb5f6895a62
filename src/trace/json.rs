//! An explanation as JSON. `docs/commands.md` lists the keys.

use glam::{DMat4, DVec3};
use serde_json::{Value, json};

use super::{Event, Explanation, Fate, Matrices, PointTrace, vanishing_points};
use crate::space::numbers::without_negative_zero;
use crate::space::{PixelPos, Step};

impl Explanation {
    /// One line, as `facepaint trace --json` prints it.
    pub fn to_json(&self) -> String {
        let rows = |matrix: DMat4| {
            matrix
                .transpose()
                .to_cols_array_2d()
                .map(|row| row.map(without_negative_zero))
        };
        let point = self.point.as_ref();
        let Matrices {
            model,
            view,
            projection,
            viewport,
        } = self.matrices;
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
        let named = |name: &str, step: Step| json!({"name": name, "matrix": rows(step.matrix().unwrap_or_default())});
        let steps = self.steps.iter().map(|&(name, step)| {
            let mut entry = named(name, step);
            entry["factors"] = step
                .factors()
                .into_iter()
                .map(|factor| named(factor.name, factor.step))
                .collect();
            entry
        });
        let facing = self.facing.map(|facing| {
            json!({"front": facing.is_front, "signed_area": facing.signed_area, "dot": facing.dot, "normal": facing.normal.to_array(), "culled": facing.is_culled})
        });
        let resolve = self.resolve.as_ref().map(|resolve| {
            let samples = resolve.samples.iter().map(|sample| json!({"triangle": sample.triangle.map(|triangle| triangle.0), "color": sample.color.to_string()}));
            json!({"samples": samples.collect::<Value>(), "color": resolve.color.to_string()})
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
            "steps": steps.collect::<Value>(),
            "facing": facing,
            "resolve": resolve,
        })
        .to_string()
    }
}
