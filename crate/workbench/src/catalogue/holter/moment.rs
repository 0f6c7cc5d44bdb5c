use crate::catalogue::ecg::strip::strip;
use crate::catalogue::prelude::*;
use crate::numbers::elapsed;
use methods::holter::Clock;
use numerics::Span;

/// The ECG around `span`, or the intervals where there is no signal.
pub fn moment(input: &Input, title: &str, span: Span) -> Result<Panel> {
    let detection = input.get(BeatsInUse)?;
    let around = |least_s: f64| {
        let margin_s = ((least_s - span.duration().0) / 2.0).max(1.0);
        Span::new((span.start.0 - margin_s).max(0.0), (span.end.0 + margin_s).min(span.start.0 + 60.0))
    };
    let panel = match input.leads() {
        Ok(leads) => {
            let is_usable = |index: &usize| {
                let mut faults = detection.leads.get(*index).into_iter().flat_map(|lead| &lead.unusable);
                faults.all(|fault| fault.span.intersection(span).is_none())
            };
            strip(&leads[(0..leads.len()).find(is_usable).unwrap_or(0)], &detection.beats, around(8.0))?
        }
        Err(_) => {
            let beats = detection.beats.within(around(30.0));
            let points: Vec<_> = beats.times_s.iter().copied().skip(1).zip(beats.intervals_ms()).collect();
            Panel::new(Axis::time(), Axis::linear("RR", "ms"))
                .with(Layer::line("", Colour::Grey, points.clone()))
                .with(Layer::points("", Colour::Blue, points))
        }
    };
    let when = match input.recording().start_clock {
        Some(start) => format!("{} by the clock", Clock(start).at(span.start.0)),
        None => elapsed(span.start.0, 0),
    };
    Ok(panel.with(Layer::spans("", Colour::Sky, [(span.start.0, span.end.0)])).titled(format!("{title}, at {when}")))
}
