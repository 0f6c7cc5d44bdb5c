use super::v_figures;
use super::windows::{FEWEST_LEADS, StableParams, Window, mean_of_known};
use crate::catalogue::ecg::intervals::{QT, edit_remark};
use crate::catalogue::prelude::*;
use methods::Error;
use methods::lead_set::LeadSet;
use methods::repolarisation::dominant_wave::Fit;
use methods::repolarisation::preparation::{RATE, cut};
use methods::repolarisation::v_index::{self, Factors, LARGEST_MS, Pooling};
use methods::resting::Correction;
use methods::waves::BeatLimits;
use numerics::random::Random;
use numerics::{Seconds, Span, stats};

/// Each stable beat's T waves are fitted as w₁·T + w₂·dT/dt, with one dominant wave T. V = SD(w₂)/SD(w₁) over the
/// beats, pooled over the good leads.
///
/// Departures: The thesis gives no stopping rule and no window; the default is ten iterations, from the J point until
/// 40 ms after the usual end of T.
///
/// Code: `repolarisation::v_index::are_typical`, `repolarisation::dominant_wave`
pub static METHOD: Method = Method {
    id: "v-index",
    title: "V-index",
    question: "How dispersed are the times at which the ventricles repolarise?",
    meaning: "An estimate of the standard deviation of repolarisation times, from how the T waves vary between beats. Noise raises it, and it \
              falls short of a large dispersion. The interval covers the sampling of beats only.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Rivolta, PhD thesis, chapter 4, after Sassi and Mainardi, 2011",
    includes: &[],
    example: &examples::DISPERSED_T_WAVES,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    ..stable: StableParams;
    /// How often each beat's dominant T wave is refined. The index creeps up with more.
    "Iterations" iterations: usize = 10, in 0..=100;
    /// Whether to leave out beats whose fit lies far from all the others. The thesis keeps them.
    "Drop outliers" drop_outliers: bool = true;
    /// How the leads' indices are combined.
    "Across leads" pooling: Pooling = Pooling::Mean;
    /// How many samples of the beats give the interval.
    "Bootstrap samples" resamples: usize = 400, in 50..=5000;
    /// The same seed gives the same interval.
    "Seed" seed: u32 = 1;
}}

outputs! { OUTPUTS {
    V_INDEX: "v_index", "V-index", "ms", decimals(1), headline;
    V_INDEX_LOW: "v_index_low", "95 % interval, from", "ms", decimals(1), headline;
    V_INDEX_HIGH: "v_index_high", "95 % interval, to", "ms", decimals(1), headline;
    MEAN_QT: "qt", "QT of the V-index's beats", "ms", decimals(0);
    BAZETT: "qtc_bazett", "QTc of the V-index's beats, Bazett", "ms", decimals(0);
    FRIDERICIA: "qtc_fridericia", "QTc of the V-index's beats, Fridericia", "ms", decimals(0);
    RR: "rr", "RR", "ms", decimals(0);
    BEATS: "beats", "Beats used", "", decimals(0);
    LEADS: "leads", "Leads used", "", decimals(0);
}}

/// The T waves are cut from the usual J point until this long after their usual end.
const BEYOND_T_S: f64 = 0.04;
const OUTLIER_SD: f64 = 6.0;
/// Of a long selection, this much of each window is delineated.
const DELINEATED_S: f64 = 30.0;

/// What one window gave.
pub struct Measure {
    pub span: Span,
    pub index: f64,
    /// For every lead in use; NaN where it is not good.
    pub by_lead: Vec<f64>,
    pub replicates: Vec<f64>,
    pub qt_ms: f64,
    pub qt_remark: Option<&'static str>,
    pub rr: Seconds,
    pub beats: usize,
}

/// A window's beats, for the figures.
pub struct Detail {
    pub names: Vec<String>,
    pub unit: &'static str,
    pub times_s: Vec<f64>,
    pub factors: Vec<Factors>,
    /// The first beat's T waves and their fit, which start this long after its mark.
    pub example: (Vec<Vec<f64>>, Fit),
    pub start_ms: f64,
}

impl Measure {
    pub fn interval(&self) -> [f64; 2] {
        interval(self.replicates.iter().copied())
    }
}

fn interval(replicates: impl Iterator<Item = f64>) -> [f64; 2] {
    let known: Vec<f64> = replicates.filter(|index| index.is_finite()).collect();
    [0.025, 0.975].map(|probability| stats::quantile(&known, probability))
}

/// The limits of a window's stable beats, or of some of them.
fn limits(input: &Input, window: &Window) -> Result<Vec<BeatLimits>> {
    let middle_s = window.times_s[window.times_s.len() / 2];
    let mut waves = match input.span.duration().0 <= READ_WHOLE_S {
        true => input.get(Waves)?.to_vec(),
        false => waves_in(&input.quiet(), Span::new(middle_s, middle_s + DELINEATED_S))?,
    };
    waves.retain(|beat| {
        window.times_s.binary_search_by(|time_s| time_s.total_cmp(&beat.r_s)).is_ok() && beat.qt_ms().is_some()
    });
    Error::require(1, waves.len(), "stable beat with a whole T wave")?;
    Ok(waves)
}

fn measure(
    input: &Input,
    params: &Params,
    window: &Window,
    ecg: &LeadSet,
    random: &mut Random,
) -> Result<(Measure, Detail)> {
    let fewest = params.stable.fewest_beats;
    Error::require(fewest, window.times_s.len(), "stable beats in a window")?;
    Error::require(FEWEST_LEADS, window.good.len(), "leads with steady QRS complexes")?;
    let waves = limits(input, window)?;
    let usual = |limit: fn(&BeatLimits) -> Option<f64>| {
        stats::median(&waves.iter().filter_map(|beat| Some(limit(beat)? - beat.r_s)).collect::<Vec<_>>())
    };
    let start_s = usual(|beat| beat.qrs_off_s);
    let length = RATE.count(Seconds(usual(|beat| beat.t_off_s) + BEYOND_T_S - start_s));
    let fitted = |time_s: f64| {
        let leads: Vec<&[f64]> =
            window.good.iter().map(|&lead| cut(ecg, lead, time_s + start_s, length)).collect::<Option<_>>()?;
        Some((Fit::of(&leads, RATE, params.iterations)?, leads))
    };
    let (times_s, factors): (Vec<f64>, Vec<Factors>) =
        window.times_s.iter().filter_map(|&time_s| Some((time_s, fitted(time_s)?.0.factors))).unzip();
    let typical = match params.drop_outliers {
        true => v_index::are_typical(&factors, OUTLIER_SD),
        false => vec![true; factors.len()],
    };
    let (times_s, factors): (Vec<f64>, Vec<Factors>) =
        times_s.into_iter().zip(factors).zip(typical).filter_map(|(beat, typical)| typical.then_some(beat)).unzip();
    let example = times_s.first().and_then(|&time_s| fitted(time_s));
    let example = example.map(|(fit, leads)| (leads.into_iter().map(<[f64]>::to_vec).collect(), fit));
    // The narrowest band holds no spare beat, so some failed fits are allowed for.
    let Some(example) = example.filter(|_| 4 * factors.len() >= 3 * fewest) else {
        return Err(Error::Unsuitable(format!(
            "Needs {fewest} stable beats with a T wave that can be fitted; this selection has {}.",
            factors.len()
        )));
    };
    let indices = v_index::by_lead(factors.iter());
    let sound = indices.iter().filter(|&&index| index <= LARGEST_MS).count();
    Error::require(FEWEST_LEADS, sound, &format!("leads with a V-index of at most {LARGEST_MS} ms"))?;
    let mut by_lead = vec![f64::NAN; ecg.rows.len()];
    window
        .good
        .iter()
        .zip(&indices)
        .filter(|(_, index)| **index <= LARGEST_MS)
        .for_each(|(&lead, &index)| by_lead[lead] = index);
    let measure = Measure {
        span: window.span,
        index: params.pooling.of(&indices),
        by_lead,
        replicates: v_index::bootstrap(&factors, params.pooling, params.resamples, random),
        qt_ms: mean_of_known(waves.iter().filter_map(BeatLimits::qt_ms)),
        qt_remark: edit_remark(&waves, &QT.ends),
        rr: Seconds(stats::mean(&window.rr_ms) / 1e3),
        beats: factors.len(),
    };
    let names = window.good.iter().map(|&lead| ecg.names[lead].clone()).collect();
    Ok((measure, Detail { names, unit: ecg.unit(), times_s, factors, example, start_ms: 1e3 * start_s }))
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let LeadSelection { leads, notes } = &*input.get(UsableLeads(params.stable.leads))?;
    Error::require(FEWEST_LEADS, leads.len(), "usable leads")?;
    let (spans, mut random) = (params.stable.spans(input), Random::new(params.seed.into()));
    let (mut measures, mut first, mut refusal) = (Vec::new(), None, None);
    let mut steady = std::collections::BTreeSet::new();
    for &span in &spans {
        let (window, ecg) = params.stable.read(input, leads, span)?;
        match measure(input, params, &window, &ecg, &mut random) {
            Ok((own, detail)) => {
                measures.push(own);
                steady.extend(window.good.iter().copied());
                first.get_or_insert(detail);
            }
            Err(error) if error.is_unsuitable() => drop(refusal.get_or_insert(error.to_string())),
            Err(error) => return Err(error),
        }
    }
    let Some(detail) = first else { return Err(Error::Unsuitable(refusal.unwrap_or_default())) };

    let mut found = Findings { notes: notes.clone(), ..Findings::default() };
    let mean = |value: &dyn Fn(&Measure) -> f64| mean_of_known(measures.iter().map(value));
    let [low, high] = interval((0..params.resamples).map(|draw| mean(&|own| own.replicates[draw])));
    let index = mean(&|own| own.index);
    found.add(V_INDEX, index);
    found.add(V_INDEX_LOW, low);
    found.add(V_INDEX_HIGH, high);
    let remark = measures.iter().find_map(|measure| measure.qt_remark);
    found.add(MEAN_QT, mean(&|own| own.qt_ms)).remark(remark);
    for (output, correction) in [(BAZETT, Correction::Bazett), (FRIDERICIA, Correction::Fridericia)] {
        found.add(output, mean(&|own| correction.corrected_ms(own.qt_ms, own.rr))).remark(remark);
    }
    found.add(RR, mean(&|own| 1e3 * own.rr.0));
    found.add(BEATS, measures.iter().map(|own| own.beats).sum::<usize>());
    let names: Vec<&str> = leads.iter().map(|lead| &*lead.channel.name).collect();
    let by_lead: Vec<f64> = (0..leads.len()).map(|lead| mean(&|own| own.by_lead[lead])).collect();
    found.add(LEADS, by_lead.iter().filter(|index| index.is_finite()).count());
    let too_large = format!("an index over {LARGEST_MS} ms");
    for (is_steady, cause) in [(false, "QRS complexes that vary"), (true, too_large.as_str())] {
        let is_out = |&lead: &usize| by_lead[lead].is_nan() && steady.contains(&lead) == is_steady;
        let out: Vec<&str> = (0..names.len()).filter(is_out).map(|lead| names[lead]).collect();
        if !out.is_empty() {
            found.note(format!("Left out for {cause}: {}.", out.join(", ")));
        }
    }
    if spans.len() > 1 {
        found.note(format!(
            "The mean of {} of {} windows. The fits shown are the first's.",
            measures.len(),
            spans.len()
        ));
        found.notes.extend(refusal);
    }
    found.table("leads").text("lead", names.iter().copied()).numbers("v_index_ms", by_lead.iter().copied());
    found
        .table("windows")
        .numbers("start_s", measures.iter().map(|own| own.span.start.0))
        .numbers("end_s", measures.iter().map(|own| own.span.end.0))
        .numbers("v_index_ms", measures.iter().map(|own| own.index))
        .numbers("low_ms", measures.iter().map(|own| own.interval()[0]))
        .numbers("high_ms", measures.iter().map(|own| own.interval()[1]))
        .numbers("qt_ms", measures.iter().map(|own| own.qt_ms))
        .numbers("rr_ms", measures.iter().map(|own| 1e3 * own.rr.0))
        .numbers("beats", measures.iter().map(|own| own.beats as f64));

    let panel = Panel::new(Axis::categories("Lead", names), Axis::linear("V-index", "ms"))
        .with(Layer::bars("", Colour::Blue, (0..).map(f64::from).zip(by_lead)))
        .with(Layer::horizontal_rules("Pooled", Colour::Red, [index]))
        .with(Layer::horizontal_rules("95 % interval", Colour::Grey, [low, high]));
    found.figure(Figure::new("By lead", [panel]));
    found.figure(match measures.len() {
        1 => v_figures::running(&detail, params.stable.fewest_beats / 2, params.pooling),
        _ => v_figures::by_window(&measures),
    });
    found.figure(v_figures::fitted_waves(&detail));
    found.figure(v_figures::lead_factors(&detail));
    Ok(found)
}
