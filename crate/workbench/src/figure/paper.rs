//! ECG paper: a panel in seconds and millivolts, on a grid of millimetres at 25 mm/s and 10 mm/mV.

use super::render::{Area, Drawn, Frame, font, stroke, subpixels};
use super::scale::{Scale, Zoom};
use super::{Colour, Layer, Panel, Point, Theme};
use numerics::stats;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const MM_PER_S: f64 = 25.0;
const MM_PER_MV: f64 = 10.0;
/// As CSS defines them, so that a sheet prints to scale.
pub const PIXELS_PER_MM: f64 = 96.0 / 25.4;
pub(super) const CAPTION_HEIGHT: f64 = 22.0;
/// Traces lie in rows this far apart, from zero downwards.
pub const ROW_MV: f64 = 3.0;
/// So many rows fit a landscape page, with this much room for tall complexes above the first and below the last.
const ROWS_PER_PAGE: usize = 4;
const MOST_MARGIN_MV: f64 = 4.0;
/// Lines nearer than this many pixels would only tint the paper.
const LEAST_SPACING: f64 = 2.5;

/// In pixels, at the true scale.
pub(super) fn size(panel: &Panel) -> Point {
    let (x, y) = Scale::of(panel, Zoom::default());
    let [width, height] = [x.width() * MM_PER_S, y.width() * MM_PER_MV].map(|mm| (mm * PIXELS_PER_MM).round());
    (width, height + CAPTION_HEIGHT)
}

/// The scale of a sheet at its true size.
pub(super) fn scale(panel: &Panel) -> String {
    let gain = if panel.y.unit.is_empty() { String::new() } else { format!(" · {MM_PER_MV} mm/mV") };
    format!("{MM_PER_S} mm/s{gain}")
}

/// A sheet in parts that each fit a landscape page. No row is cut.
pub(super) fn pages(sheet: &Panel) -> Vec<Panel> {
    let row_of = |layer: &Layer| {
        let levels: Vec<f64> = layer.y.iter().copied().filter(|level| level.is_finite()).collect();
        (-stats::median(&levels) / ROW_MV).round() as usize
    };
    let rows: Vec<usize> = sheet.layers.iter().map(row_of).collect();
    let last_row = rows.iter().copied().max().unwrap_or(0);
    let page = |first: usize| {
        let last = last_row.min(first + ROWS_PER_PAGE - 1);
        let shown = sheet.layers.iter().zip(&rows).filter(|(_, row)| (first..=last).contains(row));
        let layers: Vec<Layer> = shown.map(|(layer, _)| layer.clone()).collect();
        let (low, high) = stats::extent(layers.iter().flat_map(|layer| layer.y.iter().copied())).unwrap_or_default();
        let margin = |needed_mv: f64| ((2.0 * needed_mv).ceil() / 2.0).clamp(ROW_MV / 2.0, MOST_MARGIN_MV);
        let [top, bottom] = [first, last].map(|row| -ROW_MV * row as f64);
        let y = sheet.y.clone().between(bottom - margin(bottom - low), top + margin(high - top));
        Panel { y, layers, ..Panel::new(sheet.x.clone(), sheet.y.clone()).on_paper().titled(&sheet.title) }
    };
    (0..=last_row).step_by(ROWS_PER_PAGE).map(page).collect()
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
