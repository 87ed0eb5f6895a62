//! naga's validation errors in a user's words. Its own messages name expressions and types by their place in a list.

use std::error::Error;

use naga::common::wgsl::TypeContext;
use naga::front::Typifier;
use naga::proc::{ResolveContext, TypeResolution};
use naga::valid::{CallError, ExpressionError, FunctionError, ValidationError};
use naga::{Expression, Function, Handle, Module, Type, TypeInner};

/// `source` is the text that the module was parsed from.
pub fn describe(error: &ValidationError, module: &Module, source: &str) -> String {
    if let ValidationError::Function {
        handle, source: cause, ..
    } = error
        && let Some(message) = (Context {
            module,
            function: &module.functions[*handle],
            source,
        })
        .describe(cause)
    {
        return message;
    }
    // The innermost cause is the most specific.
    let causes = std::iter::successors(Some(error as &dyn Error), |&cause| cause.source());
    without_handles(&causes.last().map(ToString::to_string).unwrap_or_default())
}

/// Leaves out each `[7]` and `Some([7])`, and whatever naga prints of its own structures.
fn without_handles(message: &str) -> String {
    let before_structures = message.split(['{', '(']).next().unwrap_or_default();
    let is_plain = |word: &&str| !word.starts_with('[') && *word != "Some";
    before_structures
        .split_whitespace()
        .filter(is_plain)
        .collect::<Vec<_>>()
        .join(" ")
}

struct Context<'a> {
    module: &'a Module,
    function: &'a Function,
    source: &'a str,
}

impl Context<'_> {
    fn describe(&self, error: &FunctionError) -> Option<String> {
        let name = self.function.name.as_deref().unwrap_or_default();
        Some(match *error {
            FunctionError::InvalidReturnType {
                expression,
                expected_ty,
            } => {
                let declared = expected_ty.map_or("nothing".into(), |ty| self.type_name(ty));
                match expression {
                    Some(value) => format!("'{name}' must return {declared}, but {}", self.typed(value)?),
                    None => format!("'{name}' must return {declared}, but it can end without a value"),
                }
            }
            FunctionError::InvalidStoreTypes { pointer, value } => {
                format!(
                    "the variable has the type {}, but {}",
                    self.type_of(pointer)?,
                    self.typed(value)?
                )
            }
            FunctionError::InvalidIfType(condition) => {
                format!("a condition must be a bool, but {}", self.typed(condition)?)
            }
            FunctionError::InvalidSwitchType(value) => {
                format!("a switch needs an i32 or a u32, but {}", self.typed(value)?)
            }
            FunctionError::InvalidCall {
                function,
                error:
                    CallError::ArgumentType {
                        index,
                        required,
                        seen_expression,
                    },
            } => {
                let called = self.module.functions[function].name.as_deref()?;
                format!(
                    "argument {} of '{called}' must be {}, but {}",
                    index + 1,
                    self.type_name(required),
                    self.typed(seen_expression)?
                )
            }
            FunctionError::Expression { handle, ref source } => self.describe_expression(handle, source)?,
            _ => return None,
        })
    }

    fn describe_expression(&self, handle: Handle<Expression>, error: &ExpressionError) -> Option<String> {
        let code = self.code_of(handle);
        let operands = match self.function.expressions[handle] {
            Expression::Binary { left, right, .. } => vec![left, right],
            Expression::Unary { expr, .. } | Expression::As { expr, .. } | Expression::Derivative { expr, .. } => {
                vec![expr]
            }
            Expression::Relational { argument, .. } => vec![argument],
            Expression::Math {
                arg, arg1, arg2, arg3, ..
            } => [Some(arg), arg1, arg2, arg3].into_iter().flatten().collect(),
            Expression::Select {
                reject,
                accept,
                condition,
            } => vec![reject, accept, condition],
            Expression::Access { base, index } => vec![base, index],
            Expression::Compose { ty, ref components } => {
                return Some(format!(
                    "{code} cannot make a {} from {}",
                    self.type_name(ty),
                    self.types_of(components)?
                ));
            }
            Expression::AccessIndex { base, .. } | Expression::Swizzle { vector: base, .. } => {
                return Some(format!(
                    "{code} asks for a part that a {} does not have",
                    self.type_of(base)?
                ));
            }
            _ => return None,
        };
        Some(match error {
            ExpressionError::MissingCapabilities(_) => format!("{code} needs a GPU feature that is not turned on"),
            _ => format!("{code} does not work with {}", self.types_of(&operands)?),
        })
    }

    fn code_of(&self, handle: Handle<Expression>) -> String {
        let range = self.function.expressions.get_span(handle).to_range();
        match range.and_then(|range| self.source.get(range)) {
            Some(code) if code.len() <= 60 => format!("'{code}'"),
            _ => "the expression".into(),
        }
    }

    fn typed(&self, handle: Handle<Expression>) -> Option<String> {
        Some(format!("{} is {}", self.code_of(handle), self.type_of(handle)?))
    }

    fn types_of(&self, handles: &[Handle<Expression>]) -> Option<String> {
        let names: Option<Vec<String>> = handles.iter().map(|&handle| self.type_of(handle)).collect();
        Some(names?.join(" and "))
    }

    fn type_name(&self, ty: Handle<Type>) -> String {
        self.module.to_ctx().type_to_string(ty)
    }

    /// For a variable, the type that it holds.
    fn type_of(&self, handle: Handle<Expression>) -> Option<String> {
        let Function {
            local_variables,
            arguments,
            expressions,
            ..
        } = self.function;
        let mut types = Typifier::new();
        types
            .grow(
                handle,
                expressions,
                &ResolveContext::with_locals(self.module, local_variables, arguments),
            )
            .ok()?;
        let resolution: &TypeResolution = &types[handle];
        let inner: &TypeInner = resolution.inner_with(&self.module.types);
        let held = inner.pointer_base_type();
        Some(
            self.module
                .to_ctx()
                .type_resolution_to_string(held.as_ref().unwrap_or(resolution)),
        )
    }
}
