//! A matrix of expressions.

use glam::DMat4;

use crate::course::drawing::Stroke;
use crate::course::expression::{Expression, Scope, Value};
use crate::trace::wording::MatrixKind;

/// A longer entry does not fit in a table, and is shown by its name there.
const LONGEST_SHOWN: usize = 7;

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub value: Value,
    pub meaning: String,
    /// What shows it in the scene.
    pub marks: Vec<Stroke>,
}

impl Symbol {
    pub(super) fn new(name: &str, value: impl Into<Value>, meaning: &str, marks: impl Into<Vec<Stroke>>) -> Self {
        Self {
            name: name.into(),
            value: value.into(),
            meaning: meaning.into(),
            marks: marks.into(),
        }
    }
}

pub(super) type Entries = [[Expression; 4]; 4];

/// From four rows of our own, whose entries are parted by semicolons.
pub(super) fn entries(rows: [&str; 4]) -> Entries {
    rows.map(|row| {
        let mut texts = row.split(';');
        [(); 4].map(|()| Expression::parse(texts.next().unwrap_or_default()).expect("a built-in formula is valid"))
    })
}

pub struct MatrixFormula {
    /// In TeX's notation.
    pub name: String,
    /// `None` if no more can be said of its entries than of any matrix's.
    pub kind: Option<MatrixKind>,
    pub entries: Entries,
    pub symbols: Vec<Symbol>,
    /// What the pipeline really uses. The entries come to the same.
    pub numbers: DMat4,
    /// The rows and columns that are shown. A transform of the plane leaves out z.
    pub axes: &'static [usize],
}

impl MatrixFormula {
    pub(super) fn new(
        name: &str,
        kind: Option<MatrixKind>,
        entries: Entries,
        symbols: Vec<Symbol>,
        numbers: DMat4,
    ) -> Self {
        Self {
            name: name.into(),
            kind,
            entries,
            symbols,
            numbers,
            axes: &[0, 1, 2, 3],
        }
    }

    pub fn in_the_plane(self) -> Self {
        Self {
            axes: &[0, 1, 3],
            ..self
        }
    }

    pub fn scope(&self) -> Scope {
        Scope {
            values: self
                .symbols
                .iter()
                .map(|symbol| (symbol.name.clone(), symbol.value.clone()))
                .collect(),
            frame: None,
        }
    }

    /// In TeX's notation, for its place in the table.
    pub fn short_entry(&self, row: usize, column: usize) -> String {
        match &self.entries[row][column] {
            entry if entry.length() <= LONGEST_SHOWN => entry.in_symbols(),
            _ => format!("m_{{{}{}}}", row + 1, column + 1),
        }
    }

    pub fn symbols_in(&self, row: usize, column: usize) -> impl Iterator<Item = &Symbol> {
        self.symbols
            .iter()
            .filter(move |symbol| self.entries[row][column].mentions(&symbol.name))
    }

    pub fn meaning_of(&self, row: usize, column: usize) -> String {
        let [output, input] = [row, column].map(|axis| ["x", "y", "z", "w"][axis]);
        self.kind.map_or_else(
            || format!("The new {output} gets this many times the old {input}."),
            |kind| kind.entry(row, column),
        )
    }

    #[cfg(test)]
    pub(super) fn assert_entries_give_its_numbers(&self) {
        for (row, column) in (0..16).map(|place| (place / 4, place % 4)) {
            let value = self.scope().evaluate(&self.entries[row][column]).unwrap().0[0];
            assert!(
                (value - self.numbers.row(row)[column]).abs() < 1e-9,
                "{} at {row},{column}",
                self.name
            );
        }
    }
}
