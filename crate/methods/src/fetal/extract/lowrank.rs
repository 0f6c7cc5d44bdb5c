//! Source separation helped by synthetic maternal leads.

use super::{Candidate, Extraction, QualityIndex, best, less, maternal_beats, read};
use crate::Result;
use crate::fetal::detect::RATE;
use crate::fetal::leads::window;
use crate::fetal::{Separation, cancel, energy, sources};
use numerics::{Hertz, Seconds, Span, dsp::iir::Filter, linalg::symmetric::dot};
use recording::Channel;

const MATERNAL_RANK: usize = 3;
const MOST_SOURCES: usize = 8;

/// An approximation of Jamshidian-Tehrani and Sameni, Physiol Meas 39:125008, 2018, of which the thesis gives no steps.
///
/// The mean maternal beat, repeated, gives synthetic leads whose span is taken out of the real ones. The rest is
/// separated by FastICA, each source is searched twice, the second time through a filter matched to the first
/// beats, and the most periodic source wins.
pub fn lowrank_bss(leads: &[Channel], span: Span, excluded: &[Span]) -> Result<Extraction> {
    let stretch = read(leads, span, excluded)?;
    let mother = maternal_beats(&stretch)?;
    let repeated = |(row, missing): (&Vec<f64>, &Vec<bool>)| cancel::estimate(row, missing, &mother, RATE, 0);
    let synthetic: Vec<Vec<f64>> = stretch.rows.iter().zip(&stretch.missing).map(repeated).collect();
    let mut rest = stretch.clone();
    for maternal in sources::whitened(&synthetic, MATERNAL_RANK) {
        for row in &mut rest.rows {
            let amount = dot(row, &maternal) / row.len() as f64;
            *row = less(row, &maternal.iter().map(|value| amount * value).collect::<Vec<f64>>());
        }
    }
    rest.blank();
    let sharp = rest.clone().filtered(&Filter::high_pass(4, Hertz(10.0), RATE));
    let reach = RATE.count(Seconds(0.04));
    let searched = |trace: Vec<f64>| {
        let first = energy::detect(&trace, RATE).beats;
        let stack: Vec<Vec<f64>> = first.iter().map(|at| window(&trace, at - reach as f64, 2 * reach + 1)).collect();
        let beats = energy::detect(&energy::correlated(&trace, &cancel::typical(&stack)), RATE).beats;
        Candidate::new(trace, beats)
    };
    let mut candidates: Vec<Candidate> =
        sources::independent(&sharp.rows, MOST_SOURCES).into_iter().map(searched).collect();
    // Fewer beats than this are a few artefacts, which resemble each other all too well.
    candidates.retain(|candidate| candidate.beats.len() as f64 > span.duration().0);
    let chosen = best(&candidates, QualityIndex::PseudoPeriodicity);
    Ok(Extraction::new(Separation::from_residual(stretch, rest.rows), &mother, candidates, chosen))
}
