//! Corrections of p-values for the number of tests.

/// Holm and Bonferroni bound the chance of any false finding; Benjamini and Hochberg, the share of false findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Correction {
    Holm,
    Bonferroni,
    BenjaminiHochberg,
    None,
}

impl Correction {
    /// A NaN stands for a test that was not made: it stays, and does not count.
    pub fn adjusted(self, p: &[f64]) -> Vec<f64> {
        let mut order: Vec<usize> = (0..p.len()).filter(|&test| !p[test].is_nan()).collect();
        order.sort_unstable_by(|&a, &b| p[a].total_cmp(&p[b]));
        let count = order.len() as f64;
        let mut adjusted = p.to_vec();
        match self {
            Self::None => {}
            Self::Bonferroni => order.iter().for_each(|&test| adjusted[test] = (count * p[test]).min(1.0)),
            Self::Holm => {
                let mut floor = 0.0;
                for (smaller, &test) in order.iter().enumerate() {
                    floor = ((count - smaller as f64) * p[test]).clamp(floor, 1.0);
                    adjusted[test] = floor;
                }
            }
            Self::BenjaminiHochberg => {
                let mut ceiling = 1.0;
                for (smaller, &test) in order.iter().enumerate().rev() {
                    ceiling = (count / (smaller + 1) as f64 * p[test]).min(ceiling);
                    adjusted[test] = ceiling;
                }
            }
        }
        adjusted
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_keeps_the_order_and_skips_what_was_not_tested() {
        for (rule, expected) in [
            (Correction::Holm, [0.06, 0.03, 0.06]),
            (Correction::Bonferroni, [0.12, 0.03, 0.09]),
            (Correction::BenjaminiHochberg, [0.04, 0.03, 0.04]),
        ] {
            let adjusted = rule.adjusted(&[0.04, 0.01, 0.03, f64::NAN]);
            assert!(
                adjusted[3].is_nan() && adjusted.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
                "{adjusted:?}"
            );
        }
    }
}
