//! What a cell such as `<20`, `30-35` or `50+` says about its value.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

/// The values that a cell allows. A plain number allows one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Bound<f64>,
    pub high: Bound<f64>,
}

fn number(text: &str) -> Option<f64> {
    let digits = text.trim().trim_end_matches(['%', ' ']).replace(',', ".").replace('−', "-");
    digits.parse().ok().filter(|value: &f64| value.is_finite())
}

impl Bounds {
    pub fn exactly(value: f64) -> Self {
        Self { low: Included(value), high: Included(value) }
    }

    pub fn parse(cell: &str) -> Option<Self> {
        let cell = cell.trim();
        number(cell).map(Self::exactly).or_else(|| Self::one_sided(cell)).or_else(|| Self::range(cell))
    }

    fn one_sided(cell: &str) -> Option<Self> {
        let after = |signs: &[&str]| signs.iter().find_map(|sign| number(cell.strip_prefix(sign)?));
        let below = after(&["<=", "=<", "≤"]).map(Included).or(after(&["<"]).map(Excluded));
        let at_least = after(&[">=", "=>", "≥"]).or(cell.strip_suffix('+').and_then(number));
        let above = at_least.map(Included).or(after(&[">"]).map(Excluded));
        below.or(above).map(|_| Self { low: above.unwrap_or(Unbounded), high: below.unwrap_or(Unbounded) })
    }

    fn range(cell: &str) -> Option<Self> {
        // The first dash may be a minus sign, so each is tried.
        let mut dashes = ["-", "–", "—", "to"].into_iter().flat_map(|dash| cell.match_indices(dash));
        dashes.find_map(|(at, dash)| {
            let (low, high) = (number(&cell[..at])?, number(&cell[at + dash.len()..])?);
            (low <= high).then_some(Self { low: Included(low), high: Included(high) })
        })
    }

    /// The value, if only one is allowed.
    pub fn value(self) -> Option<f64> {
        match (self.low, self.high) {
            (Included(low), Included(high)) if low == high => Some(low),
            _ => None,
        }
    }

    /// What a threshold `test` says of every allowed value, unless the threshold parts them.
    pub fn all_give(self, test: impl Fn(f64) -> bool) -> Option<bool> {
        let lowest = match self.low {
            Included(low) => low,
            Excluded(low) => low.next_up(),
            Unbounded => f64::NEG_INFINITY,
        };
        let highest = match self.high {
            Included(high) => high,
            Excluded(high) => high.next_down(),
            Unbounded => f64::INFINITY,
        };
        (test(lowest) == test(highest)).then(|| test(lowest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threshold_decides_only_cells_that_lie_on_one_side() {
        for (cells, is_below_40) in [
            ("<20|<40|≤ 39,5|30-35|30 – 35 %|30 to 35|-5--3|35%", Some(true)),
            ("40|40-45|>40|>=40|50+", Some(false)),
            ("<=40|<50|35-40|>30", None),
        ] {
            for cell in cells.split('|') {
                assert_eq!(Bounds::parse(cell).expect(cell).all_give(|value| value < 40.0), is_below_40, "{cell}");
            }
        }
    }

    #[test]
    fn words_and_dates_have_no_bounds() {
        for cell in ["", "pending", "inf", "<", "2024-03-02", "2024-03", "s01"] {
            assert_eq!(Bounds::parse(cell), None, "{cell}");
        }
    }
}
