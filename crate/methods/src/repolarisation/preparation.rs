//! The thesis's filter, baseline and test of lead quality (section 4.3.2).

use crate::Result;
use crate::lead_set::{LeadSet, SETTLING};
use crate::waves::Lead;
use numerics::dsp::iir::Filter;
use numerics::stats::{self, Line};
use numerics::{Hertz, Seconds, Span};

pub const RATE: Hertz = Hertz(250.0);
const BIN_MV: f64 = 0.075;
/// Without a unit, the bin is this share of the lead's range, as it would be for a QRS of 1.5 mV.
const BIN_SHARE: f64 = 0.05;
const QRS_REACH: Seconds = Seconds(0.06);

/// The leads around `span` at [`RATE`], filtered and with their baseline at zero.
pub fn prepared_leads(leads: &[Lead], span: Span) -> Result<LeadSet> {
    let mut ecg = LeadSet::read(leads, span, SETTLING, RATE)?;
    prepare(&mut ecg);
    Ok(ecg)
}

/// A third-order Butterworth band of 0.5 to 40 Hz, without phase shift. Then the line through the samples in each
/// lead's commonest 75 µV is subtracted.
fn prepare(ecg: &mut LeadSet) {
    ecg.filter(&Filter::high_pass(3, Hertz(0.5), ecg.rate).then(Filter::low_pass(3, Hertz(40.0), ecg.rate)));
    for row in &mut ecg.rows {
        let mut sorted: Vec<f64> = row.iter().copied().filter(|value| value.is_finite()).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let (Some(lowest), Some(highest)) = (sorted.first(), sorted.last()) else { continue };
        let width = if ecg.is_calibrated { BIN_MV } else { BIN_SHARE * (highest - lowest) };
        // The bin slides, so that the result does not depend on where a grid would fall.
        let filling = |&first: &usize| sorted[first..].partition_point(|value| *value <= sorted[first] + width);
        let floor = sorted[(0..sorted.len()).step_by(16).max_by_key(filling).unwrap_or(0)];
        let inside = row.iter().enumerate().filter(|(_, value)| (floor..=floor + width).contains(*value));
        let (x, y): (Vec<f64>, Vec<f64>) = inside.map(|(index, value)| (index as f64, *value)).unzip();
        let line = Line::fit(&x, &y);
        if line.slope.is_finite() {
            row.iter_mut().enumerate().for_each(|(index, value)| *value -= line.at(index as f64));
        }
    }
}

/// `length` samples from the one nearest a time, unless any is missing.
pub fn cut(ecg: &LeadSet, lead: usize, start_s: f64, length: usize) -> Option<&[f64]> {
    let start = Some(ecg.position(start_s).round()).filter(|start| *start >= 0.0)? as usize;
    ecg.rows[lead].get(start..start + length).filter(|samples| samples.iter().all(|value| value.is_finite()))
}

/// The mean correlation of a lead's QRS complexes with their mean. A complex that is flat or missing counts as 0.
pub fn qrs_correlation(ecg: &LeadSet, lead: usize, times_s: &[f64]) -> f64 {
    let length = 2 * ecg.rate.count(QRS_REACH) + 1;
    let complexes: Vec<&[f64]> =
        times_s.iter().filter_map(|time_s| cut(ecg, lead, time_s - QRS_REACH.0, length)).collect();
    let sum: Vec<f64> = (0..length).map(|index| complexes.iter().map(|complex| complex[index]).sum()).collect();
    let mut correlations: Vec<f64> = complexes.iter().map(|complex| Line::fit(&sum, complex).correlation).collect();
    correlations.retain(|correlation| correlation.is_finite());
    correlations.resize(times_s.len(), 0.0);
    stats::mean(&correlations)
}

#[cfg(test)]
mod tests {
    use super::*;
    use numerics::random::Random;

    #[test]
    fn the_baseline_returns_to_zero_and_noise_is_a_bad_lead() {
        let pulses = (0..15_000).map(|index| 3.0 + (-(f64::from(index % 100 - 50) / 4.0).powi(2)).exp()).collect();
        let names = vec![String::new(); 2];
        let rows = vec![pulses, Random::new(1).normals(15_000)];
        let mut ecg = LeadSet { names, is_calibrated: true, rate: RATE, start_s: 0.0, rows };
        prepare(&mut ecg);
        assert!(ecg.rows[0][7500].abs() < 0.005, "{}", ecg.rows[0][7500]);
        let times_s: Vec<f64> = (0..150).map(|beat| 0.2 + 0.4 * f64::from(beat)).collect();
        assert!(qrs_correlation(&ecg, 0, &times_s) > 0.99 && qrs_correlation(&ecg, 1, &times_s) < 0.3);
    }
}
