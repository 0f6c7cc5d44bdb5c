//! Arrays of numbers in JSON, and single numbers in text.

use serde::{Deserialize, Deserializer, Serialize};
use std::ops::Deref;

/// Numbers in which NaN means "missing". JSON writes it as `null`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Numbers(#[schemars(with = "Vec<Option<f64>>")] pub Vec<f64>);

impl Numbers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Vec::<Option<f64>>::deserialize(deserializer)?.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
    }
}

impl Deref for Numbers {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl FromIterator<f64> for Numbers {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

/// Four significant digits, without trailing zeros.
pub fn short(value: f64) -> String {
    let magnitude = value.abs().log10().floor();
    if value == 0.0 {
        "0".into()
    } else if !(-4.0..7.0).contains(&magnitude) {
        let text = format!("{value:.2e}");
        text.split_once('e').map_or(text.clone(), |(digits, power)| format!("{}e{power}", trim_zeros(digits)))
    } else {
        trim_zeros(&format!("{value:.*}", (3.0 - magnitude).max(0.0) as usize)).into()
    }
}

fn trim_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}

/// `m:ss`, or `h:mm:ss` from one hour on.
pub fn elapsed(seconds: f64, decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    let total = (seconds.abs() * scale).round() / scale;
    let (hours, minutes) = ((total / 3600.0) as u64, (total % 3600.0 / 60.0) as u64);
    let rest = format!("{:0width$.decimals$}", total % 60.0, width = if decimals == 0 { 2 } else { 3 + decimals });
    let sign = if seconds < 0.0 && total > 0.0 { "-" } else { "" };
    if hours > 0 { format!("{sign}{hours}:{minutes:02}:{rest}") } else { format!("{sign}{minutes}:{rest}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_numbers_keep_four_digits() {
        let written = [812.3456, 1200.0, 0.012_345_6, -0.5, 2e-7, 123_456.7].map(short);
        assert_eq!(written, ["812.3", "1200", "0.01235", "-0.5", "2e-7", "123457"]);
    }

    #[test]
    fn rounding_carries_into_minutes() {
        assert_eq!([elapsed(59.96, 1), elapsed(3725.0, 0), elapsed(5.25, 2)], ["1:00.0", "1:02:05", "0:05.25"]);
    }
}
