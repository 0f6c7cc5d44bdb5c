//! How likely each interval is under fibrillation and under six organised rhythms.
//!
//! All densities are of the interval's logarithm, given the intervals just before it.

use numerics::nn::elementwise;

/// Fibrillation comes first.
pub const RHYTHMS: usize = 7;
const MEMORY: usize = 8;
/// The error of a beat's time.
const TIMING_S: f32 = 0.004;

/// Laplace densities, whose exponentials are taken together.
#[inline(always)]
fn laplace<const N: usize>(mut offsets: [f32; N], scales: [f32; N]) -> [f32; N] {
    offsets.iter_mut().zip(scales).for_each(|(offset, scale)| *offset = -offset.abs() / scale);
    elementwise::exp(&mut offsets);
    offsets.iter_mut().zip(scales).for_each(|(density, scale)| *density /= 2.0 * scale);
    offsets
}

/// Student's density with 8 degrees of freedom.
fn student(offset: f32, scale: f32) -> f32 {
    let base = 1.0 + (offset / scale).powi(2) / 8.0;
    0.3867 / (scale * base.powi(4) * base.sqrt())
}

/// The log likelihoods of each of a series of intervals, in seconds.
pub fn log_likelihoods(intervals_s: &[f32]) -> Vec<[f32; RHYTHMS]> {
    let mut logs = intervals_s.to_vec();
    elementwise::ln(&mut logs);
    let past = |index: usize| {
        // The first intervals have too little past, so time runs backwards for them.
        let is_forwards = index >= MEMORY || 2 * index >= logs.len();
        let count = MEMORY.min(if is_forwards { index } else { logs.len() - 1 - index });
        (count, move |lag: usize| if is_forwards { index - 1 - lag } else { index + 1 + lag })
    };
    let centre = |index: usize| {
        let (count, place) = past(index);
        (0..count).map(|lag| logs[place(lag)]).sum::<f32>() / count.max(1) as f32
    };
    let centres: Vec<f32> = (0..logs.len()).map(centre).collect();
    let mut cycles_s = centres.clone();
    elementwise::exp(&mut cycles_s);
    let of_interval = |index: usize| {
        let (count, place) = past(index);
        if count < 3 {
            return [1.0; RHYTHMS];
        }
        let mut known = [centres[index]; MEMORY];
        known[..count].iter_mut().enumerate().for_each(|(lag, log)| *log = logs[place(lag)]);
        let last_two_s = [intervals_s[place(0)], intervals_s[place(1)]];
        let past = Past { logs: known, count, centre: centres[index], cycle_s: cycles_s[index], last_two_s };
        densities(logs[index], intervals_s[index], &past)
    };
    let mut all: Vec<[f32; RHYTHMS]> = (0..logs.len()).map(of_interval).collect();
    elementwise::ln(all.as_flattened_mut());
    all
}

/// The intervals before one, latest first.
struct Past {
    /// Beyond `count` they are `centre`.
    logs: [f32; MEMORY],
    count: usize,
    /// Their mean, and the interval that it stands for.
    centre: f32,
    cycle_s: f32,
    last_two_s: [f32; 2],
}

fn densities(log_interval: f32, interval_s: f32, past: &Past) -> [f32; RHYTHMS] {
    let &Past { logs, count, centre, cycle_s, last_two_s } = past;
    let mean = |values: [f32; MEMORY]| values[..count].iter().sum::<f32>() / count as f32;
    // Every rhythm varies less when it is fast.
    let slowness = |cycle_s: f32| (cycle_s / 0.8).clamp(0.4, 1.3);
    let timing = TIMING_S / interval_s;
    let offsets = logs.map(|earlier| log_interval - earlier);
    let spread = mean(logs.map(|log| (log - centre).powi(2))).sqrt().clamp(0.12 * (cycle_s / 0.7).clamp(0.8, 1.5), 0.3);
    let follows_early = logs[0] < logs[1] - 0.1;
    let compensatory = if follows_early { (2.0 * last_two_s[1] - last_two_s[0]).ln() } else { 0.0 };
    let [any, small_step, large_step, pause] = laplace(
        [log_interval - centre, offsets[0], offsets[0], log_interval - compensatory],
        [0.35, 0.01 * slowness(cycle_s) + timing, 0.045 * slowness(interval_s), 0.025 + timing],
    );
    let repeats = laplace(offsets, [0.02 * slowness(cycle_s) + timing; MEMORY]);
    let recent = mean(repeats);

    let fibrillation = 0.97 * student(log_interval - centre, 1.1 * spread) + 0.03 * any;
    let [steady, breathing] = [small_step, large_step].map(|step| 0.9 * step + 0.07 * recent + 0.03 * any);
    let ectopic = if follows_early {
        0.35 * pause + 0.3 * recent + 0.35 * any
    } else {
        0.4 * repeats[0] + 0.3 * recent + 0.3 * any
    };
    let [bigeminy, trigeminy] = [repeats[1], repeats[2]].map(|repeat| 0.85 * repeat + 0.1 * recent + 0.05 * any);
    // In deep sleep a slow sinus rhythm leaps back and forth between the same few lengths.
    let swinging = 0.97 * mean(laplace(offsets, [0.025 * slowness(cycle_s).powi(2); MEMORY])) + 0.03 * any;
    [fibrillation, steady, breathing, swinging, ectopic, bigeminy, trigeminy]
}
