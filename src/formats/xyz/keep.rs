//! A text cloud's own bytes, with new values in its label column.

use super::columns::unnamed;
use super::table::Table;
use crate::error::Parsed;
use crate::formats::syntax::rows::Rows;
use crate::formats::syntax::splice::Splicer;
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::point_labels::PointLabels;

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let Table {
        rows, names, header, ..
    } = Table::find(job.original)?;
    let labels = PointLabels::new(job.model, |name| {
        names.iter().any(|known| known.eq_ignore_ascii_case(name))
    });
    let mut splicer = Splicer::new(job.original);
    if !labels.is_changed {
        return Ok(splicer.finish());
    }
    let name = &labels.column.name;
    let place = names.iter().position(|known| known == name);
    if place.is_some_and(|place| job.model.mesh.properties.named(&names[place]).is_none()) {
        return Err(format!(
            "its column '{name}' holds something else; give the layer another name"
        ));
    }
    match (place, header) {
        (Some(_), _) => {}
        (None, Some((line, delimiter))) => {
            let end = Rows { delimiter, ..rows.clone() }.end_of_cell(line, names.len() - 1);
            splicer.insert(end, format!("{}{name}", char::from(delimiter.spelling_in(line))));
        }
        (None, None) => job.notes.push(format!(
            "the file has no header, so the labels are in a last column without a name; 'labels-from property {}' reads it",
            unnamed(names.len())
        )),
    }
    labels.write_rows(&mut splicer, &rows, place);
    Ok(splicer.finish())
}
