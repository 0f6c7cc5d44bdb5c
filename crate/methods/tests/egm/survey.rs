use crate::assert_near;
use heartbench_methods::Result;
use heartbench_methods::egm::prepare::Source;
use heartbench_methods::egm::rate::Band;
use heartbench_methods::egm::rate::spectral::Dominant;
use heartbench_methods::egm::survey::{Settings, Survey, Window, survey};
use numerics::dsp::spectrum::Window::Hann;
use numerics::{Hertz, Seconds, Span};
use recording::Channel;
use std::f64::consts::TAU;

const RATE: Hertz = Hertz(200.0);
const SETTINGS: Settings =
    Settings { source: Source::Signal, window: Seconds(5.0), overlap: 0.0, band: Band { low: 2.0, high: 15.0 } };

/// A tone whose frequency is a function of time, with a gap where that is NaN.
fn tone(seconds: u32, frequency_hz: impl Fn(f64) -> f64) -> Channel {
    let times_s = (0..200 * seconds).map(|index| f64::from(index) / RATE.0);
    Channel::from_samples(
        "EGM",
        "mV",
        RATE,
        times_s.map(|time_s| (TAU * frequency_hz(time_s) * time_s).sin()).collect(),
    )
}

fn dominant_frequencies(signals: &[Channel], main: usize, left_out: &[Span]) -> Result<Survey> {
    let estimator = |window: &Window| Ok(vec![Dominant::of(&window.series, window.rate, Hann, window.band)?.frequency]);
    survey(signals, main, Span::new(0.0, signals[0].duration().0), left_out, &SETTINGS, &estimator, &|_| ())
}

#[test]
fn the_median_is_a_rate_that_occurred_and_the_typical_window_shows_it() {
    let halving = tone(20, |time_s| if time_s < 10.0 { 8.0 } else { 4.0 });
    let survey = dominant_frequencies(&[tone(20, |_| 6.0), halving], 1, &[]).unwrap();
    assert_near(survey.channels[0].median(0), 6.0, 0.02);
    assert_near(survey.channels[1].median(0), 4.0, 0.02);
    assert_eq!((survey.windows, survey.step), (4, 1));
    assert!(survey.typical.raw.start.0 >= 10.0);
}

#[test]
fn windows_avoid_what_is_left_out_and_need_half_their_length_unbroken() {
    let broken = tone(20, |time_s| match time_s {
        1.0..4.0 | 5.0..7.0 => f64::NAN,
        _ => 6.0,
    });
    let survey = dominant_frequencies(&[broken], 0, &[Span::new(10.0, 15.0)]).unwrap();
    let channel = &survey.channels[0];
    assert_eq!(channel.rows.iter().map(|row| row.span.start.0).collect::<Vec<_>>(), [5.0, 15.0]);
    assert!(survey.windows == 3 && channel.refusal.is_some());
    assert_near(channel.median(0), 6.0, 0.02);
}

#[test]
fn only_a_main_channel_without_any_window_fails() {
    let signals = [tone(10, |_| 6.0), tone(10, |_| 0.0)];
    assert!(dominant_frequencies(&signals, 0, &[]).unwrap().channels[1].median(0).is_nan());
    assert!(dominant_frequencies(&signals, 1, &[]).is_err_and(|error| error.is_unsuitable()));
}

#[test]
fn over_6000_seconds_are_sampled_evenly() {
    let signals = vec![tone(700, |_| 6.0); 10];
    let survey = survey(&signals, 0, Span::new(0.0, 700.0), &[], &SETTINGS, &|_| Ok(vec![0.0]), &|_| ()).unwrap();
    assert_eq!((survey.windows, survey.step), (70, 2));
    assert_eq!(survey.channels[0].rows[69].span, Span::new(690.0, 695.0));
}
