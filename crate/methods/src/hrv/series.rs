//! The series of intervals that every index is computed from.

use super::{artefacts, label_by_timing, repair::Repairer};
use numerics::Span;
use recording::{BeatLabel, Beats};
use serde::{Deserialize, Serialize};

/// What to do with intervals that are not from one sinus beat to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Artefacts {
    /// Leave them out.
    #[default]
    Exclude,
    /// Repair short runs of them, and leave out the rest.
    Correct,
    /// Use them as given. The time across a hole is still no interval.
    Keep,
}

/// Why an interval was left out or corrected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    /// It overlaps a stretch in which the beats are unknown.
    Hole,
    /// It starts or ends with a premature or misplaced beat.
    Ectopic,
    /// It starts or ends with a paced beat.
    Paced,
    /// It starts or ends with a beat of unknown class.
    Unclassified,
    /// It lasts two cycles.
    Missed,
    /// It makes up one cycle with its neighbour.
    Extra,
    Long,
    Short,
}

impl Cause {
    pub const ALL: [Self; 8] = [
        Self::Hole,
        Self::Ectopic,
        Self::Paced,
        Self::Unclassified,
        Self::Missed,
        Self::Extra,
        Self::Long,
        Self::Short,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Hole => "no signal",
            Self::Ectopic => "ectopic beat",
            Self::Paced => "paced beat",
            Self::Unclassified => "unclassified beat",
            Self::Missed => "missed beat",
            Self::Extra => "extra beat",
            Self::Long => "long interval",
            Self::Short => "short interval",
        }
    }

    fn of_label(label: BeatLabel) -> Option<Self> {
        match label {
            BeatLabel::Normal => None,
            BeatLabel::Supraventricular | BeatLabel::Ventricular => Some(Self::Ectopic),
            BeatLabel::Paced => Some(Self::Paced),
            BeatLabel::Unknown => Some(Self::Unclassified),
        }
    }
}

/// An interval of the input that is not in the series as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rejected {
    /// When it ends.
    pub time_s: f64,
    pub rr_ms: f64,
    pub cause: Cause,
    /// Of the beats at its start and its end.
    pub labels: [BeatLabel; 2],
    /// Whether something stands in its place.
    pub corrected: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RrSeries {
    /// When each interval ends, from the start of the recording.
    pub times_s: Vec<f64>,
    pub rr_ms: Vec<f64>,
    /// Whether each interval starts where the one before it ends. The first does not.
    pub follows: Vec<bool>,
    pub rejected: Vec<Rejected>,
    /// The number of intervals in the input.
    pub total: usize,
    /// From the first beat of the input to its last.
    pub span: Span,
}

impl RrSeries {
    /// Unless everything is kept, beats without labels are first given them by [`label_by_timing`].
    pub fn new(beats: &Beats, artefacts: Artefacts) -> Self {
        let times_s = &beats.times_s;
        let rr_ms = beats.intervals_ms();
        let Some((&first, &last)) = times_s.first().zip(times_s.last()) else { return Self::default() };
        let mut beats = beats.clone();
        if artefacts != Artefacts::Keep {
            label_by_timing(&mut beats);
        }
        let causes = causes(&beats, &rr_ms, artefacts);
        let repairer = (artefacts == Artefacts::Correct).then(|| Repairer::new(times_s, &rr_ms, &causes));
        let mut series = Self { total: rr_ms.len(), span: Span::new(first, last), ..Self::default() };
        let (mut end, mut unbroken) = (0, false);
        for alike in causes.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let run = end..end + alike.len();
            end = run.end;
            if alike[0].is_none() {
                series.append(run.map(|n| (times_s[n + 1], rr_ms[n])), unbroken);
                continue;
            }
            let replacement = repairer.as_ref().and_then(|repairer| repairer.replace(run.clone()));
            unbroken = replacement.is_some();
            series.append(replacement.into_iter().flatten(), true);
            for (n, &cause) in run.zip(alike.iter().flatten()) {
                let time_s = times_s[n + 1];
                let labels = [beats.labels[n], beats.labels[n + 1]];
                series.rejected.push(Rejected { time_s, rr_ms: rr_ms[n], cause, labels, corrected: unbroken });
            }
        }
        series
    }

    fn append(&mut self, intervals: impl Iterator<Item = (f64, f64)>, follows: bool) {
        for (position, (time_s, rr_ms)) in intervals.enumerate() {
            self.times_s.push(time_s);
            self.rr_ms.push(rr_ms);
            self.follows.push(follows || position > 0);
        }
    }

    pub fn len(&self) -> usize {
        self.rr_ms.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rr_ms.is_empty()
    }

    /// Each interval with the next, where no hole lies between them.
    pub fn pairs_ms(&self) -> impl Iterator<Item = (f64, f64)> {
        (1..self.len()).filter(|&n| self.follows[n]).map(|n| (self.rr_ms[n - 1], self.rr_ms[n]))
    }

    /// The stretches of intervals between holes.
    pub fn runs_ms(&self) -> impl Iterator<Item = &[f64]> {
        let mut rest = &self.rr_ms[..];
        self.follows.chunk_by(|_, &follows| follows).filter_map(move |run| rest.split_off(..run.len()))
    }
}

fn causes(beats: &Beats, rr_ms: &[f64], artefacts: Artefacts) -> Vec<Option<Cause>> {
    let mut causes: Vec<_> = spans_a_hole(beats).map(|hole| hole.then_some(Cause::Hole)).collect();
    if artefacts != Artefacts::Keep {
        for (cause, ends) in causes.iter_mut().zip(beats.labels.windows(2)) {
            *cause = cause.or(Cause::of_label(ends[1])).or(Cause::of_label(ends[0]));
        }
        artefacts::mark(rr_ms, &mut causes);
    }
    causes
}

/// For each interval, whether it overlaps a hole.
pub(crate) fn spans_a_hole(beats: &Beats) -> impl Iterator<Item = bool> {
    beats.times_s.windows(2).map(|ends| {
        let next = beats.holes.partition_point(|hole| hole.end.0 <= ends[0]);
        beats.holes.get(next).is_some_and(|hole| hole.start.0 < ends[1])
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hrv::testing::two_tones;
    use crate::simulate::{EcgSettings, rhythm};
    use numerics::Hertz;

    fn causes_in(series: &RrSeries) -> Vec<Cause> {
        series.rejected.iter().map(|rejected| rejected.cause).collect()
    }

    fn among_steady(rr_ms: &[f64]) -> Beats {
        Beats::from_intervals(&[&[800.0; 20], rr_ms, &[800.0; 20]].concat())
    }

    #[test]
    fn each_artefact_is_named_left_out_and_repaired() {
        use Cause::*;
        for (faulty, causes, cycles) in [
            (&[1600.0][..], &[Missed][..], 2),
            (&[300.0, 500.0], &[Extra, Extra], 1),
            (&[700.0, 100.0], &[Extra, Extra], 1),
            (&[100.0, 700.0], &[Extra, Extra], 1),
            (&[500.0, 1100.0], &[Ectopic, Ectopic], 2),
            (&[950.0, 650.0], &[Ectopic, Ectopic], 2),
            (&[2500.0], &[Long], 3),
            (&[450.0], &[Short], 1),
        ] {
            let beats = Beats { labelled: true, ..among_steady(faulty) };
            let excluded = RrSeries::new(&beats, Artefacts::Exclude);
            assert_eq!(causes_in(&excluded), causes, "{faulty:?}");
            assert_eq!((excluded.rr_ms, excluded.follows[20]), (vec![800.0; 40], false));
            let corrected = RrSeries::new(&beats, Artefacts::Correct);
            assert_eq!((corrected.len(), corrected.runs_ms().count()), (40 + cycles, 1), "{faulty:?}");
            assert!(corrected.rr_ms.iter().all(|rr| (rr - 800.0).abs() < 1e-6));
            assert!(corrected.rejected.iter().all(|rejected| rejected.corrected));
            assert_eq!(RrSeries::new(&beats, Artefacts::Keep).rr_ms, beats.intervals_ms());
        }
    }

    #[test]
    fn artefacts_are_found_at_the_ends_and_amid_real_variation() {
        let mut times_s = rhythm(&EcgSettings::default()).unwrap().times_s;
        times_s.remove(times_s.len() - 2);
        times_s.insert(201, times_s[200] + 0.3);
        times_s.remove(100);
        times_s.remove(1);
        let series = RrSeries::new(&Beats::unlabelled(times_s), Artefacts::Exclude);
        assert_eq!(causes_in(&series), [Cause::Missed, Cause::Missed, Cause::Extra, Cause::Extra, Cause::Missed]);
    }

    #[test]
    fn sinus_variation_is_never_dropped() {
        let deep = |breathing, respiratory_ms| EcgSettings {
            heart_rate_bpm: 60.0,
            breathing: Hertz(breathing),
            respiratory_ms,
            ..EcgSettings::default()
        };
        let rigid = EcgSettings { respiratory_ms: 1.0, baroreflex_ms: 1.0, ..two_tones(300.0) };
        for settings in [EcgSettings::default(), deep(0.1, 250.0), deep(0.2, 180.0), deep(0.25, 130.0), rigid] {
            let times_s =
                rhythm(&settings).unwrap().times_s.iter().map(|time| (time * 100.0).round() / 100.0).collect();
            assert_eq!(RrSeries::new(&Beats::unlabelled(times_s), Artefacts::Exclude).rejected, [], "{settings:?}");
        }
    }

    #[test]
    fn labelled_ectopy_costs_exactly_its_intervals_and_times_stay_true() {
        let beats = rhythm(&EcgSettings { ventricular_fraction: 0.1, ..EcgSettings::default() }).unwrap();
        let sinus = (1..beats.len()).filter(|&n| beats.labels[n - 1..=n] == [BeatLabel::Normal; 2]);
        let series = RrSeries::new(&beats, Artefacts::Exclude);
        assert_eq!(series.times_s, sinus.map(|n| beats.times_s[n]).collect::<Vec<f64>>());
        assert_eq!(series.len() + series.rejected.len(), series.total);
    }

    #[test]
    fn a_hole_is_never_an_interval_and_never_repaired() {
        let beats = Beats { holes: vec![Span::new(16.5, 17.0)], ..among_steady(&[1600.0]) };
        for artefacts in [Artefacts::Exclude, Artefacts::Correct, Artefacts::Keep] {
            let series = RrSeries::new(&beats, artefacts);
            assert_eq!((causes_in(&series), series.pairs_ms().count()), (vec![Cause::Hole], 38));
        }
    }

    #[test]
    fn a_long_run_of_ectopy_is_not_repaired() {
        let series = RrSeries::new(&among_steady(&[500.0, 1100.0].repeat(10)), Artefacts::Correct);
        assert_eq!((series.len(), series.runs_ms().count()), (40, 2));
    }
}
