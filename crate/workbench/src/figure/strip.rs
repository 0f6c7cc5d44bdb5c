//! A strip chart: panels one above the other on ruled paper, each with its own millimetres per unit.

use super::paper::{PIXELS_PER_MM, lines, rule};
use super::render::{Area, Drawn, Frame, Legend, font, subpixels};
use super::scale::{Scale, Zoom};
use super::{Figure, Panel, Point, Theme, layers};
use crate::numbers::{elapsed, short};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use serde::{Deserialize, Serialize};

/// Each pair is across, then up.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Ruling {
    pub mm_per_unit: Point,
    pub fine: Point,
    /// These lines are labelled.
    pub bold: Point,
}

const LEFT: f64 = 34.0;
pub(super) const RIGHT: f64 = 26.0;
pub(super) const ABOVE: f64 = 24.0;
const BELOW: f64 = 20.0;
/// The pixels that a label needs across and up.
const LABEL_ROOM: Point = (52.0, 15.0);

fn true_size(panel: &Panel) -> Option<Point> {
    let ((across, up), (x, y)) = (panel.ruling?.mm_per_unit, Scale::of(panel, Zoom::default()));
    Some((x.width() * across * PIXELS_PER_MM, y.width() * up * PIXELS_PER_MM))
}

fn margins(figure: &Figure) -> Point {
    (LEFT + RIGHT, ABOVE * figure.panels.len() as f64 + BELOW)
}

/// In pixels, at the true scale. `None` unless every panel is ruled.
pub(super) fn size(figure: &Figure) -> Option<Point> {
    let sizes: Vec<Point> = figure.panels.iter().map(true_size).collect::<Option<_>>()?;
    let (across, up) = margins(figure);
    Some(((sizes.first()?.0 + across).round(), (sizes.iter().map(|size| size.1).sum::<f64>() + up).round()))
}

/// The scale of a strip at its true size.
pub(super) fn scale(panel: &Panel) -> Option<String> {
    let (mm_per_s, mm_per_unit) = panel.ruling?.mm_per_unit;
    Some(format!("{} cm/min · {} {}/cm", short(6.0 * mm_per_s), short(10.0 / mm_per_unit), panel.y.unit))
}

/// As large as fits with the paper's proportions kept, since slopes are read by eye.
pub(super) fn draw(area: &Area, figure: &Figure, scales: Vec<(Scale, Scale)>, room: Point, theme: Theme) -> Vec<Frame> {
    let (whole, margins) = (size(figure).unwrap_or(room), margins(figure));
    let fit = ((room.0 - margins.0) / (whole.0 - margins.0)).min((room.1 - margins.1) / (whole.1 - margins.1));
    let (mut frames, mut top) = (Vec::new(), 0.0);
    for (panel, (x, y)) in figure.panels.iter().zip(scales) {
        let (width, height) = true_size(panel).unwrap_or_default();
        let (width, height) = (width * fit.max(0.05), height * fit.max(0.05));
        let left = LEFT + ((room.0 - margins.0 - width) / 2.0).max(0.0);
        let frame = Frame { left, top: top + ABOVE, width, height, x, y };
        let is_last = frames.len() + 1 == figure.panels.len();
        let drawn = (panel.ruling.map_or(Ok(()), |ruling| grid(area, &frame, ruling, is_last, theme)))
            .and(panel.layers.iter().try_for_each(|layer| layers::draw(area, &frame, layer, theme)))
            .and(Legend::of(panel, f64::INFINITY).draw(area, (left, top + 2.0), theme));
        debug_assert!(drawn.is_ok(), "surfaces cannot fail");
        top += ABOVE + height;
        frames.push(frame);
    }
    frames
}

fn grid(area: &Area, frame: &Frame, ruling: Ruling, shows_times: bool, theme: Theme) -> Drawn {
    rule(area, frame, ruling.fine, 0.14, theme)?;
    rule(area, frame, ruling.bold, 0.36, theme)?;
    let spaced = |scale: &Scale, step: f64, share: f64| step * (share * scale.width() / step).ceil().max(1.0);
    let label =
        |text: String, anchor: Pos, at: Point| area.draw_text(&text, &font(theme.text()).pos(anchor), subpixels(at));
    for y in lines(&frame.y, spaced(&frame.y, ruling.bold.1, LABEL_ROOM.1 / frame.height)) {
        let at = (frame.left - 5.0, frame.pixel((0.0, y)).1);
        label(short(frame.y.value_at(y).round()), Pos::new(HPos::Right, VPos::Center), at)?;
    }
    for x in lines(&frame.x, spaced(&frame.x, ruling.bold.0, LABEL_ROOM.0 / frame.width)).filter(|_| shows_times) {
        let at = (frame.pixel((x, 0.0)).0, frame.top + frame.height + BELOW / 2.0 + 2.0);
        label(elapsed(frame.x.value_at(x), 0), Pos::new(HPos::Center, VPos::Center), at)?;
    }
    Ok(())
}
