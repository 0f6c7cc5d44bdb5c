//! Single fibrillatory waves: the time from one to the next, which the thesis measures by hand, and their height.

use super::tq::TqSignal;
use crate::{Error, Result};
use numerics::{dsp::fir, stats};

/// From 12 down to 3 waves a second.
pub const RANGE_MS: (f64, f64) = (83.0, 333.0);
pub const FEWEST_CYCLES: usize = 3;

/// From one prominent maximum to the next in the same TQ interval, as fractional positions in the lead.
fn cycles(signal: &TqSignal, lead: usize) -> Vec<[f64; 2]> {
    let row = &signal.leads.rows[lead];
    let prominence = stats::rms(row);
    let step_ms = 1e3 / signal.leads.rate.0;
    let within = |piece: &std::ops::Range<usize>| -> Vec<[f64; 2]> {
        let tops = maxima(&row[piece.clone()], prominence);
        tops.windows(2).map(|pair| [pair[0], pair[1]].map(|top| piece.start as f64 + top)).collect()
    };
    let is_atrial = |[start, end]: &[f64; 2]| (RANGE_MS.0..=RANGE_MS.1).contains(&((end - start) * step_ms));
    signal.pieces.iter().flat_map(within).filter(is_atrial).collect()
}

/// The spacings, in ms, of successive prominent maxima that lie in one TQ interval.
///
/// A maximum is prominent if the lead rises to it and falls from it by more than the lead's RMS.
pub fn spacings_ms(signal: &TqSignal, lead: usize) -> Vec<f64> {
    cycles(signal, lead).iter().map(|[start, end]| (end - start) * 1e3 / signal.leads.rate.0).collect()
}

/// The median peak-to-peak height of those cycles, from the mean of the two maxima to the trough between them.
pub fn wave_height(signal: &TqSignal, lead: usize) -> Result<f64> {
    let height = |&[start, end]: &[f64; 2]| {
        let wave = &signal.leads.rows[lead][start.round() as usize..=end.round() as usize];
        wave[0].midpoint(wave[wave.len() - 1]) - wave.iter().copied().fold(f64::INFINITY, f64::min)
    };
    let heights: Vec<f64> = cycles(signal, lead).iter().map(height).collect();
    Error::require(FEWEST_CYCLES, heights.len(), "whole atrial cycles between beats")?;
    Ok(stats::median(&heights))
}

fn maxima(values: &[f64], prominence: f64) -> Vec<f64> {
    let mut extremes = Vec::new();
    let mut extreme = 0;
    let mut is_rising = false;
    for (index, &value) in values.iter().enumerate() {
        let retreat = if is_rising { values[extreme] - value } else { value - values[extreme] };
        if retreat > prominence {
            if is_rising {
                let top = [extreme - 1, extreme, extreme + 1].map(|at| (values[at] / prominence) as f32);
                extremes.push((extreme - 1) as f64 + f64::from(fir::summit(&top).0));
            }
            (extreme, is_rising) = (index, !is_rising);
        } else if retreat < 0.0 {
            extreme = index;
        }
    }
    extremes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::amplitude::{Interpolation, amplitudes};
    use crate::atrial::testing::{signal, sine};

    #[test]
    fn ripple_and_junctions_make_no_cycles() {
        let row: Vec<f64> = sine(6.0, 0.05).iter().zip(sine(24.0, 0.015)).map(|(wave, ripple)| wave + ripple).collect();
        let mut joined = signal(vec![row.chunks(500).flat_map(|piece| &piece[..450]).copied().collect()]);
        joined.pieces = (0..20).map(|piece| 450 * piece..450 * (piece + 1)).collect();
        let spacings = spacings_ms(&joined, 0);
        assert!(spacings.len() >= 20 && spacings.iter().all(|spacing| (spacing - 166.7).abs() < 2.0), "{spacings:?}");
    }

    #[test]
    fn notched_waves_keep_their_height_where_the_envelopes_lose_it() {
        let row: Vec<f64> = sine(6.0, 0.075).iter().zip(sine(24.0, 0.02)).map(|(wave, notch)| wave + notch).collect();
        let (low, high) = stats::extent(row.iter().copied()).unwrap();
        let notched = signal(vec![row]);
        assert!((wave_height(&notched, 0).unwrap() / (high - low) - 1.0).abs() < 0.01);
        assert!(amplitudes(&notched.leads.rows, &notched, Interpolation::Pchip)[0] < 0.7 * (high - low));
    }
}
