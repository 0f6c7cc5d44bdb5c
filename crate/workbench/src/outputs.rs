//! The values that a method gives, declared once for its results, the catalogue and the reference.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Declares a constant for each value, and a list of them all for [`crate::Method::outputs`].
///
/// ```text
/// outputs! { OUTPUTS {
///     SDNN: "sdnn", "SDNN", "ms", decimals(1), headline;
///     P: "p", "p value", "", significant(2);
/// }}
/// ```
macro_rules! outputs {
    ($list:ident { $($name:ident: $key:literal, $label:literal, $unit:literal, $rounding:ident($digits:literal) $(, $flag:ident)?;)* }) => {
        $(pub(crate) const $name: $crate::Output =
            $crate::Output::new($key, $label, $unit, $crate::Digits::$rounding($digits), $crate::outputs::outputs!(@is $($flag)?));)*
        pub(crate) static $list: &[$crate::Output] = &[$($name),*];
    };
    (@is) => { false };
    (@is headline) => { true };
}
pub(crate) use outputs;

/// How a number is shown to people. Files for programs keep every digit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default)]
pub struct Digits {
    /// After the decimal point, unless they are `significant`.
    pub digits: u8,
    /// For a quantity without a usual size, such as a power or a p value. Whole digits are never rounded away.
    pub significant: bool,
}

impl Digits {
    pub const fn decimals(digits: u8) -> Self {
        Self { digits, significant: false }
    }

    pub const fn significant(digits: u8) -> Self {
        Self { digits, significant: true }
    }

    pub fn write(self, value: f64) -> String {
        let magnitude = value.abs().log10().floor();
        let digits = usize::from(self.digits);
        if value != 0.0 && (magnitude >= 9.0 || self.significant && magnitude < -4.0) {
            return format!("{value:.2e}");
        }
        let decimals = match self.significant {
            true if value.fract() == 0.0 => 0,
            true => (digits as f64 - 1.0 - magnitude).max(0.0) as usize,
            false => digits,
        };
        let text = format!("{value:.decimals$}");
        if text.parse() == Ok(0.0) { text.trim_start_matches('-').into() } else { text }
    }
}

impl Default for Digits {
    fn default() -> Self {
        Self::significant(3)
    }
}

#[derive(Clone, Debug, Serialize, schemars::JsonSchema)]
pub struct Output {
    /// A `*` stands for a part that depends on the input or the parameters, such as a lead or a scale.
    pub key: Cow<'static, str>,
    pub label: Cow<'static, str>,
    /// The usual one. An uncalibrated signal gives none.
    pub unit: Cow<'static, str>,
    #[serde(flatten)]
    pub digits: Digits,
    /// Whether it is one of the few numbers that a card shows first.
    pub headline: bool,
}

impl Output {
    pub const fn new(
        key: &'static str,
        label: &'static str,
        unit: &'static str,
        digits: Digits,
        headline: bool,
    ) -> Self {
        Self { key: Cow::Borrowed(key), label: Cow::Borrowed(label), unit: Cow::Borrowed(unit), digits, headline }
    }

    /// One of a family: `key` takes the place of the `*` in its key, and `label` of that in its label.
    pub fn of(self, key: impl ToString, label: impl ToString) -> Self {
        let key = self.key.replace('*', &key.to_string()).into();
        Self { key, ..self.naming(label) }
    }

    /// Fills in the `*` of its label, for a key that has none.
    pub fn naming(self, part: impl ToString) -> Self {
        Self { label: self.label.replace('*', &part.to_string()).into(), ..self }
    }

    /// For a unit that depends on the input.
    pub fn in_unit(self, unit: &str) -> Self {
        Self { unit: unit.to_owned().into(), ..self }
    }

    /// Whether a result's key is this one, or of this family.
    pub fn declares(&self, key: &str) -> bool {
        match self.key.split_once('*') {
            Some((start, end)) => key.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
            None => self.key == key,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_written_to_its_digits() {
        let written = [812.34, -0.04, 50.0].map(|value| Digits::decimals(1).write(value));
        assert_eq!(written, ["812.3", "0.0", "50.0"]);
        let written = [1234.56, 0.012_345, 7.0, 0.0, 2e-7].map(|value| Digits::significant(3).write(value));
        assert_eq!(written, ["1235", "0.0123", "7", "0", "2.00e-7"]);
    }
}
