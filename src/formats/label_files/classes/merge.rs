//! Putting together what two runs have made of the same classes.

use std::collections::HashMap;

use super::class::Class;

pub struct Merged {
    pub list: Vec<Class>,
    /// Both changed a class in different ways, and ours won.
    pub has_conflict: bool,
}

/// `base` is what we read, and `theirs` what the file holds now. What only they have changed or added is taken over.
pub fn merge(base: &[Class], ours: &[Class], theirs: &[Class]) -> Merged {
    let base: HashMap<i64, &Class> = base.iter().map(|class| (class.value, class)).collect();
    let place_of: HashMap<i64, usize> = ours
        .iter()
        .enumerate()
        .map(|(place, class)| (class.value, place))
        .collect();
    let mut merged = Merged {
        list: ours.to_vec(),
        has_conflict: false,
    };
    for their_class in theirs {
        let earlier = base.get(&their_class.value).copied();
        if earlier == Some(their_class) {
            continue;
        }
        let Some(&place) = place_of.get(&their_class.value) else {
            merged.list.push(their_class.clone());
            continue;
        };
        if earlier.map_or(ours[place].has_default_looks(), |earlier| {
            earlier.is_met_by(&ours[place])
        }) {
            merged.list[place] = their_class.clone();
        } else if !their_class.is_met_by(&ours[place]) {
            merged.has_conflict = true;
        }
    }
    merged.list.sort_by_key(|class| class.value);
    merged
}
