//! The dominant fibrillatory frequency of a recording: its best lead, and its course there.

use super::frequency::{Peak, RATE, SEGMENT, Spectra, Spectrum};
use crate::lead_set::{LeadSet, SETTLING, equal_parts};
use crate::waves::Lead;
use crate::{Error, Progress, Result};
use numerics::{Seconds, Span, stats};
use std::ops::Range;

/// Each block is cancelled by itself, and so has its own templates.
const BLOCK: Seconds = Seconds(60.0);

/// The spectra of the `parts` of `span`, a block at a time. `cancel` takes the QRST complexes out of a block. Its
/// failure counts only if it fails on all.
pub fn spectra_by_block(
    leads: &[Lead],
    span: Span,
    parts: &[Span],
    band_hz: Range<f64>,
    cancel: impl Fn(LeadSet) -> Result<LeadSet>,
    progress: Progress,
) -> Result<Spectra> {
    let mut spectra = Spectra::new(leads.len(), span, band_hz);
    let mut refusal = None;
    let mut has_block = false;
    for block in parts.iter().flat_map(|&part| equal_parts(part, BLOCK)) {
        if leads.iter().all(|lead| lead.channel.is_gap(block)) {
            continue;
        }
        match cancel(LeadSet::read(leads, block, SETTLING, RATE)?) {
            Ok(atrial) => {
                spectra.add(&atrial, block);
                has_block = true;
            }
            Err(error) => refusal = Some(error),
        }
        progress((block.end - span.start).0 / span.duration().0);
    }
    refusal.filter(|_| !has_block).map_or(Ok(spectra), Err)
}

pub struct Dominant {
    /// One per lead.
    pub peaks: Vec<Option<Peak>>,
    pub lead: usize,
    pub peak: Peak,
    /// That lead's spectrum and peak at each of [`Spectra::times_s`].
    pub columns: Vec<Spectrum>,
    pub trend: Vec<Option<Peak>>,
}

impl Dominant {
    /// In the `wanted` lead, or else in the best by [`Peak::compare`].
    pub fn of(spectra: &Spectra, wanted: Option<usize>) -> Result<Self> {
        let peaks: Vec<Option<Peak>> = (0..spectra.leads()).map(|lead| spectra.peak(&spectra.overall(lead))).collect();
        let candidates = (0..peaks.len()).filter(|&lead| wanted.is_none_or(|wanted| wanted == lead));
        let best = candidates.filter_map(|lead| Some((lead, peaks[lead]?))).max_by(|a, b| a.1.compare(&b.1));
        let Some((lead, peak)) = best else {
            return Err(Error::Unsuitable(format!(
                "Needs {} s of unbroken signal; choose a longer or cleaner span.",
                SEGMENT.0
            )));
        };
        let columns = spectra.over_time(lead);
        // The trend of an atrial peak has a gap where the T waves take over.
        let is_alike = |local: &Peak| local.is_clear || !peak.is_clear;
        let trend = columns.iter().map(|column| spectra.peak(column).filter(is_alike)).collect();
        Ok(Self { peaks, lead, peak, columns, trend })
    }

    /// The interquartile range of the trend.
    pub fn iqr_hz(&self) -> f64 {
        let known: Vec<f64> = self.trend.iter().flatten().map(|peak| peak.frequency.0).collect();
        stats::quantile(&known, 0.75) - stats::quantile(&known, 0.25)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;
    use recording::Channel;

    const SPAN: Span = Span::new(0.0, 120.0);

    /// A noisy tone of 8 Hz, and a clean one that steps from 5 to 7 Hz after a minute.
    fn leads() -> [Lead; 2] {
        let mut random = Random::new(1);
        let times_s = || (0..120 * 256).map(|index| f64::from(index) / RATE.0);
        let tone = |frequency_hz: f64, time_s: f64| (std::f64::consts::TAU * frequency_hz * time_s).sin();
        let noisy = times_s().map(|time_s| tone(8.0, time_s) + 4.0 * random.normal()).collect();
        let stepped = times_s().map(|time_s| tone(if time_s < 60.0 { 5.0 } else { 7.0 }, time_s)).collect();
        [noisy, stepped].map(|samples| Channel::from_samples("V1", "mV", RATE, samples).into())
    }

    #[test]
    fn the_sharpest_lead_serves_and_only_the_given_parts_count() {
        let spectra = |part: Span| spectra_by_block(&leads(), SPAN, &[part], 3.0..12.0, Ok, &|_| ()).unwrap();
        let late = spectra(Span::new(60.0, 120.0));
        for (wanted, lead, true_hz) in [(None, 1, 7.0), (Some(0), 0, 8.0)] {
            let dominant = Dominant::of(&late, wanted).unwrap();
            assert_eq!(dominant.lead, lead);
            assert!((dominant.peak.frequency.0 - true_hz).abs() < 0.05, "{:?}", dominant.peak);
        }
        assert!((Dominant::of(&spectra(SPAN), Some(1)).unwrap().iqr_hz() - 2.0).abs() < 0.05);
    }

    #[test]
    fn a_failed_cancellation_counts_only_if_no_block_is_left() {
        let cancel = |ecg: LeadSet| Error::require(1, ecg.start_s as usize, "beat").map(|()| ecg);
        let spectra = |part: Span| spectra_by_block(&leads(), SPAN, &[part], 3.0..12.0, cancel, &|_| ());
        assert!(spectra(Span::new(0.0, 60.0)).is_err());
        let peak = Dominant::of(&spectra(SPAN).unwrap(), None).unwrap().peak;
        assert!((peak.frequency.0 - 7.0).abs() < 0.05);
    }
}
