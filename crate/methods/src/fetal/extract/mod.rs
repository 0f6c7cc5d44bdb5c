//! The extraction of Baldazzi, PhD thesis, chapter 3.
//!
//! Departures from the thesis:
//! - It works at 500 Hz, with the maternal beats aligned between samples, and its low-pass has order 6, not 5.
//! - The noise level of the first shrinkage is a multiple of the beats' deviation from their median, so that the
//!   result does not depend on the unit.
//! - The maternal beats are all those of the best lead, since a dropped one leaves a whole complex behind.

mod lowrank;
mod nonlocal;
mod shrinkage;

pub use lowrank::lowrank_bss;
pub use shrinkage::Singular;

use super::detect::{RATE, aligned, is_tied};
use super::leads::{Stretch, highest, median_interval};
use super::{Separation, cancel, deshape, energy, quality, sources};
use crate::{Error, Progress, Result};
use nonlocal::{cut, joined, nonlocal_median};
use numerics::{
    Hertz, Seconds, Span,
    dsp::{iir::Filter, rolling},
    stats,
};
use recording::Channel;
use serde::{Deserialize, Serialize};

const SHORTEST_S: f64 = 8.0;
const LONGEST_S: f64 = 1260.0;
/// The pseudo-periodicity of a train through noise lies above this.
const NOISE_LIKE: f64 = 0.85;
const MOST_LEAD_SECONDS: f64 = 10_000.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum QualityIndex {
    /// The component whose beats are most alike: the thesis's choice for real recordings.
    #[default]
    PseudoPeriodicity,
    /// The least Gaussian component: its choice for simulated ones.
    NonGaussianity,
}

#[derive(Clone, Copy, Debug)]
pub struct ExtractSettings {
    pub first_noise: f64,
    pub second_noise: f64,
    pub maternal_neighbours: usize,
    pub fetal_neighbours: usize,
    pub index: QualityIndex,
    /// Below this rate one more component is tried.
    pub retry_bpm: f64,
}

impl Default for ExtractSettings {
    fn default() -> Self {
        let index = QualityIndex::default();
        Self {
            first_noise: 4.5,
            second_noise: 2.0,
            maternal_neighbours: 60,
            fetal_neighbours: 80,
            index,
            retry_bpm: 100.0,
        }
    }
}

/// A trace in which the foetus was looked for.
pub struct Candidate {
    pub trace: Vec<f64>,
    pub beats: Vec<f64>,
    pub non_gaussianity: f64,
    pub pseudo_periodicity: f64,
}

impl Candidate {
    fn new(trace: Vec<f64>, beats: Vec<f64>) -> Self {
        let non_gaussianity = quality::non_gaussianity(&trace, true);
        let pseudo_periodicity = quality::pseudo_periodicity(&trace, &beats);
        Self { trace, beats, non_gaussianity, pseudo_periodicity }
    }
}

fn best(candidates: &[Candidate], index: QualityIndex) -> usize {
    highest(candidates.iter().map(|candidate| match index {
        QualityIndex::PseudoPeriodicity => -candidate.pseudo_periodicity,
        QualityIndex::NonGaussianity => candidate.non_gaussianity,
    }))
}

pub struct Extraction {
    /// Its foetal part is the rough one, before any beat is averaged.
    pub parts: Separation,
    pub maternal_s: Vec<f64>,
    /// Empty if the chosen beats are no more alike than noise, or keep step with the mother's.
    pub fetal_s: Vec<f64>,
    pub candidates: Vec<Candidate>,
    pub chosen: usize,
}

impl Extraction {
    fn new(parts: Separation, mother: &[f64], candidates: Vec<Candidate>, chosen: usize) -> Self {
        let stretch = &parts.abdominal;
        let is_seen = |at: &&f64| stretch.missing.iter().any(|missing| missing.get(**at as usize) == Some(&false));
        let times = |beats: &[f64]| beats.iter().filter(is_seen).map(|&at| stretch.time_of(at)).collect();
        let beats = candidates.get(chosen).filter(|one| one.pseudo_periodicity < NOISE_LIKE).map(|one| &one.beats);
        let fetal_s = beats.filter(|beats| !is_tied(beats, mother, RATE, stretch.len())).map(|beats| times(beats));
        Self { maternal_s: times(mother), fetal_s: fetal_s.unwrap_or_default(), parts, candidates, chosen }
    }
}

/// What the thesis's pipeline gives besides.
pub struct Stages {
    /// For each lead, the F1 between the two foetal detectors.
    pub agreement: Vec<f64>,
    /// The leads that were kept, each with its final foetal trace.
    pub kept: Vec<(usize, Vec<f64>)>,
    /// Of each lead's maternal beats, in the second pass.
    pub singular: Vec<Singular>,
    pub retried: bool,
}

fn read(leads: &[Channel], span: Span, excluded: &[Span]) -> Result<Stretch> {
    Error::require(2, leads.len(), "abdominal leads")?;
    let duration_s = span.duration().0;
    let longest_s = LONGEST_S.min(MOST_LEAD_SECONDS / leads.len() as f64);
    if !(SHORTEST_S..=longest_s).contains(&duration_s) {
        return Err(Error::Unsuitable(format!(
            "Takes {SHORTEST_S} to {longest_s:.0} s of these leads, not {duration_s:.0} s; select another span, or use fetal-beats."
        )));
    }
    let mut stretch = Stretch::read(leads, span, RATE, excluded)?.filtered(&Filter::low_pass(6, Hertz(100.0), RATE));
    for row in &mut stretch.rows {
        *row = less(row, &rolling::median(row, RATE.count(Seconds(0.25))));
    }
    stretch.blank();
    Ok(stretch)
}

fn less(row: &[f64], part: &[f64]) -> Vec<f64> {
    row.iter().zip(part).map(|(a, b)| a - b).collect()
}

fn agreement(one: &[f64], other: &[f64], tolerance_s: f64) -> f64 {
    let [one, other] = [one, other].map(|beats| beats.iter().map(|at| at / RATE.0).collect::<Vec<f64>>());
    crate::beats::compare(&one, &other, Seconds(tolerance_s)).f1.unwrap_or(0.0)
}

/// The beats of the lead that most others agree with. Looser agreement breaks ties.
fn maternal_beats(stretch: &Stretch) -> Result<Vec<f64>> {
    let trains: Vec<Vec<f64>> =
        stretch.rows.iter().map(|row| deshape::peaks(row, RATE, deshape::MATERNAL_HZ)).collect();
    let support = |train: &Vec<f64>| {
        let partners = trains.iter().filter(|other| agreement(train, other, 0.01) > 0.95).count() as f64;
        partners + trains.iter().map(|other| agreement(train, other, 0.05)).sum::<f64>() / trains.len() as f64
    };
    let beats = &trains[highest(trains.iter().map(support))];
    Error::require(5, beats.len(), "maternal beats")?;
    Ok(aligned(stretch, beats))
}

pub fn extract(
    leads: &[Channel],
    span: Span,
    excluded: &[Span],
    settings: &ExtractSettings,
    progress: Progress,
) -> Result<(Extraction, Stages)> {
    let stretch = read(leads, span, excluded)?;
    let mother = maternal_beats(&stretch)?;
    progress(0.2);
    let intervals: Vec<f64> = mother.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let stacks = cut(&stretch.rows, &mother, (stats::quantile(&intervals, 0.95) / 2.0) as usize);
    let cancelled = |noises: Vec<f64>| {
        let (clean, singular): (Vec<_>, Vec<_>) =
            stacks.iter().zip(noises).map(|(stack, noise)| shrinkage::optimal_shrinkage(stack, noise)).unzip();
        let medians = nonlocal_median(&clean, settings.maternal_neighbours);
        let rest = |(row, stack): (&Vec<f64>, &Vec<Vec<f64>>)| less(row, &joined(stack, &mother, row.len()));
        let mut rest = Stretch { rows: stretch.rows.iter().zip(&medians).map(rest).collect(), ..stretch.clone() };
        rest.blank();
        (rest.rows, singular)
    };
    let scatter = |stack: &Vec<Vec<f64>>| {
        let usual = cancel::typical(stack);
        stats::rms(&stack.iter().flat_map(|beat| less(beat, &usual)).collect::<Vec<f64>>())
    };
    let (rough, _) = cancelled(stacks.iter().map(|stack| settings.first_noise * scatter(stack)).collect());
    progress(0.4);
    let (rough, singular) = cancelled(rough.iter().map(|row| settings.second_noise * stats::std_dev(row)).collect());
    progress(0.6);

    let both_agree = |row: &Vec<f64>| {
        agreement(&energy::detect(row, RATE).beats, &deshape::peaks(row, RATE, deshape::FETAL_HZ), 0.02)
    };
    let agreement: Vec<f64> = rough.iter().map(both_agree).collect();
    let mut kept: Vec<usize> = (0..rough.len()).collect();
    kept.sort_by(|&a, &b| agreement[b].total_cmp(&agreement[a]));
    kept.truncate(agreement.iter().filter(|&&f1| f1 > 0.85).count().max(2));
    let rows: Vec<Vec<f64>> = kept.iter().map(|&lead| rough[lead].clone()).collect();
    let mut components = sources::whitened(&rows, 3).into_iter().map(|mut trace| {
        Filter::high_pass(10, Hertz(10.0), RATE).zero_phase(&mut trace, RATE.count(Seconds(0.5)));
        let beats = deshape::peaks(&trace, RATE, deshape::FETAL_HZ);
        Candidate::new(trace, beats)
    });
    let mut candidates: Vec<Candidate> = components.by_ref().take(2).collect();
    let is_slow = |candidate: &Candidate| 60.0 * RATE.0 / median_interval(&candidate.beats) < settings.retry_bpm;
    let retried = candidates.get(best(&candidates, settings.index)).is_some_and(is_slow);
    if retried {
        candidates.extend(components);
    }
    let chosen = best(&candidates, settings.index);
    progress(0.8);

    let beats = candidates.get(chosen).map_or(&[][..], |candidate| &candidate.beats);
    let medians =
        nonlocal_median(&cut(&rows, beats, (median_interval(beats) / 2.0) as usize), settings.fetal_neighbours);
    let kept = kept.into_iter().zip(medians.iter().map(|stack| joined(stack, beats, stretch.len()))).collect();
    let extraction = Extraction::new(Separation::from_residual(stretch, rough), &mother, candidates, chosen);
    Ok((extraction, Stages { agreement, kept, singular, retried }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fetal::testing::{f1, leads, simulated};
    use crate::simulate::abdomen::AbdomenSettings;

    #[test]
    fn no_foetus_gives_no_beats() {
        let mother = leads(&simulated(30.0, AbdomenSettings { fetal_db: -200.0, ..Default::default() }));
        let ramp = Channel::from_samples("", "", RATE, (0..5000).map(f64::from).collect());
        for leads in [mother, vec![ramp; 2]] {
            let span = Span::new(0.0, leads[0].duration().0);
            let thesis = extract(&leads, span, &[], &ExtractSettings::default(), &|_| ()).map(|extracted| extracted.0);
            for extracted in [thesis, lowrank_bss(&leads, span, &[])].into_iter().flatten() {
                assert_eq!(
                    extracted.fetal_s, [0.0; 0],
                    "{}",
                    extracted.candidates[extracted.chosen].pseudo_periodicity
                );
            }
        }
    }

    #[test]
    fn simulated_beats_and_their_shape_come_back_in_any_unit() {
        let mut made = simulated(60.0, AbdomenSettings { rate: RATE, snr_db: 12.0, ..Default::default() });
        let span = Span::new(0.0, 60.0);
        let run = |leads: &[Channel]| extract(leads, span, &[], &ExtractSettings::default(), &|_| ()).unwrap();
        let (extracted, stages) = run(&leads(&made));
        assert!(f1(&made.fetal_s, &extracted.fetal_s, 0.02) > 0.99);
        let clean: Vec<Channel> =
            made.fetal.iter().map(|row| Channel::from_samples("", "", RATE, row.clone())).collect();
        let clean = read(&clean, span, &[]).unwrap();
        let (lead, trace) = &stages.kept[0];
        let beats = clean.positions_of(&made.fetal_s);
        let shape = quality::Reference::clean(&clean.rows[*lead], &beats, RATE).morphology(trace, &beats, RATE);
        assert!(shape.pearson > 0.97 && shape.spearman > 0.85, "{shape:?}");

        let compared = f1(&made.fetal_s, &lowrank_bss(&leads(&made), span, &[]).unwrap().fetal_s, 0.05);
        assert!(compared > 0.9, "{compared}");
        [&mut made.maternal, &mut made.fetal, &mut made.noise]
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|value| *value *= 1e3);
        assert_eq!(run(&leads(&made)).0.fetal_s, extracted.fetal_s);
    }
}
