//! A figure on display: its zoom, what lies under the pointer, and its exports.

use super::pose::{Pose, posed};
use super::render::{self, Frame};
use super::scale::Zoom;
use super::svg::Svg;
use super::{Figure, Layer, Panel, Point, Shape, Spacing, Surface, Theme, paper, strip};
use crate::numbers::short;
use recording::export::csv_cell;
use serde::Serialize;

pub struct Plot {
    figure: Figure,
    /// The whole of an animated or solid figure, of which `figure` is one pose.
    moving: Option<Figure>,
    zooms: Vec<Zoom>,
    /// From the last drawing.
    frames: Vec<Frame>,
}

/// The data point nearest to the pointer.
#[derive(Debug, PartialEq, Serialize, schemars::JsonSchema)]
pub struct Hover {
    pub at: Point,
    pub lines: Vec<String>,
    /// Its time in the recording, if the panel shows that.
    pub time_s: Option<f64>,
    /// The parameter that a click on it sets, and to what.
    pub pick: Option<(String, usize)>,
}

/// A panel's data area in pixels, and the values at its left and right edges.
#[derive(Serialize, schemars::JsonSchema)]
pub struct Placement {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
    x_range: (f64, f64),
}

impl Plot {
    pub fn new(figure: Figure) -> Self {
        let zooms = vec![Zoom::default(); figure.panels.len()];
        let moves = figure.solid || figure.seconds_per_frame.is_some();
        let (figure, moving) = if moves { (posed(&figure, Pose::default()), Some(figure)) } else { (figure, None) };
        Self { figure, moving, zooms, frames: Vec::new() }
    }

    pub fn pose(&mut self, pose: Pose) {
        if let Some(moving) = &self.moving {
            self.figure = posed(moving, pose);
        }
    }

    /// The height in pixels that suits the panels.
    pub fn height(&self) -> f64 {
        if let Some((_, height)) = self.paper_size() {
            return height;
        }
        let rows = self.figure.panels.len().div_ceil(self.figure.columns.max(1));
        let has_square = self.figure.panels.iter().any(|panel| panel.equal_scales);
        if has_square {
            (if self.figure.solid { 420.0 } else { 320.0 }) * rows as f64
        } else {
            // A long list of names gets a line for each.
            let names = self.figure.panels.iter().map(|panel| panel.y.categories.len()).max().unwrap_or_default();
            let listed = if rows == 1 && names > 8 { 70.0 + 19.0 * names.min(30) as f64 } else { 0.0 };
            listed.max(100.0 + 150.0 * rows as f64)
        }
    }

    fn ecg_sheet(&self) -> Option<&Panel> {
        match &self.figure.panels[..] {
            [sheet] if sheet.paper && sheet.ruling.is_none() => Some(sheet),
            _ => None,
        }
    }

    /// In pixels at the true scale, if the figure is on paper.
    pub fn paper_size(&self) -> Option<Point> {
        self.ecg_sheet().map(paper::size).or_else(|| strip::size(&self.figure))
    }

    /// Itself, or a sheet of ECG paper in parts that each fit a landscape page.
    pub fn pages(self) -> Vec<Self> {
        let Some(sheet) = self.ecg_sheet() else { return vec![self] };
        paper::pages(sheet).into_iter().map(|page| Self::new(Figure::new(&self.figure.title, [page]))).collect()
    }

    /// The scale of paper at its true size, and a free place to end its statement. Zooming loses it.
    fn true_scale(&self) -> Option<(String, Point)> {
        let is_whole = self.zooms.iter().all(|zoom| zoom.x.is_none() && zoom.y.is_none());
        let (width, height) = self.paper_size().filter(|_| is_whole)?;
        Some(match self.ecg_sheet() {
            Some(sheet) => (paper::scale(sheet), (width - 2.0, height - paper::CAPTION_HEIGHT / 2.0)),
            None => (strip::scale(self.figure.panels.first()?)?, (width - strip::RIGHT, strip::ABOVE / 2.0)),
        })
    }

    /// Where the first panel was last drawn.
    pub fn placement(&self) -> Option<Placement> {
        let Frame { left, top, width, height, ref x, .. } = *self.frames.first()?;
        Some(Placement { left, top, width, height, x_range: (x.value_at(0.0), x.value_at(1.0)) })
    }

    pub fn draw(&mut self, size: Point, theme: Theme, surface: &mut dyn Surface) {
        self.frames = render::draw(&self.figure, &self.zooms, size, theme, surface);
    }

    /// A sheet of paper has its true size, whatever the width, and states its scale. On a screen it has none to state.
    pub fn svg(&self, width: f64) -> String {
        let size = self.paper_size().unwrap_or((width, self.height()));
        let mut svg = Svg::new(&self.figure.title, size);
        render::draw(&self.figure, &self.zooms, size, Theme::Light, &mut svg);
        if let Some((scale, place)) = self.true_scale() {
            svg.state_scale(&scale, place);
        }
        svg.finish()
    }

    /// A row per point.
    pub fn csv(&self) -> String {
        let mut rows = String::from("panel,series,x_axis,y_axis,x,y,x2,y2,z,text,depth,frame\r\n");
        let number = |values: &[f64], index: usize| {
            values.get(index).filter(|value| value.is_finite()).map_or(String::new(), f64::to_string)
        };
        for (position, panel) in self.moving.as_ref().unwrap_or(&self.figure).panels.iter().enumerate() {
            let title = if panel.title.is_empty() { (position + 1).to_string() } else { panel.title.clone() };
            for layer in &panel.layers {
                let names = [&title, &layer.name, &panel.x.caption(), &panel.y.caption()].map(|name| csv_cell(name));
                let names = names.join(",");
                for index in 0..layer.x.len().max(layer.y.len()).max(layer.z.len()) {
                    let (across, up) = position_of(layer, index);
                    let places = [(&layer.x, across), (&layer.y, up), (&layer.x2, index), (&layer.y2, index)];
                    let numbers = places.map(|(values, index)| number(values, index)).join(",");
                    let text = layer.text.get(index).map_or(String::new(), |text| csv_cell(text));
                    let [z, depth] = [&layer.z, &layer.depth].map(|values| number(values, index));
                    let frame = layer.frame.map_or(String::new(), |frame| frame.to_string());
                    rows += &format!("{names},{numbers},{z},{text},{depth},{frame}\r\n");
                }
            }
        }
        rows
    }

    fn panel_at(&self, pixel: Point) -> Option<usize> {
        self.frames.iter().position(|frame| {
            let (x, y) = frame.fractions_at(pixel);
            (0.0..=1.0).contains(&x) && (0.0..=1.0).contains(&y)
        })
    }

    pub fn hover(&self, pixel: Point) -> Option<Hover> {
        let panel = self.panel_at(pixel)?;
        let frame = &self.frames[panel];
        let layers = self.figure.panels[panel].layers.iter();
        let has_picks = layers.clone().any(|layer| layer.picks.is_some());
        let candidates = layers
            .filter(|layer| !matches!(layer.shape, Shape::Spans | Shape::Rules | Shape::Labels))
            .filter(|layer| layer.picks.is_some() || !has_picks)
            .flat_map(|layer| {
                (0..layer.x.len().max(layer.z.len())).filter_map(move |index| {
                    let (across, up) = position_of(layer, index);
                    let heights = if layer.shape == Shape::Band { &layer.y2 } else { &layer.y };
                    let point = (*layer.x.get(across)?, *heights.get(up)?);
                    let at = frame.pixel(frame.fractions(point));
                    let distance = (at.0 - pixel.0).powi(2) + (at.1 - pixel.1).powi(2) / 4.0;
                    (frame.x.contains(point.0) && frame.y.contains(point.1))
                        .then_some((distance, layer, index, point, at))
                })
            });
        let (_, layer, index, (x, y), at) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let name = match layer.z.get(index) {
            Some(z) if z.is_finite() => format!("{} {}", layer.name, short(*z)),
            _ => layer.text.get(index).unwrap_or(&layer.name).clone(),
        };
        let lines = [name, frame.x.describe(x), frame.y.describe(y)].into_iter().filter(|line| !line.is_empty());
        let pick = layer.picks.clone().map(|parameter| (parameter, index + 1));
        Some(Hover { at, lines: lines.collect(), time_s: (frame.x.axis.spacing == Spacing::Time).then_some(x), pick })
    }

    /// Zooms to the box dragged between two pixels. A flat box leaves the vertical axis to fit the data.
    pub fn zoom_to(&mut self, from: Point, to: Point) {
        let Some(panel) = self.panel_at(from) else { return };
        let frame = &self.frames[panel];
        let (a, b) = (frame.fractions_at(from), frame.fractions_at(to));
        let ends = |a: f64, b: f64| (a.min(b).max(0.0), a.max(b).min(1.0));
        let ((left, right), (bottom, top)) = (ends(a.0, b.0), ends(a.1, b.1));
        let x = Some((frame.x.value_at(left), frame.x.value_at(right)));
        let y = ((from.1 - to.1).abs() > 24.0).then(|| (frame.y.value_at(bottom), frame.y.value_at(top)));
        let is_time = |index: usize| self.figure.panels[index].x.spacing == Spacing::Time;
        for (other, zoom) in self.zooms.iter_mut().enumerate() {
            if other == panel {
                *zoom = Zoom { x, y };
            } else if is_time(panel) && is_time(other) {
                zoom.x = x;
            }
        }
    }

    /// Shows the part of each horizontal axis between two fractions of what it shows now.
    pub fn shift(&mut self, from: f64, to: f64) {
        for (zoom, frame) in self.zooms.iter_mut().zip(&self.frames) {
            zoom.x = Some((frame.x.value_at(from), frame.x.value_at(to)));
        }
    }

    pub fn reset_zoom(&mut self) {
        self.zooms.fill(Zoom::default());
    }
}

/// Where in `x` and in `y` a layer's nth datum lies.
fn position_of(layer: &Layer, index: usize) -> (usize, usize) {
    let rows = layer.y.len().max(1);
    if layer.shape == Shape::HeatMap { (index / rows, index % rows) } else { (index, index) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Axis, Colour};

    fn drawn(layer: Layer) -> Plot {
        let panel = Panel::new(Axis::time(), Axis::linear("RR", "ms")).with(layer);
        let mut plot = Plot::new(Figure::new("Test", [panel]));
        plot.draw((600.0, 250.0), Theme::Light, &mut Svg::new("", (600.0, 250.0)));
        plot
    }

    #[test]
    fn hovering_finds_the_nearest_point() {
        let plot = drawn(Layer::line("Intervals", Colour::Blue, [(0.0, 800.0), (5.0, 900.0), (10.0, 800.0)]));
        let hover = plot.hover((320.0, 60.0)).unwrap();
        assert_eq!(hover.lines, ["Intervals", "Time 5 s", "RR 900 ms"]);
        assert_eq!(hover.time_s, Some(5.0));
    }

    #[test]
    fn users_text_stays_text() {
        let plot = drawn(Layer::line("=1+1 <script>", Colour::Blue, [(0.0, 1.0), (1.0, 2.0)]));
        assert!(plot.svg(600.0).contains("=1+1 &lt;script&gt;"));
        assert!(plot.csv().contains("'=1+1 <script>"));
    }

    #[test]
    fn degenerate_data_is_drawn_without_nan() {
        for heights in [[f64::NAN; 2], [0.0; 2], [f64::MAX, f64::MIN], [1e-320, 2e-320], [f64::INFINITY, 1.0]] {
            for shape in [Shape::Line, Shape::DashedLine, Shape::Points, Shape::Bars, Shape::Marks] {
                let svg = drawn(Layer::new(shape, "", Colour::Blue, [(1.0, heights[0]), (1.0, heights[1])])).svg(600.0);
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{shape:?} of {heights:?}");
            }
        }
    }
}
