//! Empty, tiny, constant, gapped and huge-valued recordings of every kind.

use methods::simulate::{self, EcgSettings};
use numerics::random::Random;
use numerics::{Hertz, Seconds, Span};
use recording::{Beats, Cells, Channel, Kind, Recording};

type Named = Vec<(&'static str, Recording)>;

/// Odd recordings of a kind. Tables take their columns from the example.
pub fn of(kind: Kind, example: &Recording) -> Named {
    match kind {
        Kind::Rr => series(),
        Kind::Table => tables(example),
        _ => signals(kind),
    }
}

fn series() -> Named {
    let mut random = Random::new(1);
    let wild: Vec<f64> = (0..150).map(|_| 10f64.powf(random.between(0.0, 5.5))).collect();
    let settings = EcgSettings { duration: Seconds(130.0), ventricular_fraction: 0.02, ..EcgSettings::default() };
    let holes = (1..12).map(|hole| Span::new(10.0 * f64::from(hole), 10.0 * f64::from(hole) + 4.0)).collect();
    [
        ("no beats", Beats::default()),
        ("three intervals", Beats::from_intervals(&[800.0, 810.0, 790.0])),
        ("constant intervals", Beats::from_intervals(&[800.0; 200])),
        ("wild intervals", Beats::from_intervals(&wild)),
        ("holes", Beats { holes, ..simulate::rhythm(&settings).unwrap() }),
    ]
    .map(|(name, beats)| {
        (
            name,
            Recording { kind: Kind::Rr, beats: Some(beats), start_clock: Some(Seconds(0.0)), ..Recording::default() },
        )
    })
    .into()
}

/// Simulated leads, changed sample by sample and read as a recording of any kind.
fn signals(kind: Kind) -> Named {
    const RATE: Hertz = Hertz(250.0);
    let settings = EcgSettings { duration: Seconds(12.0), rate: RATE, leads: 3, ..EcgSettings::default() };
    let leads = simulate::ecg(&settings).unwrap().recording.channels;
    let signal = |count: usize, change: fn(usize, f64) -> f64| {
        let channels = leads.iter().zip(0..).map(|(lead, position)| {
            let samples = lead.read(Default::default(), count).unwrap().into_iter().enumerate();
            let (name, unit, rate, level) = match kind {
                Kind::Ctg => (["FHR", "UC", "MHR"][position], ["bpm", "", "bpm"][position], Hertz(4.0), 140.0),
                Kind::Egm => (["II", "CS12", "CS34"][position], "mV", RATE, 0.0),
                _ => (lead.name.as_str(), "mV", RATE, 0.0),
            };
            let samples = samples.map(|(index, value)| change(index, level + value));
            Channel::from_samples(name, unit, rate, samples.collect())
        });
        Recording::of_channels(kind, channels.collect())
    };
    let all = RATE.count(settings.duration);
    vec![
        ("no samples", signal(0, |_, value| value)),
        ("one sample", signal(1, |_, value| value)),
        ("250 samples", signal(250, |_, value| value)),
        ("constant", signal(all, |_, _| 140.0)),
        ("all missing", signal(all, |_, _| f64::NAN)),
        ("gaps", signal(all, |index, value| if index % 900 < 60 { f64::NAN } else { value })),
        ("large", signal(all, |_, value| value * 1e30)),
        ("huge", signal(all, |_, value| value * 1e200)),
        ("minute", signal(all, |_, value| value * 1e-200)),
    ]
}

/// The first rows of the example, changed cell by cell. Columns of 0 and 1 stay, so that an outcome is still found.
fn tables(example: &Recording) -> Named {
    let table = |rows: usize, change: fn(usize, f64) -> f64| {
        let mut table = example.table.clone().unwrap();
        for (position, column) in table.columns.iter_mut().enumerate() {
            match &mut column.cells {
                Cells::Texts(texts) => texts.truncate(rows),
                Cells::Numbers(numbers) | Cells::Mixed(numbers, _) => {
                    let is_outcome = numbers.iter().all(|value| [0.0, 1.0].contains(value));
                    numbers.truncate(rows);
                    for (row, value) in numbers.iter_mut().enumerate().filter(|_| !is_outcome) {
                        *value = change(row + position, *value);
                    }
                }
            }
        }
        Recording { kind: Kind::Table, table: Some(table), ..Recording::default() }
    };
    const ROWS: usize = 40;
    vec![
        ("no rows", table(0, |_, value| value)),
        ("one row", table(1, |_, value| value)),
        ("four rows", table(4, |_, value| value)),
        ("constant", table(ROWS, |_, _| 140.0)),
        ("all missing", table(ROWS, |_, _| f64::NAN)),
        ("gaps", table(ROWS, |index, value| if index % 11 == 0 { f64::NAN } else { value })),
        ("huge", table(ROWS, |_, value| value * 1e200)),
        ("minute", table(ROWS, |_, value| value * 1e-200)),
    ]
}
