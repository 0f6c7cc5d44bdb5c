use crate::catalogue::prelude::*;
use methods::prsa::{Resonator, Scales};

/// The capacities of a second-order autoregressive process of unit variance against its pole frequency, both exactly
/// and from sampled series.
///
/// Departures: The thesis gives no pole radius, and only samples.
///
/// Code: `prsa::resonator`
pub static METHOD: Method = Method {
    id: "prsa-ar-sim",
    title: "What the capacities respond to",
    question: "Which rhythms drive acceleration and deceleration capacity?",
    meaning: "A rhythm of unit variance is swept through all frequencies. The capacities peak near 0.371/s cycles a beat, and DC equals −AC throughout.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Rivolta, PhD thesis, section 5.2.2.1",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    PEAK_FREQUENCY: "peak_frequency", "Most sensitive at", "Hz", decimals(3), headline;
    PEAK_TIMES_S: "peak_times_s", "That frequency times s", "cycles", decimals(3), headline;
    PEAK_CAPACITY: "peak_capacity", "Capacity there", "SD", significant(3), headline;
    LARGEST_ASYMMETRY: "largest_asymmetry", "Largest |DC + AC|", "SD", significant(3);
}}

const LONGEST_SCALE: usize = 20;
/// The closed form is drawn at every pole phase, and checked by sampling at one in this many.
const SAMPLED_EVERY: usize = 10;

parameters! { Params {
    /// The scale at which the capacity is measured.
    "Capacity scale s" s: usize = 5, in 1..=40, "beats";
    /// The scale at which anchors are chosen. Auto follows s.
    "Anchor scale T" t: Option<usize> = None, in 1..=40, "beats";
    /// The nearer to 1, the purer the rhythm.
    "Pole radius" radius: f64 = 0.95, in 0.1..=0.999;
    /// Turns cycles a beat into hertz.
    "Beat rate" beat_rate: f64 = 2.5, in 0.3..=5.0, "Hz";
    /// How many series are averaged at each frequency.
    "Runs" runs: usize = 30, in 1..=100;
    /// The length of each series.
    "Length" length: usize = 3000, in 500..=10000, "beats";
    /// The same seed gives the same series.
    "Seed" seed: u64 = 1, in 0..=4294967295u32;
}}

fn run(_: &Input, params: &Params) -> Result<Findings> {
    let rate = params.beat_rate;
    let radius = params.radius;
    let s = params.s;
    let t_for = |s| params.t.unwrap_or(s);
    let expected = |frequency, s| Resonator { frequency, radius }.expected_capacity(t_for(s), s);
    let peak_for = |s| Resonator::most_sensitive_frequency(radius, t_for(s), s);
    let mut sampled = Vec::new();
    for (frequency, run) in Resonator::grid().step_by(SAMPLED_EVERY).zip(0..) {
        let scales = Scales { t: t_for(s), s, l: 40 };
        let seed = params.seed << 8 | run;
        let both = Resonator { frequency, radius }.measured_capacities(scales, params.runs, params.length, seed)?;
        sampled.push((frequency, both));
    }

    let mut findings = Findings::default();
    let peak = peak_for(s);
    findings.add(PEAK_FREQUENCY, peak * rate);
    findings.add(PEAK_TIMES_S, peak * s as f64);
    findings.add(PEAK_CAPACITY, expected(peak, s));
    let asymmetry = sampled.iter().map(|(_, [dc, ac])| (dc + ac).abs()).fold(0.0, f64::max);
    findings.add(LARGEST_ASYMMETRY, asymmetry);
    findings
        .table("sensitivity")
        .numbers("frequency_hz", sampled.iter().map(|at| at.0 * rate))
        .numbers("expected_sd", sampled.iter().map(|at| expected(at.0, s)))
        .numbers("dc_sd", sampled.iter().map(|at| at.1[0]))
        .numbers("ac_sd", sampled.iter().map(|at| at.1[1]));
    let peaks: Vec<(f64, f64)> = (1..=LONGEST_SCALE).map(|s| (peak_for(s) * rate, s as f64)).collect();
    let scales: Vec<f64> = peaks.iter().map(|at| at.1).collect();
    findings.table("peaks").numbers("s_beats", scales.clone()).numbers("frequency_hz", peaks.iter().map(|at| at.0));

    let frequency = || Axis::linear("Frequency of the rhythm", "Hz");
    let curve = Panel::new(frequency(), Axis::linear("Capacity", "SD"))
        .with(Layer::line("Exact", Colour::Ink, Resonator::grid().map(|at| (at * rate, expected(at, s)))))
        .with(Layer::points("DC", Colour::Blue, sampled.iter().map(|at| (at.0 * rate, at.1[0]))))
        .with(Layer::marks("−AC", Colour::Orange, sampled.iter().map(|at| (at.0 * rate, -at.1[1]))))
        .with(Layer::vertical_rules("0.371/s", Colour::Grey, [0.371 * rate / s as f64]));
    findings.figure(Figure::new("Capacity by frequency", [curve]));
    let map = Resonator::grid().flat_map(|at| (1..=LONGEST_SCALE).map(move |s| expected(at, s))).collect();
    let map = Panel::new(frequency(), Axis::linear("s", "beats"))
        .with(Layer::heat_map("Capacity (SD)", Resonator::grid().map(|at| at * rate).collect(), scales, map))
        .with(Layer::marks("Peak", Colour::Red, peaks));
    findings.figure(Figure::new("Over s", [map]));
    Ok(findings)
}
