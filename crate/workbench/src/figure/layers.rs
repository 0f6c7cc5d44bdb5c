//! Draws a panel's data.

use super::geometry::{clipped, thinned};
use super::render::{Area, Drawn, Frame, font, stroke, subpixels};
use super::theme::heat;
use super::{Layer, Point, Shape, Theme, pairs};
use numerics::stats::extent;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) const SPAN_OPACITY: f64 = 0.16;
pub(super) const BAND_OPACITY: f64 = 0.35;

/// The least distance between two bars.
pub(super) fn bar_width(layer: &Layer) -> f64 {
    let gaps = layer.x.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|gap| *gap > 0.0);
    extent(gaps).map_or(1.0, |(least, _)| least)
}

pub(super) fn draw(area: &Area, frame: &Frame, layer: &Layer, theme: Theme) -> Drawn {
    let painter = Painter { area, frame, layer, colour: theme.colour(layer.colour) };
    match layer.shape {
        // On a solid's colours, ink alone would vanish in the dark ones.
        Shape::Line if !layer.depth.is_empty() => {
            Painter { colour: theme.background(), ..painter }.strokes(3.2).and_then(|()| painter.strokes(1.3))
        }
        Shape::Line | Shape::DashedLine => painter.line(),
        Shape::Points if !layer.z.is_empty() => painter.coloured_points(),
        Shape::Points => painter.points(),
        Shape::Marks => painter.marks(),
        Shape::Labels => painter.labels(),
        Shape::Bars => painter.bars(),
        Shape::Band => painter.band(),
        Shape::Spans => painter.spans(),
        Shape::Rules => painter.rules(),
        Shape::HeatMap => painter.heat_map(),
    }
}

struct Painter<'a, 'b> {
    area: &'a Area<'b>,
    frame: &'a Frame,
    layer: &'a Layer,
    colour: RGBColor,
}

fn is_finite((x, y): &Point) -> bool {
    x.is_finite() && y.is_finite()
}

fn is_inside((x, y): &Point) -> bool {
    (0.0..=1.0).contains(x) && (0.0..=1.0).contains(y)
}

impl Painter<'_, '_> {
    fn fractions(&self, heights: &[f64]) -> Vec<Point> {
        pairs(&self.layer.x, heights).map(|point| self.frame.fractions(point)).collect()
    }

    fn place(&self, (x, y): Point) -> (i32, i32) {
        subpixels(self.frame.pixel((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0))))
    }

    fn path(&self, path: &[Point], width: f64, dashed: bool) -> Drawn {
        for piece in clipped(path) {
            let piece: Vec<_> = piece.into_iter().map(|point| self.place(point)).collect();
            let (dash, gap) = subpixels((5.0, 4.0));
            if dashed {
                self.area.draw(&DashedPathElement::new(piece, dash, gap, stroke(self.colour, width)))?;
            } else {
                self.area.draw(&PathElement::new(piece, stroke(self.colour, width)))?;
            }
        }
        Ok(())
    }

    fn line(&self) -> Drawn {
        let points = self.fractions(&self.layer.y);
        let crowded = points.iter().filter(|point| is_inside(point)).count() as f64 > self.frame.width / 2.0;
        for run in points.split(|point| !is_finite(point)) {
            let run = thinned(run, self.frame.width * 2.0);
            self.path(&run, if crowded { 1.0 } else { 1.5 }, self.layer.shape == Shape::DashedLine)?;
        }
        Ok(())
    }

    fn strokes(&self, width: f64) -> Drawn {
        self.fractions(&self.layer.y).split(|point| !is_finite(point)).try_for_each(|run| self.path(run, width, false))
    }

    /// The visible points with their positions in the layer, less those that an earlier one would hide.
    fn distinct(&self, cell_pixels: f64) -> Vec<(usize, Point)> {
        let (columns, rows) = ((self.frame.width / cell_pixels).ceil(), (self.frame.height / cell_pixels).ceil());
        let mut taken = vec![false; (columns as usize + 1) * (rows as usize + 1)];
        let mut is_new = |(x, y): Point| {
            let cell = (y * rows) as usize * (columns as usize + 1) + (x * columns) as usize;
            !std::mem::replace(&mut taken[cell], true)
        };
        let points = self.fractions(&self.layer.y).into_iter().enumerate();
        points.filter(|(_, point)| is_inside(point) && is_new(*point)).collect()
    }

    fn points(&self) -> Drawn {
        let points = self.distinct(1.5);
        let (radius, opacity) = match points.len() {
            0..100 => (2.75, 0.9),
            100..1500 => (2.0, 0.6),
            _ => (1.5, 0.45),
        };
        let (radius, style) = (subpixels((radius, 0.0)).0, self.colour.mix(opacity).filled());
        points.into_iter().try_for_each(|(_, point)| self.area.draw(&Circle::new(self.place(point), radius, style)))
    }

    /// Large enough to cover a surface, and the nearest last. A point without a value keeps the layer's colour.
    fn coloured_points(&self) -> Drawn {
        let Layer { z, depth, .. } = self.layer;
        let (lowest, highest) = extent(z.iter().copied()).unwrap_or_default();
        let mut points = self.distinct(0.5);
        let nearness = |index: usize| depth.get(index).copied().unwrap_or_default();
        points.sort_by(|a, b| nearness(a.0).total_cmp(&nearness(b.0)));
        let radius = (0.55 * self.frame.height / (points.len() as f64).sqrt()).clamp(2.5, 9.0);
        points.into_iter().try_for_each(|(index, point)| {
            let level = z
                .get(index)
                .filter(|z| z.is_finite())
                .map(|z| (z - lowest) / (highest - lowest).max(f64::MIN_POSITIVE));
            self.area.draw(&Circle::new(
                self.place(point),
                subpixels((radius, 0.0)).0,
                level.map_or(self.colour, heat).filled(),
            ))
        })
    }

    fn marks(&self) -> Drawn {
        let (arm, lift) = subpixels((3.0, 6.0));
        let style = font(self.colour).pos(Pos::new(HPos::Center, VPos::Bottom));
        for (index, point) in self.distinct(3.0) {
            let (x, y) = self.place(point);
            self.area.draw(&Cross::new((x, y), arm, stroke(self.colour, 1.5)))?;
            if let Some(text) = self.layer.text.get(index) {
                self.area.draw_text(text, &style, (x, y - lift))?;
            }
        }
        Ok(())
    }

    fn labels(&self) -> Drawn {
        let mut style = font(self.colour).pos(Pos::new(HPos::Left, VPos::Center));
        style.font = style.font.style(FontStyle::Bold);
        let mut visible =
            self.fractions(&self.layer.y).into_iter().zip(&self.layer.text).filter(|(at, _)| is_inside(at));
        visible.try_for_each(|(at, text)| self.area.draw_text(text, &style, self.place(at)))
    }

    fn rectangle(&self, (left, right): (f64, f64), (bottom, top): (f64, f64), style: ShapeStyle) -> Drawn {
        let outside = right < 0.0 || left > 1.0 || bottom.max(top) < 0.0 || bottom.min(top) > 1.0;
        if outside || [left, right, bottom, top].iter().any(|edge| edge.is_nan()) {
            return Ok(());
        }
        let right = right.max(left + 1.0 / self.frame.width);
        self.area.draw(&Rectangle::new([self.place((left, top)), self.place((right, bottom))], style))
    }

    fn bars(&self) -> Drawn {
        let Frame { x: across, y: up, .. } = self.frame;
        let half = bar_width(self.layer) * if across.axis.categories.is_empty() { 0.46 } else { 0.35 };
        self.layer.pairs().try_for_each(|(x, y)| {
            let sides = (across.fraction(x - half), across.fraction(x + half));
            self.rectangle(sides, (up.fraction(0.0), up.fraction(y)), self.colour.mix(0.85).filled())
        })
    }

    fn band(&self) -> Drawn {
        let edges: Vec<_> = self.fractions(&self.layer.y).into_iter().zip(self.fractions(&self.layer.y2)).collect();
        for run in edges.split(|(low, high)| low.1.is_nan() || !is_finite(high)) {
            let (low, high): (Vec<_>, Vec<_>) = run.iter().copied().unzip();
            let [low, high] = [low, high].map(|edge| thinned(&edge, self.frame.width));
            let outline: Vec<_> = low.into_iter().chain(high.into_iter().rev()).map(|at| self.place(at)).collect();
            self.area.draw(&Polygon::new(outline, self.colour.mix(BAND_OPACITY)))?;
        }
        Ok(())
    }

    fn spans(&self) -> Drawn {
        pairs(&self.layer.x, &self.layer.x2).try_for_each(|(start, end)| {
            let sides = (self.frame.x.fraction(start), self.frame.x.fraction(end));
            self.rectangle(sides, (0.0, 1.0), self.colour.mix(SPAN_OPACITY).filled())
        })
    }

    fn rules(&self) -> Drawn {
        let upright = self.layer.x.iter().map(|&x| self.frame.x.fraction(x)).map(|x| [(x, 0.0), (x, 1.0)]);
        let level = self.layer.y.iter().map(|&y| self.frame.y.fraction(y)).map(|y| [(0.0, y), (1.0, y)]);
        upright.chain(level).filter(|ends| is_finite(&ends[0])).try_for_each(|ends| self.path(&ends, 1.0, true))
    }

    fn heat_map(&self) -> Drawn {
        let Layer { x, y, z, .. } = self.layer;
        let Some((lowest, highest)) = extent(z.iter().copied()) else { return Ok(()) };
        let columns = cells(x.iter().map(|&x| self.frame.x.fraction(x)).collect(), self.frame.width);
        let rows = cells(y.iter().map(|&y| self.frame.y.fraction(y)).collect(), self.frame.height);
        for (column_indices, sides) in &columns {
            for (row_indices, ends) in &rows {
                let indices = column_indices.clone().flat_map(|at| row_indices.clone().map(move |row| (at, row)));
                let values = indices.filter_map(|(column, row)| z.get(column * y.len() + row).copied());
                if let Some((_, peak)) = extent(values) {
                    let level = (peak - lowest) / (highest - lowest).max(f64::MIN_POSITIVE);
                    self.rectangle(*sides, *ends, heat(level).filled())?;
                }
            }
        }
        Ok(())
    }
}

/// Cells around ascending `centres`, joined until each is two pixels wide: their indices and their edges.
fn cells(centres: Vec<f64>, pixels: f64) -> Vec<(std::ops::Range<usize>, (f64, f64))> {
    let edge = |index: usize| match index {
        0 => centres[0].min(0.0),
        _ if index == centres.len() => centres[index - 1].max(1.0),
        _ => (centres[index - 1] + centres[index]) / 2.0,
    };
    let mut joined = Vec::new();
    let mut first = 0;
    for next in 1..=centres.len() {
        if (edge(next) - edge(first)) * pixels >= 2.0 || next == centres.len() {
            // The overlap hides the seams that smoothing leaves between neighbours.
            joined.push((first..next, (edge(first), edge(next) + 0.6 / pixels)));
            first = next;
        }
    }
    joined
}
