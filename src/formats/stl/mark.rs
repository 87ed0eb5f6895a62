//! How a solid that `keep` has made for a label is told from the file's own: `endsolid lid facepaint:3:77616c6c`.
//!
//! STL has no comments, but readers pass over the rest of that line. The label's value is followed by the name of the
//! solid that the facets came from. That is in hexadecimal, so that no reader finds a keyword in it.

const PREFIX: &str = " facepaint:";

#[derive(Clone, PartialEq)]
pub struct Mark {
    pub value: i64,
    pub home: Vec<u8>,
}

impl Mark {
    /// With its leading blank.
    pub fn to_text(&self) -> String {
        let home: String = self.home.iter().map(|byte| format!("{byte:02x}")).collect();
        format!("{PREFIX}{}:{home}", self.value)
    }

    /// From what follows `endsolid`.
    pub fn in_name(name: &[u8]) -> Option<Self> {
        let start = memchr::memmem::rfind(name, PREFIX.as_bytes())? + PREFIX.len();
        let (value, home) = str::from_utf8(&name[start..]).ok()?.split_once(':')?;
        let byte_at = |place: usize| {
            u8::from_str_radix(home.get(place..place + 2)?, 16)
                .ok()
                .filter(|&byte| byte >= b' ')
        };
        Some(Self {
            value: value.parse().ok()?,
            home: (0..home.len()).step_by(2).map(byte_at).collect::<Option<_>>()?,
        })
    }
}
