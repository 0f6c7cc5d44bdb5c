use super::intervals::{INTERVALS, Interval, edit_remark, shading};
use super::strip::{amplitude_axis, chosen_lead, trace};
use crate::Table;
use crate::catalogue::prelude::*;
use methods::waves::{BeatLimits, Limit};
use methods::{Error, leads};
use numerics::{Span, stats};
use recording::Channel;

/// A U-Net gives each instant's probability of lying in the P wave, the QRS complex or the T wave. Each onset
/// and offset is the probability-weighted mean of the candidate samples.
///
/// Departures: The delineator is the project's own.
///
/// Code: `waves`
pub static METHOD: Method = Method {
    id: "waves",
    title: "Wave limits",
    question: "Where does each P wave, QRS complex and T wave begin, peak and end?",
    meaning: "The intervals are medians over the beats. Across leads they run from the earliest onset to the latest \
              end, so they are longer than in any one lead.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "Heartbench's own network, fitted to LUDB (Kalyakulina et al., IEEE Access 8:186181, 2020)",
    includes: &[],
    example: &examples::TWELVE_LEADS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { Params {
    /// The one lead to measure in. If left open, the limits are those across all leads.
    "Lead" lead: Option<String> = None;
}}

outputs! { OUTPUTS {
    P_DURATION: "p_duration", "P duration*, median of single beats", "ms", decimals(0), headline;
    PR: "pr", "PR*, median of single beats", "ms", decimals(0), headline;
    QRS: "qrs", "QRS*, median of single beats", "ms", decimals(0), headline;
    QT: "qt", "QT*, median of single beats", "ms", decimals(0), headline;
    BEATS: "beats", "Beats", "", decimals(0);
    P_WAVES: "p_waves", "Beats with a P wave", "", decimals(0);
    T_WAVES: "t_waves", "Beats with a T wave", "", decimals(0);
}}

const STRIP_S: f64 = 5.0;
/// The table of every beat in every lead is left out beyond this many rows.
const MOST_ROWS_BY_LEAD: usize = 50_000;

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let leads = input.leads()?;
    let beats = input.beats()?.len();
    Error::require(1, beats, "beat")?;
    let lists_leads = params.lead.is_none() && beats * leads.len() <= MOST_ROWS_BY_LEAD;
    let mut by_lead = vec![Vec::new(); if lists_leads { leads.len() } else { 0 }];
    let waves = match &params.lead {
        Some(name) => waves_in_lead(input, leads::position(&leads, name)?)?,
        None if !lists_leads => waves_in(input, input.span)?,
        None => waves_with_readings(input, input.span, |readings| {
            by_lead.iter_mut().zip(readings).for_each(|(lead, reading)| lead.push(reading.limits));
        })?,
    };

    let mut findings = Findings::default();
    let in_lead = params.lead.as_ref().map_or(String::new(), |name| format!(" in {name}"));
    for (output, interval) in [P_DURATION, PR, QRS, QT].into_iter().zip(&INTERVALS) {
        findings.add(output.naming(&in_lead), median(interval, &waves)).remark(edit_remark(&waves, &interval.ends));
    }
    findings.add(BEATS, waves.len());
    findings.add(P_WAVES, waves.iter().filter(|beat| beat.p_on_s.is_some()).count());
    findings.add(T_WAVES, waves.iter().filter(|beat| beat.t_off_s.is_some()).count());
    add_limits(findings.table("waves"), &waves);
    if lists_leads {
        describe_leads(&mut findings, &leads, &by_lead);
    } else if params.lead.is_none() {
        findings.note("For the limits in each lead, choose a lead or a shorter span.");
    }

    let start = waves.first().map_or(0.0, |first| first.r_s - 0.6).max(input.span.start.0);
    let shown = Span::new(start, input.span.end.0.min(start + STRIP_S));
    findings.figure(Figure::new("Wave limits", [strip(&chosen_lead(input, params.lead.as_deref())?, &waves, shown)?]));
    let courses = INTERVALS[1..].iter().zip([Colour::Green, Colour::Red, Colour::Blue]).map(|(interval, colour)| {
        Layer::points(interval.label, colour, waves.iter().filter_map(|beat| Some((beat.r_s, interval.of(beat).ok()?))))
    });
    let panel = Panel::new(Axis::time(), Axis::linear("Interval", "ms")).with_all(courses);
    findings.figure(Figure::new("Intervals, beat by beat", [panel]));
    Ok(findings)
}

/// A wave that few beats show, such as a stray P in atrial fibrillation, gives no interval.
fn median(interval: &Interval, waves: &[BeatLimits]) -> Result<f64> {
    let lengths: Vec<f64> = waves.iter().filter_map(interval.length_ms).collect();
    if 4 * lengths.len() < waves.len().max(1) { Err(interval.absence()) } else { Ok(stats::median(&lengths)) }
}

fn add_limits(table: &mut Table, waves: &[BeatLimits]) {
    for limit in Limit::ALL {
        let rounded = |beat: &BeatLimits| beat.get(limit).map_or(f64::NAN, |time_s| (time_s * 1e4).round() / 1e4);
        table.numbers(limit.column(), waves.iter().map(rounded));
        if limit == Limit::QrsOn {
            table.numbers("r_s", waves.iter().map(|beat| beat.r_s));
        }
    }
}

fn describe_leads(findings: &mut Findings, leads: &[Channel], by_lead: &[Vec<BeatLimits>]) {
    let table = findings.table("leads").text("lead", leads.iter().map(|lead| &lead.name));
    for interval in &INTERVALS {
        let medians = by_lead.iter().map(|waves| median(interval, waves).unwrap_or(f64::NAN));
        table.numbers(&format!("{}_ms", interval.key), medians);
    }
    let names = leads.iter().zip(by_lead).flat_map(|(lead, waves)| std::iter::repeat_n(&lead.name, waves.len()));
    add_limits(findings.table("waves_by_lead").text("lead", names), &by_lead.concat());
}

fn strip(lead: &Channel, waves: &[BeatLimits], shown: Span) -> Result<Panel> {
    let trace = trace(lead, shown)?;
    let waves = &waves[..waves.partition_point(|beat| beat.r_s < shown.end.0 + 0.5)];
    let peaks = waves.iter().flat_map(|beat| [beat.p_peak_s, beat.t_peak_s]).flatten();
    let peaks = peaks.filter_map(|time_s| trace.get(trace.partition_point(|point| point.0 < time_s)).copied());
    let peaks = Layer::points("P and T peaks", Colour::Blue, peaks);
    let panel = Panel::new(Axis::time(), amplitude_axis(lead)).with_all(shading(waves, |time_s| time_s));
    Ok(panel.with(Layer::line("", Colour::Ink, trace)).with(peaks))
}
