//! A number for each face or vertex, such as a confidence or a thickness.

use super::ids::Domain;
use super::numbers::Numbers;

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    pub domain: Domain,
    /// NaN where the file has none.
    pub values: Numbers<f64>,
}

/// Here NaN equals NaN.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        let bits = bytemuck::cast_slice::<f64, u64>;
        (&self.name, self.domain, bits(&self.values)) == (&other.name, other.domain, bits(&other.values))
    }
}

impl Eq for Field {}

impl Field {
    pub fn of_confidence(domain: Domain, values: Vec<f64>) -> Self {
        Self {
            name: "confidence".into(),
            domain,
            values: values.into(),
        }
    }

    /// Adds the values of the elements from `first` on to the field of that name, which may be new.
    pub fn extend(fields: &mut Vec<Self>, name: &str, domain: Domain, first: usize, values: Vec<f64>) {
        match fields
            .iter_mut()
            .find(|field| field.name == name && field.domain == domain)
        {
            Some(known) => {
                known.values.resize(first, f64::NAN);
                known.values.extend(values);
            }
            None if first == 0 => fields.push(Self {
                name: name.into(),
                domain,
                values: values.into(),
            }),
            None => fields.push(Self {
                name: name.into(),
                domain,
                values: [vec![f64::NAN; first], values].concat().into(),
            }),
        }
    }
}
