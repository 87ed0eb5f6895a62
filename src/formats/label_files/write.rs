//! Label files, with a value for each triangle, polygon or vertex.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use super::table::{BYTE_ORDER_MARK, guarded};
use super::{npy, npz};
use crate::Result;
use crate::formats::painted::Painted;
use crate::formats::{extension_of, gzip};
use crate::labels::{Domain, Label, TriangleId};

/// Returns a note on what the domain cannot hold.
pub fn export(path: &Path, model: &Painted, domain: Domain, is_for_excel: bool) -> Result<Vec<String>> {
    let values = model.values_per(domain);
    gzip::write(path, |out| match extension_of(path).as_str() {
        "npy" => npy::write_values(out, &values),
        "npz" => npz::write(out, model),
        "csv" => {
            if is_for_excel {
                out.write_all(BYTE_ORDER_MARK)?;
            }
            write_csv(out, model, domain, &values)
        }
        _ => values.iter().try_for_each(|value| writeln!(out, "{value}")),
    })?;
    Ok(model.note_on_rounding(domain, &values).into_iter().collect())
}

fn write_csv(out: &mut dyn Write, model: &Painted, domain: Domain, values: &[i64]) -> io::Result<()> {
    let mut names = HashMap::new();
    for (label, info) in model.palette.iter() {
        if label != Label::NONE || model.palette.is_named(label) {
            names.insert(model.palette.value(label), guarded(&info.name));
        }
    }
    let mut writer = csv::Writer::from_writer(out);
    if domain == Domain::Triangle {
        writer.write_record(["triangle", "face", "label", "name"])?;
    } else {
        writer.write_record([&domain.to_string(), "label", "name"])?;
    }
    for (id, value) in (0..).zip(values) {
        let name = names.get(value).map_or("", String::as_str);
        if domain == Domain::Triangle {
            writer.serialize((id, model.mesh.face_of(TriangleId(id)), value, name))?;
        } else {
            writer.serialize((id, value, name))?;
        }
    }
    writer.flush()
}
