use super::v_figures;
use super::windows::StableParams;
use crate::catalogue::ecg::intervals::CORRECTED_BY_HAND;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::repolarisation::estimate::{Estimate, Settings};
use methods::repolarisation::v_index::{LARGEST_MS, Pooling};
use methods::repolarisation::windows::{FEWEST_LEADS, Window};
use methods::resting::Correction;
use methods::waves::BeatLimits;
use numerics::Span;

/// Each stable beat's T waves are fitted as w₁·T + w₂·dT/dt, with one dominant wave T. V = SD(w₂)/SD(w₁) over the
/// beats, pooled over the good leads.
///
/// Departures: The thesis gives no stopping rule and no window; the default is ten iterations, from the J point until
/// 40 ms after the usual end of T.
///
/// Code: `repolarisation::estimate`, `repolarisation::v_index::are_typical`, `repolarisation::dominant_wave`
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
    QT: "qt", "QT of the V-index's beats", "ms", decimals(0);
    BAZETT: "qtc_bazett", "QTc of the V-index's beats, Bazett", "ms", decimals(0);
    FRIDERICIA: "qtc_fridericia", "QTc of the V-index's beats, Fridericia", "ms", decimals(0);
    RR: "rr", "RR", "ms", decimals(0);
    BEATS: "beats", "Beats used", "", decimals(0);
    LEADS: "leads", "Leads used", "", decimals(0);
}}

/// Of a long selection, this much of each window is delineated.
const DELINEATED_S: f64 = 30.0;

/// Wave limits that cover all or some of a window's stable beats.
fn limits(input: &Input, window: &Window) -> Result<Vec<BeatLimits>> {
    if input.span.duration().0 <= READ_WHOLE_S {
        return Ok(input.get(Waves)?.to_vec());
    }
    let middle_s = window.times_s[window.times_s.len() / 2];
    waves_in(&input.quiet(), Span::new(middle_s, middle_s + DELINEATED_S))
}

fn estimate(input: &Input, params: &Params, spans: &[Span]) -> Result<Estimate> {
    let settings = Settings {
        fewest_beats: params.stable.fewest_beats,
        iterations: params.iterations,
        drop_outliers: params.drop_outliers,
        pooling: params.pooling,
        resamples: params.resamples,
        seed: params.seed.into(),
    };
    let windows = spans.iter().map(|&span| params.stable.stable_beats(input, span));
    let read = |window: &Window| {
        let ecg = input.get(PreparedLeads { leads: params.stable.leads, window: window.span })?;
        Ok((ecg, limits(input, window)?))
    };
    Estimate::of(windows, read, &settings)
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let LeadSelection { leads, notes } = &*input.get(UsableLeads(params.stable.leads))?;
    Error::require(FEWEST_LEADS, leads.len(), "usable leads")?;
    let spans = params.stable.spans(input);
    let estimate = estimate(input, params, &spans)?;
    let Estimate { measures, fits, good_leads, refusal } = &estimate;
    let index = estimate.index_ms();
    let [low, high] = estimate.interval_ms();
    let by_lead = estimate.by_lead_ms();

    let mut findings = Findings { notes: notes.clone(), ..Findings::default() };
    findings.add(V_INDEX, index);
    findings.add(V_INDEX_LOW, low);
    findings.add(V_INDEX_HIGH, high);
    let remark = measures.iter().any(|measure| measure.is_qt_edited).then_some(CORRECTED_BY_HAND);
    findings.add(QT, estimate.qt_ms()).remark(remark);
    findings.add(BAZETT, estimate.qtc_ms(Correction::Bazett)).remark(remark);
    findings.add(FRIDERICIA, estimate.qtc_ms(Correction::Fridericia)).remark(remark);
    findings.add(RR, estimate.rr_ms());
    findings.add(BEATS, measures.iter().map(|measure| measure.beats).sum::<usize>());
    findings.add(LEADS, by_lead.iter().filter(|index| index.is_finite()).count());
    let names: Vec<&str> = leads.iter().map(|lead| &*lead.channel.name).collect();
    let too_large = format!("an index over {LARGEST_MS} ms");
    for (is_good, cause) in [(false, "QRS complexes that vary"), (true, too_large.as_str())] {
        let is_out = |&lead: &usize| by_lead[lead].is_nan() && good_leads.contains(&lead) == is_good;
        let out: Vec<&str> = (0..names.len()).filter(is_out).map(|lead| names[lead]).collect();
        if !out.is_empty() {
            findings.note(format!("Left out for {cause}: {}.", out.join(", ")));
        }
    }
    if spans.len() > 1 {
        findings.note(format!(
            "The mean of {} of {} windows. The fits shown are the first's.",
            measures.len(),
            spans.len()
        ));
        findings.notes.extend(refusal.iter().map(Error::to_string));
    }
    findings.table("leads").text("lead", names.iter().copied()).numbers("v_index_ms", by_lead.iter().copied());
    findings
        .table("windows")
        .numbers("start_s", measures.iter().map(|measure| measure.span.start.0))
        .numbers("end_s", measures.iter().map(|measure| measure.span.end.0))
        .numbers("v_index_ms", measures.iter().map(|measure| measure.index_ms))
        .numbers("low_ms", measures.iter().map(|measure| measure.interval_ms()[0]))
        .numbers("high_ms", measures.iter().map(|measure| measure.interval_ms()[1]))
        .numbers("qt_ms", measures.iter().map(|measure| measure.qt_ms))
        .numbers("rr_ms", measures.iter().map(|measure| 1e3 * measure.rr.0))
        .numbers("beats", measures.iter().map(|measure| measure.beats as f64));

    let panel = Panel::new(Axis::categories("Lead", names), Axis::linear("V-index", "ms"))
        .with(Layer::bars("", Colour::Blue, (0..).map(f64::from).zip(by_lead)))
        .with(Layer::horizontal_rules("Pooled", Colour::Red, [index]))
        .with(Layer::horizontal_rules("95 % interval", Colour::Grey, [low, high]));
    findings.figure(Figure::new("By lead", [panel]));
    findings.figure(match measures.len() {
        1 => v_figures::running(fits, params.stable.fewest_beats / 2, params.pooling),
        _ => v_figures::by_window(measures),
    });
    findings.figure(v_figures::fitted_waves(fits));
    findings.figure(v_figures::lead_factors(fits));
    Ok(findings)
}
