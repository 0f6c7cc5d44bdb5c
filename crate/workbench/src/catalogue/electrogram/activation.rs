use super::selection::{ChannelParams, SHOWN_S, analysed_signals, first_seconds, points, read, select};
use crate::catalogue::prelude::*;
use methods::egm::prepare::Source;
use methods::egm::selection::Selection;
use methods::egm::{activation, channels};
use numerics::{Seconds, stats};
use recording::Channel;

/// The envelope is the signal from 40 to 250 Hz, rectified and low-passed at 20 Hz. An activation is the time that
/// halves the rectified signal's area about a peak of it.
///
/// Code: `egm::activation`
pub static METHOD: Method = Method {
    id: "activation-detect",
    title: "Activation times",
    question: "When does each wave pass under each bipole?",
    meaning: "Each mark is the barycentre of a wave. Correct marks in the viewer, and the cycle length and the \
              organisation follow.",
    field: Field::Electrogram,
    needs: Needs::EgmOrEcg,
    reference: "Rivolta, PhD thesis, section 3.4.3",
    includes: &[],
    example: &examples::ATRIAL_ELECTROGRAMS,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

parameters! { DetectorParams in "activations" {
    ..channels: ChannelParams;
    /// The envelope suits sharp deflections, and the signal smooth ones such as ventricular fibrillation.
    "Source" source: Source = Source::Auto;
    /// A wave must reach this share of the recent ones.
    "Threshold" threshold: f64 = 0.4, in 0.05..=0.95;
    /// The least time between two waves.
    "Blanking" blanking: f64 = 50.0, in 20.0..=500.0, "ms";
}}

outputs! { OUTPUTS {
    ACTIVATIONS: "activations", "Activations", "", decimals(0), headline;
    CHANNELS: "channels", "Channels", "", decimals(0), headline;
}}

/// The channels as they are analysed, each with its marks.
pub struct Detected {
    pub selection: Selection,
    pub signals: Vec<Channel>,
    pub marks: Vec<Marks>,
}

impl DetectorParams {
    pub fn rule(&self) -> ActivationRule {
        let blanking = Seconds(self.blanking / 1000.0);
        let detector = activation::Settings { source: self.source, threshold: self.threshold, blanking };
        ActivationRule { cancel: self.channels.cancel, detector }
    }

    pub(super) fn selection(&self, input: &Input) -> Result<Selection> {
        select(input, &self.channels.main)
    }

    pub(super) fn detect(&self, input: &Input, selection: Selection, findings: &mut Findings) -> Result<Detected> {
        let signals = analysed_signals(&selection, input, self.channels.cancel, findings)?;
        let mut marks = Vec::new();
        for channel in &selection.channels {
            (input.progress)(marks.len() as f64 / signals.len() as f64);
            marks.push(Marks::clone(&*input.get(Activations { channel: channel.clone(), rule: self.rule() })?));
        }
        Ok(Detected { selection, signals, marks })
    }
}

fn run(input: &Input, params: &DetectorParams) -> Result<Findings> {
    let mut findings = Findings::default();
    let Detected { selection, signals, marks } = params.detect(input, params.selection(input)?, &mut findings)?;
    findings.add(ACTIVATIONS, marks[selection.main].times_s.len());
    findings.add(CHANNELS, marks.len());
    findings
        .table("channels")
        .text("channel", selection.names())
        .numbers("activations", marks.iter().map(|marks| marks.times_s.len() as f64));
    findings
        .table("activations")
        .text(
            "channel",
            selection.names().zip(&marks).flat_map(|(name, marks)| std::iter::repeat_n(name, marks.times_s.len())),
        )
        .numbers("time_s", marks.iter().flat_map(|marks| marks.times_s.iter().copied()));

    let shown = first_seconds(input.span, SHOWN_S);
    let mut lanes: Vec<(&str, &Channel, &[f64])> = Vec::new();
    let lead = input
        .leads()
        .ok()
        .filter(|_| channels::is_intracardiac(selection.main()))
        .and_then(|leads| leads.into_iter().next());
    lanes.extend(lead.iter().map(|lead| (lead.name.as_str(), lead, &[][..])));
    for at in channels::order(&selection.channels).into_iter().take(24) {
        lanes.push((
            &selection.channels[at].name,
            &signals[at],
            &marks[at].times_s[shown.positions_in(&marks[at].times_s)],
        ));
    }
    lanes.reverse();
    let mut panel = Panel::new(Axis::time(), Axis::categories("", lanes.iter().map(|lane| lane.0)));
    let mut dots = Vec::new();
    for (row, (_, signal, times_s)) in lanes.iter().enumerate() {
        let points = points(&read(input, signal, shown)?);
        let (low, high) = stats::extent(points.iter().map(|point| point.1)).unwrap_or_default();
        let height = |value: f64| row as f64 + 0.8 * (value - (low + high) / 2.0) / (high - low).max(1e-30);
        panel = panel.with(Layer::line("", Colour::Ink, points.iter().map(|&(time, value)| (time, height(value)))));
        dots.extend(times_s.iter().map(|&time| (time, row as f64 + 0.42)));
    }
    findings.figure(Figure::new("The first seconds", [panel.with(Layer::points("Activation", Colour::Red, dots))]));
    Ok(findings)
}
