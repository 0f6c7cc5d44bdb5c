use super::exponents::{self, DRAWN_ORDERS, LagParams};
use super::surrogates::SurrogateParams;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::{structure::Structure, surrogates};

/// S(Δ, q) = mean |RR(n + Δ) − RR(n)|^q, and h(q) is the slope of ln S on ln Δ, over q. The singularity spectrum is
/// D(k) = min over q of q·(k − h(q)) + 1.
///
/// Code: `hrv::complexity::structure`, `hrv::complexity`
pub static METHOD: Method = Method {
    id: "structure-functions",
    title: "Structure functions",
    question: "Do large and small changes grow alike with the lag?",
    meaning: "A flat curve of h is a single fractal; one that falls with q more than its surrogates' is multifractal. A few artefacts can rule the high orders.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Sassi, PhD thesis, 2000, section 2.3.3",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, exponents::OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..rr: RrParams;
    ..lags: LagParams;
    ..surrogate: SurrogateParams;
    /// How many linear look-alikes are measured for comparison.
    "Surrogates" surrogates: usize = 10, in 0..=50;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let rr = &series.rr_ms[..];
    let lags = params.lags.shortest_lag..=params.lags.longest_lag;
    let measured = Structure::new(rr, lags.clone())?.exponents()?;
    let trimmed = surrogates::trimmed(rr, 2 * lags.end());
    let settings = params.surrogate.settings(params.surrogates);
    let others = surrogates::exponents(trimmed, lags.clone(), &settings, input.progress)?;
    let panel = exponents::report(&mut findings, &measured, &others);
    findings.figure(Figure::new("Exponents", [panel]));

    let whole = Structure::new(rr, 1..=rr.len() / 2)?;
    let curves = DRAWN_ORDERS.into_iter().enumerate().map(|(index, order)| {
        let points = whole.lags.iter().zip(&whole.roots_ms).map(|(&lag, roots)| (lag, roots[order - 1]));
        Layer::line(&format!("q = {order}"), Colour::nth(index), points)
    });
    let panel = Panel::new(Axis::log("Lag", "beats"), Axis::log("q-th root of the moment", "ms"))
        .with(Layer::spans("Fitted", Colour::Grey, [(*lags.start() as f64, *lags.end() as f64)]))
        .with_all(curves);
    findings.figure(Figure::new("Structure functions", [panel]));
    findings.figure(exponents::singularities(&measured));
    Ok(findings)
}
