//! Painting the faces that a CAD program had.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::labels::TriangleId;
use crate::paint::{Appearance, Edit, Paint};
use crate::select::cad::CadFaces;
use crate::{Error, Result};

pub fn cad_face(faces: &CadFaces, paint: &Paint, seed: TriangleId) -> Vec<TriangleId> {
    paint.only_shown(
        paint
            .mesh()
            .triangle_ids()
            .filter(|&triangle| faces.face_of(triangle) == faces.face_of(seed)),
    )
}

/// Gives what is unpainted of each face a label that is neither in use nor named.
pub fn split_by_faces(faces: &CadFaces, paint: &Paint) -> Result<Edit> {
    let mut free_labels = paint.free_labels();
    let mut label_of = HashMap::new();
    let mut edit = Edit::default();
    let too_many =
        || Error::Failed("the model has more faces than the 65535 labels; it may be a scan, and no CAD part".into());
    for triangle in paint
        .mesh()
        .triangle_ids()
        .filter(|&triangle| paint.appearance(triangle) == Appearance::Unpainted)
    {
        let label = match label_of.entry(faces.face_of(triangle)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(free_labels.next().ok_or_else(too_many)?),
        };
        edit.labels.push((triangle, label));
    }
    Ok(edit)
}
