use super::exponents::LagParams;
use super::surrogates::SurrogateParams;
use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::hrv::complexity::surrogates::{self, SurrogateTest};
use numerics::stats;

/// t = (h − mean)/(SD·√(1 + 1/n)) with n − 1 degrees of freedom, for a structure-function exponent h against those of n
/// surrogates.
///
/// Departures: The thesis gives no formula. A rank test is added from 199 surrogates on.
///
/// Code: `hrv::complexity::surrogates`
pub static METHOD: Method = Method {
    id: "surrogate-test",
    title: "Test against surrogates",
    question: "Could a linear process have given this multifractal exponent?",
    meaning: "A p-value under 0.01 says that it hardly could. Nonlinearity, changing conditions and artefacts can each be the reason.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Sassi, PhD thesis, 2000, section 3.3.3",
    includes: &[],
    example: &examples::RR_NIGHT,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    H: "h", "h*", "", decimals(3), headline;
    SURROGATE_MEAN: "surrogate_mean", "Mean of the surrogates", "", decimals(3), headline;
    SURROGATE_SD: "surrogate_sd", "SD of the surrogates", "", significant(3);
    T: "t", "t", "", decimals(2);
    P: "p", "p", "", significant(2), headline;
    RANK_P: "rank_p", "p by rank", "", significant(2);
}}

parameters! { Params {
    ..rr: RrParams;
    ..lags: LagParams;
    ..surrogate: SurrogateParams;
    /// From 199 on, a rank test is added, which assumes no distribution.
    "Surrogates" surrogates: usize = 10, in 3..=399;
    /// The order q of the structure function whose exponent is tested.
    "Order" order: usize = 10, in 1..=10;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let lags = params.lags.shortest_lag..=params.lags.longest_lag;
    let settings = params.surrogate.settings(params.surrogates);
    let SurrogateTest { exponent, surrogates: mut others, t_test, rank_p } =
        surrogates::test(&series.rr_ms, lags, params.order, &settings, input.progress)?;
    let name = format!("h{}", params.order);
    findings.add(H.naming(params.order), exponent);
    findings.add(SURROGATE_MEAN, stats::mean(&others));
    findings.add(SURROGATE_SD, stats::std_dev(&others));
    findings.add(T, t_test.clone().map(|(t, _)| t));
    findings.add(P, t_test.map(|(_, p)| p));
    findings.add(RANK_P, rank_p);
    findings.table("surrogates").numbers("h", others.clone());

    others.sort_unstable_by(f64::total_cmp);
    let before = others.partition_point(|&other| other < exponent);
    let ranked = others.iter().enumerate().map(|(index, &h)| (h, (index + 1 + usize::from(index >= before)) as f64));
    let panel = Panel::new(Axis::linear(&name, ""), Axis::linear("Rank", ""))
        .with(Layer::points("Surrogates", Colour::Grey, ranked))
        .with(Layer::marks("Intervals", Colour::Red, [(exponent, (before + 1) as f64)]));
    findings.figure(Figure::new("Ranks", [panel]));
    Ok(findings)
}
