// Twists the model to and fro about its y axis.
fn vertex(in: VertexIn) -> vec4f {
    let p = in.position;
    let angle = 0.5 * p.y * sin(uniforms.seconds);
    let x = p.x * cos(angle) + p.z * sin(angle);
    let z = p.z * cos(angle) - p.x * sin(angle);
    let world = uniforms.model * vec4f(x, p.y, z, 1.0);
    return uniforms.projection * uniforms.view * world;
}
