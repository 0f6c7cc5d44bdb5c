//! Every card gives the same heart rate, and it lies between the lowest and the highest.

use heartbench_workbench::{Findings, Settings, Workspace, catalogue};
use numerics::random::Random;
use recording::{BeatLabel, Beats, Kind, Recording};

/// Each interval in ms, with the label of the beat that ends it.
type Rhythm = Vec<(f64, BeatLabel)>;

const N: BeatLabel = BeatLabel::Normal;
const V: BeatLabel = BeatLabel::Ventricular;

fn run(id: &str, rhythm: &Rhythm) -> Findings {
    let (rr_ms, labels): (Vec<f64>, Vec<BeatLabel>) = rhythm.iter().copied().unzip();
    let beats = Beats { labels: [vec![N], labels].concat(), labelled: true, ..Beats::from_intervals(&rr_ms) };
    let workspace = Workspace::new(Recording { kind: Kind::Rr, beats: Some(beats), ..Recording::default() });
    let input = workspace.whole();
    catalogue::find(id).unwrap().apply(&input, &Settings::new()).unwrap().findings
}

#[test]
fn the_mean_rate_is_beats_over_time_on_every_card() {
    let mut random = Random::new(1);
    let fibrillation: Rhythm = (0..400).map(|_| (750.0 * (0.25 * random.normal()).exp(), N)).collect();
    let mut interpolated: Rhythm = (0..400).map(|_| (1000.0 + 20.0 * random.normal(), N)).collect();
    interpolated.extend([(450.0, V), (550.0, N), (1000.0, N)].repeat(50));
    for rhythm in [fibrillation, interpolated] {
        let truth = 6e4 * rhythm.len() as f64 / rhythm.iter().map(|(rr_ms, _)| rr_ms).sum::<f64>();
        for id in ["hrv-time-domain", "holter-trend", "rr-moments", "hdig-stationary"] {
            let rate = run(id, &rhythm).values["mean_hr"].value.unwrap();
            assert!((rate - truth).abs() < 1e-3, "{id} gives {rate} for {truth}");
        }
    }
}

#[test]
fn the_highest_rate_is_found_in_bigeminy_and_trigeminy_and_withheld_in_runs() {
    let bigeminy = vec![(450.0, V), (750.0, N)];
    let trigeminy = vec![(600.0, N), (450.0, V), (750.0, N)];
    let couplets = vec![(600.0, N), (450.0, V), (450.0, V), (900.0, N)];
    for (pattern, highest) in [(bigeminy, Some(100.0)), (trigeminy, Some(100.0)), (couplets, None)] {
        let rhythm = [vec![(800.0, N); 20], pattern.repeat(100)].concat();
        for id in ["hrv-time-domain", "rate-extremes"] {
            let values = run(id, &rhythm).values;
            let extremes = ["min_hr", "max_hr"].map(|key| values[key].value.map(f64::round));
            assert_eq!(extremes, [Some(75.0), highest], "{id} on {pattern:?}");
        }
    }
}
