//! Which channels and which samples the electrogram methods work on, and how a stretch of them is drawn.

use crate::catalogue::prelude::*;
use methods::Error;
use methods::egm::cancel::Canceller;
use methods::egm::channels::{self, Site};
use methods::egm::selection::Selection;
use methods::egm::{cleaned, prepare};
use methods::samples::read_span;
use numerics::{Hertz, Seconds, Signal, Span, stats};
use recording::Channel;

/// What is held in memory at once: over half an hour at 1 kHz.
const MOST_SAMPLES: f64 = 2e6;
pub const SHOWN_S: f64 = 4.0;

parameters! { MainChannelParams in "bipole" {
    /// The channel of the headline values, by name or by number from 1. The largest atrial one, if left open.
    "Channel" channel: Option<String> = None;
}}

parameters! { ChannelParams in "far-field" {
    ..main: MainChannelParams;
    /// Takes out ventricular far field first. Auto takes the cleaned channels, or else tms where it spares the waves.
    "Cancellation" cancel: Cancel = Cancel::Auto;
}}

/// The intracardiac channels or, failing those, the surface leads.
pub fn select(input: &Input, params: &MainChannelParams) -> Result<Selection> {
    let mut candidates = analysed_bipoles(input);
    if candidates.is_empty() {
        candidates = input.leads()?;
    }
    let wanted = params.channel.as_deref().map(|name| named(input, name)).transpose()?;
    Selection::of(candidates, wanted.as_ref(), input.span)
}

/// Each channel as it is analysed.
pub fn analysed_signals(
    selection: &Selection,
    input: &Input,
    cancel: Cancel,
    findings: &mut Findings,
) -> Result<Vec<Channel>> {
    let signals = selection
        .channels
        .iter()
        .map(|channel| without_far_field(input, channel, cancel))
        .collect::<Result<Vec<_>>>()?;
    let changed = selection.channels.iter().zip(&signals).filter(|(raw, signal)| raw.name != signal.name);
    let changed: Vec<&str> = changed.map(|(_, signal)| signal.name.trim_end_matches(cleaned::SUFFIX)).collect();
    explain(selection, findings);
    if !changed.is_empty() {
        let mut cancellers = selection.channels.iter().filter_map(|channel| canceller_for(input, channel, cancel));
        let is_modulated = cancellers.next() != Some(Canceller::Tms);
        let canceller = if is_modulated { "mtms" } else { "tms" };
        findings.note(format!("Ventricular far field was cancelled by {canceller} in {}.", changed.join(", ")));
    }
    // A cleaned channel may also have been chosen by its name, or come from an exported file.
    let recorded = |signal: &Channel| named(input, signal.name.strip_suffix(cleaned::SUFFIX)?).ok();
    warn_of_erased_waves(selection, input, &signals.iter().filter_map(recorded).collect::<Vec<_>>(), findings);
    Ok(signals)
}

/// Names those of the `cancelled` channels that lose their own waves, and marks the values if the main one does.
pub fn warn_of_erased_waves(selection: &Selection, input: &Input, cancelled: &[Channel], findings: &mut Findings) {
    let atrial = cancelled.iter().filter(|channel| channels::site(channel) != Some(Site::Ventricle));
    let erased = atrial.filter(|channel| input.get(ErasesWaves(channel.name.clone())).is_ok_and(|erases| *erases));
    let erased: Vec<&str> = erased.map(|channel| channel.name.as_str()).collect();
    if erased.is_empty() {
        return;
    }
    findings.note(format!(
        "Warning: the waves in {} keep step with the QRS, so cancellation erases them with the far field. Do not trust \
         what is measured there once they are cleaned; use the recorded channels (cancel=off).",
        erased.join(", ")
    ));
    if erased.contains(&selection.main().name.trim_end_matches(cleaned::SUFFIX)) {
        findings.qualifier = Some("waves erased".into());
    }
}

pub fn explain(selection: &Selection, findings: &mut Findings) {
    if selection.channels.len() > 1 {
        findings.note(format!("The values are those of {}; the table has every channel.", selection.main().name));
    }
    if !selection.flat.is_empty() {
        findings.note(format!("Left out as flat or unusable: {}.", selection.flat.join(", ")));
    }
    if !selection.noisy.is_empty() {
        findings.note(format!("Mostly mains hum or noise, so not to be trusted: {}.", selection.noisy.join(", ")));
    }
}

pub fn named(input: &Input, name: &str) -> Result<Channel> {
    let all = &input.get(WithDerivedChannels)?.channels;
    let by_name = all.iter().find(|channel| channel.name.eq_ignore_ascii_case(name.trim()));
    by_name.or_else(|| all.get(name.trim().parse::<usize>().ok()?.checked_sub(1)?)).cloned().ok_or_else(|| {
        let names: Vec<&str> = all.iter().map(|channel| channel.name.as_str()).collect();
        Error::Setting(format!("There is no channel \"{name}\"; choose one of {}.", names.join(", ")))
    })
}

/// The start of the span, as far as a method that holds its samples in memory takes it.
pub fn held_span(input: &Input, rate: Hertz, most_s: f64, findings: &mut Findings) -> Span {
    let span = first_seconds(input.span, most_s.min(MOST_SAMPLES / rate.0));
    if span != input.span {
        findings.note(format!("These results cover the first {} s of the selection.", short(span.duration().0)));
    }
    span
}

pub fn first_seconds(span: Span, seconds: f64) -> Span {
    Span::new(span.start.0, span.end.0.min(span.start.0 + seconds))
}

/// With a gap where the user has left a span out.
pub fn read(input: &Input, channel: &Channel, span: Span) -> Result<Signal> {
    Ok(read_span(channel, span, &input.excluded())?)
}

/// The whole span, free of baseline drift and of what lies above 250 Hz.
pub fn read_band_passed(input: &Input, channel: &Channel) -> Result<Signal> {
    let signal = read(input, channel, input.span)?;
    Ok(Signal { samples: prepare::band_passed(&signal.samples, signal.rate, 0.5, 250.0), ..signal })
}

/// The times as counted from the signal's first sample.
pub fn from_start_of(signal: &Signal, times_s: &[f64]) -> Vec<f64> {
    times_s.iter().map(|time_s| time_s - signal.start.0).collect()
}

pub fn points(signal: &Signal) -> Vec<(f64, f64)> {
    timed(&signal.samples, signal.start.0, signal.rate)
}

/// Samples as the points of a line, thinned where there are over 12,000.
pub fn timed(samples: &[f64], start_s: f64, rate: Hertz) -> Vec<(f64, f64)> {
    let points = samples.iter().enumerate().step_by(samples.len().div_ceil(12_000).max(1));
    points.map(|(n, &value)| (start_s + n as f64 / rate.0, value)).collect()
}

/// The first few seconds of a signal.
pub fn opening(samples: &[f64], start_s: f64, rate: Hertz) -> Vec<(f64, f64)> {
    timed(&samples[..samples.len().min(rate.count(Seconds(SHOWN_S)))], start_s, rate)
}

pub fn voltage_axis(channel: &Channel) -> Axis {
    Axis::linear(&channel.name, if channel.unit.is_empty() { "uncalibrated" } else { &channel.unit })
}

/// A bar for each name.
pub fn bar_panel<'a>(title: &str, names: impl IntoIterator<Item = &'a str>, y: Axis, heights: &[f64]) -> Panel {
    let bars = heights.iter().enumerate().map(|(n, &height)| (n as f64, height)).filter(|bar| bar.1.is_finite());
    Panel::new(Axis::categories(title, names), y).with(Layer::bars("", Colour::Blue, bars))
}

/// The percentage of `values` in each of 40 equal classes.
pub fn histogram(values: &[f64]) -> Vec<(f64, f64)> {
    let (low, high) = stats::extent(values.iter().copied()).unwrap_or_default();
    let width = ((high - low) / 40.0).max(1e-3 * high.abs()).max(1e-9);
    let mut classes: Vec<(f64, f64)> = (0..40).map(|n| (low + (f64::from(n) + 0.5) * width, 0.0)).collect();
    for value in values.iter().filter(|value| value.is_finite()) {
        classes[(((value - low) / width) as usize).min(39)].1 += 100.0 / values.len() as f64;
    }
    classes
}
