use super::occlusion::OcclusionParams;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::fetal::intervals::{self, CleanSettings, Cleaned, Flag};
use methods::prsa::{Anchored, Scales};
use numerics::Seconds;

const REFERENCE: &str = "Rivolta, PhD thesis, Università degli Studi di Milano, section 5.3";

/// An interval over the limit is split into as many equal ones as the local median fits. These, and any interval too
/// much longer than the one before, may not be anchors.
///
/// Departures: A gap over a minute stays a gap. `symmetric` limits shortening too.
///
/// Code: `fetal::intervals`
pub static CLEAN: Method = Method {
    id: "fetal-rr-clean",
    title: "Clean foetal intervals",
    question: "Which foetal intervals are gaps or jumps, and what is the series with its gaps filled?",
    meaning: "Filled intervals and jumps enter the averages of foetal PRSA, but are never its anchors.",
    field: Field::Fetal,
    needs: Needs::Beats,
    reference: REFERENCE,
    includes: &[],
    example: &examples::OCCLUSIONS,
    outputs: &[CLEAN_OUTPUTS],
    run: &Typed(run_clean),
};

/// The capacities of `prsa` with s = T, on the intervals of `fetal-rr-clean`.
///
/// Departures: Those of `prsa` and `fetal-rr-clean`.
///
/// Code: `fetal::intervals`
pub static PRSA: Method = Method {
    id: "fetal-prsa",
    title: "Foetal deceleration and acceleration capacity",
    question: "How strongly does the foetal heart slow down and speed up?",
    meaning: "DC is the typical lengthening of the intervals around a slowing, and AC, which is negative, the shortening around a quickening.",
    outputs: &[PRSA_OUTPUTS],
    run: &Typed(run_prsa),
    ..CLEAN
};

/// The thesis uses no average of this many anchors or fewer.
const FEW_ANCHORS: usize = 150;
const FEWEST_ANCHORS: usize = 20;
const LONGEST_SCALE: usize = 50;
const RECOVERY: Seconds = Seconds(30.0);

parameters! { CleanParams in "foetal-intervals" {
    /// A longer interval is a gap, and is split into intervals of the usual length.
    "Longest interval" longest: f64 = 1500.0, in 600.0..=5000.0, "ms";
    /// An interval that exceeds the one before it by more is a jump.
    "Largest change" largest_change: f64 = 20.0, in 1.0..=100.0, "%";
    /// Whether as large a shortening is a jump too. The thesis's one-sided rule trims DC alone.
    "Both directions" symmetric: bool = false;
}}

parameters! { PrsaParams {
    ..clean: CleanParams;
    ..occlusions: OcclusionParams;
    /// Both T and s. The thesis finds 2 to 5 the most telling.
    "Scale T" t: usize = 4, in 1..=50, "beats";
    /// Half the length of the curves. Auto is 100, or a tenth of a short series.
    "Half window L" l: Option<usize> = None, in 1..=1000, "beats";
    /// Leaves out each occlusion and the 30 s after it, and joins the rest.
    "Stable stretches only" stable: bool = false;
}}

outputs! { CLEAN_OUTPUTS {
    INTERVALS: "intervals", "Intervals", "", decimals(0), headline;
    FILLED: "filled", "Filled in", "", decimals(0), headline;
    JUMPS: "jumps", "Jumps", "", decimals(0), headline;
}}

outputs! { PRSA_OUTPUTS {
    DC: "dc", "Deceleration capacity", "ms", decimals(2), headline;
    AC: "ac", "Acceleration capacity", "ms", decimals(2), headline;
    DC_ANCHORS: "dc_anchors", "Deceleration anchors", "", decimals(0);
    AC_ANCHORS: "ac_anchors", "Acceleration anchors", "", decimals(0);
}}

impl CleanParams {
    fn series(&self, input: &Input) -> Result<Cleaned> {
        let beats = input.beats()?;
        Error::require(3, beats.len(), "foetal beats")?;
        let settings = CleanSettings {
            longest_ms: self.longest,
            largest_step: self.largest_change / 100.0,
            symmetric: self.symmetric,
        };
        Ok(intervals::clean(&beats, &settings))
    }
}

fn run_clean(input: &Input, params: &CleanParams) -> Result<Findings> {
    let series = params.series(input)?;
    let mut findings = Findings::default();
    let flagged = |wanted: Flag| {
        pairs(&series.times_s, &series.rr_ms)
            .zip(&series.flags)
            .filter(move |(_, flag)| **flag == wanted)
            .map(|(point, _)| point)
    };
    findings.add(INTERVALS, series.flags.len());
    findings.add(FILLED, flagged(Flag::Filled).filter(|point| !point.1.is_nan()).count());
    findings.add(JUMPS, flagged(Flag::Jump).count());
    let name = |flag: &Flag| match flag {
        Flag::Sound => "",
        Flag::Filled => "filled",
        Flag::Jump => "jump",
    };
    findings
        .table("intervals")
        .numbers("time_s", series.times_s.iter().copied())
        .numbers("rr_ms", series.rr_ms.iter().copied())
        .text("flag", series.flags.iter().map(name));
    let panel = Panel::new(Axis::time(), Axis::linear("RR", "ms"))
        .with(Layer::line("", Colour::Blue, pairs(&series.times_s, &series.rr_ms)))
        .with(Layer::points("Filled in", Colour::Orange, flagged(Flag::Filled)))
        .with(Layer::points("Jump", Colour::Red, flagged(Flag::Jump)));
    findings.figure(Figure::new("Tachogram", [panel]));
    Ok(findings)
}

fn run_prsa(input: &Input, params: &PrsaParams) -> Result<Findings> {
    let mut series = params.clean.series(input)?;
    let mut findings = Findings::default();
    if params.stable {
        series = series.stable(&params.occlusions.spans(input)?, RECOVERY);
        findings.note("The stable stretches are joined end to end, so scales over 25 beats are unreliable.");
    }
    let l = params.l.unwrap_or((series.flags.len() / 10).min(100).max(params.t));
    let anchored = Anchored::new(&series.rr_ms).only_at(|n| series.flags.get(n) == Some(&Flag::Sound));
    let scales = Scales { t: params.t, s: params.t, l };
    let both = anchored.capacities(scales)?;
    findings.add(DC, both.deceleration.resting_on(FEWEST_ANCHORS));
    findings.add(AC, both.acceleration.resting_on(FEWEST_ANCHORS));
    findings.add(DC_ANCHORS, both.deceleration.anchors);
    findings.add(AC_ANCHORS, both.acceleration.anchors);
    findings.note(format!("T = s = {}, L = {l} beats.", params.t));
    if both.deceleration.anchors.min(both.acceleration.anchors) <= FEW_ANCHORS {
        findings.note(format!("A capacity from {FEW_ANCHORS} anchors or fewer is uncertain; use a longer recording."));
    }

    let [slowing, quickening] = anchored.curves(scales)?;
    let offsets: Vec<f64> = (0..2 * l).map(|n| n as f64 - l as f64).collect();
    let curves = Panel::new(Axis::linear("From the anchor", "beats"), Axis::linear("Mean RR", "ms"))
        .with(Layer::line("Deceleration", Colour::Blue, pairs(&offsets, &slowing)))
        .with(Layer::line("Acceleration", Colour::Orange, pairs(&offsets, &quickening)));
    findings.figure(Figure::new("Averaged curves", [curves]));
    let mut sweep: [Vec<f64>; 3] = Default::default();
    for t in 1..=l.min(LONGEST_SCALE) {
        let Ok(both) = anchored.capacities(Scales { t, s: t, l }) else { continue };
        let [dc, ac] = [both.deceleration, both.acceleration]
            .map(|capacity| capacity.resting_on(FEWEST_ANCHORS).unwrap_or(f64::NAN));
        sweep.iter_mut().zip([t as f64, dc, ac]).for_each(|(column, value)| column.push(value));
    }
    let [scales, dc, ac] = sweep;
    let by_scale = Panel::new(Axis::linear("T = s", "beats"), Axis::linear("Capacity", "ms"))
        .with(Layer::line("DC", Colour::Blue, pairs(&scales, &dc)))
        .with(Layer::line("−AC", Colour::Orange, pairs(&scales, &ac).map(|(t, ac)| (t, -ac))));
    findings.figure(Figure::new("By scale", [by_scale]));
    findings.table("sweep").numbers("t_beats", scales).numbers("dc_ms", dc).numbers("ac_ms", ac);
    Ok(findings)
}
