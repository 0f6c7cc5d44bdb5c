//! The series of intervals that every RR method starts from.

use crate::catalogue::atrial::fibrillation_caveat;
use crate::catalogue::prelude::*;
use methods::hrv::{Artefacts, Cause, RrSeries};

parameters! { RrParams in "intervals" {
    /// What happens to intervals around ectopic beats and to artefacts: they are left out, replaced, or used as given.
    "Ectopic beats and artefacts" artefacts: Artefacts = Artefacts::Exclude;
}}

outputs! { SERIES_OUTPUTS {
    INTERVALS: "intervals", "Intervals used", "", decimals(0);
    EXCLUDED: "excluded", "Intervals left out", "", decimals(0);
    CORRECTED: "corrected", "Intervals corrected", "", decimals(0);
}}

impl RrParams {
    /// The series, and findings that say how much of the input it holds.
    pub fn series(&self, input: &Input) -> Result<(RrSeries, Findings)> {
        let series = RrSeries::clone(&*input.get(Intervals(self.artefacts))?);
        let corrected = series.rejected.iter().filter(|interval| interval.corrected).count();
        let excluded = series.rejected.len() - corrected;
        let mut findings = Findings::default();
        findings.add(INTERVALS, series.len());
        findings.add(EXCLUDED, excluded);
        findings.add(CORRECTED, corrected);

        let causes = Cause::ALL.into_iter().filter_map(|cause| {
            let count = series.rejected.iter().filter(|interval| interval.cause == cause).count();
            (count > 0).then(|| format!("{}: {count}", cause.name()))
        });
        let causes = causes.collect::<Vec<_>>().join(", ");
        let total = series.total;
        findings.note(match (excluded, corrected) {
            (0, 0) => format!("All {total} intervals used; none left out."),
            (_, 0) => format!("{excluded} of {total} intervals left out ({causes})."),
            _ => format!("{corrected} of {total} intervals corrected and {excluded} left out ({causes})."),
        });
        if 5 * series.rejected.len() > total {
            findings.note("Over a fifth of the intervals are not normal-to-normal, so read these indices with care.");
        }
        findings.notes.extend(fibrillation_caveat(input)?);
        Ok((series, findings))
    }
}

/// The intervals over time, broken at each hole, with those that were left out or corrected.
pub fn tachogram(series: &RrSeries) -> Panel {
    let points = pairs(&series.times_s, &series.rr_ms)
        .zip(&series.follows)
        .flat_map(|(point, &follows)| (!follows).then_some((point.0, f64::NAN)).into_iter().chain([point]));
    // An interval of many seconds would flatten all the others.
    let ceiling = 2.5 * numerics::stats::median(&series.rr_ms);
    let rejected = |corrected: bool| {
        let alike = series.rejected.iter().filter(move |interval| interval.corrected == corrected);
        let drawn = alike
            .filter(move |interval| interval.cause != Cause::Hole && (ceiling.is_nan() || interval.rr_ms < ceiling));
        drawn.map(|interval| (interval.time_s, interval.rr_ms))
    };
    Panel::new(Axis::time(), Axis::linear("RR", "ms"))
        .with(Layer::line("Used", Colour::Blue, points))
        .with(Layer::points("Left out", Colour::Red, rejected(false)))
        .with(Layer::points("Before correction", Colour::Orange, rejected(true)))
}
