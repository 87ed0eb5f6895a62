//! What a glTF holds besides its mesh.

use serde_json::Value;

use super::document::Document;

pub fn list(document: &Document) -> Vec<String> {
    let primitives = || document.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let has_attribute =
        |start: &str| primitives().any(|drawn| drawn.attributes.keys().any(|name| name.starts_with(start)));
    let extensions = document
        .extensions_used
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str);
    let uses = |part: &str| extensions.clone().any(|name| name.contains(part));
    let has_feature_ids =
        uses("_features") || uses("_metadata") || has_attribute("_FEATURE_ID") || has_attribute("_BATCHID");

    let of_members = document
        .nodes
        .iter()
        .map(|node| &node.extras)
        .chain(document.meshes.iter().map(|mesh| &mesh.extras));
    let of_the_whole = document
        .scenes
        .iter()
        .map(|scene| &scene.extras)
        .chain(document.asset.iter().map(|asset| &asset.extras));
    let mut extras = of_members
        .chain(of_the_whole)
        .chain([&document.extras])
        .chain(primitives().map(|drawn| &drawn.extras));
    // Those two keys hold our own labels.
    let is_foreign = |extras: &Value| match extras {
        Value::Object(members) => members.keys().any(|key| key != "facepaint" && key != "labels"),
        other => !other.is_null(),
    };

    let kinds = [
        (
            "its copyright",
            document.asset.as_ref().is_some_and(|asset| !asset.copyright.is_null()),
        ),
        ("feature ids and their metadata", has_feature_ids),
        ("custom attributes", !has_feature_ids && has_attribute("_")),
        ("extras", extras.any(is_foreign)),
        ("animations", !document.animations.is_empty()),
        ("skins", !document.skins.is_empty()),
        ("morph targets", primitives().any(|drawn| !drawn.targets.is_empty())),
        ("cameras", !document.cameras.is_empty()),
        ("lights", uses("_lights_")),
        ("material variants", uses("_variants")),
        ("other scenes", document.scenes.len() > 1),
    ];
    kinds
        .into_iter()
        .filter(|(_, is_there)| *is_there)
        .map(|(what, _)| what.to_owned())
        .collect()
}
