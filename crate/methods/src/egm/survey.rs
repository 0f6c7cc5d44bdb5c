//! Runs an estimator of rate in sliding windows and across channels.
//!
//! The median over windows is the lower of the two middle values, since halfway between a rate and its harmonic is no
//! rate at all. A window with a gap is cut to its longest unbroken part.

use super::prepare::{self, Source};
use super::rate::Band;
use super::rate::spectral::Dominant;
use crate::samples::read_span;
use crate::{Error, Progress, Result};
use numerics::dsp::gaps;
use numerics::dsp::spectrum::{self, Window as Taper};
use numerics::{Hertz, Seconds, Signal, Span};
use recording::Channel;

/// Over all channels. A longer selection is sampled evenly.
const MOST_SECONDS: f64 = 6000.0;
const LEAST_WINDOW_S: f64 = 1.0;

pub struct Settings {
    pub source: Source,
    pub window: Seconds,
    /// The share of a window that the next one has too.
    pub overlap: f64,
    pub band: Band,
}

pub struct Window {
    /// Without its mean.
    pub raw: Signal,
    /// The envelope or the signal, whichever shows the activations.
    pub series: Vec<f64>,
    pub rate: Hertz,
    pub source: Source,
    pub band: Band,
}

impl Window {
    fn new(raw: Signal, source: Source, band: Band) -> Result<Self> {
        let (series, rate) = source.series(&raw.samples, raw.rate)?;
        Ok(Self { raw, series, rate, source, band })
    }

    /// The tallest spectral peak of the signal as it is, and of its envelope.
    pub fn peaks(&self) -> Result<[Dominant; 2]> {
        let (envelope, rate) = match self.source {
            Source::Envelope => (self.series.clone(), self.rate),
            _ => Source::Envelope.series(&self.raw.samples, self.raw.rate)?,
        };
        Ok([
            Dominant::of(&self.raw.samples, self.raw.rate, Taper::Rectangular, self.band)?,
            Dominant::of(&envelope, rate, Taper::Hann, self.band)?,
        ])
    }

    /// Of its [`Self::peaks`], the frequency of the one that belongs to its source.
    pub fn dominant_hz(&self, [signal, envelope]: &[Dominant; 2]) -> f64 {
        if self.source == Source::Signal { signal.frequency } else { envelope.frequency }
    }
}

/// Gives the same quantities, at least one, for every window.
pub type Estimator<'a> = &'a dyn Fn(&Window) -> Result<Vec<f64>>;

/// What the estimator gave for one window.
pub struct Row {
    pub span: Span,
    pub values: Vec<f64>,
}

pub struct ChannelSurvey {
    pub source: Source,
    pub rows: Vec<Row>,
    /// Why the last window that gave nothing did so.
    pub refusal: Option<Error>,
}

impl ChannelSurvey {
    /// NaN if no window gave this quantity.
    pub fn median(&self, quantity: usize) -> f64 {
        let mut values: Vec<f64> =
            self.rows.iter().map(|row| row.values[quantity]).filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or(f64::NAN)
    }
}

pub struct Survey {
    pub channels: Vec<ChannelSurvey>,
    /// How many windows were tried in each channel.
    pub windows: usize,
    /// One window in this many was tried.
    pub step: usize,
    /// The window of the main channel whose first quantity is the median.
    pub typical: Window,
}

/// Fails if no window of the `main` signal gives anything. `left_out` is ordered and disjoint.
pub fn survey(
    signals: &[Channel],
    main: usize,
    span: Span,
    left_out: &[Span],
    settings: &Settings,
    estimator: Estimator,
    progress: Progress,
) -> Result<Survey> {
    let spans = sliding_windows(span, left_out, settings)?;
    let total_s = (spans.len() * signals.len()) as f64 * settings.window.0;
    let step = if spans.len() > 1 { (total_s / MOST_SECONDS).ceil().max(1.0) as usize } else { 1 };
    let spans: Vec<Span> = spans.into_iter().step_by(step).collect();
    let read = |signal: &Channel, span: Span, source: Source| {
        Window::new(unbroken(signal, span, left_out)?, source, settings.band)
    };

    let mut channels = Vec::new();
    for (position, signal) in signals.iter().enumerate() {
        let source = match settings.source {
            Source::Auto => voted_source(signal, &spans, left_out),
            given => given,
        };
        let mut channel = ChannelSurvey { source, rows: Vec::new(), refusal: None };
        for (done, &span) in spans.iter().enumerate() {
            progress((position * spans.len() + done) as f64 / (signals.len() * spans.len()) as f64);
            match read(signal, span, source).and_then(|window| estimator(&window)) {
                Ok(values) => channel.rows.push(Row { span, values }),
                Err(error) if error.is_unsuitable() => channel.refusal = Some(error),
                Err(error) => return Err(error),
            }
        }
        if let Some(error) = channel.refusal.as_ref().filter(|_| position == main && channel.rows.is_empty()) {
            return Err(error.clone());
        }
        channels.push(channel);
    }

    let ChannelSurvey { source, rows, .. } = &channels[main];
    let median = channels[main].median(0);
    let typical = rows.iter().find(|row| row.values[0] == median).unwrap_or(&rows[0]);
    let typical = read(&signals[main], typical.span, *source)?;
    Ok(Survey { channels, windows: spans.len(), step, typical })
}

fn sliding_windows(span: Span, left_out: &[Span], settings: &Settings) -> Result<Vec<Span>> {
    let mut spans = Vec::new();
    for part in span.without(left_out).into_iter().filter(|part| part.duration().0 >= LEAST_WINDOW_S) {
        let [count, length] = [part.duration(), settings.window].map(|duration| (100.0 * duration.0) as usize);
        let time_s = |centiseconds: usize| part.start.0 + centiseconds as f64 / 100.0;
        let segments = spectrum::segments(count, length, settings.overlap);
        spans.extend(segments.into_iter().map(|segment| Span::new(time_s(segment.start), time_s(segment.end))));
    }
    if spans.is_empty() {
        return Err(Error::Unsuitable("Needs a second of signal in one piece; select more.".into()));
    }
    Ok(spans)
}

/// One source serves a whole channel, by the vote of up to three windows. A tie goes to the envelope.
fn voted_source(signal: &Channel, spans: &[Span], left_out: &[Span]) -> Source {
    let voters = spans.iter().skip(spans.len() / 6).step_by(spans.len().div_ceil(3));
    let readable = voters.filter_map(|&span| unbroken(signal, span, left_out).ok());
    let votes = readable.map(|raw| Source::Auto.settled(&raw.samples, raw.rate));
    let margin: i32 = votes.map(|vote| if vote == Source::Signal { 1 } else { -1 }).sum();
    if margin > 0 { Source::Signal } else { Source::Envelope }
}

/// The longest part of a window without a gap, less its mean, if that is at least half of the window.
fn unbroken(signal: &Channel, span: Span, left_out: &[Span]) -> Result<Signal> {
    let whole = read_span(signal, span, left_out)?;
    // Reversed, so that the earlier of two equal parts wins.
    let longest = gaps::stretches(&whole.samples).into_iter().rev().max_by_key(|part| part.len()).unwrap_or_default();
    if 2 * longest.len() < signal.rate.count(span.duration()) {
        return Err(Error::Unsuitable(
            "Gaps leave less than half of a window in one piece; shorten the window.".into(),
        ));
    }
    let start = whole.span_of(longest.clone()).start;
    Ok(Signal { samples: prepare::centred(&whole.samples[longest])?, rate: whole.rate, start })
}
