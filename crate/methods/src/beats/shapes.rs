//! Beats cut out of all leads, and their grouping by QRS shape.

use super::trace::Trace;
use numerics::dsp::fir;

/// Working samples in a QRS window: 267 ms.
pub const QRS: usize = 32;
/// Working samples in a whole-beat window, and how many of them come before the QRS centre.
pub const CYCLE: usize = 80;
pub const CYCLE_LEAD_IN: usize = 36;
/// Working samples in the window that holds the P wave. It ends 67 ms before the QRS centre.
pub const P_LENGTH: usize = 24;
/// Alignments tried.
const SHIFTS: usize = 16;
/// Samples kept each side of a window, for alignment and interpolation.
const SLACK: usize = SHIFTS / 2 + 2;
/// A beat joins a cluster from this similarity.
const SAME_SHAPE: f32 = 0.9;
/// Clusters still open to new beats; the rarest is closed to make room.
const MOST_OPEN: usize = 24;

/// One beat in one lead.
#[derive(Clone)]
pub struct Cutout {
    qrs: [f32; QRS + 2 * SLACK],
    cycle: [f32; CYCLE + 2 * SLACK],
    /// How much the lead counts in this beat, per squared unit of the lead; 0 where it is unusable.
    pub weight: f32,
}

impl Cutout {
    pub fn new(trace: &Trace, at: usize) -> Self {
        fn window<const N: usize>(signal: &[f32], start: usize) -> [f32; N] {
            *signal[start - SLACK..].first_chunk().expect("candidates keep clear of a block's ends")
        }
        Self {
            qrs: window(&trace.broad.signal, at - QRS / 2),
            cycle: window(&trace.wave, at - CYCLE_LEAD_IN),
            weight: if trace.usable[at] { trace.weight(at) / trace.broad.usual_peak.powi(2) } else { 0.0 },
        }
    }

    /// The band-passed QRS complex, centred `shift` working samples after the candidate.
    pub fn qrs(&self, shift: f32) -> [f32; QRS] {
        let mut window = [0.0; QRS];
        fir::delayed(&self.qrs, SLACK as f32 + shift, &mut window);
        window
    }

    /// The stretch before the complex, without its straight-line trend.
    pub fn p_wave(&self, shift: f32) -> [f32; P_LENGTH] {
        // The filter works on groups of 16.
        let mut padded = [0.0; P_LENGTH.next_multiple_of(16)];
        fir::delayed(&self.cycle, (SLACK + CYCLE_LEAD_IN - 8 - P_LENGTH) as f32 + shift, &mut padded);
        let ramp: [f32; P_LENGTH] = std::array::from_fn(|at| at as f32 - 0.5 * (P_LENGTH - 1) as f32);
        let mean = fir::dot(&padded, &[1.0 / P_LENGTH as f32; P_LENGTH]);
        let slope = fir::dot(&padded, &ramp) / fir::dot(&ramp, &ramp);
        std::array::from_fn(|at| padded[at] - mean - slope * ramp[at])
    }

    /// The whole beat, with its baseline.
    pub fn cycle(&self, shift: f32) -> [f32; CYCLE] {
        let mut window = [0.0; CYCLE];
        fir::delayed(&self.cycle, SLACK as f32 + shift, &mut window);
        window
    }
}

/// The mean of aligned beats in one lead.
#[derive(Clone)]
pub struct LeadShape {
    pub qrs: [f32; QRS],
    pub cycle: [f32; CYCLE],
    pub energy: f32,
    /// The sum of the weights of its beats.
    pub weight: f32,
}

#[derive(Clone)]
pub struct Shape {
    pub leads: Vec<LeadShape>,
    /// The number of beats averaged.
    pub count: usize,
}

/// The alignment of a beat with a shape, and how well they agree.
#[derive(Clone, Copy, Default)]
pub struct Match {
    /// Working samples from the beat's candidate to the shape's centre.
    pub shift: f32,
    pub correlation: f32,
    /// 1 − (squared difference ÷ summed energies). Unlike the correlation, it falls when the amplitudes differ.
    pub similarity: f32,
}

impl Shape {
    /// A mean of this many beats no longer changes.
    const SETTLED: usize = 48;

    pub fn of(beat: &[Cutout]) -> Self {
        let empty = LeadShape { qrs: [0.0; QRS], cycle: [0.0; CYCLE], energy: 0.0, weight: 0.0 };
        let mut shape = Self { leads: vec![empty; beat.len()], count: 0 };
        shape.add(beat, 0.0);
        shape
    }

    fn add(&mut self, beat: &[Cutout], shift: f32) {
        self.count += 1;
        for (lead, cutout) in self.leads.iter_mut().zip(beat).filter(|(_, cutout)| cutout.weight > 0.0) {
            lead.weight += cutout.weight;
            let share = cutout.weight / lead.weight;
            if share * Self::SETTLED as f32 > 1.0 {
                let blend = |(mean, value): (&mut f32, f32)| *mean += share * (value - *mean);
                lead.qrs.iter_mut().zip(cutout.qrs(shift)).for_each(blend);
                lead.cycle.iter_mut().zip(cutout.cycle(shift)).for_each(blend);
                lead.energy = fir::dot(&lead.qrs, &lead.qrs);
            }
        }
    }

    /// The weighted sum of a quantity over the leads, as a share of that of the QRS energy.
    pub fn against_energy(&self, quantity: impl Fn(&LeadShape) -> f32) -> f32 {
        let sum: f32 = self.leads.iter().map(|lead| lead.weight * quantity(lead)).sum();
        (sum / (self.clarity() * self.count as f32)).max(1e-6)
    }

    /// The weighted QRS energy of its mean beat: high where the leads are clean.
    pub fn clarity(&self) -> f32 {
        self.leads.iter().map(|lead| lead.weight * lead.energy).sum::<f32>() / self.count as f32
    }

    /// The root-mean-square frequency of the QRS complex in radians a working sample; low for a wide complex.
    pub fn sharpness(&self) -> f32 {
        self.against_energy(|lead| 2.0 * (lead.energy - fir::dot(&lead.qrs, &lead.qrs[1..]))).sqrt()
    }

    /// The shape as if it were one beat, to be matched with other shapes.
    pub fn as_beat(&self) -> Vec<Cutout> {
        let cutout = |lead: &LeadShape| {
            let mut qrs = [0.0; QRS + 2 * SLACK];
            qrs[SLACK..][..QRS].copy_from_slice(&lead.qrs);
            let cycle = std::array::from_fn(|at| lead.cycle[at.saturating_sub(SLACK).min(CYCLE - 1)]);
            Cutout { qrs, cycle, weight: lead.weight / self.count as f32 }
        };
        self.leads.iter().map(cutout).collect()
    }

    /// Aligns a beat by the cross-correlation summed over the leads that both have.
    pub fn align(&self, beat: &[Cutout]) -> Match {
        Self::align_leads(&self.leads, beat)
    }

    /// The best fit in any one lead in which the shape is clear.
    pub fn align_best_lead(&self, beat: &[Cutout]) -> Match {
        let is_clear = |lead: &usize| {
            self.leads[*lead].weight * self.leads[*lead].energy
                > 0.2 * self.clarity() * self.count as f32 / self.leads.len() as f32
        };
        let fits =
            (0..beat.len()).filter(is_clear).map(|lead| Self::align_leads(&self.leads[lead..=lead], &beat[lead..]));
        fits.max_by(|a, b| a.similarity.total_cmp(&b.similarity)).unwrap_or_default()
    }

    fn align_leads(leads: &[LeadShape], beat: &[Cutout]) -> Match {
        const FIRST: usize = SLACK - SHIFTS / 2;
        let shared = || leads.iter().zip(beat).filter(|(lead, cutout)| lead.weight > 0.0 && cutout.weight > 0.0);
        let (mut sums, mut products) = ([0.0; SHIFTS], [0.0; SHIFTS]);
        for (lead, cutout) in shared() {
            fir::correlate(&cutout.qrs[FIRST..], &lead.qrs, &mut products);
            sums.iter_mut().zip(products).for_each(|(sum, product)| *sum += cutout.weight * product);
        }
        let (position, product) = fir::summit(&sums);
        if product <= 0.0 {
            return Match::default();
        }
        let (mut shape_energy, mut beat_energy) = (0.0, 0.0);
        for (lead, cutout) in shared() {
            let window = &cutout.qrs[FIRST + (position + 0.5) as usize..][..QRS];
            shape_energy += cutout.weight * lead.energy;
            beat_energy += cutout.weight * fir::dot(window, window);
        }
        Match {
            shift: position - (SHIFTS / 2) as f32,
            correlation: (product / (shape_energy * beat_energy).sqrt()).min(1.0),
            similarity: (2.0 * product / (shape_energy + beat_energy)).min(1.0),
        }
    }
}

/// Groups beats by shape. Returns the shapes, and for each beat its shape and its match with it.
pub fn cluster<'a>(beats: impl Iterator<Item = &'a [Cutout]>) -> (Vec<Shape>, Vec<(usize, Match)>) {
    let mut shapes: Vec<Shape> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let assign = |beat: &[Cutout]| {
        // Common shapes are tried first and take any beat that fits well, so near-duplicate clusters stay small.
        let mut best: Option<(usize, Match)> = None;
        for (rank, &index) in open.iter().enumerate() {
            let fit = shapes[index].align(beat);
            if fit.similarity > best.map_or(SAME_SHAPE, |(_, best)| best.similarity + 0.02) {
                best = Some((rank, fit));
                if fit.similarity > 0.95 {
                    break;
                }
            }
        }
        let Some((mut rank, fit)) = best else {
            if open.len() == MOST_OPEN {
                let rarest = shapes[open[MOST_OPEN - 1]].count;
                open.remove(open.partition_point(|&index| shapes[index].count > rarest).max(MOST_OPEN * 2 / 3));
            }
            open.push(shapes.len());
            shapes.push(Shape::of(beat));
            return (shapes.len() - 1, Match { shift: 0.0, correlation: 1.0, similarity: 1.0 });
        };
        let index = open[rank];
        shapes[index].add(beat, fit.shift);
        while rank > 0 && shapes[open[rank - 1]].count < shapes[index].count {
            open.swap(rank - 1, rank);
            rank -= 1;
        }
        (index, fit)
    };
    let members = beats.map(assign).collect();
    (shapes, members)
}
