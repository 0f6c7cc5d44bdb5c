//! Whether a channel hums, and at which frequency.

use super::fits;
use crate::Result;
use numerics::dsp::hum::{Hum, MAINS};
use numerics::{Hertz, SampleIndex};
use recording::Channel;

/// 50 or 60 Hz, if the spectrum has a line there. It is judged on pieces spread over the channel.
pub fn find_mains(channel: &Channel) -> Result<Option<Hertz>> {
    let length = (channel.rate.count(Hum::PIECE) as u64).min(channel.length);
    if length < 64 {
        return Ok(None);
    }
    let count = (2 * channel.length / length - 1).min(Hum::MOST_PIECES as u64);
    let starts = (0..count).map(|piece| SampleIndex((channel.length - length) * piece / (count - 1).max(1)));
    let pieces = starts.map(|start| channel.read(start, length as usize)).collect::<recording::Result<_>>()?;
    let hum = Hum::of_pieces(pieces, channel.rate);
    let candidates = MAINS.into_iter().filter(|&mains| fits(mains, channel.rate));
    let lines = candidates.filter_map(|mains| Some((mains, hum.prominence(mains)?)));
    Ok(lines.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(mains, _)| mains))
}
