//! The values and figures that the foetal methods share.

use crate::catalogue::ecg::strip::amplitude_unit;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::fetal::{self, Separation, Stretch};
use numerics::{Seconds, Span, stats};
use recording::{Beats, Channel};

pub const THESIS: &str = "Baldazzi, PhD thesis, University of Genova, 2022";
const SHOWN_S: f64 = 6.0;
const SHOWN_LEADS: usize = 6;

outputs! { RATE_OUTPUTS {
    FETAL_HR: "fetal_hr", "Median foetal rate", "bpm", decimals(0), headline;
    MATERNAL_HR: "maternal_hr", "Median maternal rate", "bpm", decimals(0), headline;
    BEATS: "beats", "Foetal beats", "", decimals(0), headline;
}}

pub fn abdominal_leads(input: &Input) -> Result<Vec<Channel>> {
    fetal::abdominal_leads(input.recording())
}

/// A few seconds from the middle of a stretch.
pub fn excerpt(stretch: &Stretch) -> Span {
    let start = stretch.time_of(stretch.len() as f64 / 2.0) - SHOWN_S / 2.0;
    Span::new(start, start + SHOWN_S)
}

/// The excerpt of a row that has the times of `stretch`, broken where `lead` is missing.
pub fn trace(name: &str, colour: Colour, stretch: &Stretch, lead: usize, row: &[f64]) -> Layer {
    let point = |n: usize| (stretch.time_of(n as f64), if stretch.missing[lead][n] { f64::NAN } else { row[n] });
    let span = excerpt(stretch);
    Layer::line(name, colour, (0..row.len()).map(point).filter(|point| span.contains(Seconds(point.0))))
}

/// A point on `row` at each beat of the excerpt.
pub fn marks(name: &str, colour: Colour, stretch: &Stretch, row: &[f64], times_s: &[f64]) -> Layer {
    let positions = stretch.positions_of(&times_s[excerpt(stretch).positions_in(times_s)]);
    Layer::points(name, colour, positions.into_iter().map(|at| (stretch.time_of(at), row[at.round() as usize])))
}

pub fn panel(label: &str, lead: &Channel) -> Panel {
    Panel::new(Axis::time(), Axis::linear(label, amplitude_unit(lead)))
}

pub fn median_rate(beats: &Beats, absence: &str) -> Result<f64> {
    fetal::median_heart_rate(beats).ok_or_else(|| Error::Unsuitable(absence.into()))
}

/// Reports both rates and the table `beats`, and gives the rates' panel.
pub fn report_rates(findings: &mut Findings, foetus: &Beats, mother: &Beats) -> Panel {
    findings.add(FETAL_HR, median_rate(foetus, "No foetal signal was found."));
    findings.add(MATERNAL_HR, median_rate(mother, "No heartbeat was found."));
    findings.add(BEATS, foetus.len());
    findings.table("beats").numbers("time_s", foetus.times_s.iter().copied());
    findings.table("maternal_beats").numbers("time_s", mother.times_s.iter().copied());
    let lost = foetus.holes.iter().map(|hole| (hole.start.0, hole.end.0));
    Panel::new(Axis::time(), Axis::linear("Heart rate", "bpm"))
        .with(Layer::spans("No foetal signal", Colour::Grey, lost))
        .with(Layer::line("Foetus", Colour::Blue, fetal::heart_rates(foetus)))
        .with(Layer::line("Mother", Colour::Orange, fetal::heart_rates(mother)))
}

/// The lead in which the mean foetal beat stands highest over the rest of the foetal trace.
pub fn clearest_lead(parts: &Separation, fetal_s: &[f64]) -> usize {
    let positions = parts.abdominal.positions_of(fetal_s);
    let clarity = |row: &Vec<f64>| {
        let beat = fetal::mean_beat(row, &positions, parts.abdominal.rate);
        let (low, high) = stats::extent(beat.iter().map(|point| point.1)).unwrap_or_default();
        (high - low) / stats::rms(row).max(1e-300)
    };
    let clarities: Vec<f64> = parts.fetal.iter().map(clarity).collect();
    (0..clarities.len()).max_by(|&a, &b| clarities[a].total_cmp(&clarities[b])).unwrap_or(0)
}

/// The lead of this name, or else the clearest.
pub fn shown_lead(name: Option<&str>, leads: &[Channel], parts: &Separation, fetal_s: &[f64]) -> Result<usize> {
    name.map_or_else(|| Ok(clearest_lead(parts, fetal_s)), |name| methods::leads::position(leads, name))
}

/// One lead with the maternal estimate, above what is left of it.
pub fn separation(parts: &Separation, leads: &[Channel], lead: usize, fetal_s: &[f64]) -> Figure {
    let stretch = &parts.abdominal;
    let foetal = panel("Foetal trace", &leads[lead])
        .with(trace("", Colour::Ink, stretch, lead, &parts.fetal[lead]))
        .with(marks("Foetal beats", Colour::Blue, stretch, &parts.fetal[lead], fetal_s));
    Figure::new("Separation", [with_mother(parts, leads, lead), foetal])
}

fn with_mother(parts: &Separation, leads: &[Channel], lead: usize) -> Panel {
    let stretch = &parts.abdominal;
    panel(&leads[lead].name, &leads[lead])
        .with(trace("Abdominal lead", Colour::Ink, stretch, lead, &stretch.rows[lead]))
        .with(trace("Maternal estimate", Colour::Orange, stretch, lead, &parts.maternal[lead]))
}

/// Adds the figures of the first few leads and of each lead's mean foetal beat, with the table of the latter.
pub fn report_leads(findings: &mut Findings, parts: &Separation, leads: &[Channel], fetal_s: &[f64]) {
    findings
        .figure(Figure::new("Leads", (0..leads.len().min(SHOWN_LEADS)).map(|lead| with_mother(parts, leads, lead))));
    let positions = parts.abdominal.positions_of(fetal_s);
    if positions.is_empty() {
        return;
    }
    let mut panels = Vec::new();
    for (row, lead) in parts.fetal.iter().zip(leads) {
        let beat = fetal::mean_beat(row, &positions, parts.abdominal.rate);
        let table = findings.table("mean_beat").numbers("offset_ms", beat.iter().map(|point| point.0));
        table.numbers(&format!("{} ({})", lead.name, amplitude_unit(lead)), beat.iter().map(|point| point.1));
        let panel = Panel::new(Axis::linear("From the mark", "ms"), Axis::linear(&lead.name, amplitude_unit(lead)));
        panels.push(panel.with(Layer::line("", Colour::Blue, beat)));
    }
    let columns = if panels.len() > 8 { 4 } else { panels.len().min(2) };
    findings.figure(Figure::new("Mean foetal beat", panels).in_columns(columns));
}
