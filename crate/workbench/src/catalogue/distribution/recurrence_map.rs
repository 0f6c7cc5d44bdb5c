use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::distribution::return_map::{self, Dependence};
use numerics::stats;

/// RR(n + Δ) against RR(n), with the least-squares slope. Δ is given, or is the first minimum of the autocorrelation or
/// of the mutual information.
///
/// Departures: Where there is no such minimum, Δ is 1.
///
/// Code: `hrv::distribution::return_map`
pub static METHOD: Method = Method {
    id: "recurrence-map",
    title: "Recurrence map",
    question: "How well does an interval predict a later one?",
    meaning: "A slope near 1 means that the interval persists over the lag, and one near 0 that it is forgotten.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Sassi, PhD thesis, 2000, section 2.4",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    SLOPE: "slope", "Slope αS", "", decimals(3), headline;
    LAG: "lag", "Lag", "beats", decimals(0), headline;
    INTERCEPT: "intercept", "Intercept", "ms", decimals(1);
    CORRELATION: "correlation", "Correlation", "", decimals(2);
}}

const MOST_POINTS: usize = 20_000;

parameters! { Params {
    ..rr: RrParams;
    /// Auto takes the first minimum of the dependence, or 1 if it has none.
    "Lag" lag: Option<usize> = None, in 1..=10000, "beats";
    /// The curve whose first minimum gives the lag.
    "Dependence" dependence: Dependence = Dependence::Autocorrelation;
    /// How far the minimum is sought.
    "Longest lag" longest_lag: usize = 200, in 2..=2000, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let rr = &series.rr_ms[..];
    let curve = params.dependence.by_lag(rr, params.longest_lag)?;
    let lag = params.lag.or(return_map::first_minimum(&curve)).unwrap_or_else(|| {
        findings.note(format!("The dependence has no minimum within {} beats, so the lag is 1.", curve.len() - 1));
        1
    });
    let line = return_map::regression(rr, lag)?;
    findings.add(SLOPE, line.slope);
    findings.add(LAG, lag);
    findings.add(INTERCEPT, line.intercept);
    findings.add(CORRELATION, line.correlation);

    let (low, high) = stats::extent(rr.iter().copied()).unwrap_or_default();
    let mut points: Vec<(f64, f64)> = pairs(rr, &rr[lag..]).collect();
    if points.len() > MOST_POINTS {
        // Points that would be drawn on top of each other are drawn once.
        let cell = |&(x, y): &(f64, f64)| [x, y].map(|value| (250.0 * (value - low) / (high - low)) as u8);
        points.sort_unstable_by_key(cell);
        points.dedup_by_key(|point| cell(point));
    }
    let panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear(&format!("RR at lag {lag}"), "ms"))
        .with_equal_scales()
        .with(Layer::points("", Colour::Blue, points))
        .with(Layer::line(&format!("Slope {:.2}", line.slope), Colour::Red, [low, high].map(|x| (x, line.at(x)))));
    findings.figure(Figure::new("Map", [panel]));

    let axis = match params.dependence {
        Dependence::Autocorrelation => Axis::linear("Autocorrelation", ""),
        Dependence::MutualInformation => Axis::linear("Mutual information", "nats"),
    };
    let panel = Panel::new(Axis::linear("Lag", "beats"), axis)
        .with(Layer::line("", Colour::Blue, curve.iter().enumerate().map(|(lag, &value)| (lag as f64, value))))
        .with(Layer::vertical_rules("Chosen", Colour::Grey, [lag as f64]));
    findings.figure(Figure::new("Dependence", [panel]));
    Ok(findings)
}
