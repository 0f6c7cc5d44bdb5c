//! The figures behind the V-index.

use crate::catalogue::prelude::*;
use methods::repolarisation::estimate::{Fits, Measure};
use methods::repolarisation::preparation::RATE;
use methods::repolarisation::v_index::Pooling;
use methods::resting::Correction;

/// Within one window, over `count` stable beats at a time.
pub fn running(fits: &Fits, count: usize, pooling: Pooling) -> Figure {
    let points = fits.running_index(count, pooling);
    let line = Layer::line(&format!("Over {count} stable beats"), Colour::Blue, points);
    Figure::new("Over time", [Panel::new(Axis::time(), Axis::linear("V-index", "ms")).with(line)])
}

pub fn by_window(measures: &[Measure]) -> Figure {
    let middle = |measure: &Measure| (measure.span.start.0 + measure.span.end.0) / 2.0;
    let band = measures.iter().map(|measure| (middle(measure), measure.interval_ms()[0], measure.interval_ms()[1]));
    let index = Panel::new(Axis::time(), Axis::linear("V-index", "ms"))
        .with(Layer::band("95 % interval", Colour::Sky, band))
        .with(Layer::points("", Colour::Blue, measures.iter().map(|measure| (middle(measure), measure.index_ms))));
    let corrected = measures
        .iter()
        .map(|measure| (middle(measure), Correction::Fridericia.corrected_ms(measure.qt_ms, measure.rr)));
    let qt = Panel::new(Axis::time(), Axis::linear("QTc, Fridericia", "ms")).with(Layer::points(
        "",
        Colour::Orange,
        corrected,
    ));
    Figure::new("Over time", [index, qt])
}

pub fn fitted_waves(fits: &Fits) -> Figure {
    let (recorded, fit) = &fits.example;
    let times = || (0..).map(|index| fits.start_ms + 1e3 * f64::from(index) / RATE.0);
    let layers = fits.names.iter().zip(recorded).enumerate().flat_map(|(lead, (name, samples))| {
        let colour = Colour::nth(lead);
        [
            Layer::line(name, colour, times().zip(samples.iter().copied())),
            Layer::dashed("", colour, times().zip(fit.fitted(lead))),
        ]
    });
    let panel = Panel::new(Axis::linear("After the beat", "ms"), Axis::linear("T wave", fits.unit));
    Figure::new("Fitted T waves", [panel.with_all(layers).titled("One beat, with its fit dashed")])
}

pub fn lead_factors(fits: &Fits) -> Figure {
    let layers = fits.names.iter().enumerate().map(|(lead, name)| {
        let [first, second] = [0, 1].map(|order| {
            let mut factors: Vec<f64> = fits.factors.iter().map(|beat| beat[lead][order]).collect();
            numerics::dsp::detrend::remove_mean(&mut factors);
            factors
        });
        Layer::points(name, Colour::nth(lead), pairs(&first, &second))
    });
    let [x, y] = [("w₁", "ms"), ("w₂", "ms²")]
        .map(|(name, unit)| Axis::linear(&format!("{name} less its mean"), &format!("{}·{unit}", fits.unit)));
    Figure::new("Lead factors", [Panel::new(x, y).with_all(layers)])
}
