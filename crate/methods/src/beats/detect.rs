//! The detector from end to end.

use super::epoch::{DetectedBeats, Epoch};
use super::families::Families;
use super::networks::Networks;
use super::quality::{self, Unusable};
use super::scan::{self, Scanner};
use super::trace::BRIDGED_S;
use super::{labels, marks};
use crate::{Error, Progress, Result};
use numerics::nn::perceptron::logistic;
use numerics::{Seconds, Span};
use recording::{BeatLabel, Beats, Channel};
use serde::{Deserialize, Serialize};

const LOWEST_RATE_HZ: f64 = 50.0;
const HIGHEST_RATE_HZ: f64 = 100_000.0;
const LONGEST_DAYS: f64 = 60.0;
/// A mark this near a gap is on what is left of its complex, so its time is wrong.
const CUT_S: f64 = 0.03;
/// Blocks whose beats are clustered and labelled together.
const BLOCKS_PER_EPOCH: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LeadReport {
    pub name: String,
    /// Whether the largest deflection of the usual beat points down, as it normally does in aVR and V1.
    pub inverted: bool,
    /// The share of the recording outside `unusable`, from 0 to 1.
    pub usable_fraction: f64,
    /// Ordered, disjoint spans in which this lead is of no use.
    pub unusable: Vec<Unusable>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Detection {
    /// Labelled beats. Their holes are the `unusable` spans, joined where they touch.
    pub beats: Beats,
    /// One per lead, in the order given.
    pub leads: Vec<LeadReport>,
    /// Ordered, disjoint spans in which no lead is usable. They hold no beat.
    pub unusable: Vec<Unusable>,
    /// One per beat, from 0 to 1; low where the beat or its label is doubtful.
    pub confidence: Vec<f32>,
    /// The shape cluster of each beat; 0 is the most common.
    pub clusters: Vec<u16>,
    /// The mother's beats, where the others are a foetus's.
    pub maternal_s: Vec<f64>,
}

impl Detection {
    /// A beat of lower confidence is worth a look.
    pub const DOUBTFUL_BELOW: f32 = 0.8;

    /// The positions of the doubtful beats, ascending.
    pub fn doubtful(&self) -> impl Iterator<Item = usize> {
        (0..self.confidence.len()).filter(|&beat| self.confidence[beat] < Self::DOUBTFUL_BELOW)
    }
}

struct Beat {
    time_s: f64,
    label: BeatLabel,
    confidence: f32,
    family: u16,
}

/// Finds and labels the heartbeats in surface ECG leads, which may differ in rate, unit, polarity and length.
///
/// The leads are read once, two minutes at a time. A recording without beats gives an empty list, not an error.
pub fn detect(leads: &[Channel], progress: Progress) -> Result<Detection> {
    detect_with(leads, &Networks::shipped(), progress)
}

/// Scans the whole recording and shows `visit` each epoch that has beats.
pub(super) fn each_epoch(
    scanner: &mut Scanner,
    networks: &Networks,
    progress: Progress,
    mut visit: impl FnMut(&Epoch),
) -> Result<()> {
    let blocks = scan::blocks(scanner.duration_s);
    let epochs = blocks.len().div_ceil(BLOCKS_PER_EPOCH);
    let mut detected = DetectedBeats::default();
    for index in 0..epochs {
        detected.clear();
        for &block in &blocks[index * blocks.len() / epochs..(index + 1) * blocks.len() / epochs] {
            scanner.scan(block, networks, &mut detected)?;
            progress(block.end.0 / scanner.duration_s);
        }
        if !detected.times_s.is_empty() {
            visit(&Epoch::new(&detected));
        }
    }
    Ok(())
}

/// As [`detect`], with other trained weights.
pub fn detect_with(leads: &[Channel], networks: &Networks, progress: Progress) -> Result<Detection> {
    let duration_s = checked_duration(leads)?;
    let mut scanner = Scanner::new(leads, duration_s);
    let mut families = Families::default();
    let mut landmark = None;
    let mut beats: Vec<Beat> = Vec::new();
    let mut downward_votes = vec![0.0; leads.len()];
    each_epoch(&mut scanner, networks, progress, |epoch| {
        let times_s = marks::place(epoch, &mut landmark);
        let (labels, certainties) = labels::assign(epoch, &times_s, networks);
        for (index, family) in families.file(epoch, labels.iter().copied()).into_iter().enumerate() {
            let confidence = certainties[index] * logistic(epoch.detected.log_odds[index]);
            beats.push(Beat { time_s: times_s[index], label: labels[index], confidence, family });
        }
        for (votes, lead) in downward_votes.iter_mut().zip(&epoch.shapes[epoch.usual].leads) {
            *votes += lead.weight * lead.energy * if marks::points_down(lead) { 1.0 } else { -1.0 };
        }
    })?;

    let per_lead = scanner.unusable();
    let unusable = quality::in_every_lead(&per_lead);
    let holes = Span::merged(unusable.iter().map(|unusable| unusable.span).collect());
    beats.retain(|beat| {
        let near = &holes[holes.partition_point(|hole| hole.end.0 + CUT_S <= beat.time_s)..];
        let is_lost = |hole: &Span| {
            let margin_s = if hole.duration().0 > BRIDGED_S { CUT_S } else { 0.0 };
            Span::new(hole.start.0 - margin_s, hole.end.0 + margin_s).contains(Seconds(beat.time_s))
        };
        (0.0..duration_s).contains(&beat.time_s)
            && !near.iter().take_while(|hole| hole.start.0 - CUT_S <= beat.time_s).any(is_lost)
    });
    let mut clusters: Vec<u16> = beats.iter().map(|beat| beat.family).collect();
    families.rank(&mut clusters);
    let report = |((lead, unusable), votes): ((&Channel, Vec<Unusable>), f32)| {
        let lost_s: f64 = unusable.iter().map(|unusable| unusable.span.duration().0).sum();
        let usable_fraction = (1.0 - lost_s / duration_s).max(0.0);
        LeadReport { name: lead.name.clone(), inverted: votes > 0.0, usable_fraction, unusable }
    };
    let (times_s, labels) = beats.iter().map(|beat| (beat.time_s, beat.label)).unzip();
    Ok(Detection {
        maternal_s: Vec::new(),
        beats: Beats { times_s, labels, labelled: true, holes },
        leads: leads.iter().zip(per_lead).zip(downward_votes).map(report).collect(),
        unusable,
        confidence: beats.iter().map(|beat| beat.confidence).collect(),
        clusters,
    })
}

/// The length of the longest lead in seconds, if the leads can be analysed.
pub(super) fn checked_duration(leads: &[Channel]) -> Result<f64> {
    let refuse = |message: String| Err(Error::Unsuitable(message));
    if let Some(lead) = leads.iter().find(|lead| !(LOWEST_RATE_HZ..=HIGHEST_RATE_HZ).contains(&lead.rate.0)) {
        return refuse(format!(
            "Finding beats needs a rate from {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz, and {} has {} Hz; correct the rate or choose other channels.",
            lead.name, lead.rate.0
        ));
    }
    let duration_s = leads.iter().map(|lead| lead.duration().0).fold(0.0, f64::max);
    if duration_s == 0.0 {
        return refuse("There are no samples to find beats in; choose an ECG channel that has some.".into());
    }
    if duration_s > LONGEST_DAYS * 86_400.0 {
        return refuse(format!("Beats can be found in up to {LONGEST_DAYS} days at once; choose a shorter span."));
    }
    Ok(duration_s)
}
