//! How stable the mRMR ranking of the features is from one training fold to the next.

use super::recipe::ranking;
use super::validation::Plan;
use numerics::learn::Sample;
use numerics::learn::mrmr::Pick;
use numerics::stats;

pub struct Ranked {
    /// As it was picked on all the rows.
    pub pick: Pick,
    /// Its place on all the rows, from 1.
    pub order: usize,
    /// Over the folds, of its score as a share of the fold's best.
    pub mean_score: f64,
    pub score_range: (f64, f64),
}

/// Ranks the features in each training fold, and gives them from the highest mean score down.
pub fn ranking_over_folds(sample: &Sample, plan: Plan) -> Vec<Ranked> {
    let mut scores = vec![Vec::new(); sample.rows.width];
    for split in (0..plan.repeats).flat_map(|repeat| plan.splits(sample, repeat)) {
        let picks = ranking(&sample.part(&split.training));
        let best = picks.iter().map(|pick| pick.score).fold(f64::MIN_POSITIVE, f64::max);
        for pick in picks {
            scores[pick.feature].push(pick.score / best);
        }
    }
    let summarise = |(pick, order): (Pick, usize)| Ranked {
        pick,
        order,
        mean_score: stats::mean(&scores[pick.feature]),
        score_range: stats::extent(scores[pick.feature].iter().copied()).unwrap_or_default(),
    };
    let mut ranked: Vec<Ranked> = ranking(sample).into_iter().zip(1..).map(summarise).collect();
    ranked.sort_by(|a, b| b.mean_score.total_cmp(&a.mean_score));
    ranked
}
