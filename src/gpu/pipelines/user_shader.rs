//! Checking a user's shader before any device sees it, with errors that name the user's own lines.

use naga::back::wgsl::{WriterFlags, write_string};
use naga::front::wgsl::{ParseError, parse_str};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Module, Scalar, Span, Type, TypeInner, VectorSize};

use super::programs::{self, GIVEN_TO_USERS};
use super::shader_errors;
use super::shader_limits;
use crate::paint::next_revision;
use crate::scene::UserShader;

/// The names by which the files of `shaders/user/` reach into a user's shader.
const AGREED_NAMES: [&str; 6] = [
    "vertex",
    "fragment",
    "VertexIn",
    "FragmentIn",
    "FacepaintUniforms",
    "uniforms",
];

pub fn check_shader(text: &str) -> Result<UserShader, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let explain = |(span, cause): shader_limits::Excess| {
        if span.is_defined() {
            at_line(&text, span, &cause)
        } else {
            cause
        }
    };
    shader_limits::check_text(&text).map_err(explain)?;
    // The user's text comes first, so that its lines keep their numbers.
    let (module, info) = compile(&text, &format!("{text}\n{GIVEN_TO_USERS}"))?;
    refuse_entry_points_and_bindings(&module, &text)?;
    shader_limits::check_module(&module).map_err(explain)?;

    let has_vertex = defines(&module, &text, "vertex", "VertexIn")?;
    let has_fragment = defines(&module, &text, "fragment", "FragmentIn")?;
    if !has_vertex && !has_fragment {
        return Err(
            "it defines neither 'fn fragment(in: FragmentIn) -> vec4f' nor 'fn vertex(in: VertexIn) -> vec4f'".into(),
        );
    }

    let mut code = text.lines().filter_map(|line| line.split("//").next());
    let shader = UserShader {
        has_vertex,
        has_fragment,
        is_animated: code.any(|line| line.contains("seconds")),
        revision: next_revision(),
        renamed_source: with_own_names_prefixed(module, &info)?,
        source: text,
    };
    // Some faults show only in place, such as a derivative in the vertex stage. None of these lines are the user's.
    compile("", &programs::source_with(&shader))?;
    Ok(shader)
}

/// So that a user may choose any name, even one that our own shaders have.
fn with_own_names_prefixed(mut module: Module, info: &ModuleInfo) -> Result<String, String> {
    let add_prefix = |name: &mut Option<String>| {
        if let Some(name) = name
            && !AGREED_NAMES.contains(&name.as_str())
        {
            name.insert_str(0, "user_");
        }
    };
    for (_, function) in module.functions.iter_mut() {
        add_prefix(&mut function.name);
    }
    for (_, constant) in module.constants.iter_mut() {
        add_prefix(&mut constant.name);
    }
    for (_, constant) in module.overrides.iter_mut() {
        add_prefix(&mut constant.name);
    }
    for (_, variable) in module.global_variables.iter_mut() {
        add_prefix(&mut variable.name);
    }
    let types: Vec<_> = module.types.iter().map(|(handle, ty)| (handle, ty.clone())).collect();
    for (handle, Type { mut name, inner }) in types {
        if matches!(inner, TypeInner::Struct { .. }) {
            add_prefix(&mut name);
            let renamed = Type { name, inner };
            // Where `Light` and `user_Light` are alike, the one keeps its name. The arena refuses a twin.
            if module.types.get(&renamed).is_none() {
                module.types.replace(handle, renamed);
            }
        }
    }
    write_string(&module, info, WriterFlags::EXPLICIT_TYPES).map_err(|error| error.to_string())
}

fn refuse_entry_points_and_bindings(module: &Module, users_text: &str) -> Result<(), String> {
    if let Some(entry_point) = module.entry_points.first() {
        let name = &entry_point.name;
        let line = users_text
            .lines()
            .position(|line| line.contains(&format!("fn {name}")))
            .unwrap_or(0)
            + 1;
        return Err(format!(
            "line {line}: '{name}' must be a plain function, without @vertex, @fragment or @compute"
        ));
    }
    if let Some((handle, _)) = module
        .global_variables
        .iter()
        .find(|(_, variable)| variable.binding.is_some())
    {
        let span = module.global_variables.get_span(handle);
        return Err(at_line(
            users_text,
            span,
            "a shader cannot have bindings of its own; it is given 'uniforms'",
        ));
    }
    Ok(())
}

/// `whole` begins with the user's text.
fn compile(users_text: &str, whole: &str) -> Result<(Module, ModuleInfo), String> {
    let module = parse_str(whole).map_err(|error| explain_parse_error(users_text, &error))?;
    // pack2x16float and its inverse are standard WGSL, but naga takes them for an extra.
    let capabilities = Capabilities::default() | Capabilities::SHADER_FLOAT16_IN_FLOAT32;
    match Validator::new(ValidationFlags::all(), capabilities).validate(&module) {
        Ok(info) => Ok((module, info)),
        Err(error) => {
            let message = shader_errors::describe(error.as_inner(), &module, whole);
            // The innermost span is the most specific.
            let spans = error.spans().map(|(span, _)| *span);
            match spans
                .filter(|&span| start_of(span).is_some_and(|start| start < users_text.len()))
                .last()
            {
                Some(span) => Err(at_line(users_text, span, &message)),
                None => Err(message),
            }
        }
    }
}

fn explain_parse_error(users_text: &str, error: &ParseError) -> String {
    let (span, _) = error.labels().next().unwrap_or_default();
    // The first label may only point at a call, and a later one name the argument's type.
    let label = error
        .labels()
        .map(|(_, label)| label)
        .find(|label| !label.is_empty())
        .unwrap_or_default();
    let message = error.message();
    let is_past_the_end = start_of(span).is_some_and(|start| start >= users_text.len());
    if is_past_the_end && message.starts_with("expected") {
        at_line(
            users_text,
            span,
            "the file ends in the middle of something; a '}' or a ';' may be missing",
        )
    } else if message.contains(label) {
        at_line(users_text, span, message)
    } else {
        at_line(users_text, span, &format!("{message} ({label})"))
    }
}

fn start_of(span: Span) -> Option<usize> {
    span.to_range().map(|range| range.start)
}

fn at_line(users_text: &str, span: Span, message: &str) -> String {
    let start = start_of(span).unwrap_or(0).min(users_text.trim_end().len());
    let line = users_text.as_bytes()[..start]
        .iter()
        .filter(|&&byte| byte == b'\n')
        .count()
        + 1;
    format!(
        "line {line}: {}",
        message.split_whitespace().collect::<Vec<_>>().join(" ")
    )
}

/// An error if there is a function of that name with another signature.
fn defines(module: &Module, users_text: &str, name: &str, input: &str) -> Result<bool, String> {
    let found = module
        .functions
        .iter()
        .find(|(_, function)| function.name.as_deref() == Some(name));
    let Some((handle, function)) = found else {
        return Ok(false);
    };

    let takes_input = match function.arguments.as_slice() {
        [only] => module.types[only.ty].name.as_deref() == Some(input),
        _ => false,
    };
    let vec4f = TypeInner::Vector {
        size: VectorSize::Quad,
        scalar: Scalar::F32,
    };
    let returns_vec4f = function
        .result
        .as_ref()
        .is_some_and(|result| module.types[result.ty].inner == vec4f);
    if !takes_input || !returns_vec4f {
        let span = module.functions.get_span(handle);
        return Err(at_line(
            users_text,
            span,
            &format!("it should be 'fn {name}(in: {input}) -> vec4f'"),
        ));
    }
    Ok(true)
}
