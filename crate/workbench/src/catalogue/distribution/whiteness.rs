use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::{ArSettings, Residuals, WhitenessTest};

/// With ρ the autocorrelation of n residuals, Box-Pierce is n·Σρ² and Ljung-Box is n(n + 2)·Σρ²/(n − τ) over the lags
/// τ. Anderson's test passes if under 5 % of the lags lie beyond their 95 % limits.
///
/// Code: `hrv::spectrum::residuals`
pub static METHOD: Method = Method {
    id: "residual-whiteness",
    title: "Whiteness of residuals",
    question: "Is the order of the autoregressive model high enough?",
    meaning: "A p-value under 0.05 says that the model misses some structure. Anderson's test is harsher: it fails white noise over half the time.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Ljung and Box, Biometrika 65:297, 1978; Sassi, PhD thesis, 2000, section 2.2.2",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ORDER: "order", "Model order", "", decimals(0), headline;
    LJUNG_BOX_P: "ljung_box_p", "Ljung-Box p", "", significant(2), headline;
    LJUNG_BOX: "ljung_box", "Ljung-Box Q", "", decimals(1);
    BOX_PIERCE_P: "box_pierce_p", "Box-Pierce p", "", significant(2);
    BOX_PIERCE: "box_pierce", "Box-Pierce Q", "", decimals(1);
    OUTSIDE: "outside", "Lags outside the limits", "%", decimals(1), headline;
    LAGS: "lags", "Lags tested", "", decimals(0);
}}

const MOST_DRAWN: usize = 2000;

parameters! { Params {
    ..rr: RrParams;
    /// Auto takes the order from 8 to 20 with the lowest AIC among those that pass. 0 tests the intervals themselves.
    "Model order" order: Option<usize> = None, in 0..=60;
    /// The test that an order must pass.
    "Test" test: WhitenessTest = WhitenessTest::LjungBox;
    /// Auto takes a tenth of the residuals. At least five more than the order are used, and at most half the series.
    "Lags" lags: Option<usize> = None, in 5..=100000;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let all =
        Residuals::of_each_order(&series, &ArSettings { order: params.order, ..ArSettings::default() }, params.lags)?;
    let best = Residuals::best(&all, params.test).unwrap_or(&all[0]);
    let correlogram = &best.correlogram;
    findings.add(ORDER, best.order);
    findings.add(LJUNG_BOX_P, best.ljung_box_p);
    findings.add(LJUNG_BOX, correlogram.ljung_box());
    findings.add(BOX_PIERCE_P, best.box_pierce_p);
    findings.add(BOX_PIERCE, correlogram.box_pierce());
    findings.add(OUTSIDE, 100.0 * correlogram.share_outside());
    findings.add(LAGS, correlogram.correlations.len());
    findings.note(match (best.pass(params.test), params.order) {
        (true, _) => "The residuals pass as white.",
        (false, Some(_)) => "The residuals do not pass as white.",
        (false, None) => "No order leaves white residuals, so this is the one with the lowest AIC.",
    });
    findings
        .table("orders")
        .numbers("order", all.iter().map(|tested| tested.order as f64))
        .numbers("aic", all.iter().map(|tested| tested.aic))
        .numbers("ljung_box_p", all.iter().map(|tested| tested.ljung_box_p))
        .numbers("box_pierce_p", all.iter().map(|tested| tested.box_pierce_p))
        .numbers("outside_percent", all.iter().map(|tested| 100.0 * tested.correlogram.share_outside()));

    let lags: Vec<f64> = (1..=correlogram.correlations.len().min(MOST_DRAWN)).map(|lag| lag as f64).collect();
    let limits = lags.iter().map(|&lag| (lag, -correlogram.limit(lag), correlogram.limit(lag)));
    let panel = Panel::new(Axis::linear("Lag", "beats"), Axis::linear("Autocorrelation", ""))
        .with(Layer::band("95 % limits", Colour::Grey, limits))
        .with(Layer::points("Residuals", Colour::Blue, pairs(&lags, &correlogram.correlations)));
    findings.figure(Figure::new("Residuals", [panel]));
    Ok(findings)
}
