//! Label files, with a value for each triangle, polygon or vertex.

use std::collections::HashMap;
use std::io::{self, Write};

use super::BTreeMap;
use super::table::{BYTE_ORDER_MARK, guarded};
use crate::formats::writing::painted::Painted;
use crate::labels::{Domain, Label, TriangleId};

pub fn write_lines(out: &mut dyn Write, values: &[i64]) -> io::Result<()> {
    values.iter().try_for_each(|value| writeln!(out, "{value}"))
}

pub fn write_csv(out: &mut dyn Write, model: &Painted, domain: Domain, is_for_excel: bool) -> io::Result<()> {
    if is_for_excel {
        out.write_all(BYTE_ORDER_MARK)?;
    }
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
    for (id, value) in (0..).zip(model.values_per(domain).iter()) {
        let name = names.get(value).map_or("", String::as_str);
        if domain == Domain::Triangle {
            writer.serialize((id, model.mesh.face_of(TriangleId(id)), value, name))?;
        } else {
            writer.serialize((id, value, name))?;
        }
    }
    writer.flush()
}

pub fn write_json(out: &mut dyn Write, model: &Painted, domain: Domain) -> io::Result<()> {
    #[derive(serde::Serialize)]
    struct Content<'a> {
        #[serde(skip_serializing_if = "Option::is_none")]
        per: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        names: Option<BTreeMap<i64, &'a str>>,
        labels: &'a [i64],
        #[serde(flatten)]
        more: serde_json::Map<String, serde_json::Value>,
    }
    let named = model.palette.iter().filter(|(label, _)| model.palette.is_named(*label));
    let names = named
        .map(|(label, info)| (model.palette.value(label), info.name.as_str()))
        .collect();
    let mut more = model.labelling.origin.json_members.clone();
    for (name, layer) in model.named_layers() {
        more.insert(json_key_of(name).into(), layer.values_per(domain).as_ref().into());
    }
    serde_json::to_writer(
        &mut *out,
        &Content {
            // An imported object may use these keys for something else.
            per: (!more.contains_key("per")).then(|| domain.to_string()),
            names: (!more.contains_key("names")).then_some(names),
            labels: &model.values_per(domain),
            more,
        },
    )?;
    writeln!(out)
}

/// Dental data sets call the list `instances`.
pub fn json_key_of(layer: &str) -> &str {
    if layer == "instance" { "instances" } else { layer }
}
