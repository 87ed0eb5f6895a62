//! A PCD's own bytes, with new values in its label field.

use super::body;
use super::header::{Encoding, Header, PcdField};
use crate::error::Parsed;
use crate::formats::syntax::records::{Column, find_column};
use crate::formats::syntax::splice::Splicer;
use crate::formats::writing::keep_job::KeepJob;
use crate::formats::writing::point_labels::{PointLabels, lengthened};

pub fn keep(job: &mut KeepJob) -> Parsed<Vec<u8>> {
    let file = job.original;
    let header = Header::parse(file)?;
    let field_called = |name: &str| header.fields.iter().find(|field| field.name.eq_ignore_ascii_case(name));
    let labels = PointLabels::new(job.model, |name| field_called(name).is_some());
    let mut splicer = Splicer::new(file);
    if !labels.is_changed {
        return Ok(splicer.finish());
    }
    let name = &labels.column.name;
    let own_column = find_column(&header.columns(), name).cloned();
    let mut fields = header.fields.clone();
    match field_called(name) {
        Some(_) if job.model.mesh.properties.named(name).is_none() => {
            return Err(format!(
                "its field '{name}' holds something else; give the layer another name"
            ));
        }
        Some(field) => {
            if let Some(value) = labels.column.values.iter().find(|&&value| !field.scalar.holds(value)) {
                return Err(format!(
                    "the value {value} does not fit in this file's '{name}'; export to PLY instead"
                ));
            }
        }
        None => {
            let field = PcdField {
                name: name.clone(),
                scalar: labels.smallest_type(),
                count: 1,
            };
            header
                .additions_for(&field)
                .into_iter()
                .for_each(|(at, text)| splicer.insert(at, text));
            fields.push(field);
        }
    }

    if header.encoding == Encoding::Ascii {
        let place = own_column.map(|column| column.offset / size_of::<f64>());
        labels.write_rows(&mut splicer, &body::rows(file, &header), place);
        return Ok(splicer.finish());
    }
    let (records, end) = body::records(file, &header)?;
    let old_bytes = header.point_bytes();
    let column = own_column.unwrap_or_else(|| Column::plain(name, old_bytes, labels.smallest_type()));
    let point_bytes = old_bytes.max(column.end());
    let mut records = lengthened(&records, old_bytes, point_bytes - old_bytes);
    labels.write(&mut records, point_bytes, &column)?;
    if header.encoding == Encoding::Compressed {
        records = body::compressed(&records, &fields, header.point_count)?;
    }
    splicer.replace(header.body_start..end, records);
    Ok(splicer.finish())
}
