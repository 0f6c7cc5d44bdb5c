use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::stats;

/// The intervals that have `order` others right before them, each with that history.
#[derive(Clone, Debug, PartialEq)]
pub struct Waits {
    pub order: usize,
    /// When each ends.
    pub times_s: Vec<f64>,
    pub waits_s: Vec<f64>,
    /// The mean interval.
    pub centre_s: f64,
    /// For each wait: 1, then the intervals before it, latest first, less the mean.
    regressors: Vec<f64>,
    /// The same, a regressor at a time.
    pub(super) columns: Vec<Vec<f64>>,
}

impl Waits {
    pub fn new(series: &RrSeries, order: usize) -> Result<Self> {
        let centre_s = stats::mean(&series.rr_ms) / 1000.0;
        let mut waits = Self {
            order,
            centre_s,
            times_s: Vec::new(),
            waits_s: Vec::new(),
            regressors: Vec::new(),
            columns: Vec::new(),
        };
        let mut known = 0;
        for n in 0..series.len() {
            known = if series.follows[n] { known + 1 } else { 0 };
            if known >= order && series.rr_ms[n] > 0.0 {
                waits.times_s.push(series.times_s[n]);
                waits.waits_s.push(series.rr_ms[n] / 1000.0);
                waits.regressors.push(1.0);
                waits.regressors.extend(series.rr_ms[n - order..n].iter().rev().map(|rr| rr / 1000.0 - centre_s));
            }
        }
        let (needed, found) = (waits.fewest(), waits.count());
        if found < needed {
            return Err(Error::Unsuitable(format!(
                "Needs {needed} intervals that each follow {order} usable ones; this selection has {found}. \
                 Lower the order, or keep the artefacts if the rhythm is irregular."
            )));
        }
        if stats::std_dev(&waits.waits_s) <= 1e-8 * centre_s {
            return Err(Error::AllAlike { things: "intervals" });
        }
        waits.columns = (0..=order).map(|lag| (0..found).map(|n| waits.history(n)[lag]).collect()).collect();
        Ok(waits)
    }

    pub fn count(&self) -> usize {
        self.waits_s.len()
    }

    /// A fit takes three waits for each of its parameters.
    pub(super) fn fewest(&self) -> usize {
        3 * (self.order + 2)
    }

    pub(super) fn history(&self, n: usize) -> &[f64] {
        &self.regressors[n * (self.order + 1)..][..=self.order]
    }

    pub(super) fn start_s(&self, n: usize) -> f64 {
        self.times_s[n] - self.waits_s[n]
    }
}
