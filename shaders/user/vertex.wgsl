// Takes the place of `place` in mesh.wgsl, and calls the user's `vertex`. This is compiled after uniforms.wgsl.

@vertex
fn place_by_user(corner: Corner) -> PlacedCorner {
    load_uniforms();
    let object = view.object_from_local * vec4f(corner.local, 1.0);
    let clip = vertex(VertexIn(object.xyz, corner.normal.xyz));

    var out = placed(corner);
    // The user's depth runs from 0 at the near plane to 1 at the far one. Ours is reversed.
    out.position = vec4f(clip.xy, clip.w - clip.z, clip.w);
    // Lighting needs to know where the corner has ended up.
    let focus = view.focus_from_clip * clip;
    let world = view.world_from_clip * clip;
    out.focus = focus.xyz / focus.w;
    out.world = world.xyz / world.w;
    return out;
}
