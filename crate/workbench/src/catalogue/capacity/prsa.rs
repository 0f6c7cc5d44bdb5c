use crate::catalogue::hrv::rr::{RrParams, SERIES_OUTPUTS};
use crate::catalogue::prelude::*;
use methods::prsa::{self, Anchored, Capacities, Capacity, Scales};

/// An anchor is an interval from which the sum of T rises (DC) or falls (AC) against the T before it. With X the mean
/// curve around the anchors, the capacity is (X₀ + … + Xₛ₋₁ − X₋₁ − … − X₋ₛ)/2s.
///
/// Departures: Both sums hold equally many intervals; the thesis misprints their limits. No left-out interval may lie
/// within T or s of an anchor. A capacity needs 20 anchors by default, where the thesis asks for over 150.
///
/// Code: `prsa::average`
pub static METHOD: Method = Method {
    id: "prsa",
    title: "Deceleration and acceleration capacity",
    question: "How strongly does the heart slow down and speed up?",
    meaning: "DC is the typical lengthening of the intervals around a slowing, and AC, which is negative, the shortening around a quickening. They differ in size only if the rhythm is asymmetric in time.",
    field: Field::Hrv,
    needs: Needs::Beats,
    reference: "Bauer et al., Lancet 367:1674, 2006; Rivolta, PhD thesis, section 5.1",
    includes: &[],
    example: &examples::RR_HOUR,
    outputs: &[SERIES_OUTPUTS, OUTPUTS],
    run: &Typed(run),
};

outputs! { OUTPUTS {
    DC: "dc", "Deceleration capacity", "ms", decimals(2), headline;
    AC: "ac", "Acceleration capacity", "ms", decimals(2), headline;
    ASYMMETRY: "asymmetry", "DC + AC", "ms", decimals(2);
    DC_ANCHORS: "dc_anchors", "Deceleration anchors", "", decimals(0);
    AC_ANCHORS: "ac_anchors", "Acceleration anchors", "", decimals(0);
}}

const USUAL_L: usize = 40;
/// The thesis uses no average of this many anchors or fewer.
const FEW_ANCHORS: usize = 150;

parameters! { Params {
    ..rr: RrParams;
    /// An anchor is where the mean of this many intervals differs from the mean of as many before them.
    "Anchor scale T" t: usize = 1, in 1..=200, "beats";
    /// The capacity is measured over this many intervals each side. It answers most to rhythms of 2.7·s beats.
    "Capacity scale s" s: usize = 2, in 1..=200, "beats";
    /// Half the length of the curves. Auto is 40, or T or s if that is more.
    "Half window L" l: Option<usize> = None, in 1..=1000, "beats";
    /// A larger change from the interval before makes no anchor. Bauer's studies use 5; auto sets no limit.
    "Largest change" largest_change: Option<f64> = None, in 0.1..=100.0, "%";
    /// A capacity that rests on fewer is not reported.
    "Fewest anchors" fewest_anchors: usize = 20, in 1..=100000;
    /// The sweep takes T and s from 1 to this.
    "Longest swept scale" longest_scale: usize = 20, in 2..=100, "beats";
}}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let (series, mut findings) = params.rr.series(input)?;
    let values = prsa::by_beat(&series);
    let mut anchored = Anchored::new(&values);
    if let Some(percent) = params.largest_change {
        anchored = anchored.with_steps_up_to(percent / 100.0);
    }
    let t = params.t;
    let s = params.s;
    let scales = params.l.map_or(Scales::fitting(t, s, USUAL_L), |l| Scales { t, s, l });
    let Capacities { deceleration, acceleration } = anchored.capacities(scales)?;
    let [dc, ac] = [deceleration, acceleration].map(|capacity| capacity.resting_on(params.fewest_anchors));
    findings.add(DC, dc.clone());
    findings.add(AC, ac.clone());
    findings.add(ASYMMETRY, dc.and_then(|dc| Ok(dc + ac?)));
    findings.add(DC_ANCHORS, deceleration.anchors);
    findings.add(AC_ANCHORS, acceleration.anchors);
    findings.note(format!("T = {t}, s = {s}, L = {} beats.", scales.l));
    if (params.fewest_anchors..=FEW_ANCHORS).contains(&deceleration.anchors.min(acceleration.anchors)) {
        findings.note(format!("A capacity from {FEW_ANCHORS} anchors or fewer is uncertain; select a longer span."));
    }

    let [slowing, quickening] = anchored.curves(scales)?;
    let offsets: Vec<f64> = (0..2 * scales.l).map(|n| n as f64 - scales.l as f64).collect();
    let panel = Panel::new(Axis::linear("From the anchor", "beats"), Axis::linear("Mean RR", "ms"))
        .with(Layer::spans("Measured", Colour::Grey, [(-0.5 - s as f64, s as f64 - 0.5)]))
        .with(Layer::line("Deceleration", Colour::Blue, pairs(&offsets, &slowing)))
        .with(Layer::line("Acceleration", Colour::Orange, pairs(&offsets, &quickening)));
    findings.figure(Figure::new("Averaged curves", [panel]));
    let table = findings.table("curves");
    table.numbers("offset_beats", offsets).numbers("deceleration_ms", slowing).numbers("acceleration_ms", quickening);
    report_sweep(&mut findings, &anchored.sweep(params.longest_scale, scales.l), params.fewest_anchors);
    Ok(findings)
}

fn report_sweep(findings: &mut Findings, sweep: &[Vec<Capacities>], fewest_anchors: usize) {
    let scales: Vec<f64> = (1..=sweep.len()).map(|scale| scale as f64).collect();
    let all = |pick: fn(&Capacities) -> Capacity| -> Vec<f64> {
        sweep.iter().flatten().map(|both| pick(both).resting_on(fewest_anchors).unwrap_or(f64::NAN)).collect()
    };
    let dc = all(|both| both.deceleration);
    let ac = all(|both| both.acceleration);
    let minus_ac: Vec<f64> = ac.iter().map(|value| -value).collect();
    let diagonal = |map: &[f64]| map.iter().copied().step_by(scales.len() + 1).collect::<Vec<f64>>();
    let by_scale = Panel::new(Axis::linear("T = s", "beats"), Axis::linear("Capacity", "ms"))
        .with(Layer::line("DC", Colour::Blue, pairs(&scales, &diagonal(&dc))))
        .with(Layer::line("−AC", Colour::Orange, pairs(&scales, &diagonal(&minus_ac))));
    findings.figure(Figure::new("By scale", [by_scale]));
    let maps = [("DC (ms)", dc.clone()), ("−AC (ms)", minus_ac)].map(|(name, map)| {
        let layer = Layer::heat_map(name, scales.clone(), scales.clone(), map);
        Panel::new(Axis::linear("T", "beats"), Axis::linear("s", "beats")).with(layer)
    });
    findings.figure(Figure::new("Over T and s", maps).in_columns(2));
    findings
        .table("sweep")
        .numbers("t_beats", scales.iter().flat_map(|&t| std::iter::repeat_n(t, scales.len())))
        .numbers("s_beats", scales.repeat(scales.len()))
        .numbers("dc_ms", dc)
        .numbers("ac_ms", ac);
}
