// Takes the place of `shade` in mesh.wgsl, and calls the user's `fragment`. This is compiled after uniforms.wgsl.

@fragment
fn shade_by_user(in: Fragment) -> Output {
    load_uniforms();
    let point = surface_point(in);

    var given: FragmentIn;
    given.color = min(point.srgb, vec4f(1.0));
    given.light = light(point.normal);
    given.world_position = in.world;
    given.normal = front_normal_in_world(point.normal, in.is_front);
    given.uv = in.uv;
    given.barycentric = in.barycentric;
    given.pixel = in.position.xy / view.supersampling;
    given.triangle = in.triangle;
    given.front = in.is_front;
    return finished(in, point, fragment(given).rgb);
}
