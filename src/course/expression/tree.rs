//! An expression as a tree.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    Name(String),
    Negative(Box<Self>),
    Binary(Box<Self>, Operator, Box<Self>),
    Call(String, Vec<Self>),
    /// One component of a vector, from 0 for x.
    Part(Box<Self>, usize),
    Vector(Vec<Self>),
}

impl Expression {
    pub fn binary(self, operator: Operator, right: Self) -> Self {
        Self::Binary(Box::new(self), operator, Box::new(right))
    }

    /// Without the zeros, ones and double signs that a person would not write.
    pub fn times(self, right: Self) -> Self {
        match (self, right) {
            (Self::Number(0.0), _) | (_, Self::Number(0.0)) => Self::Number(0.0),
            (Self::Number(1.0), other) | (other, Self::Number(1.0)) => other,
            (Self::Negative(left), right) => left.times(right).negated(),
            (left, Self::Negative(right)) => left.times(*right).negated(),
            // A factor after cos θ would look like part of its angle.
            (left @ Self::Call(..), right @ Self::Part(..)) => right.binary(Operator::Multiply, left),
            (left, right) => left.binary(Operator::Multiply, right),
        }
    }

    /// As [`Expression::times`].
    pub fn plus(self, right: Self) -> Self {
        match (self, right) {
            (Self::Number(0.0), other) | (other, Self::Number(0.0)) => other,
            (left, Self::Negative(right)) => left.binary(Operator::Subtract, *right),
            (left, right) => left.binary(Operator::Add, right),
        }
    }

    fn negated(self) -> Self {
        match self {
            Self::Negative(inner) => *inner,
            other => Self::Negative(Box::new(other)),
        }
    }

    fn operands(&self) -> Vec<&Self> {
        match self {
            Self::Number(_) | Self::Name(_) => Vec::new(),
            Self::Negative(only) | Self::Part(only, _) => vec![only],
            Self::Binary(left, _, right) => vec![left, right],
            Self::Call(_, all) | Self::Vector(all) => all.iter().collect(),
        }
    }

    /// How many numbers and names it has.
    pub fn length(&self) -> usize {
        self.operands().into_iter().map(Self::length).sum::<usize>().max(1)
    }

    pub fn mentions(&self, name: &str) -> bool {
        matches!(self, Self::Name(own) if own == name)
            || self.operands().into_iter().any(|operand| operand.mentions(name))
    }
}
