//! From text to an expression, by recursive descent.

use super::tree::{Expression, Operator};

/// It bounds the depth of the tree too.
const MOST_BYTES: usize = 400;

impl Expression {
    /// Commas outside any brackets make a vector.
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MOST_BYTES {
            return Err(format!(
                "an expression is longer than the limit of {MOST_BYTES} letters"
            ));
        }
        let mut parser = Parser { rest: text.trim() };
        match parser.list() {
            Some(items) if parser.rest.is_empty() => Ok(one_or_vector(items)),
            _ if parser.rest.is_empty() => Err(format!("'{}' ends too early", text.trim())),
            _ => Err(format!("'{}' cannot be read at '{}'", text.trim(), parser.rest)),
        }
    }
}

fn one_or_vector(items: Vec<Expression>) -> Expression {
    match <[Expression; 1]>::try_from(items) {
        Ok([only]) => only,
        Err(items) => Expression::Vector(items),
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    /// Passes over the sign, if it comes next.
    fn take(&mut self, sign: &str) -> bool {
        let after = self.rest.strip_prefix(sign);
        self.rest = after.map_or(self.rest, str::trim_start);
        after.is_some()
    }

    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let (word, after) = self
            .rest
            .split_at(self.rest.find(|letter| !is_part(letter)).unwrap_or(self.rest.len()));
        self.rest = after.trim_start();
        word
    }

    fn list(&mut self) -> Option<Vec<Expression>> {
        let mut items = vec![self.sum()?];
        while self.take(",") {
            items.push(self.sum()?);
        }
        Some(items)
    }

    fn list_and_bracket(&mut self) -> Option<Vec<Expression>> {
        self.list().filter(|_| self.take(")"))
    }

    fn sum(&mut self) -> Option<Expression> {
        self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Option<Expression> {
        self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
    }

    fn chain(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Option<Expression>,
    ) -> Option<Expression> {
        let mut left = operand(self)?;
        while let Some((_, operator)) = operators.into_iter().find(|(sign, _)| self.take(sign)) {
            left = left.binary(operator, operand(self)?);
        }
        Some(left)
    }

    fn signed(&mut self) -> Option<Expression> {
        if self.take("-") {
            return Some(Expression::Negative(Box::new(self.signed()?)));
        }
        let whole = self.atom()?;
        match [".x", ".y", ".z", ".w"].into_iter().position(|part| self.take(part)) {
            Some(part) => Some(Expression::Part(Box::new(whole), part)),
            None => Some(whole),
        }
    }

    fn atom(&mut self) -> Option<Expression> {
        if self.take("(") {
            return self.list_and_bracket().map(one_or_vector);
        }
        if !self.rest.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            return self
                .take_while(|letter| letter.is_ascii_digit() || letter == '.')
                .parse()
                .ok()
                .map(Expression::Number);
        }
        let name = self
            .take_while(|letter| letter.is_ascii_alphanumeric() || letter == '_')
            .to_owned();
        Some(if self.take("(") {
            Expression::Call(name, self.list_and_bracket()?)
        } else {
            Expression::Name(name)
        })
    }
}
