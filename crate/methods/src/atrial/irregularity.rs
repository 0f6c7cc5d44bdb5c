//! The sample entropy of the atrial signal, and Lake's quadratic form of it.

use super::tq::TqSignal;
use crate::{Error, Result};
use numerics::{complexity::regularity, stats};

/// The time grows faster than the length, so later samples are not used.
pub const MOST_SAMPLES: usize = 40_000;

/// In nats.
#[derive(Clone, Copy, Debug)]
pub struct Irregularity {
    pub sample_entropy: f64,
    /// The sample entropy plus ln 2r, with r in standard deviations. The thesis leaves it undefined.
    pub quadratic: f64,
}

/// No template crosses a junction. `tolerance` is in standard deviations of the lead.
pub fn irregularity(signal: &TqSignal, lead: usize, length: usize, tolerance: f64) -> Result<Irregularity> {
    let row = &signal.leads.rows[lead][..signal.leads.samples().min(MOST_SAMPLES)];
    let pieces: Vec<_> = signal.pieces.iter().map(|piece| piece.start..piece.end.min(row.len())).collect();
    let matches = regularity::matches_in_pieces(row, &pieces, length, tolerance * stats::std_dev(row));
    if matches.extended == 0 {
        return Err(Error::Unsuitable("No two stretches match; raise the tolerance or shorten the template.".into()));
    }
    let sample_entropy = (matches.templates as f64 / matches.extended as f64).ln();
    Ok(Irregularity { sample_entropy, quadratic: sample_entropy + (2.0 * tolerance).ln() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::atrial::testing::signal;
    use numerics::random::Random;

    #[test]
    fn white_noise_has_its_closed_form() {
        let noise = signal(vec![Random::new(1).normals(5000)]);
        for (tolerance, expected) in [(0.1, 2.876), (0.2, 2.185)] {
            let entropies = irregularity(&noise, 0, 2, tolerance).unwrap();
            assert!((entropies.sample_entropy - expected).abs() < 0.06 && (entropies.quadratic - 1.27).abs() < 0.06);
        }
    }

    #[test]
    fn junctions_add_no_irregularity() {
        let lengths = [7, 12, 9, 20, 5, 16];
        let mut ramps = signal(vec![lengths.into_iter().flat_map(|length| (0..length).map(f64::from)).collect()]);
        assert!(irregularity(&ramps, 0, 2, 0.1).unwrap().sample_entropy > 0.1);
        ramps.pieces = vec![0..7, 7..19, 19..28, 28..48, 48..53, 53..69];
        assert_eq!(irregularity(&ramps, 0, 2, 0.1).unwrap().sample_entropy, 0.0);
    }
}
