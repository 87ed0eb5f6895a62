//! What PLY's writers call each property, in lower case.

pub const POSITION: [&[&str]; 3] = [&["x"], &["y"], &["z"]];
pub const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
pub const COLOR: [&[&str]; 3] = [
    &["red", "r", "diffuse_red"],
    &["green", "g", "diffuse_green"],
    &["blue", "b", "diffuse_blue"],
];
pub const UV: [&[&str]; 2] = [
    &["s", "u", "texture_u", "texture_s"],
    &["t", "v", "texture_v", "texture_t"],
];
pub const CORNERS: &[&str] = &["vertex_indices", "vertex_index", "vertex_ids", "indices"];
pub const CORNER_UVS: &[&str] = &["texcoord"];
pub const IMAGE_NUMBER: &[&str] = &["texnumber"];
/// These are whole numbers, and are not read.
pub const NEVER_LABELS: &[&str] = &["alpha", "a", "diffuse_alpha"];

/// Whether it is read as part of the mesh.
pub fn is_known(name: &str) -> bool {
    let groups: [&[&[&str]]; 5] = [&POSITION, &NORMAL, &COLOR, &UV, &[CORNERS, CORNER_UVS, IMAGE_NUMBER]];
    groups.into_iter().flatten().any(|names| names.contains(&name))
}
