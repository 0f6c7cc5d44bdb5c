//! A foetus whose cord is occluded at intervals.

use crate::prsa::Sawtooth;
use numerics::random::Random;
use recording::{Annotation, Beats, Kind, Recording};

const SCATTER_MS: f64 = 5.0;
/// Four beats in a row are lost once in this many.
const GAP_EVERY: usize = 700;

/// The beats of the default [`Sawtooth`], with a few gaps and a mark for each occlusion.
pub fn occluded_rhythm(seed: u64) -> Recording {
    let model = Sawtooth::default();
    let mut random = Random::new(seed);
    let trend_ms = model.trend_ms();
    let next =
        |time: &f64| Some(time + (trend_ms.get((time * model.rate.0) as usize)? + SCATTER_MS * random.normal()) / 1e3);
    let times_s = std::iter::successors(Some(0.0), next).enumerate().filter(|(n, _)| n % GAP_EVERY < GAP_EVERY - 4);
    let beats = Some(Beats::unlabelled(times_s.map(|(_, time)| time).collect()));
    let mark = |cycle: usize| Annotation {
        time_s: cycle as f64 * (model.on + model.off).0,
        duration_s: model.on.0,
        text: "Occlusion".into(),
    };
    Recording { kind: Kind::Rr, beats, annotations: (0..model.cycles).map(mark).collect(), ..Recording::default() }
}
