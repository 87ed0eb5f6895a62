//! What a user's shader may ask of the driver's compiler, which has no limits of its own and cannot be interrupted.

use naga::proc::Layouter;
use naga::{AddressSpace, Block, Module, Span, Statement};

/// Compilers work through a statement by recursion, one level for each operator.
const MOST_OPERATORS_IN_A_STATEMENT: usize = 400;
const MOST_BYTES_IN_A_VALUE: u32 = 16 << 10;
/// With every call replaced by its function, as drivers do.
const MOST_EXPRESSIONS: usize = 20_000;

/// What is too large, and where.
pub type Excess = (Span, String);

/// Before it is parsed.
pub fn check_text(text: &str) -> Result<(), Excess> {
    let mut operators = 0;
    let mut is_comment = false;
    for (place, &[byte, next]) in (0..).zip(text.as_bytes().array_windows()) {
        match (byte, next) {
            (b'\n', _) => is_comment = false,
            _ if is_comment => {}
            (b'/', b'/') => is_comment = true,
            (b';', _) => operators = 0,
            (b'.', b'0'..=b'9') | (b'*', b'*') => {}
            (b'+' | b'-' | b'*' | b'/' | b'%' | b'&' | b'|' | b'^' | b'<' | b'.' | b'[', _) => operators += 1,
            _ => {}
        }
        if operators > MOST_OPERATORS_IN_A_STATEMENT {
            let cause = format!(
                "this statement has more operators than the limit of {MOST_OPERATORS_IN_A_STATEMENT}; split it"
            );
            return Err((Span::new(place, place + 1), cause));
        }
    }
    Ok(())
}

pub fn check_module(module: &Module) -> Result<(), Excess> {
    let mut variables = module.global_variables.iter();
    if let Some((handle, _)) = variables.find(|(_, variable)| variable.space == AddressSpace::WorkGroup) {
        let cause = "only compute shaders have 'var<workgroup>'; use 'var<private>'";
        return Err((module.global_variables.get_span(handle), cause.into()));
    }
    check_values(module)?;

    // A function comes after those that it calls.
    let mut sizes = Vec::new();
    for (handle, function) in module.functions.iter() {
        let size = function.expressions.len() + size_of_calls(&function.body, &sizes);
        if size > MOST_EXPRESSIONS {
            let cause = format!(
                "with all that it calls, this function has more expressions than the limit of {MOST_EXPRESSIONS}"
            );
            return Err((module.functions.get_span(handle), cause));
        }
        sizes.push(size);
    }
    Ok(())
}

fn check_values(module: &Module) -> Result<(), Excess> {
    let mut layouts = Layouter::default();
    let is_laid_out = layouts.update(module.to_ctx()).is_ok();
    if is_laid_out
        && module
            .types
            .iter()
            .all(|(handle, _)| layouts[handle].size <= MOST_BYTES_IN_A_VALUE)
    {
        return Ok(());
    }
    Err((
        Span::UNDEFINED,
        format!("an array or a struct is larger than the limit of {MOST_BYTES_IN_A_VALUE} bytes"),
    ))
}

fn size_of_calls(block: &Block, sizes: &[usize]) -> usize {
    let within = |block| size_of_calls(block, sizes);
    let size_of = |statement| match statement {
        &Statement::Call { function, .. } => 1 + sizes[function.index()],
        Statement::Block(block) => within(block),
        Statement::If { accept, reject, .. } => within(accept) + within(reject),
        Statement::Loop { body, continuing, .. } => within(body) + within(continuing),
        Statement::Switch { cases, .. } => cases.iter().map(|case| within(&case.body)).sum(),
        _ => 0,
    };
    block.iter().map(size_of).sum()
}
