//! ECG paper: a panel in seconds and millivolts, on a grid of millimetres at 25 mm/s and 10 mm/mV.

use super::render::{Area, Drawn, Frame, font, stroke, subpixels};
use super::scale::{Scale, Zoom};
use super::{Colour, Panel, Point, Theme};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const MM_PER_S: f64 = 25.0;
const MM_PER_MV: f64 = 10.0;
/// As CSS defines them, so that a sheet prints to scale.
pub(super) const PIXELS_PER_MM: f64 = 96.0 / 25.4;
const CAPTION_HEIGHT: f64 = 22.0;
/// Lines nearer than this many pixels would only tint the paper.
const LEAST_SPACING: f64 = 2.5;

/// In pixels, at the true scale.
pub(super) fn size(panel: &Panel) -> Point {
    let (x, y) = Scale::of(panel, Zoom::default());
    let [width, height] = [x.width() * MM_PER_S, y.width() * MM_PER_MV].map(|mm| (mm * PIXELS_PER_MM).round());
    (width, height + CAPTION_HEIGHT)
}

/// The largest frame in a cell that keeps the grid square.
pub(super) fn frame(corner: Point, cell: Point, x: Scale, y: Scale) -> Frame {
    let (across_mm, up_mm) = (x.width() * MM_PER_S, y.width() * MM_PER_MV);
    let room = (cell.1 - CAPTION_HEIGHT).max(10.0);
    let per_mm = (cell.0 / across_mm).min(room / up_mm);
    let (width, height) = (across_mm * per_mm, up_mm * per_mm);
    Frame { left: corner.0 + (cell.0 - width) / 2.0, top: corner.1 + (room - height) / 2.0, width, height, x, y }
}

pub(super) fn draw(area: &Area, frame: &Frame, caption: &str, theme: Theme) -> Drawn {
    for (mm, opacity) in [(1.0, 0.14), (5.0, 0.36)] {
        rule(area, frame, (mm / MM_PER_S, mm / MM_PER_MV), opacity, theme)?;
    }
    let below = (frame.left + 2.0, frame.top + frame.height + CAPTION_HEIGHT / 2.0);
    area.draw_text(caption, &font(theme.text()).pos(Pos::new(HPos::Left, VPos::Center)), subpixels(below))
}

/// Lines at the multiples of `steps`, across and up.
pub(super) fn rule(area: &Area, frame: &Frame, steps: Point, opacity: f64, theme: Theme) -> Drawn {
    if (steps.0 * frame.width / frame.x.width()).min(steps.1 * frame.height / frame.y.width()) < LEAST_SPACING {
        return Ok(());
    }
    let style = ShapeStyle { color: theme.colour(Colour::Red).mix(opacity), ..stroke(BLACK, 0.75) };
    let upright = lines(&frame.x, steps.0).map(|x| [(x, 0.0), (x, 1.0)]);
    let level = lines(&frame.y, steps.1).map(|y| [(0.0, y), (1.0, y)]);
    upright
        .chain(level)
        .try_for_each(|ends| area.draw(&PathElement::new(ends.map(|end| subpixels(frame.pixel(end))), style)))
}

/// The fractions of an axis at which multiples of `step` lie.
pub(super) fn lines(scale: &Scale, step: f64) -> impl Iterator<Item = f64> {
    let [low, high] = [-1e-9, 1.0 + 1e-9].map(|end| scale.value_at(end) / step);
    (low.ceil() as i64..=high.floor() as i64).map(move |line| scale.fraction(line as f64 * step))
}
