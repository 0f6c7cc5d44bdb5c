use super::intervals::{INTERVALS, edit_remark, from_onset_ms, median_panel, median_trace, of_median_beat, wave_spans};
use super::strip::amplitude_unit;
use crate::catalogue::atrial::fibrillation_caveat;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::leads::{STANDARD_LEADS, standard_name};
use methods::resting::{MedianBeat, Mismatch, frontal_axis_deg, with_limb_leads};
use methods::waves::Limit;
use numerics::Span;
use numerics::stats::extent;
use recording::Channel;

/// The sample-by-sample median of the commonest kind of beat, with its wave limits across the leads. An axis is
/// atan2(2/√3 · area in aVF, area in I).
///
/// Departures: The factor 2/√3 makes up for the shorter vector of an augmented lead. The median beat has a P wave only
/// if half of its beats have one.
///
/// Code: `resting::median_beat`, `resting::axis`, `resting::gains`
pub static METHOD: Method = Method {
    id: "median-beat",
    title: "Median beat",
    question: "What are the rate, the intervals and the electrical axes of the usual beat?",
    meaning: "Intervals run from the earliest onset to the latest end in any lead. An axis of 0° points to the \
              patient's left, and one of 90° to the feet.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Median of the dominant beats; axes from net areas in Einthoven's triangle",
    includes: &["axis"],
    example: &examples::TWELVE_LEADS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {} }

outputs! { OUTPUTS {
    HEART_RATE: "heart_rate", "Heart rate", "bpm", decimals(0), headline;
    RR: "rr", "Mean RR", "ms", decimals(0);
    P_DURATION: "p_duration", "P duration", "ms", decimals(0);
    PR: "pr", "PR", "ms", decimals(0), headline;
    QRS: "qrs", "QRS", "ms", decimals(0), headline;
    QT: "qt", "QT", "ms", decimals(0), headline;
    P_AXIS: "p_axis", "P axis", "°", decimals(0);
    QRS_AXIS: "qrs_axis", "QRS axis", "°", decimals(0), headline;
    T_AXIS: "t_axis", "T axis", "°", decimals(0);
    LIMB_MISMATCH: "limb_mismatch", "Limb lead mismatch", "%", decimals(1);
    BEATS: "beats", "Beats in the median", "", decimals(0);
}}

fn run(input: &Input, _: &Params) -> Result<Findings> {
    let beat = input.get(CorrectedMedianBeat)?;
    let mut findings = Findings::default();
    findings.add(HEART_RATE, 60.0 / beat.rr.0);
    findings.notes.extend(fibrillation_caveat(input)?);
    findings.add(RR, 1e3 * beat.rr.0);
    for (output, interval) in [P_DURATION, PR, QRS, QT].into_iter().zip(&INTERVALS) {
        let remark = edit_remark([&beat.limits], &interval.ends);
        findings.add(of_median_beat(input, output), interval.of(&beat.limits)).remark(remark);
    }
    let mismatch = &*input.get(LimbLeadMismatch)?;
    let gain_warning = mismatch.as_ref().and_then(Mismatch::warning);
    let axes = [
        (P_AXIS, &INTERVALS[0], [Limit::POn, Limit::POff]),
        (QRS_AXIS, &INTERVALS[2], [Limit::QrsOn, Limit::QrsOff]),
        (T_AXIS, &INTERVALS[3], [Limit::TPeak, Limit::TOff]),
    ];
    let [p, qrs, _] = wave_spans(&beat.limits);
    // The T axis uses a window centred on the T peak and ending at the T end, which leaves out the ST segment.
    let t = beat.limits.t_peak_s.zip(beat.limits.t_off_s).map(|(peak, end)| Span::new(2.0 * peak - end, end));
    for ((output, interval, ends), wave) in axes.into_iter().zip([p, qrs, t]) {
        let axis = wave.ok_or_else(|| interval.absence()).and_then(|wave| frontal_axis_deg(&beat, wave));
        let value = findings.add(output, axis).remark(edit_remark([&beat.limits], &ends));
        value.remark(gain_warning.as_ref().map(|_| "lead gains disagree"));
    }
    findings.notes.extend(gain_warning);
    let too_few = || Error::Unsuitable("Needs three usable limb leads.".into());
    // Leads that were computed from each other leave only rounding error.
    let percent = mismatch.as_ref().map(|worst| (10.0 * worst.percent).round() / 10.0);
    findings.add(LIMB_MISMATCH, percent.ok_or_else(too_few));
    findings.add(BEATS, beat.members_s.len());
    if median_beat_span(input.span) != input.span {
        findings.note(format!("These results cover the first {MEDIAN_BEAT_S} s of the selection."));
    }

    let mut leads = with_limb_leads(&beat.leads);
    leads.sort_by_key(|lead| {
        STANDARD_LEADS.iter().position(|&name| standard_name(&lead.name) == Some(name)).unwrap_or(12)
    });
    add_limits(&mut findings, &beat);
    add_amplitudes(&mut findings, &beat, &leads)?;
    findings.figure(Figure::new("Median beats, superimposed", [median_panel(&beat, &leads)?]));
    if leads.len() > 1 {
        findings.figure(lead_by_lead(&beat, &leads)?);
    }
    Ok(findings)
}

/// The times from the mark are those that an edit of the median beat takes.
fn add_limits(findings: &mut Findings, beat: &MedianBeat) {
    let times_s = Limit::ALL.map(|limit| beat.limits.get(limit).unwrap_or(f64::NAN));
    let ranges_s = Limit::ALL.map(|limit| beat.limits.range(limit, beat.surroundings()));
    let from_mark_ms = |time_s: f64| 1e3 * (time_s - beat.limits.r_s);
    findings
        .table("limits")
        .text("limit", Limit::ALL.map(|limit| limit.column().trim_end_matches("_s")))
        .numbers("from_qrs_onset_ms", times_s.map(|time_s| from_onset_ms(beat, time_s)))
        .numbers("from_mark_ms", times_s.map(from_mark_ms))
        .numbers("earliest_allowed_ms", ranges_s.map(|[earliest, _]| from_mark_ms(earliest)))
        .numbers("latest_allowed_ms", ranges_s.map(|[_, latest]| from_mark_ms(latest)));
}

/// Levels above that just before the QRS complex.
fn add_amplitudes(findings: &mut Findings, beat: &MedianBeat, leads: &[Channel]) -> Result<()> {
    let extremes = |lead: &Channel| {
        let (first, count) = lead.locate(wave_spans(&beat.limits)[1].unwrap_or_default());
        Ok(extent(lead.read(first, count as usize)?).unwrap_or((f64::NAN, f64::NAN)))
    };
    let extremes = leads.iter().map(extremes).collect::<Result<Vec<_>>>()?;
    let at = |time_s: Option<f64>| {
        leads.iter().map(move |lead| time_s.and_then(|time_s| MedianBeat::level(lead, time_s)).unwrap_or(f64::NAN))
    };
    findings
        .table("amplitudes")
        .text("lead", leads.iter().map(|lead| &lead.name))
        .text("unit", leads.iter().map(amplitude_unit))
        .numbers("p_peak", at(beat.limits.p_peak_s))
        .numbers("qrs_highest", extremes.iter().map(|ends| ends.1))
        .numbers("qrs_lowest", extremes.iter().map(|ends| ends.0))
        .numbers("j_point", at(beat.limits.qrs_off_s))
        .numbers("j_60", at(beat.limits.qrs_off_s.map(|time_s| time_s + 0.06)))
        .numbers("t_peak", at(beat.limits.t_peak_s));
    Ok(())
}

/// On one scale. Twelve leads run down four columns, as on a sheet.
fn lead_by_lead(beat: &MedianBeat, leads: &[Channel]) -> Result<Figure> {
    let traces = leads.iter().map(|lead| median_trace(beat, lead)).collect::<Result<Vec<_>>>()?;
    let (low, high) = extent(traces.iter().flatten().map(|point| point.1)).unwrap_or_default();
    let room = 0.05 * (high - low);
    let panel = |place: usize| {
        let lead = &leads[if leads.len() == 12 { place % 4 * 3 + place / 4 } else { place }];
        let mut panel = median_panel(beat, std::slice::from_ref(lead))?.titled(&lead.name);
        panel.layers.iter_mut().for_each(|layer| layer.name.clear());
        panel.y = panel.y.between(low - room, high + room);
        Ok(panel)
    };
    let panels = (0..leads.len()).map(panel).collect::<Result<Vec<_>>>()?;
    Ok(Figure::new("Median beats, lead by lead", panels).in_columns(if leads.len() > 6 { 4 } else { 3 }))
}
