//! Whether an autoregressive model leaves white residuals (Sassi, 2000, section 2.2.2).
//!
//! The thesis prints both portmanteau statistics without their squares, and takes no degrees of freedom off for the
//! fitted coefficients. Both follow Ljung and Box (Biometrika 65:297, 1978) here.

use super::autoregressive::{AUTOMATIC_ORDERS, SAMPLES_PER_COEFFICIENT, SIGNIFICANCE};
use super::{ArSettings, bands::some_power, sampling::Sampled};
use crate::hrv::RrSeries;
use crate::{Error, Result};
use numerics::dsp::autoregression::{Model, autocorrelation};
use numerics::stats::whiteness::Correlogram;
use serde::{Deserialize, Serialize};

/// The lags must exceed the order by this many for a test to mean anything.
const FEWEST_DEGREES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WhitenessTest {
    LjungBox,
    BoxPierce,
    Anderson,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Residuals {
    pub order: usize,
    pub aic: f64,
    pub correlogram: Correlogram,
    pub ljung_box_p: f64,
    pub box_pierce_p: f64,
}

impl Residuals {
    pub fn pass(&self, test: WhitenessTest) -> bool {
        match test {
            WhitenessTest::LjungBox => self.ljung_box_p > SIGNIFICANCE,
            WhitenessTest::BoxPierce => self.box_pierce_p > SIGNIFICANCE,
            WhitenessTest::Anderson => self.correlogram.share_outside() < SIGNIFICANCE,
        }
    }

    /// Of each order that the settings allow, over `lags` lags or a tenth of the residuals. There is at least one.
    pub fn of_each_order(series: &RrSeries, settings: &ArSettings, lags: Option<usize>) -> Result<Vec<Self>> {
        let (lowest, highest) = settings.order.map_or(AUTOMATIC_ORDERS.into_inner(), |order| (order, order));
        let sampled = Sampled::new(series, &settings.spectrum)?;
        let needed = SAMPLES_PER_COEFFICIENT * (lowest + FEWEST_DEGREES);
        Error::require(needed, sampled.longest(), &format!("samples in a row for order {lowest}"))?;
        let stretches: Vec<_> =
            sampled.stretches.iter().map(|values| sampled.detrended(values, &settings.spectrum)).collect();
        let correlation = autocorrelation(&stretches, highest.min(sampled.longest() / SAMPLES_PER_COEFFICIENT));
        some_power(correlation[0])?;
        let test = |model: &Model| {
            let order = model.order();
            let aic = model.aic(sampled.count());
            let residuals: Vec<Vec<f64>> = stretches.iter().map(|stretch| model.residuals(stretch)).collect();
            let tenth = residuals.iter().map(Vec::len).sum::<usize>() / 10;
            let lags = lags.unwrap_or(tenth).min(sampled.longest() / 2).max(order + FEWEST_DEGREES);
            let correlogram = Correlogram::new(&residuals, lags)?;
            let ljung_box_p = correlogram.p_value(correlogram.ljung_box(), order)?;
            let box_pierce_p = correlogram.p_value(correlogram.box_pierce(), order)?;
            Some(Self { order, aic, correlogram, ljung_box_p, box_pierce_p })
        };
        let tested: Vec<Self> = Model::of_each_order(&correlation).iter().skip(lowest).filter_map(test).collect();
        if tested.is_empty() {
            return Err(Error::Unsuitable("The intervals are too regular for this order; choose a lower one.".into()));
        }
        Ok(tested)
    }

    /// The one with the lowest AIC, among those that pass if any does.
    pub fn best(all: &[Self], test: WhitenessTest) -> Option<&Self> {
        all.iter().min_by(|a, b| b.pass(test).cmp(&a.pass(test)).then(a.aic.total_cmp(&b.aic)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::{complexity::testing::white, testing::as_given};

    #[test]
    fn residuals_turn_white_at_the_true_order() {
        let mut rr = white(3000, 1);
        (2..rr.len()).for_each(|n| rr[n] += 0.9 * (rr[n - 1] - 800.0) - 0.6 * (rr[n - 2] - 800.0));
        let series = as_given(&rr);
        let at =
            |order| Residuals::of_each_order(&series, &ArSettings { order, ..ArSettings::default() }, None).unwrap();
        let all = [at(Some(0)), at(Some(1)), at(Some(2))].concat();
        for test in [WhitenessTest::LjungBox, WhitenessTest::BoxPierce] {
            assert_eq!(
                all.iter().map(|residual_tests| residual_tests.pass(test)).collect::<Vec<_>>(),
                [false, false, true]
            );
            assert_eq!(Residuals::best(&all[..2], test).unwrap().order, 1);
        }
        assert_eq!((all[2].correlogram.correlations.len(), at(None).len()), (299, 13));
    }
}
