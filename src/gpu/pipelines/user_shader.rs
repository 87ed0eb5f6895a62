//! Checking a user's shader before any device sees it, with errors that name the user's own lines.

use std::error::Error;

use wgpu::naga::valid::{Capabilities, ValidationFlags, Validator};
use wgpu::naga::{Module, Scalar, Span, TypeInner, VectorSize, front};

use super::programs;
use super::variant::MeshVariant;
use crate::paint::next_revision;
use crate::scene::UserShader;

pub fn check_shader(text: &str) -> Result<UserShader, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let module = compile(&text, &programs::after_users(&text, ""))?;
    if let Some(entry) = module.entry_points.first() {
        let line = text.lines().position(|line| line.contains(&format!("fn {}", entry.name))).unwrap_or(0) + 1;
        return Err(format!(
            "line {line}: '{}' must be a plain function, without @vertex, @fragment or @compute",
            entry.name
        ));
    }
    if let Some((handle, _)) = module.global_variables.iter().find(|(_, variable)| variable.binding.is_some()) {
        return Err(at(
            &text,
            module.global_variables.get_span(handle),
            "a shader cannot have bindings of its own; it is given 'uniforms'",
        ));
    }
    let shader = UserShader {
        has_vertex: defines(&module, &text, "vertex", "VertexIn")?,
        has_fragment: defines(&module, &text, "fragment", "FragmentIn")?,
        is_animated: text.lines().any(|line| line.split("//").next().is_some_and(|code| code.contains("seconds"))),
        revision: next_revision(),
        source: text,
    };
    if !shader.has_vertex && !shader.has_fragment {
        return Err(
            "it defines neither 'fn fragment(in: FragmentIn) -> vec4f' nor 'fn vertex(in: VertexIn) -> vec4f'".into()
        );
    }
    // Some faults show only in place, such as a derivative in the vertex stage.
    compile(&shader.source, &MeshVariant::default().with_shader(&shader).source(Some(&shader)))?;
    Ok(shader)
}

/// `whole` begins with the user's text.
fn compile(users: &str, whole: &str) -> Result<Module, String> {
    let module = front::wgsl::parse_str(whole).map_err(|error| {
        let (span, label) = error.labels().next().unwrap_or_default();
        if span.to_range().is_some_and(|range| range.start >= users.len()) && error.message().starts_with("expected") {
            return at(users, span, "the file ends in the middle of something; a '}' or a ';' may be missing");
        }
        let detail =
            if label.is_empty() || error.message().contains(label) { String::new() } else { format!(" ({label})") };
        at(users, span, &format!("{}{detail}", error.message()))
    })?;
    if let Err(error) = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module) {
        let causes = std::iter::successors(Some(error.as_inner() as &dyn Error), |&cause| cause.source());
        let message = causes.last().map(ToString::to_string).unwrap_or_default();
        let is_users = |span: &Span| span.to_range().is_some_and(|range| range.start < users.len());
        return Err(match error.spans().map(|(span, _)| *span).filter(is_users).last() {
            Some(span) => at(users, span, &message),
            None => message,
        });
    }
    Ok(module)
}

fn at(users: &str, span: Span, message: &str) -> String {
    let start = span.to_range().map_or(0, |range| range.start).min(users.trim_end().len());
    let line = users.as_bytes()[..start].iter().filter(|&&byte| byte == b'\n').count() + 1;
    format!("line {line}: {}", message.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// An error if there is a function of that name with another signature.
fn defines(module: &Module, users: &str, name: &str, input: &str) -> Result<bool, String> {
    let Some((handle, function)) = module.functions.iter().find(|(_, function)| function.name.as_deref() == Some(name))
    else {
        return Ok(false);
    };
    let takes_input =
        matches!(function.arguments.as_slice(), [only] if module.types[only.ty].name.as_deref() == Some(input));
    let vec4f = TypeInner::Vector { size: VectorSize::Quad, scalar: Scalar::F32 };
    if takes_input && function.result.as_ref().is_some_and(|result| module.types[result.ty].inner == vec4f) {
        return Ok(true);
    }
    Err(at(users, module.functions.get_span(handle), &format!("it should be 'fn {name}(in: {input}) -> vec4f'")))
}
