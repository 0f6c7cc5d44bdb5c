//! The multilead indices, recomputed on every subset of the leads with the thesis's settings (sections 4.4 and 5.4).

use super::amplitude::{Envelopes, Interpolation};
use super::tq::TqSignal;
use super::variability::{Errors, Weights};
use crate::cohort::lead_subsets::subsets;
use crate::lead_set::LeadSet;
use crate::{Error, Result};
use numerics::{linalg::pca, stats};

const MOST_LEADS: usize = 8;
const SEGMENTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Index {
    MedianAmplitude,
    MeanAmplitude,
    Stv,
    WeightedStv,
}

impl Index {
    fn of(self, signal: &TqSignal) -> Result<f64> {
        let variability = |weights| Ok(Errors::of(signal, SEGMENTS, 1, weights)?.pooled().index);
        let centre = match self {
            Self::Stv => return variability(Weights::Equal),
            Self::WeightedStv => return variability(Weights::InverseSd),
            Self::MedianAmplitude => stats::median,
            Self::MeanAmplitude => stats::mean,
        };
        // Every rebuilt lead is a multiple of the first component, so one pair of envelopes serves them all.
        let direction = signal.principal().leading(1);
        let source = pca::mixed(&direction.transpose(), &signal.leads.rows);
        let gains: Vec<f64> = direction.iter().map(|gain| gain.abs()).collect();
        Ok(centre(&gains) * Envelopes::of(&source[0], signal, Interpolation::Pchip)?.amplitude())
    }
}

/// Each subset's leads and index, from the smallest up. Variability needs two leads.
pub fn of_subsets(signal: &TqSignal, index: Index) -> Result<Vec<(Vec<usize>, Result<f64>)>> {
    let all = &signal.leads;
    if all.rows.len() > MOST_LEADS {
        return Err(Error::Unsuitable(format!(
            "Takes up to {MOST_LEADS} leads; set leads to independent, or choose channels."
        )));
    }
    index.of(signal)?;
    let least = if matches!(index, Index::Stv | Index::WeightedStv) { 2 } else { 1 };
    let measured = |kept: Vec<usize>| {
        let (names, rows) = kept.iter().map(|&lead| (all.names[lead].clone(), all.rows[lead].clone())).unzip();
        let part =
            TqSignal { leads: LeadSet { names, rows, ..*all }, pieces: signal.pieces.clone(), spans: Vec::new() };
        (kept, index.of(&part))
    };
    Ok(subsets(all.rows.len()).into_iter().filter(|kept| kept.len() >= least).map(measured).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::testing::{signal, sine};

    #[test]
    fn one_source_gives_each_subset_the_median_of_its_gains() {
        let subsets =
            of_subsets(&signal([0.05, -0.1, 0.3].map(|gain| sine(6.0, gain)).to_vec()), Index::MedianAmplitude);
        let values: Vec<f64> = subsets.unwrap().into_iter().map(|(_, value)| value.unwrap()).collect();
        let expected = [0.1, 0.2, 0.6, 0.15, 0.35, 0.4, 0.2];
        assert!(values.len() == 7 && values.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{values:?}");
    }
}
