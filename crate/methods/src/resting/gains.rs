//! Whether the limb leads obey Einthoven's and Goldberger's equations, which they do only if their gains agree.
//!
//! Any three limb leads are tied by one equation, such as I − II + III = 0. Its remainder is measured on the leads'
//! mean QRS complexes: a mean keeps the equation, as a median would not, and sheds the noise. Chest leads obey no
//! equation, so their gains cannot be checked. The threshold is the project's own.

use super::limb_leads::limb_lead;
use crate::Result;
use crate::lead_set::LeadSet;
use crate::waves::Lead;
use numerics::{Hertz, Seconds, Span, stats};

const RATE: Hertz = Hertz(250.0);
/// On either side of a beat's mark.
const QRS_REACH: Seconds = Seconds(0.08);
/// Two leads that are each 5 % off, as an electrocardiograph's may be, can leave this much.
const TOLERATED_PERCENT: f64 = 10.0;

/// How badly three limb leads miss their equation.
#[derive(Clone, Debug)]
pub struct Mismatch {
    pub leads: [&'static str; 3],
    /// The root mean square of the remainder, over that of the equation's largest term.
    pub percent: f64,
}

impl Mismatch {
    pub fn warning(&self) -> Option<String> {
        let ([first, second, third], percent) = (self.leads, self.percent);
        (percent > TOLERATED_PERCENT).then(|| {
            format!(
                "The limb leads' gains disagree: they should obey equations such as II = I + III, but {first}, {second} \
                 and {third} miss theirs by {percent:.0} %. Axes and amplitudes may be wrong; check the file's \
                 calibration and lead names."
            )
        })
    }
}

/// The worst of any three limb leads, over the beats at `marks_s` in a span of up to minutes. `None` without three
/// that are usable together.
pub fn limb_lead_mismatch(leads: Vec<Lead>, marks_s: &[f64], span: Span) -> Result<Option<Mismatch>> {
    let (limbs, leads): (Vec<_>, Vec<Lead>) =
        leads.into_iter().filter_map(|lead| Some((limb_lead(&lead.channel)?, lead))).unzip();
    if leads.len() < 3 {
        return Ok(None);
    }
    let set = LeadSet::read(&leads, span, QRS_REACH, RATE)?;
    let mismatch = |trio: [usize; 3]| {
        let [a, b, c] = trio.map(|lead| limbs[lead].1);
        let cross = |u: [f64; 2], v: [f64; 2]| u[0] * v[1] - u[1] * v[0];
        let factors = [cross(b, c), cross(c, a), cross(a, b)];
        let complexes = mean_complexes(&set, trio, marks_s)?;
        let term = |lead: usize, sample: usize| factors[lead] * complexes[lead][sample];
        let samples = 0..complexes[0].len();
        let remainder: Vec<f64> = samples.map(|sample| (0..3).map(|lead| term(lead, sample)).sum()).collect();
        let largest = (0..3).map(|lead| factors[lead].abs() * stats::rms(&complexes[lead])).fold(0.0, f64::max);
        let percent = 100.0 * stats::rms(&remainder) / largest;
        // A lead that is there twice is not tied to a third.
        let is_tied = !factors.contains(&0.0) && percent.is_finite();
        is_tied.then(|| Mismatch { leads: trio.map(|lead| limbs[lead].0), percent })
    };
    let trios = (0..leads.len()).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])));
    Ok(trios.filter_map(mismatch).max_by(|a, b| a.percent.total_cmp(&b.percent)))
}

/// Each less its own mean, over the beats that all three leads hold. `None` if there is no such beat or a lead is flat.
fn mean_complexes(set: &LeadSet, trio: [usize; 3], marks_s: &[f64]) -> Option<[Vec<f64>; 3]> {
    let length = 2 * RATE.count(QRS_REACH);
    let is_whole = |&start: &usize| {
        let complexes = trio.map(|lead| set.rows[lead].get(start..start + length));
        complexes.iter().all(|complex| complex.is_some_and(|samples| samples.iter().all(|value| value.is_finite())))
    };
    let starts = marks_s.iter().map(|mark_s| set.position(mark_s - QRS_REACH.0).round() as usize);
    let starts: Vec<usize> = starts.filter(is_whole).collect();
    let complexes = trio.map(|lead| {
        let mean_at =
            |sample| starts.iter().map(|start| set.rows[lead][start + sample]).sum::<f64>() / starts.len() as f64;
        let complex: Vec<f64> = (0..length).map(mean_at).collect();
        let level = stats::mean(&complex);
        complex.iter().map(|value| value - level).collect::<Vec<f64>>()
    });
    complexes.iter().all(|complex| stats::rms(complex) > 0.0).then_some(complexes)
}
