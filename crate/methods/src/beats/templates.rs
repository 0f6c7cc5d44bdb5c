//! The shapes that recur in one block of one lead, used as matched filters on the candidates.

use super::candidates::Candidate;
use super::trace::Trace;
use numerics::dsp::fir;

/// Working samples in a template: 200 ms.
const WIDTH: usize = 24;
/// Alignments tried, centred on the candidate.
const SHIFTS: usize = 16;
const MOST_EXAMPLES: usize = 40;
const MOST_TEMPLATES: usize = 3;
const SAME_SHAPE: f32 = 0.85;

pub struct Template {
    sum: [f32; WIDTH],
    norm: f32,
    count: f32,
    /// The share of the prominent peaks that have this shape.
    pub share: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Fit {
    pub correlation: f32,
    /// The size of the candidate over that of the template.
    pub gain: f32,
    start: f32,
}

impl Template {
    pub fn fit(&self, signal: &[f32], at: usize) -> Fit {
        let first = at - (WIDTH + SHIFTS) / 2;
        let mut products = [0.0; SHIFTS];
        fir::correlate(&signal[first..], &self.sum, &mut products);
        let (shift, product) = fir::summit(&products);
        let window = &signal[first + (shift + 0.5) as usize..][..WIDTH];
        let norm = fir::dot(window, window).sqrt().max(f32::MIN_POSITIVE);
        let projection = product / self.norm;
        Fit {
            correlation: (projection / norm).clamp(0.0, 1.0),
            gain: (projection * self.count / self.norm).max(0.0),
            start: first as f32 + shift,
        }
    }

    fn add(&mut self, signal: &[f32], start: f32) {
        let mut window = [0.0; WIDTH];
        fir::delayed(signal, start, &mut window);
        self.sum.iter_mut().zip(window).for_each(|(sum, value)| *sum += value);
        self.norm = fir::dot(&self.sum, &self.sum).sqrt().max(f32::MIN_POSITIVE);
        self.count += 1.0;
    }
}

/// The commonest shapes among the prominent candidates, the commonest first. Each was seen at least twice.
pub fn learn(trace: &Trace, candidates: &[Candidate]) -> Vec<Template> {
    let signal = &trace.broad.signal;
    let peaks: Vec<usize> =
        candidates.iter().filter(|peak| peak.prominent && trace.usable[peak.at]).map(|peak| peak.at).collect();
    let examples = peaks.len().min(MOST_EXAMPLES);
    let mut templates: Vec<Template> = Vec::new();
    for example in 0..examples {
        // The uneven step keeps bigeminy from showing only one of its shapes.
        let stride = peaks.len() / examples;
        let at = peaks[example * peaks.len() / examples + example * example / 3 % stride];
        let mut fits = templates.iter().map(|template| template.fit(signal, at)).enumerate();
        let best = fits.find(|(_, fit)| fit.correlation > SAME_SHAPE && (0.5..2.0).contains(&fit.gain));
        let (index, start) = best.map_or((templates.len(), (at - WIDTH / 2) as f32), |(index, fit)| (index, fit.start));
        if index == templates.len() {
            templates.push(Template { sum: [0.0; WIDTH], norm: 0.0, count: 0.0, share: 0.0 });
        }
        templates[index].add(signal, start);
        templates.sort_by(|a, b| b.count.total_cmp(&a.count));
    }
    templates.retain(|template| template.count >= 2.0);
    templates.truncate(MOST_TEMPLATES);
    templates.iter_mut().for_each(|template| template.share = template.count / examples as f32);
    templates
}
