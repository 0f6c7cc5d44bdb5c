use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::box_counting::{Boxes, Measure};

/// D(q) is the slope of ln(Σ p^q)/(q − 1) on the logarithm of the box size, where p is each box's share of the squared
/// intervals or of their squared differences.
///
/// Departures: Box sizes double, and Σ p·ln p serves at q = 1; the thesis states neither.
///
/// Code: `hrv::complexity::box_counting`
pub static METHOD: Method = Method {
    id: "box-counting-dq",
    title: "Generalised dimensions",
    question: "How unevenly is the variability spread over time?",
    meaning: "An even spread has every dimension at 1. Bursts lower those of high order, but so does skewed white noise, so this alone proves no multifractality.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Hentschel and Procaccia, Physica D 8:435, 1983; Sassi, PhD thesis, 2000, section 2.3.3",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    D0: "d0", "Box dimension D0", "", decimals(3);
    D1: "d1", "Information dimension D1", "", decimals(3), headline;
    D2: "d2", "Dimension D2", "", decimals(3), headline;
    D_RANGE: "d_range", "D0 − D10", "", decimals(3), headline;
}}

const HIGHEST_ORDER: i32 = 10;

parameters! { Params {
    ..rr: RrParams;
    /// What is squared and summed in each box.
    "Measure" measure: Measure = Measure::Differences;
    /// Boxes double from this size up to an eighth of the series.
    "Smallest box" smallest_box: usize = 4, in 1..=1024, "beats";
    /// Negative orders weigh the emptiest boxes, and so the sampling noise.
    "Lowest order" lowest_order: i32 = 0, in -10..=0;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let boxes = Boxes::new(&series.rr_ms, params.measure, params.smallest_box)?;
    let orders: Vec<f64> = (params.lowest_order..=HIGHEST_ORDER).map(f64::from).collect();
    let dimensions: Vec<f64> = orders.iter().map(|&order| boxes.dimension(order)).collect();
    let of = |order: i32| dimensions[(order - params.lowest_order) as usize];
    findings.add(D0, of(0));
    findings.add(D1, of(1));
    findings.add(D2, of(2));
    findings.add(D_RANGE, of(0) - of(HIGHEST_ORDER));

    let panel = Panel::new(Axis::linear("Order q", ""), Axis::linear("Dimension", ""))
        .with(Layer::line("", Colour::Blue, pairs(&orders, &dimensions)))
        .with(Layer::points("", Colour::Blue, pairs(&orders, &dimensions)));
    findings.figure(Figure::new("Dimensions", [panel]));
    let curves = [0.0, 1.0, 2.0, 5.0, 10.0].into_iter().enumerate().map(|(index, order)| {
        Layer::line(&format!("q = {order}"), Colour::nth(index), pairs(&boxes.sizes, &boxes.entropies(order)))
    });
    let panel = Panel::new(Axis::log("Box size", "beats"), Axis::linear("Rényi entropy", "nats")).with_all(curves);
    findings.figure(Figure::new("Scaling", [panel]));
    findings.table("orders").numbers("q", orders).numbers("dimension", dimensions);
    Ok(findings)
}
