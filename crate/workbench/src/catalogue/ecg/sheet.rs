use super::strip::trace;
use crate::catalogue::prelude::*;
use crate::figure::ROW_MV;
use methods::ecg_filter::{FilterSettings, filtered};
use methods::leads::{self, STANDARD_LEADS};
use methods::resting::{mean_rr, with_limb_leads};
use numerics::stats::extent;
use numerics::{Hertz, Span};
use recording::Channel;

/// Ten seconds of the standard leads on ECG paper. Missing limb leads follow from III = II − I, aVR = −(I + II)/2, aVL
/// = I − II/2 and aVF = II − I/2.
///
/// Departures: A screen shows the sheet at any size, with a true grid. A report and the SVG print at 25 mm/s and 10 mm/mV.
///
/// Code: `resting::limb_leads`
pub static METHOD: Method = Method {
    id: "ecg-sheet",
    title: "12-lead sheet",
    question: "What does the ECG look like on paper?",
    meaning: "A small square is 40 ms by 0.1 mV. Time runs on from column to column, as it does in the strip below.",
    field: Field::Ecg,
    needs: Needs::Ecg,
    reference: "The customary layout of twelve leads on ECG paper",
    includes: &[],
    example: &examples::TWELVE_LEADS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub enum Layout {
    #[serde(rename = "3x4")]
    ThreeByFour,
    #[serde(rename = "6x2")]
    SixByTwo,
    #[serde(rename = "12x1")]
    TwelveByOne,
}

parameters! { Params {
    /// Rows by columns. With fewer than eight standard leads, each lead has a row of its own.
    "Layout" layout: Layout = Layout::ThreeByFour;
    /// The lead that runs along the bottom. Lead II or the first one, if left open.
    "Rhythm strip" rhythm_lead: Option<String> = None;
    /// Faster changes are removed. 40 Hz hides muscle noise but lowers the R wave; 0 keeps everything.
    "Low-pass corner" low_pass: f64 = FilterSettings::DIAGNOSTIC.low_pass.0, in 0.0..=1000.0, "Hz";
}}

outputs! { OUTPUTS {
    HEART_RATE: "heart_rate", "Heart rate", "bpm", decimals(0), headline;
    BEATS: "beats", "Beats", "", decimals(0);
}}

const SHEET_S: f64 = 10.0;
/// Room on the left for the calibration pulse.
const MARGIN_S: f64 = 0.4;
/// What the tallest uncalibrated lead is scaled to.
const UNCALIBRATED_MV: f64 = 2.5;

/// A stretch of a lead, in its row.
struct Cell<'a> {
    name: &'a str,
    lead: Option<&'a Channel>,
    row: usize,
    span: Span,
}

fn run(input: &Input, params: &Params) -> Result<Findings> {
    let recorded = input.leads()?;
    let settings = FilterSettings { low_pass: Hertz(params.low_pass), ..FilterSettings::DIAGNOSTIC };
    let leads = with_limb_leads(&recorded).iter().map(|lead| filtered(lead, &settings)).collect::<Result<Vec<_>>>()?;
    let rhythm = match &params.rhythm_lead {
        Some(name) => leads::position(&leads, name)?,
        None => leads::position(&leads, "II").unwrap_or(0),
    };
    let shown = Span::new(input.span.start.0, input.span.end.0.min(input.span.start.0 + SHEET_S));
    let beats = input.beats()?.within(shown);

    let mut findings = Findings::default();
    findings.add(HEART_RATE, mean_rr(&beats).map(|rr| 60.0 / rr.0));
    findings.add(BEATS, beats.len());
    if leads.len() > recorded.len() {
        let names: Vec<&str> = leads[recorded.len()..].iter().map(|lead| lead.name.as_str()).collect();
        findings.note(format!("Computed from the other limb leads: {}.", names.join(", ")));
    }
    if shown != input.span {
        findings.note(format!("The sheet shows the first {SHEET_S} s of the selection."));
    }
    let is_calibrated = leads.iter().all(|lead| lead.millivolts_per_unit().is_some());
    if !is_calibrated {
        findings
            .note("The recording is uncalibrated, so heights cannot be read from the grid. Give its unit to fix that.");
    }
    findings.notes.extend(input.get(LimbLeadMismatch)?.iter().filter_map(|mismatch| mismatch.warning()));
    let square = if is_calibrated { "0.2 s by 0.5 mV" } else { "0.2 s, uncalibrated" };
    let band = if params.low_pass > 0.0 { format!("to {} Hz", params.low_pass) } else { "Hz and above".into() };
    let caption = format!("Large square {square} · {} {band} · from {} s", settings.baseline.0, short(shown.start.0));
    let panel = sheet(&cells(&leads, params.layout, rhythm, shown), shown, is_calibrated)?;
    findings.figure(Figure::new("ECG", [panel.titled(caption)]));
    Ok(findings)
}

/// The standard leads in their grid; then, at full length, the other leads and the rhythm strip.
fn cells(leads: &[Channel], layout: Layout, rhythm: usize, shown: Span) -> Vec<Cell<'_>> {
    let places = STANDARD_LEADS.map(|name| leads::position(leads, name).ok());
    let whole = |row: usize, place: usize| Cell { name: &leads[place].name, lead: leads.get(place), row, span: shown };
    let others = (0..leads.len()).filter(|place| !places.contains(&Some(*place)));
    if places.iter().flatten().count() < 8 {
        return places.into_iter().flatten().chain(others).enumerate().map(|(row, at)| whole(row, at)).collect();
    }
    let rows = [3, 6, 12][layout as usize];
    let column_s = shown.duration().0 * rows as f64 / 12.0;
    let mut cells = Vec::new();
    for (index, (name, place)) in STANDARD_LEADS.into_iter().zip(places).enumerate() {
        let start_s = shown.start.0 + (index / rows) as f64 * column_s;
        let span = Span::new(start_s, start_s + column_s);
        cells.push(Cell { name, lead: place.map(|place| &leads[place]), row: index % rows, span });
    }
    let strips = others.filter(|place| rows == 12 || *place != rhythm).chain((rows < 12).then_some(rhythm));
    cells.extend(strips.zip(rows..).map(|(place, row)| whole(row, place)));
    cells
}

fn sheet(cells: &[Cell], shown: Span, is_calibrated: bool) -> Result<Panel> {
    let read = |cell: &Cell| cell.lead.map_or(Ok(Vec::new()), |lead| trace(lead, cell.span));
    let traces = cells.iter().map(read).collect::<Result<Vec<_>>>()?;
    let raw = cells.iter().zip(&traces).filter(|(cell, _)| cell.lead.and_then(Channel::millivolts_per_unit).is_none());
    let heights = raw.filter_map(|(_, trace)| extent(trace.iter().map(|point| point.1))).map(|(low, high)| high - low);
    let fitted = UNCALIBRATED_MV / heights.fold(f64::MIN_POSITIVE, f64::max);

    let level = |row: usize| -ROW_MV * row as f64;
    let rows = cells.iter().map(|cell| cell.row + 1).max().unwrap_or(1);
    let start_s = shown.start.0;
    let across = Axis::time().between(start_s - MARGIN_S, start_s + SHEET_S);
    let mut panel = Panel::new(across, Axis::linear("On the sheet", if is_calibrated { "mV" } else { "" })).on_paper();
    for (cell, trace) in cells.iter().zip(traces) {
        let scale = cell.lead.and_then(Channel::millivolts_per_unit).unwrap_or(fitted);
        let level = level(cell.row);
        let at_s = cell.span.start.0;
        let lead_in = if at_s > start_s {
            vec![(at_s, level - 0.3), (at_s, level + 0.3)]
        } else {
            let pulse = [(-0.36, 0.0), (-0.28, 0.0), (-0.28, 1.0), (-0.08, 1.0), (-0.08, 0.0), (-0.03, 0.0)];
            pulse.into_iter().filter(|_| is_calibrated).map(|(x, y)| (at_s + x, level + y)).collect()
        };
        let name = leads::standard_name(cell.name).filter(|name| name.eq_ignore_ascii_case(cell.name));
        let label = name.unwrap_or(cell.name).to_owned() + if cell.lead.is_none() { ", not recorded" } else { "" };
        panel = panel
            .with(Layer::line("", Colour::Grey, lead_in))
            .with(Layer::line(cell.name, Colour::Ink, trace.into_iter().map(|(x, y)| (x, level + scale * y))))
            .with(Layer::labels(Colour::Blue, [((at_s + 0.04, level + 1.05), label)]));
    }
    // The paper grows by whole large squares, so that a tall complex in an outer row is not cut off.
    let (low, high) = extent(panel.layers.iter().flat_map(|layer| layer.y.iter().copied())).unwrap_or_default();
    let bottom = (2.0 * low).floor() / 2.0;
    let top = (2.0 * high).ceil() / 2.0;
    panel.y = panel.y.between(bottom.clamp(level(rows) - 2.0, level(rows) + 1.5), top.clamp(1.5, 5.0));
    Ok(panel)
}
