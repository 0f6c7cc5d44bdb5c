//! Runs an estimator of rate in sliding windows and across channels, and reports the medians.

use super::selection::{ChannelParams, Selection, Stretch, bar_panel, timed, voltage_axis};
use crate::Output;
use crate::catalogue::prelude::*;
use methods::Error;
use methods::egm::prepare::{self, Source};
use methods::egm::rate::Band;
use numerics::dsp::spectrum::{self, Density};
use numerics::{Hertz, Span, stats};
use recording::Channel;

/// Over all channels. A longer selection is sampled evenly.
const MOST_SECONDS: f64 = 6000.0;
const LEAST_WINDOW_S: f64 = 1.0;

parameters! { SurveyParams in "survey" {
    ..channels: ChannelParams;
    /// The envelope suits sharp deflections, and the signal smooth ones such as ventricular fibrillation.
    "Source" source: Source = Source::Auto;
    /// The length of each sliding window. A shorter selection is one window.
    "Window" window: f64 = 5.0, in 1.0..=30.0, "s";
    /// How much of a window the next one shares.
    "Overlap" overlap: f64 = 0.0, in 0.0..=90.0, "%";
    /// The slowest rate that is searched.
    "Lowest rate" lowest: f64 = 2.0, in 0.5..=20.0, "Hz";
    /// The fastest rate that is searched.
    "Highest rate" highest: f64 = 15.0, in 2.0..=30.0, "Hz";
}}

outputs! { SURVEY_OUTPUTS {
    WINDOWS: "windows", "Windows", "", decimals(0);
}}

pub struct Window {
    /// Without its mean.
    pub raw: Stretch,
    /// The envelope or the signal, whichever shows the activations.
    pub series: Vec<f64>,
    pub rate: Hertz,
    pub source: Source,
    pub band: Band,
}

impl Window {
    pub fn series_name(&self) -> &'static str {
        if self.source == Source::Envelope { "Envelope" } else { "Signal" }
    }

    pub fn line(&self, name: &str, colour: Colour, series: &[f64]) -> Layer {
        Layer::line(name, colour, timed(series, self.raw.start_s, self.rate))
    }
}

/// The window of the main channel whose first quantity is the median.
pub struct Typical {
    pub window: Window,
    pub trace: Panel,
    trends: Vec<Figure>,
}

impl Typical {
    /// Puts the method's own figure before those over time and across channels.
    pub fn finish(self, mut found: Findings, figures: impl IntoIterator<Item = Figure>) -> Result<Findings> {
        found.figures.extend(figures.into_iter().chain(self.trends));
        Ok(found)
    }
}

/// A spectrum up to `top_hz`, with its highest value there as 1.
pub fn relative(spectrum: &Density, values: &[f64], top_hz: f64) -> Vec<(f64, f64)> {
    let shown: Vec<(f64, f64)> =
        pairs(&spectrum.frequencies_hz(), values).filter(|point| (0.5..=top_hz).contains(&point.0)).collect();
    let peak = shown.iter().fold(f64::MIN_POSITIVE, |peak, point| peak.max(point.1));
    shown.into_iter().map(|(frequency, value)| (frequency, value / peak)).collect()
}

pub fn spectrum_panel() -> Panel {
    Panel::new(Axis::linear("Frequency", "Hz"), Axis::linear("Relative power", ""))
}

type Row = (Span, Vec<f64>);

impl SurveyParams {
    /// `measure` gives a number for each of the `outputs`.
    pub fn survey(
        &self,
        input: &Input,
        outputs: &[Output],
        measure: &dyn Fn(&Window) -> Result<Vec<f64>>,
    ) -> Result<(Findings, Typical)> {
        let (mut found, selection) =
            (Findings::default(), Selection::of(input, self.channels.main.channel.as_deref())?);
        Band::new(self.lowest, self.highest)?;
        let signals = selection.signals(input, self.channels.cancel, &mut found)?;
        let spans = self.spans(input, signals.len(), &mut found)?;
        let (mut rows, mut sources) = (Vec::<Vec<Row>>::new(), Vec::new());
        for (index, signal) in signals.iter().enumerate() {
            let (source, mut own, mut refusal) = (self.source_of(input, signal, &spans), Vec::new(), None);
            for (done, &span) in spans.iter().enumerate() {
                (input.progress)((index * spans.len() + done) as f64 / (signals.len() * spans.len()) as f64);
                match self.window(input, signal, span, source).and_then(|window| measure(&window)) {
                    Ok(values) => own.push((span, values)),
                    Err(error) if error.is_unsuitable() => refusal = Some(error),
                    Err(error) => return Err(error),
                }
            }
            match refusal.filter(|_| index == selection.main) {
                Some(error) if own.is_empty() => return Err(error),
                Some(error) => {
                    found.note(format!("{} of {} windows gave nothing. {error}", spans.len() - own.len(), spans.len()))
                }
                None => {}
            }
            rows.push(own);
            sources.push(source);
        }

        let main = &rows[selection.main];
        for (which, output) in outputs.iter().enumerate() {
            found.add(output.clone(), median(main, which));
        }
        found.add(WINDOWS, main.len());
        tables(&mut found, &selection, outputs, &rows, &sources);
        let middle = median(main, 0);
        let span = main.iter().find(|row| row.1[0] == middle).unwrap_or(&main[0]).0;
        let window = self.window(input, &signals[selection.main], span, sources[selection.main])?;
        if window.source == Source::Envelope && window.raw.rate.0 < 560.0 {
            found.note("At this sampling rate the envelope cannot reach 250 Hz, and takes all above 40 Hz.");
        }
        let trace = Panel::new(Axis::time(), voltage_axis(selection.main())).with(Layer::line(
            "",
            Colour::Ink,
            window.raw.points(),
        ));
        Ok((found, Typical { window, trace, trends: trends(&selection, &outputs[0], &rows) }))
    }

    fn spans(&self, input: &Input, channels: usize, found: &mut Findings) -> Result<Vec<Span>> {
        let mut spans = Vec::new();
        for part in input.span.without(&input.excluded()).into_iter().filter(|part| part.duration().0 >= LEAST_WINDOW_S)
        {
            let [count, length] = [part.duration().0, self.window].map(|seconds| (100.0 * seconds) as usize);
            let at = |centiseconds: usize| part.start.0 + centiseconds as f64 / 100.0;
            spans.extend(
                spectrum::segments(count, length, self.overlap / 100.0)
                    .into_iter()
                    .map(|own| Span::new(at(own.start), at(own.end))),
            );
        }
        if spans.is_empty() {
            return Err(Error::Unsuitable("Needs a second of signal in one piece; select more.".into()));
        }
        let every = ((spans.len() * channels) as f64 * self.window / MOST_SECONDS).ceil() as usize;
        if every > 1 && spans.len() > 1 {
            found.note(format!("One window in {every} was analysed; select less to have them all."));
        }
        Ok(spans.into_iter().step_by(every.max(1)).collect())
    }

    /// One source serves a whole channel, by the vote of up to three windows.
    fn source_of(&self, input: &Input, signal: &Channel, spans: &[Span]) -> Source {
        if self.source != Source::Auto {
            return self.source;
        }
        let voters = spans.iter().skip(spans.len() / 6).step_by(spans.len().div_ceil(3));
        let votes = voters
            .filter_map(|&span| unbroken(input, signal, span).ok())
            .map(|raw| Source::Auto.settled(&raw.samples, raw.rate));
        let lead: i32 = votes.map(|vote| if vote == Source::Signal { 1 } else { -1 }).sum();
        if lead > 0 { Source::Signal } else { Source::Envelope }
    }

    fn window(&self, input: &Input, signal: &Channel, span: Span, source: Source) -> Result<Window> {
        let raw = unbroken(input, signal, span)?;
        let (series, rate) = source.series(&raw.samples, raw.rate)?;
        Ok(Window { raw, series, rate, source, band: Band::new(self.lowest, self.highest)? })
    }
}

/// The longest part of a window without a gap, if that is at least half of it.
fn unbroken(input: &Input, signal: &Channel, span: Span) -> Result<Stretch> {
    let whole = Stretch::read(input, signal, span)?;
    let (mut longest, mut start) = (0..0, 0);
    for run in whole.samples.split(|value| !value.is_finite()) {
        if run.len() > longest.len() {
            longest = start..start + run.len();
        }
        start += run.len() + 1;
    }
    if 2 * longest.len() < signal.rate.count(span.duration()) {
        return Err(Error::Unsuitable(
            "Gaps leave less than half of a window in one piece; shorten the window.".into(),
        ));
    }
    let start_s = whole.start_s + longest.start as f64 / whole.rate.0;
    Ok(Stretch { samples: prepare::centred(&whole.samples[longest])?, start_s, rate: whole.rate })
}

/// The lower of the two middle values, since halfway between a rate and its harmonic is no rate at all.
fn median(rows: &[Row], which: usize) -> f64 {
    let mut values: Vec<f64> = rows.iter().map(|row| row.1[which]).filter(|value| value.is_finite()).collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len().saturating_sub(1) / 2).copied().unwrap_or(f64::NAN)
}

fn tables(found: &mut Findings, selection: &Selection, outputs: &[Output], rows: &[Vec<Row>], sources: &[Source]) {
    let source = |source: &Source| if *source == Source::Signal { "signal" } else { "envelope" };
    found.table("channels").text("channel", selection.names()).text("source", sources.iter().map(source));
    found
        .table("windows")
        .text("channel", selection.names().zip(rows).flat_map(|(name, own)| std::iter::repeat_n(name, own.len())))
        .numbers("start_s", rows.iter().flatten().map(|row| row.0.start.0))
        .numbers("end_s", rows.iter().flatten().map(|row| row.0.end.0));
    for (which, Output { key, unit, .. }) in outputs.iter().enumerate() {
        let column = if unit.is_empty() { key.to_string() } else { format!("{key}_{}", unit.to_lowercase()) };
        found.table("channels").numbers(&column, rows.iter().map(|own| median(own, which)));
        found.table("windows").numbers(&column, rows.iter().flatten().map(|row| row.1[which]));
    }
}

fn trends(selection: &Selection, Output { label, unit, .. }: &Output, rows: &[Vec<Row>]) -> Vec<Figure> {
    let mut figures = Vec::new();
    if rows[selection.main].len() > 1 {
        let line = |(n, (name, own)): (usize, (&str, &Vec<Row>))| {
            Layer::line(
                name,
                Colour::nth(n),
                own.iter().map(|(span, values)| ((span.start.0 + span.end.0) / 2.0, values[0])),
            )
        };
        let (low, high) = stats::extent(rows.iter().flatten().map(|row| row.1[0])).unwrap_or_default();
        let panel = Panel::new(Axis::time(), Axis::linear(label, unit).between(0.9 * low, 1.1 * high));
        figures.push(Figure::new("Over time", [panel.with_all(selection.names().zip(rows).enumerate().map(line))]));
    }
    if rows.len() > 1 {
        let medians: Vec<f64> = rows.iter().map(|own| median(own, 0)).collect();
        figures.push(Figure::new(
            "Across channels",
            [bar_panel("Channel", selection.names(), Axis::linear(label, unit), &medians)],
        ));
    }
    figures
}
