//! Discrete wavelet transforms, with the conventions of PyWavelets.
//!
//! Each transform hands every band of details to an `edit` function and rebuilds the signal from what that leaves,
//! so that only one band a level is ever in memory.

mod meyer;
pub mod threshold;

pub use meyer::edit_analytic;

const FILTERS: &str = include_str!("filters.txt");

/// A band of coefficients on its way through a transform.
pub struct Band<'a> {
    /// From 1, the finest.
    pub level: usize,
    /// Its place among the 2^`level` bands of that width, by ascending frequency. A plain detail is 1.
    pub order: usize,
    /// Coefficient n stands for the sample `first` + n · `step`.
    pub first: f64,
    pub step: usize,
    pub coefficients: &'a mut [f64],
}

pub type Edit<'a> = &'a mut dyn FnMut(Band);

/// The low-pass and the high-pass filter of each direction.
pub struct Wavelet {
    analysis: [Vec<f64>; 2],
    synthesis: [Vec<f64>; 2],
}

/// The name on each line of a table, with its numbers before and after the slash.
fn rows(table: &str) -> impl Iterator<Item = (&str, Vec<f64>, Vec<f64>)> {
    let numbers = |text: &str| text.split(' ').filter_map(|number| number.parse().ok()).collect();
    table.lines().filter(|line| !line.starts_with('#')).filter_map(move |line| {
        let (name, rest) = line.split_once(' ')?;
        let (one, two) = rest.split_once('/').unwrap_or((rest, ""));
        Some((name, numbers(one), numbers(two)))
    })
}

impl Wavelet {
    /// Such as `haar`, `db6` or `bior4.4`.
    pub fn named(name: &str) -> Option<Self> {
        let (_, low, dual) = rows(FILTERS).find(|row| row.0 == name)?;
        let dual = if dual.is_empty() { low.iter().rev().copied().collect() } else { dual };
        let alternate =
            |taps: &[f64], sign: f64| taps.iter().zip([sign, -sign].iter().cycle()).map(|(a, b)| a * b).collect();
        let high = alternate(&dual, -1.0);
        let dual_high = alternate(&low, 1.0);
        Some(Self { analysis: [low, high], synthesis: [dual, dual_high] })
    }

    fn taps(&self) -> usize {
        self.analysis[0].len()
    }

    /// The decimated transform, with the signal mirrored at its ends.
    pub fn edit_decimated(&self, signal: &[f64], levels: usize, edit: Edit) -> Vec<f64> {
        self.decimated(signal, 1, levels, edit)
    }

    fn decimated(&self, signal: &[f64], level: usize, levels: usize, edit: Edit) -> Vec<f64> {
        if level > levels || signal.is_empty() {
            return signal.to_vec();
        }
        let taps = self.taps();
        let extended = mirrored(signal, taps - 2, taps);
        let [smooth, mut detail] = self.analysis.each_ref().map(|filter| {
            let at = |n: usize| extended[2 * n..].iter().zip(filter.iter().rev()).map(|(a, b)| a * b).sum();
            (0..(signal.len() + taps - 1) / 2).map(at).collect::<Vec<f64>>()
        });
        let step = 1 << level;
        let first = (step - 1) as f64 * (3.0 - taps as f64) / 2.0;
        edit(Band { level, order: 1, first, step, coefficients: &mut detail });
        let smooth = self.decimated(&smooth, level + 1, levels, edit);
        let mut rebuilt = vec![0.0; extended.len()];
        for (band, filter) in [smooth, detail].iter().zip(&self.synthesis) {
            for (n, coefficient) in band.iter().enumerate() {
                rebuilt[2 * n..].iter_mut().zip(filter).for_each(|(sum, tap)| *sum += coefficient * tap);
            }
        }
        rebuilt[taps - 2..][..signal.len()].to_vec()
    }

    /// The undecimated transform of a periodic signal.
    pub fn edit_stationary(&self, signal: &[f64], levels: usize, edit: Edit) -> Vec<f64> {
        self.undecimated(signal.to_vec(), (0, 0), levels, false, edit)
    }

    /// The undecimated packet transform of a periodic signal. Every leaf but the lowest is edited.
    pub fn edit_packets(&self, signal: &[f64], levels: usize, edit: Edit) -> Vec<f64> {
        self.undecimated(signal.to_vec(), (0, 0), levels, true, edit)
    }

    fn undecimated(
        &self,
        mut signal: Vec<f64>,
        node: (usize, usize),
        levels: usize,
        packets: bool,
        edit: Edit,
    ) -> Vec<f64> {
        let (level, order) = node;
        if level == levels || (order > 0 && !packets) || signal.is_empty() {
            if order > 0 {
                edit(Band { level, order, first: ((1 << level) - 1) as f64 / 2.0, step: 1, coefficients: &mut signal });
            }
            return signal;
        }
        let half = self.taps() as isize / 2;
        let bands = [0, 1].map(|branch| {
            let mut band = vec![0.0; signal.len()];
            add_circular(&mut band, &signal, &self.analysis[branch], 1.0, half, 1 << level);
            // A high-pass mirrors the spectrum, so the children of an odd band swap places.
            self.undecimated(band, (level + 1, 2 * order + (branch ^ (order & 1))), levels, packets, edit)
        });
        signal.fill(0.0);
        for (band, taps) in bands.iter().zip(&self.synthesis) {
            add_circular(&mut signal, band, taps, 0.5, half - 1, 1 << level);
        }
        signal
    }

    /// How far an undecimated transform of this depth looks to either side.
    pub fn reach(&self, levels: usize) -> usize {
        (self.taps() - 1) << levels
    }
}

/// Adds the sum of `gain` · `taps[k]` · `signal[n + (lead − k) · spacing]` to each `sums[n]`. Taps come in pairs.
fn add_circular(sums: &mut [f64], signal: &[f64], taps: &[f64], gain: f64, lead: isize, spacing: isize) {
    for (pair, k) in taps.as_chunks::<2>().0.iter().zip((0..).step_by(2)) {
        let [one, two] = pair.map(|tap| gain * tap);
        let mut done = 0;
        // Up to where either tap wraps around.
        while done < sums.len() {
            let from =
                |k: isize| &signal[(done as isize + (lead - k) * spacing).rem_euclid(signal.len() as isize) as usize..];
            let terms = sums[done..].iter_mut().zip(from(k)).zip(from(k + 1));
            done += terms.len();
            terms.for_each(|((sum, a), b)| *sum += one * a + two * b);
        }
    }
}

/// The signal, which must not be empty, between mirror images of its ends.
pub fn mirrored(signal: &[f64], before: usize, after: usize) -> Vec<f64> {
    let length = signal.len() as isize;
    let images = |places: std::ops::Range<isize>| -> Vec<f64> {
        places.map(|n| n.rem_euclid(2 * length)).map(|n| signal[n.min(2 * length - 1 - n) as usize]).collect()
    };
    [&images(-(before as isize)..0), signal, &images(length..length + after as isize)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn assert_close(actual: &[f64], expected: &[f64], tolerance: f64, name: &str) {
        assert_eq!(actual.len(), expected.len(), "{name}");
        assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance), "{name}: {actual:?}");
    }

    #[test]
    fn details_are_those_of_pywavelets() {
        let signal: Vec<f64> = (0..32).map(|n| f64::from((7 * n * n + 3 * n) % 23 - 11)).collect();
        let expected: Vec<_> = rows(include_str!("expected.txt")).collect();
        assert_eq!(expected.len(), rows(FILTERS).count());
        for (name, decimated, stationary) in expected {
            let wavelet = Wavelet::named(name).unwrap();
            let mut seen = Vec::new();
            let mut keep = |band: Band| seen.extend((band.level == 2).then(|| band.coefficients.to_vec()));
            wavelet.edit_decimated(&signal[..29], 2, &mut keep);
            wavelet.edit_stationary(&signal, 2, &mut keep);
            assert_close(&seen[0], &decimated, 1e-7, name);
            assert_close(&seen[1], &stationary, 1e-7, name);
        }
    }

    #[test]
    fn every_transform_rebuilds_what_it_was_given() {
        for length in [1, 7, 301] {
            let signal = Random::new(1).normals(length);
            for (name, ..) in rows(FILTERS) {
                let wavelet = Wavelet::named(name).unwrap();
                let tolerance = if name == "haar" { 1e-12 } else { 1e-9 };
                assert_close(&wavelet.edit_decimated(&signal, 6, &mut |_| ()), &signal, tolerance, name);
                assert_close(&wavelet.edit_stationary(&signal, 6, &mut |_| ()), &signal, tolerance, name);
                assert_close(&wavelet.edit_packets(&signal, 3, &mut |_| ()), &signal, tolerance, name);
            }
            assert_close(&edit_analytic(&signal, 6, &mut |_| ()), &signal, 1e-9, "meyer");
        }
    }

    #[test]
    fn packets_come_in_order_of_frequency() {
        for leaf in 1..8 {
            let angle = std::f64::consts::PI * (leaf as f64 + 0.5) / 8.0;
            let tone = (0..256).map(|n| (angle * f64::from(n)).sin()).collect::<Vec<_>>();
            let mut powers = [0.0; 8];
            let mut measure = |band: Band| powers[band.order] = crate::stats::rms(band.coefficients);
            Wavelet::named("sym8").unwrap().edit_packets(&tone, 3, &mut measure);
            assert!(powers.iter().all(|&power| power <= powers[leaf]), "{leaf}: {powers:?}");
        }
    }

    #[test]
    fn stationary_thresholding_commutes_with_a_shift() {
        let haar = Wavelet::named("haar").unwrap();
        let cut = |signal: &[f64]| haar.edit_stationary(signal, 4, &mut |band| threshold::hard(band.coefficients, 1.0));
        let mut signal = Random::new(2).normals(100);
        let mut expected = cut(&signal);
        signal.rotate_left(13);
        expected.rotate_left(13);
        assert_close(&cut(&signal), &expected, 1e-12, "shifted");
    }
}
