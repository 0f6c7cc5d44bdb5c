//! The likeliest train of beats through a series of evidence.

use numerics::{Hertz, Seconds};

/// The prior on a heart's rhythm. Costs are in the unit of the evidence, a log-likelihood ratio.
pub struct Rhythm {
    pub shortest: Seconds,
    pub longest: Seconds,
    /// The usual change from one interval to the next. Larger ones follow a heavy tail, so that ectopy is possible.
    pub jitter: Seconds,
    pub stiffness: f64,
    /// The cost of giving up the train and starting another.
    pub restart: f64,
    /// Of two peaks this close only the higher can be a beat.
    pub resolution: Seconds,
}

#[derive(Clone, Default)]
pub struct Track {
    pub beats: Vec<usize>,
    /// The evidence for each beat, less the cost of reaching it.
    pub gains: Vec<f64>,
}

impl Track {
    pub fn merit(&self) -> f64 {
        self.gains.iter().sum()
    }
}

/// The best train that ends at a peak with a given last interval.
#[derive(Clone, Copy)]
struct State {
    at: usize,
    /// Zero at the start of a train.
    interval: usize,
    score: f64,
    previous: Option<usize>,
}

/// A Viterbi search whose states are pairs of peaks, so that a change of interval can have a cost.
pub fn track(evidence: &[f64], rate: Hertz, rhythm: &Rhythm) -> Track {
    let [shortest, longest, reach] = [rhythm.shortest, rhythm.longest, rhythm.resolution].map(|time| rate.count(time));
    let cost = |change: usize| rhythm.stiffness * (change as f64 / rate.0 / rhythm.jitter.0).powi(2).ln_1p();
    let costs: Vec<f64> = (0..=longest).map(cost).collect();
    let is_peak = |&n: &usize| {
        evidence[n.saturating_sub(reach)..n].iter().all(|&other| other < evidence[n])
            && evidence[n..evidence.len().min(n + reach + 1)].iter().all(|&other| other <= evidence[n])
    };
    let peaks: Vec<usize> = (1..evidence.len().saturating_sub(1)).filter(is_peak).collect();
    let mut states = Vec::<State>::new();
    let mut firsts = vec![0];
    let mut oldest = 0;
    let mut newest = 0;
    let mut best_ended = None::<usize>;
    for &at in &peaks {
        while peaks[newest] + shortest <= at {
            for state in firsts[newest]..firsts[newest + 1] {
                if states[state].score > best_ended.map_or(0.0, |best| states[best].score) {
                    best_ended = Some(state);
                }
            }
            newest += 1;
        }
        while peaks[oldest] + longest < at {
            oldest += 1;
        }
        let resumed = best_ended.map_or(0.0, |best| states[best].score) - rhythm.restart;
        let (score, previous) = if at < longest && resumed < 0.0 { (0.0, None) } else { (resumed, best_ended) };
        let start = State { at, interval: 0, score: score + evidence[at], previous };
        states.push(start);
        for earlier in oldest..newest {
            let interval = at - peaks[earlier];
            let mut best = f64::NEG_INFINITY;
            let mut previous = 0;
            for (index, state) in states[firsts[earlier]..firsts[earlier + 1]].iter().enumerate() {
                let cost =
                    if state.interval == 0 { rhythm.stiffness } else { costs[interval.abs_diff(state.interval)] };
                if state.score - cost > best {
                    (best, previous) = (state.score - cost, firsts[earlier] + index);
                }
            }
            if best + evidence[at] > start.score - rhythm.stiffness {
                states.push(State { at, interval, score: best + evidence[at], previous: Some(previous) });
            }
        }
        firsts.push(states.len());
    }
    let closed = |state: &State| match evidence.len() - state.at {
        left if left > longest => state.score - rhythm.restart,
        left => state.score - costs[left.saturating_sub(state.interval + reach)],
    };
    let last = (0..states.len()).max_by(|&a, &b| closed(&states[a]).total_cmp(&closed(&states[b])));
    let mut path: Vec<State> = std::iter::successors(last, |&n| states[n].previous).map(|n| states[n]).collect();
    path.reverse();
    let gain = |state: &State| state.score - state.previous.map_or(0.0, |previous| states[previous].score);
    Track { beats: path.iter().map(|state| state.at).collect(), gains: path.iter().map(gain).collect() }
}
