use super::selection::histogram;
use crate::catalogue::prelude::*;
use methods::egm::simulate::av_node::AvNode;
use numerics::random::Random;
use numerics::stats;

/// Impulses reach the node at random at the rate λ, by a slow or a fast pathway. None passes during that pathway's
/// refractory period, and then the chance rises linearly to 1.
///
/// Departures: The thesis only cites the model. A given heart rate is reached by scaling both refractory periods.
///
/// Code: `egm::simulate::av_node`
pub static METHOD: Method = Method {
    id: "av-node-rr",
    title: "Atrioventricular node simulator",
    question: "How does the node turn atrial fibrillation into an irregular pulse?",
    meaning: "No interval is shorter than a refractory period. Two pathways with different periods give the histogram \
              two peaks.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Corino et al., IEEE Trans Biomed Eng 58:3386, 2011",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// How often atrial impulses reach the node.
    "Arrivals λ" arrivals: f64 = 7.0, in 3.0..=12.0, "Hz";
    /// The refractory period of the slow pathway.
    "Slow pathway" slow: f64 = 0.35, in 0.1..=1.0, "s";
    /// The refractory period of the fast pathway.
    "Fast pathway" fast: f64 = 0.55, in 0.1..=1.0, "s";
    /// After a refractory period, the chance of passing rises to 1 over this time.
    "Prolongation" prolongation: f64 = 0.2, in 0.0..=0.5, "s";
    /// The chance that a beat takes the slow pathway.
    "Share of the slow pathway" slow_share: f64 = 0.6, in 0.0..=1.0;
    /// If given, both refractory periods are scaled to reach this mean rate.
    "Heart rate" heart_rate: Option<f64> = None, in 40.0..=180.0, "bpm";
    /// How many intervals are drawn.
    "Intervals" intervals: usize = 2000, in 10..=100000;
    /// The same seed gives the same intervals.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

outputs! { OUTPUTS {
    MEAN_RR: "mean_rr", "Mean RR", "ms", decimals(0), headline;
    SD_RR: "sd_rr", "Standard deviation", "ms", decimals(1), headline;
    EXPECTED_RR: "expected_rr", "Mean RR of the model", "ms", decimals(0);
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let node = AvNode {
        arrivals_hz: params.arrivals,
        refractory_s: [params.slow, params.fast],
        prolongation_s: params.prolongation,
        slow_share: params.slow_share,
    };
    let node = params.heart_rate.map_or(Ok(node), |bpm| node.at_rate(bpm))?;
    let mut random = Random::new(params.seed);
    let intervals: Vec<f64> = (0..params.intervals).map(|_| 1000.0 * node.interval_s(&mut random)).collect();
    let mut findings = Findings::default();
    findings.add(MEAN_RR, stats::mean(&intervals));
    findings.add(SD_RR, stats::std_dev(&intervals));
    findings.add(EXPECTED_RR, 1000.0 * node.mean_interval_s());
    findings.table("intervals").numbers("rr_ms", intervals.iter().copied());
    let panel = Panel::new(Axis::linear("RR", "ms"), Axis::linear("Intervals", "%"))
        .with(Layer::bars("", Colour::Blue, histogram(&intervals)))
        .with(Layer::vertical_rules(
            "Refractory periods",
            Colour::Orange,
            node.refractory_s.map(|period| 1000.0 * period),
        ));
    findings.figure(Figure::new("Simulated intervals", [panel]));
    Ok(findings)
}
