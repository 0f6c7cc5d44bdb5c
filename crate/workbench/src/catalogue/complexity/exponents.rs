//! What the multifractal methods report alike.

use crate::catalogue::prelude::*;
use methods::hrv::complexity::structure::{ByOrder, LAGS, ORDERS, singularity_spectrum};
use numerics::stats;

outputs! { OUTPUTS {
    H1: "h1", "h1", "", decimals(3), headline;
    H: "h*", "h*", "", decimals(3);
    H_RANGE: "h_range", "Range of h", "", decimals(3), headline;
}}

/// The orders whose curves are drawn.
pub const DRAWN_ORDERS: [usize; 5] = [1, 2, 4, 7, 10];

parameters! { LagParams {
    /// Where the fit starts.
    "Shortest lag" shortest_lag: usize = *LAGS.start(), in 1..=10000, "beats";
    /// Where the fit ends. The series must be twice as long.
    "Longest lag" longest_lag: usize = *LAGS.end(), in 10..=50000, "beats";
}}

pub fn by_order(values: &ByOrder) -> impl Iterator<Item = (f64, f64)> {
    values.iter().enumerate().map(|(index, &value)| ((index + 1) as f64, value))
}

pub fn range(values: &ByOrder) -> f64 {
    stats::extent(*values).map_or(f64::NAN, |(low, high)| high - low)
}

/// Adds h_q and its range, and gives their panel, with those of any surrogates beneath.
pub fn report(findings: &mut Findings, exponents: &ByOrder, surrogates: &[ByOrder]) -> Panel {
    findings.add(H1, exponents[0]);
    for (order, exponent) in (1..).zip(exponents).skip(1) {
        findings.add(H.of(order, order), *exponent);
    }
    findings.add(H_RANGE, range(exponents));
    findings.table("orders").numbers("q", (1..=ORDERS).map(|order| order as f64)).numbers("h", *exponents);

    let others = surrogates.iter().flat_map(|surrogate| by_order(surrogate).chain([(ORDERS as f64, f64::NAN)]));
    // A fixed least height keeps a nearly flat curve looking flat.
    let (low, high) = stats::extent(surrogates.iter().flatten().chain(exponents).copied()).unwrap_or_default();
    let margin = (0.1 - (high - low) / 2.0).max(0.02);
    Panel::new(Axis::linear("Order q", ""), Axis::linear("h", "").between(low - margin, high + margin))
        .with(Layer::line("Surrogates", Colour::Grey, others))
        .with(Layer::line(if surrogates.is_empty() { "" } else { "Intervals" }, Colour::Blue, by_order(exponents)))
        .with(Layer::points("", Colour::Blue, by_order(exponents)))
}

pub fn singularities(exponents: &ByOrder) -> Figure {
    let panel = Panel::new(Axis::linear("Local exponent", ""), Axis::linear("Dimension", ""));
    Figure::new("Singularity spectrum", [panel.with(Layer::line("", Colour::Blue, singularity_spectrum(exponents)))])
}
