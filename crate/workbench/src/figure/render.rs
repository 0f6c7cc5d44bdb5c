//! Lays out panels and draws their axes and legends.

use super::backend::{Backend, SUBPIXELS, text_width};
use super::layers::{self, BAND_OPACITY, SPAN_OPACITY};
use super::scale::{Scale, Zoom};
use super::theme::{FONT_SIZE, heat};
use super::{Colour, Figure, Layer, Panel, Point, Shape, Surface, Theme};
use super::{paper, strip};
use crate::numbers::short;
use numerics::stats::extent;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::convert::Infallible;

pub(super) type Area<'a> = DrawingArea<Backend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<Infallible>>;

const LEGEND_ROW: f64 = 18.0;
const SWATCH: f64 = 18.0;
const RAMP: f64 = 70.0;
const BELOW_AXIS: f64 = 38.0;
const RIGHT_MARGIN: f64 = 20.0;

/// Where a panel's data area lies, in pixels, and what it shows.
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    pub fn fractions(&self, (x, y): Point) -> Point {
        (self.x.fraction(x), self.y.fraction(y))
    }

    pub fn pixel(&self, (x, y): Point) -> Point {
        (self.left + x * self.width, self.top + (1.0 - y) * self.height)
    }

    pub fn fractions_at(&self, (x, y): Point) -> Point {
        ((x - self.left) / self.width, 1.0 - (y - self.top) / self.height)
    }
}

pub(super) fn subpixels((x, y): Point) -> (i32, i32) {
    ((x * SUBPIXELS).round() as i32, (y * SUBPIXELS).round() as i32)
}

pub(super) fn stroke(colour: RGBColor, width: f64) -> ShapeStyle {
    colour.stroke_width((width * SUBPIXELS) as u32)
}

pub(super) fn font(colour: RGBColor) -> TextStyle<'static> {
    ("sans-serif", FONT_SIZE * SUBPIXELS).into_font().color(&colour)
}

/// Draws a figure and says where each panel went.
pub(super) fn draw(figure: &Figure, zooms: &[Zoom], size: Point, theme: Theme, on: &mut dyn Surface) -> Vec<Frame> {
    let area = Backend { surface: on, size }.into_drawing_area();
    let columns = figure.columns.clamp(1, figure.panels.len().max(1));
    let cell = (size.0 / columns as f64, size.1 / figure.panels.len().div_ceil(columns) as f64);
    let scales: Vec<_> = figure.panels.iter().zip(zooms).map(|(panel, zoom)| Scale::of(panel, *zoom)).collect();
    if strip::size(figure).is_some() {
        return area.fill(&theme.background()).map_or(Vec::new(), |()| strip::draw(&area, figure, scales, size, theme));
    }
    // Panels share one left margin, so that stacked time axes line up.
    let margin = scales.iter().map(|(_, y)| left_margin(y.clone(), cell.1)).fold(0.0, f64::max).min(cell.0 / 2.0);

    let mut frames = Vec::new();
    let mut drawn = area.fill(&theme.background());
    for (index, (panel, (mut x, mut y))) in figure.panels.iter().zip(scales).enumerate() {
        let corner = ((index % columns) as f64 * cell.0, (index / columns) as f64 * cell.1);
        if panel.paper {
            let frame = paper::frame(corner, cell, x, y);
            drawn = drawn
                .and(paper::draw(&area, &frame, &panel.title, theme))
                .and(panel.layers.iter().try_for_each(|layer| layers::draw(&area, &frame, layer, theme)));
            frames.push(frame);
            continue;
        }
        let width = (cell.0 - margin - RIGHT_MARGIN).max(10.0);
        let legend = Legend::of(panel, width);
        let above = legend.height() + 8.0;
        let height = (cell.1 - above - BELOW_AXIS).max(10.0);
        if panel.equal_scales {
            let per_pixel = (x.width() / width).max(y.width() / height);
            x.widen_to(per_pixel * width);
            y.widen_to(per_pixel * height);
        }
        x.place_ticks(width / 80.0);
        y.place_ticks(height / 36.0);
        let frame = Frame { left: corner.0 + margin, top: corner.1 + above, width, height, x, y };
        drawn = drawn
            .and(draw_axes(&area, &frame, margin, theme))
            .and(panel.layers.iter().try_for_each(|layer| layers::draw(&area, &frame, layer, theme)))
            .and(legend.draw(&area, (frame.left, corner.1), theme));
        frames.push(frame);
    }
    debug_assert!(drawn.is_ok(), "surfaces cannot fail");
    frames
}

fn left_margin(mut y: Scale, cell_height: f64) -> f64 {
    y.place_ticks(cell_height / 36.0);
    y.tick_labels().map(|label| text_width(&label, FONT_SIZE)).fold(14.0, f64::max) + 30.0
}

fn draw_axes(area: &Area, frame: &Frame, margin: f64, theme: Theme) -> Drawn {
    let (left, below) = subpixels((margin - 3.0, BELOW_AXIS - 3.0));
    let corner = subpixels((frame.left - margin + 3.0, frame.top));
    let size = subpixels((frame.width + margin - 3.0, frame.height + BELOW_AXIS - 3.0));
    let area = area.clone().shrink(corner, size);
    ChartBuilder::on(&area)
        .y_label_area_size(left)
        .x_label_area_size(below)
        .build_cartesian_2d(frame.x.clone(), frame.y.clone())?
        .configure_mesh()
        .bold_line_style(stroke(theme.grid(), 1.0))
        .axis_style(stroke(theme.colour(Colour::Grey), 0.75))
        .set_all_tick_mark_size(subpixels((3.0, 0.0)).0)
        .label_style(font(theme.text()))
        .axis_desc_style(font(theme.text()))
        .x_desc(frame.x.caption())
        .y_desc(frame.y.caption())
        .draw()
}

/// The panel's title and a key to its layers, in rows above it, where they hide no data.
pub(super) struct Legend<'a> {
    title: &'a str,
    entries: Vec<(&'a Layer, Point)>,
}

impl<'a> Legend<'a> {
    pub fn of(panel: &'a Panel, width: f64) -> Self {
        let mut entries: Vec<(&Layer, Point)> = Vec::new();
        let mut at = (if panel.title.is_empty() { 0.0 } else { text_width(&panel.title, FONT_SIZE) * 1.1 + 16.0 }, 0.0);
        for layer in panel.layers.iter().filter(|layer| !layer.name.is_empty()) {
            if entries.iter().any(|(listed, _)| listed.name == layer.name) {
                continue;
            }
            let needed = key_width(layer) + text_width(&caption(layer), FONT_SIZE);
            if at.0 > 0.0 && at.0 + needed > width + RIGHT_MARGIN {
                at = (0.0, at.1 + LEGEND_ROW);
            }
            entries.push((layer, at));
            at.0 += needed + 12.0;
        }
        Self { title: &panel.title, entries }
    }

    fn height(&self) -> f64 {
        let titled = if self.title.is_empty() { 0.0 } else { LEGEND_ROW };
        self.entries.last().map_or(titled, |(_, at)| at.1 + LEGEND_ROW)
    }

    pub fn draw(&self, area: &Area, corner: Point, theme: Theme) -> Drawn {
        let anchor = Pos::new(HPos::Left, VPos::Center);
        let middle = corner.1 + LEGEND_ROW / 2.0 + 2.0;
        if !self.title.is_empty() {
            let mut style = font(theme.colour(Colour::Ink)).pos(anchor);
            style.font = style.font.style(FontStyle::Bold);
            area.draw_text(self.title, &style, subpixels((corner.0, middle)))?;
        }
        for &(layer, (x, y)) in &self.entries {
            let at = |right: f64, down: f64| subpixels((corner.0 + x + right, middle + y + down));
            draw_key(area, layer, &at, theme.colour(layer.colour))?;
            area.draw_text(&caption(layer), &font(theme.text()).pos(anchor), at(key_width(layer), 0.0))?;
        }
        Ok(())
    }
}

fn key_width(layer: &Layer) -> f64 {
    if layer.z.is_empty() { SWATCH } else { RAMP + 6.0 }
}

fn caption(layer: &Layer) -> String {
    match extent(layer.z.iter().copied()) {
        Some((low, high)) => format!("{}: {} to {}", layer.name, short(low), short(high)),
        None => layer.name.clone(),
    }
}

fn draw_key(area: &Area, layer: &Layer, at: &dyn Fn(f64, f64) -> (i32, i32), colour: RGBColor) -> Drawn {
    let dash = |from, to| area.draw(&PathElement::new([at(from, 0.0), at(to, 0.0)], stroke(colour, 2.0)));
    let block = |opacity| area.draw(&Rectangle::new([at(2.0, -5.0), at(12.0, 5.0)], colour.mix(opacity).filled()));
    let radius = subpixels((3.0, 0.0)).0;
    match if layer.z.is_empty() { layer.shape } else { Shape::HeatMap } {
        Shape::Line => dash(0.0, 13.0),
        Shape::DashedLine | Shape::Rules => dash(0.0, 5.0).and(dash(8.0, 13.0)),
        Shape::Points => area.draw(&Circle::new(at(8.0, 0.0), radius, colour.filled())),
        Shape::Marks => area.draw(&Cross::new(at(8.0, 0.0), radius, stroke(colour, 1.5))),
        Shape::Labels => Ok(()),
        Shape::Bars => block(0.85),
        Shape::Band => block(BAND_OPACITY + 0.15),
        Shape::Spans => block(SPAN_OPACITY + 0.15),
        Shape::HeatMap => (0..RAMP as u32).map(f64::from).try_for_each(|step| {
            area.draw(&Rectangle::new([at(step, -5.0), at(step + 1.6, 5.0)], heat(step / RAMP).filled()))
        }),
    }
}
