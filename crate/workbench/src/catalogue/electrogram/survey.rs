//! The parameters, values, tables and figures of every estimator of rate that runs in sliding windows.

use super::selection::{ChannelParams, analysed_signals, bar_panel, points, select, timed, voltage_axis};
use crate::Output;
use crate::catalogue::prelude::*;
use methods::egm::prepare::Source;
use methods::egm::rate::Band;
use methods::egm::selection::Selection;
use methods::egm::survey::{ChannelSurvey, Estimator, Row, Settings, Survey, Window, survey};
use numerics::dsp::spectrum::Density;
use numerics::{Seconds, stats};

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

pub fn series_name(window: &Window) -> &'static str {
    if window.source == Source::Envelope { "Envelope" } else { "Signal" }
}

/// A series that has the window's times.
pub fn series_line(window: &Window, name: &str, colour: Colour, series: &[f64]) -> Layer {
    Layer::line(name, colour, timed(series, window.raw.start.0, window.rate))
}

/// The window of the main channel whose first quantity is the median.
pub struct Typical {
    pub window: Window,
    pub trace: Panel,
    trends: Vec<Figure>,
}

impl Typical {
    /// Puts the method's own figure before those over time and across channels.
    pub fn finish(self, mut findings: Findings, figures: impl IntoIterator<Item = Figure>) -> Result<Findings> {
        findings.figures.extend(figures.into_iter().chain(self.trends));
        Ok(findings)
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

impl SurveyParams {
    /// The `estimator` gives a number for each of the `outputs`.
    pub fn survey(&self, input: &Input, outputs: &[Output], estimator: Estimator) -> Result<(Findings, Typical)> {
        let mut findings = Findings::default();
        let selection = select(input, &self.channels.main)?;
        let settings = Settings {
            source: self.source,
            window: Seconds(self.window),
            overlap: self.overlap / 100.0,
            band: Band::new(self.lowest, self.highest)?,
        };
        let signals = analysed_signals(&selection, input, self.channels.cancel, &mut findings)?;
        let Survey { channels, windows, step, typical } =
            survey(&signals, selection.main, input.span, &input.excluded(), &settings, estimator, input.progress)?;

        let main = &channels[selection.main];
        for (quantity, output) in outputs.iter().enumerate() {
            findings.add(output.clone(), main.median(quantity));
        }
        findings.add(WINDOWS, main.rows.len());
        if step > 1 {
            findings.note(format!("One window in {step} was analysed; select less to have them all."));
        }
        if let Some(error) = &main.refusal {
            findings.note(format!("{} of {windows} windows gave nothing. {error}", windows - main.rows.len()));
        }
        if typical.source == Source::Envelope && typical.raw.rate.0 < 560.0 {
            findings.note("At this sampling rate the envelope cannot reach 250 Hz, and takes all above 40 Hz.");
        }
        add_tables(&mut findings, &selection, outputs, &channels);
        let line = Layer::line("", Colour::Ink, points(&typical.raw));
        let trace = Panel::new(Axis::time(), voltage_axis(selection.main())).with(line);
        Ok((findings, Typical { window: typical, trace, trends: trends(&selection, &outputs[0], &channels) }))
    }
}

fn add_tables(findings: &mut Findings, selection: &Selection, outputs: &[Output], channels: &[ChannelSurvey]) {
    let source = |channel: &ChannelSurvey| if channel.source == Source::Signal { "signal" } else { "envelope" };
    findings.table("channels").text("channel", selection.names()).text("source", channels.iter().map(source));
    let rows = || channels.iter().flat_map(|channel| &channel.rows);
    let names =
        selection.names().zip(channels).flat_map(|(name, channel)| std::iter::repeat_n(name, channel.rows.len()));
    findings
        .table("windows")
        .text("channel", names)
        .numbers("start_s", rows().map(|row| row.span.start.0))
        .numbers("end_s", rows().map(|row| row.span.end.0));
    for (quantity, Output { key, unit, .. }) in outputs.iter().enumerate() {
        let column = if unit.is_empty() { key.to_string() } else { format!("{key}_{}", unit.to_lowercase()) };
        findings.table("channels").numbers(&column, channels.iter().map(|channel| channel.median(quantity)));
        findings.table("windows").numbers(&column, rows().map(|row| row.values[quantity]));
    }
}

/// The first quantity over time and across channels.
fn trends(selection: &Selection, output: &Output, channels: &[ChannelSurvey]) -> Vec<Figure> {
    let axis = || Axis::linear(&output.label, &output.unit);
    let mut figures = Vec::new();
    if channels[selection.main].rows.len() > 1 {
        let point = |row: &Row| ((row.span.start.0 + row.span.end.0) / 2.0, row.values[0]);
        let lines = selection.names().zip(channels).enumerate().map(|(position, (name, channel))| {
            Layer::line(name, Colour::nth(position), channel.rows.iter().map(point))
        });
        let values = channels.iter().flat_map(|channel| &channel.rows).map(|row| row.values[0]);
        let (low, high) = stats::extent(values).unwrap_or_default();
        let panel = Panel::new(Axis::time(), axis().between(0.9 * low, 1.1 * high)).with_all(lines);
        figures.push(Figure::new("Over time", [panel]));
    }
    if channels.len() > 1 {
        let medians: Vec<f64> = channels.iter().map(|channel| channel.median(0)).collect();
        figures.push(Figure::new("Across channels", [bar_panel("Channel", selection.names(), axis(), &medians)]));
    }
    figures
}
