//! Which channels and which samples the electrogram methods work on, and how a stretch of them is drawn.

use crate::catalogue::prelude::*;
use methods::Error;
use methods::egm::cancel::Canceller;
use methods::egm::channels::{self, Site};
use methods::egm::{cleaned, prepare};
use numerics::{Hertz, Seconds, Span, stats};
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

pub struct Selection {
    /// As recorded: the intracardiac channels or, failing those, the surface leads. Flat ones are left out.
    pub channels: Vec<Channel>,
    /// The position of the one whose values are the headline.
    pub main: usize,
    flat: Vec<String>,
    /// Those that hold mostly mains hum or noise, as an electrode out of contact does.
    humming: Vec<String>,
}

impl Selection {
    pub fn of(input: &Input, wanted: Option<&str>) -> Result<Self> {
        let mut all = channels::intracardiac(input.recording());
        if all.is_empty() {
            all = input.leads()?;
        }
        let wanted = wanted.map(|name| named(input, name)).transpose()?;
        let is_wanted = |channel: &Channel| wanted.as_ref().is_some_and(|wanted| wanted.name == channel.name);
        // A surface lead, or one of several leads that share a name, is analysed alone.
        if let Some(wanted) = wanted.as_ref().filter(|_| all.iter().filter(|channel| is_wanted(channel)).count() != 1) {
            all = vec![wanted.clone()];
        }
        let (mut channels, mut sizes, mut flat, mut refusal) = (Vec::new(), Vec::new(), Vec::new(), None);
        let mut humming = Vec::new();
        for channel in all {
            match prepare::require_rate(channel.rate).and_then(|()| size(input, &channel)) {
                Ok((size, hums)) => {
                    sizes.push((is_wanted(&channel), !hums, atrial_rank(&channel), size));
                    humming.extend(hums.then(|| channel.name.clone()));
                    channels.push(channel);
                }
                Err(error) if is_wanted(&channel) => return Err(error),
                Err(error) => {
                    flat.push(channel.name);
                    refusal = Some(error);
                }
            }
        }
        let best =
            (0..sizes.len()).max_by(|&a, &b| sizes[a].partial_cmp(&sizes[b]).unwrap_or(std::cmp::Ordering::Equal));
        let main = best.ok_or_else(|| refusal.unwrap_or_else(|| Error::Unsuitable("Needs a signal.".into())))?;
        Ok(Self { channels, main, flat, humming })
    }

    pub fn main(&self) -> &Channel {
        &self.channels[self.main]
    }

    /// Each channel as it is analysed.
    pub fn signals(&self, input: &Input, cancel: Cancel, found: &mut Findings) -> Result<Vec<Channel>> {
        let signals = self
            .channels
            .iter()
            .map(|channel| without_far_field(input, channel, cancel))
            .collect::<Result<Vec<_>>>()?;
        let changed = self.channels.iter().zip(&signals).filter(|(raw, signal)| raw.name != signal.name);
        let changed: Vec<&str> = changed.map(|(_, signal)| signal.name.trim_end_matches(cleaned::SUFFIX)).collect();
        self.explain(found);
        if !changed.is_empty() {
            let mut cancellers = self.channels.iter().filter_map(|channel| canceller_for(input, channel, cancel));
            let is_modulated = cancellers.next() != Some(Canceller::Tms);
            let canceller = if is_modulated { "mtms" } else { "tms" };
            found.note(format!("Ventricular far field was cancelled by {canceller} in {}.", changed.join(", ")));
        }
        // A cleaned channel may also have been chosen by its name, or come from an exported file.
        let recorded = |signal: &Channel| named(input, signal.name.strip_suffix(cleaned::SUFFIX)?).ok();
        self.warn_of_erased_waves(input, &signals.iter().filter_map(recorded).collect::<Vec<_>>(), found);
        Ok(signals)
    }

    /// Names those of the `cancelled` channels that lose their own waves, and marks the values if the main one does.
    pub fn warn_of_erased_waves(&self, input: &Input, cancelled: &[Channel], found: &mut Findings) {
        let atrial = cancelled.iter().filter(|channel| channels::site(channel) != Some(Site::Ventricle));
        let erased = atrial.filter(|channel| input.get(ErasesWaves(channel.name.clone())).is_ok_and(|erases| *erases));
        let erased: Vec<&str> = erased.map(|channel| channel.name.as_str()).collect();
        if erased.is_empty() {
            return;
        }
        found.note(format!(
            "Warning: the waves in {} keep step with the QRS, so cancellation erases them with the far field. Do not trust \
             what is measured there once they are cleaned; use the recorded channels (cancel=off).",
            erased.join(", ")
        ));
        if erased.contains(&self.main().name.trim_end_matches(cleaned::SUFFIX)) {
            found.qualifier = Some("waves erased".into());
        }
    }

    pub fn explain(&self, found: &mut Findings) {
        if self.channels.len() > 1 {
            found.note(format!("The values are those of {}; the table has every channel.", self.main().name));
        }
        if !self.flat.is_empty() {
            found.note(format!("Left out as flat or unusable: {}.", self.flat.join(", ")));
        }
        if !self.humming.is_empty() {
            found.note(format!("Mostly mains hum or noise, so not to be trusted: {}.", self.humming.join(", ")));
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.channels.iter().map(|channel| channel.name.as_str())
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

/// How surely a channel shows the atria. The His catheter sees the ventricles too, and the ablation catheter roves.
fn atrial_rank(channel: &Channel) -> u8 {
    match channels::site(channel) {
        Some(Site::Ventricle) => 0,
        Some(Site::His | Site::Ablation) => 1,
        _ => 2,
    }
}

/// The usual standard deviation of a few seconds spread over the span, and whether they are mostly mains hum or noise.
fn size(input: &Input, channel: &Channel) -> Result<(f64, bool)> {
    let (first, count) = channel.locate(input.span);
    let length = (channel.rate.count(Seconds(2.0)) as u64).min(count);
    let (mut sizes, mut hum) = (Vec::new(), Vec::new());
    for probe in 0..9 {
        let mut samples =
            channel.read(numerics::SampleIndex(first.0 + (count - length) * probe / 8), length as usize)?;
        samples.retain(|value| value.is_finite());
        let Ok(samples) = prepare::centred(&samples) else { continue };
        sizes.push(stats::rms(&samples));
        hum.extend(
            (probe % 4 == 0)
                .then(|| if prepare::is_noise(&samples) { 1.0 } else { prepare::mains_share(&samples, channel.rate) }),
        );
    }
    let flat = || {
        Error::Unsuitable(format!(
            "{} is flat, empty or out of range here; choose another channel or span.",
            channel.name
        ))
    };
    if sizes.is_empty() { Err(flat()) } else { Ok((stats::median(&sizes), stats::median(&hum) > 0.5)) }
}

/// The start of the span, as far as a method that holds its samples in memory takes it.
pub fn held_span(input: &Input, rate: Hertz, most_s: f64, found: &mut Findings) -> Span {
    let span = first_seconds(input.span, most_s.min(MOST_SAMPLES / rate.0));
    if span != input.span {
        found.note(format!("These results cover the first {} s of the selection.", short(span.duration().0)));
    }
    span
}

pub fn first_seconds(span: Span, seconds: f64) -> Span {
    Span::new(span.start.0, span.end.0.min(span.start.0 + seconds))
}

/// Samples of one channel, with NaN where the user has left a span out.
pub struct Stretch {
    pub samples: Vec<f64>,
    pub start_s: f64,
    pub rate: Hertz,
}

impl Stretch {
    pub fn read(input: &Input, channel: &Channel, span: Span) -> Result<Self> {
        let (first, count) = channel.locate(span);
        let mut samples = channel.read(first, count as usize)?;
        for cut in input.excluded().into_iter().filter_map(|cut| cut.intersection(span)) {
            let (start, length) = channel.locate(cut);
            samples[(start.0 - first.0) as usize..][..length as usize].fill(f64::NAN);
        }
        Ok(Self { samples, start_s: channel.rate.time_of(first).0, rate: channel.rate })
    }

    pub fn relative(&self, times_s: &[f64]) -> Vec<f64> {
        times_s.iter().map(|time| time - self.start_s).collect()
    }

    pub fn points(&self) -> Vec<(f64, f64)> {
        timed(&self.samples, self.start_s, self.rate)
    }

    /// Free of baseline drift and of what lies above 250 Hz.
    pub fn band_passed(self) -> Self {
        Self { samples: prepare::band_passed(&self.samples, self.rate, 0.5, 250.0), ..self }
    }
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
