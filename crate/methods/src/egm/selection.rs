//! Which channels are worth analysing, and which of them shows the atria best.
//!
//! The rules are the project's own. A channel is judged by nine probes of 2 s, spread over the span.

use super::channels::{self, Site};
use super::prepare;
use crate::{Error, Result};
use numerics::{SampleIndex, Seconds, Span, stats};
use recording::Channel;
use std::cmp::Ordering;

const PROBES: u64 = 9;
const PROBE: Seconds = Seconds(2.0);

pub struct Selection {
    /// As recorded, without the flat ones.
    pub channels: Vec<Channel>,
    /// The position of the one whose values are the headline.
    pub main: usize,
    /// The names of those that were left out as flat or unusable.
    pub flat: Vec<String>,
    /// The names of those that hold mostly mains hum or noise, as an electrode out of contact does.
    pub noisy: Vec<String>,
}

/// What makes a channel the main one, with the weightiest first.
#[derive(PartialEq, PartialOrd)]
struct Merit {
    is_wanted: bool,
    is_clean: bool,
    atrial_rank: u8,
    /// The median RMS of the probes.
    size: f64,
}

impl Selection {
    /// A `wanted` channel is the main one. It is analysed alone unless exactly one of the `candidates` has its name.
    pub fn of(mut candidates: Vec<Channel>, wanted: Option<&Channel>, span: Span) -> Result<Self> {
        let is_wanted = |channel: &Channel| wanted.is_some_and(|wanted| wanted.name == channel.name);
        let namesakes = candidates.iter().filter(|channel| is_wanted(channel)).count();
        if let Some(wanted) = wanted.filter(|_| namesakes != 1) {
            candidates = vec![wanted.clone()];
        }
        let mut selection = Self { channels: Vec::new(), main: 0, flat: Vec::new(), noisy: Vec::new() };
        let mut merits = Vec::new();
        let mut refusal = Error::Unsuitable("Needs a signal.".into());
        for channel in candidates {
            match merit(&channel, is_wanted(&channel), span) {
                Ok(merit) => {
                    if !merit.is_clean {
                        selection.noisy.push(channel.name.clone());
                    }
                    merits.push(merit);
                    selection.channels.push(channel);
                }
                Err(error) if is_wanted(&channel) => return Err(error),
                Err(error) => {
                    selection.flat.push(channel.name);
                    refusal = error;
                }
            }
        }
        let best = (0..merits.len()).max_by(|&a, &b| merits[a].partial_cmp(&merits[b]).unwrap_or(Ordering::Equal));
        Ok(Self { main: best.ok_or(refusal)?, ..selection })
    }

    pub fn main(&self) -> &Channel {
        &self.channels[self.main]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.channels.iter().map(|channel| channel.name.as_str())
    }
}

/// How surely a channel shows the atria. The His catheter sees the ventricles too, and the ablation catheter roves.
fn atrial_rank(channel: &Channel) -> u8 {
    match channels::site(channel) {
        Some(Site::Ventricle) => 0,
        Some(Site::His | Site::Ablation) => 1,
        _ => 2,
    }
}

fn merit(channel: &Channel, is_wanted: bool, span: Span) -> Result<Merit> {
    prepare::require_rate(channel.rate)?;
    let (first, count) = channel.locate(span);
    let length = (channel.rate.count(PROBE) as u64).min(count);
    let mut sizes = Vec::new();
    let mut noise_shares = Vec::new();
    for probe in 0..PROBES {
        let start = SampleIndex(first.0 + (count - length) * probe / (PROBES - 1));
        let mut samples = channel.read(start, length as usize)?;
        samples.retain(|value| value.is_finite());
        let Ok(samples) = prepare::centred(&samples) else { continue };
        sizes.push(stats::rms(&samples));
        // A spectrum is costly, so only the first, middle and last probes get one.
        if probe % 4 == 0 {
            noise_shares.push(if prepare::is_noise(&samples) {
                1.0
            } else {
                prepare::mains_share(&samples, channel.rate)
            });
        }
    }
    if sizes.is_empty() {
        let name = &channel.name;
        return Err(Error::Unsuitable(format!(
            "{name} is flat, empty or out of range here; choose another channel or span."
        )));
    }
    let is_noisy = stats::median(&noise_shares) > 0.5;
    Ok(Merit { is_wanted, is_clean: !is_noisy, atrial_rank: atrial_rank(channel), size: stats::median(&sizes) })
}
