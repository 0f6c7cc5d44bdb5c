//! The delineator from end to end.

use super::excerpt::Excerpts;
use super::network::{self, Network};
use super::reading::{self, Reading};
use super::{BeatLimits, across_leads};
use crate::{Error, Progress, Result};
use numerics::Span;
use recording::Channel;

/// Blocks lie at fixed times, so a beat's limits do not depend on the span that was asked for.
pub const BLOCK_S: f64 = 32.0;
/// On either side of a block, as far as the network looks.
pub const MARGIN_S: f64 = 3.2;

#[derive(Clone)]
pub struct Lead {
    pub channel: Channel,
    /// No limit is placed in these.
    pub unusable: Vec<Span>,
}

impl From<Channel> for Lead {
    fn from(channel: Channel) -> Self {
        Self { channel, unusable: Vec::new() }
    }
}

/// Finds wave limits around known beats, in leads of any rate, unit and polarity.
pub struct Delineator {
    network: Network,
}

impl Default for Delineator {
    fn default() -> Self {
        Self::with_weights(network::SHIPPED).expect("the shipped weights fit the network")
    }
}

impl Delineator {
    /// With other weights than those that ship, for cross-validation.
    pub fn with_weights(bytes: &[u8]) -> Result<Self> {
        let unfit = || Error::Setting("These weights do not fit the network; train them again.".into());
        Ok(Self { network: Network::new(bytes).ok_or_else(unfit)? })
    }

    /// The limits across `leads` of each beat in `span`. `times_s` holds all the recording's beats.
    pub fn limits(&self, leads: &[Lead], times_s: &[f64], span: Span, progress: Progress) -> Result<Vec<BeatLimits>> {
        let mut limits = Vec::new();
        self.visit(leads, times_s, span, progress, |readings| limits.push(across_leads(readings)))?;
        Ok(limits)
    }

    /// Hands over each beat in `span` in turn, with a reading per lead. The leads are read half a minute at a time.
    pub fn visit(
        &self,
        leads: &[Lead],
        times_s: &[f64],
        span: Span,
        progress: Progress,
        mut visitor: impl FnMut(&[Reading]),
    ) -> Result<()> {
        Error::require(1, leads.len(), "lead")?;
        let sources = leads.iter().map(Excerpts::of).collect::<Result<Vec<_>>>()?;
        let wanted = span.positions_in(times_s);
        let block_of = |time_s: f64| (time_s / BLOCK_S).floor();
        let mut next = wanted.start;
        for beats in times_s[wanted.clone()].chunk_by(|a, b| block_of(*a) == block_of(*b)) {
            let start_s = block_of(beats[0]) * BLOCK_S;
            let widened = Span::new(start_s - MARGIN_S, start_s + BLOCK_S + MARGIN_S);
            let context = widened.positions_in(times_s);
            let read = |source: &Excerpts| {
                let excerpt = source.read(widened, &times_s[context.clone()])?;
                let probabilities = self.network.probabilities(&excerpt.trace, &excerpt.marks);
                Ok(reading::read(&excerpt, &probabilities, &times_s[context.clone()]))
            };
            let by_lead = sources.iter().map(read).collect::<Result<Vec<_>>>()?;
            for beat in next..next + beats.len() {
                visitor(&by_lead.iter().map(|readings| readings[beat - context.start]).collect::<Vec<_>>());
            }
            next += beats.len();
            progress((next - wanted.start) as f64 / wanted.len() as f64);
        }
        Ok(())
    }
}
