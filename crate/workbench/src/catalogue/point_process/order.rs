use super::shared::series;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::point_process::{Criterion, search_order};

/// The order q that minimises 2(q + 1)/N + ln E, where E is the variance of the Yule-Walker prediction error.
///
/// Departures: The thesis prints 2·ln E, which halves the penalty; `criterion=thesis` gives that.
///
/// Code: `point_process::order`
pub static METHOD: Method = Method {
    id: "rr-order-aic",
    title: "Memory of the rhythm",
    question: "How many earlier intervals help to predict the next?",
    meaning: "The order with the lowest AIC balances prediction against the number of weights. Even independent intervals choose an order above 1 one time in four.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Akaike, IEEE Trans Autom Control 19:716, 1974; Meo, PhD thesis, equation 8.10",
    includes: &[],
    example: &examples::REST,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ORDER: "order", "Best order", "", decimals(0), headline;
    PREDICTION_ERROR: "prediction_error", "SD of the prediction error", "ms", decimals(1), headline;
    AIC: "aic", "Its AIC", "", decimals(3);
}}

parameters! { Params {
    ..rr: RrParams;
    /// Orders from 1 to this are tried.
    "Highest order" highest: usize = 10, in 1..=60;
    /// The thesis prints a form with half of Akaike's penalty, which favours higher orders.
    "Criterion" criterion: Criterion = Criterion::Akaike;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = series(&params.rr, input)?;
    let search = search_order(&series, params.highest, params.criterion)?;
    let best = search.best - 1;
    let orders = (1..=search.scores.len()).map(|order| order as f64).collect::<Vec<f64>>();
    findings.add(ORDER, search.best);
    findings.add(PREDICTION_ERROR, 1000.0 * search.errors_s[best]);
    findings.add(AIC, search.scores[best]);
    if search.best == params.highest && params.highest > 1 {
        findings.note("The best order is the highest that was tried; a higher one may be better still.");
    }
    let panel = Panel::new(Axis::linear("Order", ""), Axis::linear("AIC", ""))
        .with(Layer::line("", Colour::Blue, pairs(&orders, &search.scores)))
        .with(Layer::points("", Colour::Blue, pairs(&orders, &search.scores)))
        .with(Layer::marks("Lowest", Colour::Red, [(orders[best], search.scores[best])]));
    findings.figure(Figure::new("AIC by order", [panel]));
    let errors = search.errors_s.iter().map(|error| 1000.0 * error);
    findings.table("orders").numbers("order", orders).numbers("aic", search.scores).numbers("error_ms", errors);
    Ok(findings)
}
