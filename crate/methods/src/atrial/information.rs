//! Information measures of the atrial signal's values, in bits (thesis, chapter 7).
//!
//! The thesis calls √N the width of a bin, which makes sense only as their number, and it subtracts a discrete entropy
//! from a differential one. Here negentropy compares two differential entropies, so it does not depend on scale.

use crate::{Error, Result};
use numerics::complexity::information::{Binned, Cells, entropy, gaussian_entropy};
use numerics::stats::{self, Line};

const MOST_BINS: f64 = 5000.0;
/// Co-information sums over every subset of the leads.
const MOST_LEADS: usize = 12;

pub struct Marginal {
    pub histogram: Binned,
    pub entropy: f64,
    /// The entropy plus the logarithm of the bin width, in the signal's unit.
    pub differential: f64,
    pub negentropy: f64,
}

/// With bins of a given width, or else with √N of them.
pub fn marginal(row: &[f64], width: Option<f64>) -> Result<Marginal> {
    let (lowest, highest) = stats::extent(row.iter().copied()).unwrap_or_default();
    let histogram = match width {
        Some(width) if (highest - lowest) / width > MOST_BINS => {
            return Err(Error::Limit(format!("That bin width makes over {MOST_BINS} bins; choose a wider one.")));
        }
        Some(width) => Binned::of_width(row, width),
        None => Binned::into_count(row, ((row.len() as f64).sqrt().ceil() as usize).max(2)),
    };
    let entropy = entropy(&histogram.counts());
    let differential = entropy + histogram.width.log2();
    let negentropy = gaussian_entropy(1, stats::population_variance(row)) - differential;
    Ok(Marginal { histogram, entropy, differential, negentropy })
}

/// Each row in this many bins, or else in ∛N. With √N, independent leads would seem to share a third of a bit.
pub fn binned(rows: &[Vec<f64>], bins: Option<usize>) -> Vec<Binned> {
    let usual = |row: &[f64]| ((row.len() as f64).cbrt().ceil() as usize).max(2);
    rows.iter().map(|row| Binned::into_count(row, bins.unwrap_or(usual(row)))).collect()
}

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub leads: [usize; 2],
    pub joint: f64,
    /// Of each lead, given the other.
    pub conditional: [f64; 2],
    pub mutual: f64,
    /// NaN where one lead is a multiple of the other.
    pub negentropy: f64,
}

pub fn pairs(rows: &[Vec<f64>], binned: &[Binned]) -> Result<Vec<Pair>> {
    Error::require(2, rows.len(), "usable leads")?;
    let alone: Vec<f64> = binned.iter().map(|lead| entropy(&lead.counts())).collect();
    let pair = |one: usize, two: usize| {
        let joint = entropy(&binned[one].joint_counts(&binned[two]));
        let unshared = 1.0 - Line::fit(&rows[one], &rows[two]).correlation.powi(2);
        let determinant = unshared * stats::population_variance(&rows[one]) * stats::population_variance(&rows[two]);
        let negentropy = gaussian_entropy(2, determinant) - joint - (binned[one].width * binned[two].width).log2();
        Pair {
            leads: [one, two],
            joint,
            conditional: [joint - alone[two], joint - alone[one]],
            mutual: alone[one] + alone[two] - joint,
            negentropy: if unshared > 1e-9 { negentropy } else { f64::NAN },
        }
    };
    Ok((0..rows.len())
        .flat_map(|one| (one + 1..rows.len()).map(move |two| (one, two)))
        .map(|(a, b)| pair(a, b))
        .collect())
}

/// The thesis gives two different quantities under one name.
pub struct Multivariate {
    /// Its equation 7.8, which is symmetric and may be negative.
    pub co_information: f64,
    /// The first line of its equation 7.9 for each conditioning lead: the sum of the entropies, less that of the other
    /// leads given this one.
    pub conditioned: Vec<f64>,
    pub occupied_cells: usize,
}

pub fn multivariate(binned: &[Binned]) -> Result<Multivariate> {
    Error::require(2, binned.len(), "usable leads")?;
    if binned.len() > MOST_LEADS {
        return Err(Error::Unsuitable(format!("Takes at most {MOST_LEADS} leads; choose fewer channels.")));
    }
    let cells = Cells::of(binned);
    let alone: Vec<f64> = binned.iter().map(|lead| entropy(&lead.counts())).collect();
    let shared = alone.iter().sum::<f64>() - entropy(&cells.counts);
    Ok(Multivariate {
        co_information: cells.co_information(),
        conditioned: alone.iter().map(|lead_entropy| shared + lead_entropy).collect(),
        occupied_cells: cells.counts.len(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    fn scaled(row: &[f64], gain: f64) -> Vec<f64> {
        row.iter().map(|value| gain * value).collect()
    }

    #[test]
    fn gaussian_and_uniform_values_have_their_closed_forms() {
        let mut random = Random::new(1);
        let row = random.normals(20_000);
        let [unit, double] = [1.0, 2.0].map(|gain| marginal(&scaled(&row, gain), None).unwrap());
        assert!((unit.differential - 2.047).abs() < 0.02 && unit.negentropy.abs() < 0.02);
        assert!((double.differential - unit.differential - 1.0).abs() < 1e-9);
        assert!((double.entropy - unit.entropy).abs() + (double.negentropy - unit.negentropy).abs() < 1e-9);
        let [unit, double] = [1.0, 2.0].map(|gain| marginal(&scaled(&row, gain), Some(0.1)).unwrap().entropy);
        assert!((double - unit - 1.0).abs() < 0.01);
        let uniform: Vec<f64> = (0..20_000).map(|_| random.uniform()).collect();
        assert!((marginal(&uniform, None).unwrap().negentropy - 0.255).abs() < 0.02);
    }

    #[test]
    fn correlated_gaussians_share_what_theory_says() {
        let mut random = Random::new(2);
        let (one, other) = (random.normals(20_000), random.normals(20_000));
        let rows = [one.iter().zip(&other).map(|(a, b)| 0.8 * a + 0.6 * b).collect(), one, other];
        let measured = pairs(&rows, &binned(&rows, None)).unwrap();
        assert!((measured[0].mutual - 0.737).abs() < 0.03 && measured[2].mutual < 0.03, "{measured:?}");
        assert!(measured[0].negentropy.abs() < 0.05);
    }

    #[test]
    fn leads_of_rank_one_share_all_they_have() {
        let source = Random::new(3).normals(5000);
        let rows = [1.0, -0.3, 2.0, 0.7].map(|gain| scaled(&source, gain));
        let binned = binned(&rows, Some(4));
        let lead_entropy = entropy(&binned[0].counts());
        let measured = multivariate(&binned).unwrap();
        assert!(pairs(&rows, &binned).unwrap().iter().all(|pair| (pair.joint - lead_entropy).abs() < 1e-9));
        assert!(
            (measured.co_information - lead_entropy).abs() + (measured.conditioned[1] - 4.0 * lead_entropy).abs()
                < 1e-9
        );
    }
}
