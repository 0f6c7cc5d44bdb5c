use crate::catalogue::prelude::*;
use methods::simulate::kuramoto::{Continuum, PHASE_BINS, Population, noiseless_threshold};
use std::f64::consts::TAU;

/// Noisy phase oscillators pull on each other with the strength K. Their synchrony r = |mean of exp(iθ)| is set beside
/// the steady state of infinitely many.
///
/// Departures: The threshold includes the noise, as the thesis's quoted 0.739 does and its printed formula does not.
///
/// Code: `simulate::kuramoto`
pub static METHOD: Method = Method {
    id: "kuramoto",
    title: "Synchrony of pacemaker cells",
    question: "How strongly must cells of different rates be coupled to beat together?",
    meaning: "The order r is 0 for scattered phases and 1 for unison. It rises steeply once the coupling passes a threshold.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Strogatz and Mirollo, J Stat Phys 63:613, 1991; Sassi, PhD thesis, 2000, appendix B",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    ORDER: "order", "Order r, over the second half", "", decimals(3), headline;
    ORDER_CONTINUUM: "order_continuum", "Order of infinitely many cells", "", decimals(3);
    THRESHOLD: "threshold", "Threshold coupling", "", decimals(3), headline;
    THRESHOLD_NOISELESS: "threshold_noiseless", "Threshold without noise", "", decimals(3);
}}

/// The couplings of the sweep, as multiples of the threshold.
const SWEEP: [f64; 9] = [0.4, 0.7, 0.9, 1.0, 1.05, 1.15, 1.3, 1.6, 2.0];

parameters! { Params {
    /// How strongly each cell is pulled towards the mean phase.
    "Coupling K" coupling: f64 = 0.8, in 0.0..=5.0;
    /// The diffusion constant of each phase.
    "Noise D" noise: f64 = 0.01, in 0.001..=1.0;
    /// With few, chance alone gives some order.
    "Cells" oscillators: usize = 256, in 2..=1024;
    /// In the model's own time, in which natural frequencies run from −1 to 1.
    "Duration" duration: f64 = 300.0, in 10.0..=1000.0;
    /// The same seed gives the same run.
    "Seed" seed: u32 = 1;
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let &Params { coupling, noise, oscillators, duration, seed } = params;
    let population = Population { oscillators, coupling, diffusion: noise, duration, seed: seed.into() };
    let history = population.simulate();
    let continuum = Continuum::new(noise);
    let threshold = continuum.threshold();
    let settled = history.settled_order();
    let mut findings = Findings::default();
    findings.add(ORDER, settled);
    findings.add(ORDER_CONTINUUM, continuum.order(coupling));
    findings.add(THRESHOLD, threshold);
    findings.add(THRESHOLD_NOISELESS, noiseless_threshold());

    let time = Axis::linear("Time", "").between(0.0, duration);
    let order = Axis::linear("Order r", "").between(0.0, 1.0);
    let phases = (0..PHASE_BINS).map(|bin| (bin as f64 + 0.5) * TAU / PHASE_BINS as f64).collect();
    let density = Layer::heat_map("Density (1/rad)", history.times.clone(), phases, history.phase_density);
    let trace = Layer::line("", Colour::Blue, pairs(&history.times, &history.order));
    let panels = [
        Panel::new(time.clone(), Axis::linear("Phase", "rad")).with(density),
        Panel::new(time, order.clone()).with(trace),
    ];
    findings.figure(Figure::new("Phases", panels));

    let couplings = SWEEP.map(|multiple| multiple * threshold);
    let mut orders = Vec::new();
    for coupling in couplings {
        (input.progress)(orders.len() as f64 / SWEEP.len() as f64);
        orders.push(Population { coupling, ..population }.simulate().settled_order());
    }
    let branch = continuum.branch(couplings[SWEEP.len() - 1].max(coupling));
    let panel = Panel::new(Axis::linear("Coupling K", ""), order)
        .with(Layer::line("Infinitely many cells", Colour::Ink, [(0.0, 0.0)].into_iter().chain(branch)))
        .with(Layer::points(&format!("{oscillators} cells"), Colour::Blue, pairs(&couplings, &orders)))
        .with(Layer::marks("This run", Colour::Red, [(coupling, settled)]));
    findings.figure(Figure::new("Against the coupling", [panel]));
    findings.table("sweep").numbers("coupling", couplings).numbers("order", orders);
    Ok(findings)
}
