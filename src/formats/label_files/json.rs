//! Labels in JSON, bare or under the key `labels`: a list, `{"ID": value}`, or `{"NAME": [ids]}`.

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;

use super::expected::{Expected, LabelFile};
use crate::error::Parsed;
use crate::formats::syntax::text::{quoted, whole};
use crate::labels::Domain;

/// An object's members in the file's order, with any that repeat.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;
        impl<'a> Visitor<'a> for InOrder {
            type Value = Members<'a>;
            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a list or an object")
            }
            fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Members<'a>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose())
                    .collect::<Result<_, _>>()
                    .map(Members)
            }
        }
        deserializer.deserialize_map(InOrder)
    }
}

impl<'a> Members<'a> {
    fn get(&self, keys: &[&str]) -> Option<&'a str> {
        self.0
            .iter()
            .find(|(key, _)| keys.contains(&key.as_str()))
            .map(|(_, value)| value.get())
    }
}

pub fn is_json(content: &str) -> bool {
    let content = content.trim();
    content.starts_with('{') || content.starts_with('[') && content.ends_with(']')
}

fn parse<'a, T: Deserialize<'a>>(json: &'a str) -> Parsed<T> {
    serde_json::from_str(json).map_err(|error| format!("it is not JSON with a list of numbers as 'labels': {error}"))
}

pub fn read(content: &str, expected: &Expected) -> Parsed<LabelFile> {
    let outer = if content.trim_start().starts_with('{') {
        parse(content)?
    } else {
        Members(Vec::new())
    };
    let Some(labels) = outer.get(&["labels", "label", "Labels"]) else {
        return read_labels(content.trim(), None, expected);
    };
    // Our own exports say these.
    let per: Option<String> = outer.get(&["per"]).and_then(|per| parse(per).ok());
    let domain = [Domain::Triangle, Domain::Face, Domain::Vertex]
        .into_iter()
        .find(|domain| Some(domain.to_string()) == per);
    let mut file = read_labels(labels, domain, expected)?;
    let names: Option<BTreeMap<i64, String>> = outer.get(&["names"]).and_then(|names| parse(names).ok());
    let has_names = names.is_some();
    let names = names.unwrap_or_default();
    file.names.extend(
        names
            .into_iter()
            .filter(|(value, _)| expected.value(*value as f64).is_ok()),
    );
    let is_read = |key: &str| {
        ["labels", "label", "Labels"].contains(&key) || key == "per" && domain.is_some() || key == "names" && has_names
    };
    for (key, member) in outer.0.iter().filter(|(key, _)| !is_read(key)) {
        let list = parse::<Vec<f64>>(member.get())
            .ok()
            .filter(|list| list.len() == file.values.len());
        match list.and_then(|list| list.into_iter().map(|number| expected.value(number).ok()).collect()) {
            Some(values) => file.json_lists.push((key.clone(), values)),
            None => _ = file.json_members.insert(key.clone(), parse(member.get())?),
        }
    }
    Ok(file)
}

fn read_labels(json: &str, domain: Option<Domain>, expected: &Expected) -> Parsed<LabelFile> {
    if !json.starts_with('{') {
        let value = |(index, number)| expected.value(number).map_err(|cause| format!("item {index}: {cause}"));
        let values: Vec<i64> = parse::<Vec<f64>>(json)?
            .into_iter()
            .enumerate()
            .map(value)
            .collect::<Parsed<_>>()?;
        return Ok(LabelFile {
            domain: expected.domain_with(values.len(), domain)?,
            values,
            ..LabelFile::default()
        });
    }
    let mut naming = Naming {
        expected,
        value_of: HashMap::new(),
        last_value: 0,
    };
    let mut pairs = Vec::new();
    let Members(members) = parse(json)?;
    let in_key = |key: &str, cause: String| format!("key {}: {cause}", quoted(key.as_bytes()));
    for (key, member) in &members {
        if member.get().starts_with('[') {
            let value = naming.value_of(key)?;
            let ids = parse::<Vec<f64>>(member.get()).map_err(|cause| in_key(key, cause))?;
            for id in ids {
                pairs.push((whole(id, "id").map_err(|cause| in_key(key, cause))?, value));
            }
            continue;
        }
        let id = key.trim().parse().map_err(|_| {
            in_key(
                key,
                "it is no id and has no list of ids; put the labels under 'labels'".into(),
            )
        })?;
        match parse(member.get())? {
            Value::String(name) => pairs.push((id, naming.value_of(&name)?)),
            Value::Null => pairs.push((id, expected.unlabelled())),
            number => pairs.push((
                id,
                expected
                    .value(number.as_f64().unwrap_or(f64::NAN))
                    .map_err(|cause| in_key(key, cause))?,
            )),
        }
    }
    let mut file = expected.by_id(pairs, domain)?;
    file.names = naming.value_of.into_iter().map(|(name, value)| (value, name)).collect();
    Ok(file)
}

/// Gives a name the value that the palette has for it, or else one that has no name yet.
struct Naming<'a> {
    expected: &'a Expected<'a>,
    value_of: HashMap<String, i64>,
    last_value: i64,
}

impl Naming<'_> {
    fn value_of(&mut self, name: &str) -> Parsed<i64> {
        if let Ok(value) = name.trim().parse::<i64>() {
            return self.expected.value(value as f64);
        }
        if let Some(value) = self
            .value_of
            .get(name)
            .copied()
            .or_else(|| self.expected.value_named(name))
        {
            return Ok(value);
        }
        self.last_value += 1;
        while self.expected.is_named(self.last_value) {
            self.last_value += 1;
        }
        self.value_of.insert(name.to_owned(), self.last_value);
        self.expected.value(self.last_value as f64)
    }
}
