use super::exponents::{self, DRAWN_ORDERS};
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::wtmm::Maxima;
use numerics::stats;

/// Z(a, q) is the sum of |T|^q over the maxima of the wavelet transform T at scale a, by the third derivative of a
/// Gaussian. τ(q) is the slope of ln Z on ln a, and h = (τ + 1)/q.
///
/// Code: `hrv::complexity::wtmm`
pub static METHOD: Method = Method {
    id: "wtmm",
    title: "Wavelet modulus maxima",
    question: "Is the series multifractal once its trends are removed?",
    meaning: "A straight τ, and so a flat h, is a single fractal. τ1 is −1.5 for white noise, −1 for 1/f noise and −0.5 for a random walk.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Muzy, Bacry and Arneodo, Phys Rev Lett 67:3515, 1991; Sassi, PhD thesis, 2000, section 2.3.4",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS, exponents::OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    TAU1: "tau1", "τ1", "", decimals(2), headline;
    TAU: "tau*", "τ*", "", decimals(2);
    TAU_RANGE: "tau_range", "Range of τ", "", decimals(2);
}}

const COLUMNS: usize = 400;
/// A scale with more maxima than this would be drawn as a solid line.
const MOST_MAXIMA_DRAWN: usize = 60;

parameters! { Params {
    ..rr: RrParams;
    /// Where the fit starts.
    "Smallest scale" smallest_scale: f64 = 16.0, in 2.0..=1000.0, "beats";
    /// Where the fit ends. The series must be twenty times as long.
    "Largest scale" largest_scale: f64 = 700.0, in 4.0..=5000.0, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let step = series.len().div_ceil(COLUMNS).max(1);
    let mut rows = Vec::<Vec<f64>>::new();
    let mut peaks = Vec::new();
    let maxima = Maxima::new(&series.rr_ms, params.smallest_scale, params.largest_scale, &mut |modulus, positions| {
        if positions.len() <= MOST_MAXIMA_DRAWN {
            peaks.extend(positions.iter().map(|&position| (position, rows.len())));
        }
        rows.push(modulus.chunks(step).map(stats::mean).collect());
    })?;
    findings.add(TAU1, maxima.tau[0]);
    for (order, tau) in (1..).zip(maxima.tau).skip(1) {
        findings.add(TAU.of(order, order), tau);
    }
    findings.add(TAU_RANGE, exponents::range(&maxima.tau));
    let h = exponents::report(&mut findings, &maxima.exponents(), &[]);
    findings.table("orders").numbers("tau", maxima.tau);
    let tau = Panel::new(Axis::linear("Order q", ""), Axis::linear("τ", ""))
        .with(Layer::line("", Colour::Blue, exponents::by_order(&maxima.tau)))
        .with(Layer::points("", Colour::Blue, exponents::by_order(&maxima.tau)));
    findings.figure(Figure::new("Exponents", [tau, h]).in_columns(2));

    let times_s: Vec<f64> = series.times_s.chunks(step).map(stats::mean).collect();
    let cells = (0..times_s.len()).flat_map(|column| rows.iter().map(move |row| row[column])).collect();
    let peaks = peaks.into_iter().map(|(position, row)| (series.times_s[position], maxima.scales[row]));
    let panel = Panel::new(Axis::time(), Axis::log("Scale", "beats"))
        .with(Layer::heat_map("Modulus (ms)", times_s, maxima.scales.clone(), cells))
        .with(Layer::points("Maxima of the largest scales", Colour::Red, peaks));
    findings.figure(Figure::new("Scalogram", [panel]));

    let curves = DRAWN_ORDERS.into_iter().enumerate().map(|(index, order)| {
        let roots = maxima.partition.iter().map(|sums| sums[order - 1].powf(1.0 / order as f64));
        Layer::line(&format!("q = {order}"), Colour::nth(index), maxima.scales.iter().copied().zip(roots))
    });
    let panel = Panel::new(Axis::log("Scale", "beats"), Axis::log("q-th root of the sum", "ms"))
        .with(Layer::spans("Fitted", Colour::Grey, [(params.smallest_scale, params.largest_scale)]))
        .with_all(curves);
    findings.figure(Figure::new("Partition function", [panel]));
    findings.figure(exponents::singularities(&maxima.exponents()));
    Ok(findings)
}
