//! Figures as data, and the one renderer that draws them on a canvas or as SVG.

mod backend;
mod geometry;
mod layers;
mod paper;
mod plot;
mod pose;
mod render;
mod scale;
mod strip;
mod svg;
mod theme;

pub use backend::{Align, Point, Rgba, Surface, Text};
pub use paper::{PIXELS_PER_MM, ROW_MV};
pub use plot::{Hover, Placement, Plot};
pub use pose::Pose;
pub use strip::Ruling;
pub use svg::escaped;
pub use theme::{Colour, FONT_FAMILY, Theme};

use crate::Numbers;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Figure {
    pub title: String,
    pub panels: Vec<Panel>,
    /// Panels fill rows of this many.
    pub columns: usize,
    /// Set where layers belong to frames, which are shown one at a time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds_per_frame: Option<f64>,
    /// Whether layers have depths, so that the figure can be turned.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub solid: bool,
}

impl Figure {
    /// Panels one above the other.
    pub fn new(title: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self {
            title: title.into(),
            panels: panels.into_iter().collect(),
            columns: 1,
            seconds_per_frame: None,
            solid: false,
        }
    }

    /// Played at this pace. Give the axes fixed ranges, or they will follow each frame.
    pub fn animated(self, seconds_per_frame: f64) -> Self {
        Self { seconds_per_frame: Some(seconds_per_frame), ..self }
    }

    pub fn solid(self) -> Self {
        Self { solid: true, ..self }
    }

    pub fn in_columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Panel {
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order, the last on top.
    pub layers: Vec<Layer>,
    /// Whether a unit is equally long on both axes.
    #[serde(default)]
    pub equal_scales: bool,
    /// Whether seconds and millivolts are drawn on ECG paper, without axes or legend and with the title below.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub paper: bool,
    /// Makes the paper that of a strip chart, with a legend and labels. All panels of the figure need one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ruling: Option<Ruling>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, layers: Vec::new(), equal_scales: false, paper: false, ruling: None }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn with_equal_scales(self) -> Self {
        Self { equal_scales: true, ..self }
    }

    pub fn on_paper(self) -> Self {
        Self { paper: true, ..self }
    }

    pub fn ruled(self, ruling: Ruling) -> Self {
        Self { paper: true, ruling: Some(ruling), ..self }
    }

    /// Adds a layer, unless it is empty.
    pub fn with(mut self, layer: Layer) -> Self {
        if !(layer.x.is_empty() && layer.y.is_empty()) {
            self.layers.push(layer);
        }
        self
    }

    pub fn with_all(self, layers: impl IntoIterator<Item = Layer>) -> Self {
        layers.into_iter().fold(self, Self::with)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Spacing {
    Linear,
    Log,
    /// Seconds from the start of the recording. A click on such an axis moves the viewer.
    Time,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Axis {
    pub label: String,
    pub unit: String,
    pub spacing: Spacing,
    /// Fits the data where absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub range: Option<(f64, f64)>,
    /// Names for the positions 0, 1, 2 and so on, shown in place of numbers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub categories: Vec<String>,
}

impl Axis {
    pub fn linear(label: &str, unit: &str) -> Self {
        Self { label: label.into(), unit: unit.into(), spacing: Spacing::Linear, range: None, categories: Vec::new() }
    }

    pub fn log(label: &str, unit: &str) -> Self {
        Self { spacing: Spacing::Log, ..Self::linear(label, unit) }
    }

    pub fn time() -> Self {
        Self { spacing: Spacing::Time, ..Self::linear("Time", "s") }
    }

    pub fn categories(label: &str, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let categories: Vec<String> = names.into_iter().map(Into::into).collect();
        Self { range: Some((-0.6, categories.len() as f64 - 0.4)), categories, ..Self::linear(label, "") }
    }

    pub fn between(self, low: f64, high: f64) -> Self {
        Self { range: (low.is_finite() && high.is_finite()).then_some((low, high)), ..self }
    }

    fn caption(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    /// Through (`x`, `y`), broken at each missing value.
    Line,
    DashedLine,
    /// Coloured by `z`, if there is any.
    Points,
    /// Crosses at (`x`, `y`), each with its `text` if there is any.
    Marks,
    /// Each `text`, starting at its (`x`, `y`).
    Labels,
    /// From zero to `y`, centred on `x`.
    Bars,
    /// Between `y` and `y2`.
    Band,
    /// Shading of the panel's height from each `x` to its `x2`.
    Spans,
    /// Dashed lines across the panel at each `x` and at each `y`.
    Rules,
    /// `z` holds a value per `y` for each `x` in turn; both ascend.
    HeatMap,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Layer {
    pub shape: Shape,
    /// Shown in the legend, unless empty.
    pub name: String,
    pub colour: Colour,
    pub x: Numbers,
    pub y: Numbers,
    #[serde(default, skip_serializing_if = "Numbers::is_empty")]
    pub x2: Numbers,
    #[serde(default, skip_serializing_if = "Numbers::is_empty")]
    pub y2: Numbers,
    #[serde(default, skip_serializing_if = "Numbers::is_empty")]
    pub z: Numbers,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub text: Vec<String>,
    /// The third coordinate, towards the viewer, in a solid figure.
    #[serde(default, skip_serializing_if = "Numbers::is_empty")]
    pub depth: Numbers,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame: Option<usize>,
    /// The parameter that a click on a point sets to that point's number, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub picks: Option<String>,
}

impl Layer {
    pub fn new(shape: Shape, name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (x, y) = points.into_iter().unzip();
        let ([x2, y2, z, depth], text, frame, picks) = Default::default();
        Self { shape, name: name.into(), colour, x: Numbers(x), y: Numbers(y), x2, y2, z, text, depth, frame, picks }
    }

    pub fn line(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Line, name, colour, points)
    }

    pub fn dashed(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::DashedLine, name, colour, points)
    }

    pub fn points(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Points, name, colour, points)
    }

    pub fn marks(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Marks, name, colour, points)
    }

    pub fn labels(colour: Colour, labels: impl IntoIterator<Item = ((f64, f64), String)>) -> Self {
        let (points, text): (Vec<_>, _) = labels.into_iter().unzip();
        Self { text, ..Self::new(Shape::Labels, "", colour, points) }
    }

    pub fn bars(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::new(Shape::Bars, name, colour, points)
    }

    /// Each point is (x, low, high).
    pub fn band(name: &str, colour: Colour, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let (lower, y2): (Vec<_>, _) = points.into_iter().map(|(x, low, high)| ((x, low), high)).unzip();
        Self { y2: Numbers(y2), ..Self::new(Shape::Band, name, colour, lower) }
    }

    pub fn spans(name: &str, colour: Colour, spans: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (x, x2) = spans.into_iter().unzip();
        Self { x: Numbers(x), x2: Numbers(x2), ..Self::new(Shape::Spans, name, colour, []) }
    }

    pub fn vertical_rules(name: &str, colour: Colour, x: impl IntoIterator<Item = f64>) -> Self {
        Self { x: x.into_iter().collect(), ..Self::new(Shape::Rules, name, colour, []) }
    }

    pub fn horizontal_rules(name: &str, colour: Colour, y: impl IntoIterator<Item = f64>) -> Self {
        Self { y: y.into_iter().collect(), ..Self::new(Shape::Rules, name, colour, []) }
    }

    /// `name` says what the colour means, with its unit.
    pub fn heat_map(name: &str, x: Vec<f64>, y: Vec<f64>, z: Vec<f64>) -> Self {
        Self { x: Numbers(x), y: Numbers(y), z: Numbers(z), ..Self::new(Shape::HeatMap, name, Colour::Ink, []) }
    }

    pub fn with_text(self, text: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { text: text.into_iter().map(Into::into).collect(), ..self }
    }

    /// Colours points by a value. The layer's name says what that is, with its unit.
    pub fn coloured_by(self, z: impl IntoIterator<Item = f64>) -> Self {
        Self { z: z.into_iter().collect(), ..self }
    }

    pub fn at_depths(self, depth: impl IntoIterator<Item = f64>) -> Self {
        Self { depth: depth.into_iter().collect(), ..self }
    }

    /// Frames count from 0.
    pub fn in_frame(self, frame: usize) -> Self {
        Self { frame: Some(frame), ..self }
    }

    pub fn picking(self, parameter: &str) -> Self {
        Self { picks: Some(parameter.into()), ..self }
    }

    fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        pairs(&self.x, &self.y)
    }
}

/// Two arrays as the points of a layer.
pub fn pairs<'a>(x: &'a [f64], y: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + 'a {
    x.iter().copied().zip(y.iter().copied())
}
