use super::exponents::LagParams;
use super::surrogates::SurrogateParams;
use crate::catalogue::hrv::rr::RrParams;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::hrv::complexity::{structure::Structure, surrogates};
use numerics::complexity::surrogates::{rank_test, t_test};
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
    outputs: &[],
    run: &Typed(run),
};

/// With fewer, no rank reaches p = 0.01.
const FEWEST_FOR_RANKS: usize = 199;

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
    let (series, mut found) = params.rr.series(input)?;
    let (rr, lags) = (&series.rr_ms[..], params.lags.shortest_lag..=params.lags.longest_lag);
    let rr = surrogates::trimmed(rr, 2 * lags.end());
    let own = Structure::new(rr, lags.clone())?.exponents()?[params.order - 1];
    let others = surrogates::exponents(rr, lags, &params.surrogate.settings(params.surrogates), input.progress)?;
    let mut others: Vec<f64> = others.iter().map(|exponents| exponents[params.order - 1]).collect();
    let test = t_test(own, &others).ok_or_else(|| Error::Unsuitable("The surrogates are all alike.".into()));
    let by_rank = if others.len() < FEWEST_FOR_RANKS {
        Err(Error::Unsuitable(format!("Needs {FEWEST_FOR_RANKS} surrogates.")))
    } else {
        Ok(rank_test(own, &others))
    };
    let name = format!("h{}", params.order);
    found.value("h", &name, "", own).headline();
    found.value("surrogate_mean", "Mean of the surrogates", "", stats::mean(&others)).headline();
    found.value("surrogate_sd", "SD of the surrogates", "", stats::std_dev(&others));
    found.value("t", "t", "", test.clone().map(|(t, _)| t));
    found.value("p", "p", "", test.map(|(_, p)| p)).headline();
    found.value("rank_p", "p by rank", "", by_rank);
    found.table("surrogates").numbers("h", others.clone());

    others.sort_unstable_by(f64::total_cmp);
    let before = others.partition_point(|&other| other < own);
    let ranked = others.iter().enumerate().map(|(index, &h)| (h, (index + 1 + usize::from(index >= before)) as f64));
    let panel = Panel::new(Axis::linear(&name, ""), Axis::linear("Rank", ""))
        .with(Layer::points("Surrogates", Colour::Grey, ranked))
        .with(Layer::marks("Intervals", Colour::Red, [(own, (before + 1) as f64)]));
    found.figure(Figure::new("Ranks", [panel]));
    Ok(found)
}
