//! A few seconds of a lead, as a panel.

use crate::catalogue::prelude::*;
use methods::leads;
use numerics::{SampleIndex, Span};
use recording::{BeatLabel, Beats, Channel};

pub fn label_style(label: BeatLabel) -> (&'static str, Colour) {
    match label {
        BeatLabel::Normal => ("Normal", Colour::Blue),
        BeatLabel::Supraventricular => ("Supraventricular", Colour::Orange),
        BeatLabel::Ventricular => ("Ventricular", Colour::Red),
        BeatLabel::Paced => ("Paced", Colour::Purple),
        BeatLabel::Unknown => ("Unknown", Colour::Grey),
    }
}

pub fn amplitude_unit(lead: &Channel) -> &str {
    if lead.unit.is_empty() { "uncalibrated" } else { &lead.unit }
}

pub fn amplitude_axis(lead: &Channel) -> Axis {
    Axis::linear(&lead.name, amplitude_unit(lead))
}

/// The lead of this name. Without a name it is lead II, or else the first.
pub fn chosen_lead(input: &Input, name: Option<&str>) -> Result<Channel> {
    let mut leads = input.leads()?;
    let position = match name {
        Some(name) => leads::position(&leads, name)?,
        None => leads::position(&leads, "II").unwrap_or(0),
    };
    Ok(leads.swap_remove(position))
}

/// Each sample of `lead` in `span`, with its time.
pub fn trace(lead: &Channel, span: Span) -> Result<Vec<(f64, f64)>> {
    let (first, count) = lead.locate(span);
    let times = (first.0..).map(|index| lead.rate.time_of(SampleIndex(index)).0);
    Ok(times.zip(lead.read(first, count as usize)?).collect())
}

/// The lead with a mark on each beat.
pub fn strip(lead: &Channel, beats: &Beats, span: Span) -> Result<Panel> {
    let trace = trace(lead, span)?;
    let shown = beats.within(span);
    let height_at =
        |time_s: f64| trace.get(trace.partition_point(|point| point.0 < time_s)).map_or(f64::NAN, |at| at.1);
    let marks = BeatLabel::ALL.map(|label| {
        let (name, colour) = label_style(label);
        let times = shown.times_s.iter().zip(&shown.labels).filter(|(_, other)| **other == label);
        Layer::points(name, colour, times.map(|(&time_s, _)| (time_s, height_at(time_s))))
    });
    Ok(Panel::new(Axis::time(), amplitude_axis(lead)).with(Layer::line("", Colour::Ink, trace)).with_all(marks))
}
