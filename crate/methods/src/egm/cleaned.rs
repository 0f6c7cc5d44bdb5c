//! A channel without its ventricular far field, computed block by block as it is read.

use super::cancel::{self, Settings};
use crate::Result;
use crate::samples::computed_in_blocks;
use numerics::{SampleIndex, Seconds};
use recording::Channel;

/// Ends the name of a cleaned channel.
pub const SUFFIX: &str = " cleaned";
const BLOCK: Seconds = Seconds(120.0);
/// By the start of a block, the template has all but forgotten how it began.
const LEAD_IN: Seconds = Seconds(45.0);
const LEAD_OUT: Seconds = Seconds(3.0);

/// `settings.delay` is replaced by the one found in each block. A block with too few beats stays as it is.
pub fn cleaned(channel: &Channel, qrs_s: &[f64], settings: Settings) -> Result<Channel> {
    super::prepare::require_rate(channel.rate)?;
    let raw = channel.clone();
    let qrs_s = qrs_s.to_vec();
    let name = format!("{}{SUFFIX}", channel.name);
    Ok(computed_in_blocks(channel, &name, BLOCK, move |first| block(&raw, first, &qrs_s, settings)))
}

fn block(channel: &Channel, first: u64, qrs_s: &[f64], settings: Settings) -> recording::Result<Vec<f64>> {
    let rate = channel.rate;
    let lead_in = first.min(rate.count(LEAD_IN) as u64);
    let start = SampleIndex(first - lead_in);
    let raw = channel.read(start, lead_in as usize + rate.count(BLOCK) + rate.count(LEAD_OUT))?;
    let qrs_s: Vec<f64> = qrs_s.iter().map(|time| time - rate.time_of(start).0).collect();
    let settings = Settings { delay: cancel::delay(&raw, rate, &qrs_s), ..settings };
    let mut samples = cancel::cancel(&raw, rate, &qrs_s, &settings).map_or(raw, |cancelled| cancelled.signal);
    samples.drain(..lead_in as usize);
    Ok(samples)
}
