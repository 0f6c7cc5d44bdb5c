//! A [`Surface`] that writes SVG.

use super::theme::FONT_SIZE;
use super::{Align, FONT_FAMILY, Point, Rgba, Surface, Text};

pub(super) struct Svg(String);

impl Svg {
    pub fn new(title: &str, (width, height): Point) -> Self {
        Self(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"{FONT_FAMILY}\" stroke-linejoin=\"round\">\
             <title>{}</title>\n",
            escaped(title)
        ))
    }

    /// States the scale, to the left of a point. A report shows this class only where the figure has its true size.
    pub fn state_scale(&mut self, scale: &str, (x, y): Point) {
        self.0 += &format!(
            "<text class=\"true-scale\" x=\"{x}\" y=\"{y}\" dy=\"0.35em\" text-anchor=\"end\" \
             font-size=\"{FONT_SIZE}\">{} when printed at 100 %</text>\n",
            escaped(scale)
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}

/// Keeps users' text from becoming markup. XML cannot hold control characters at all.
pub fn escaped(text: &str) -> String {
    let printable = text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ");
    printable.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn listed(points: &[Point]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}

impl Surface for Svg {
    fn stroke(&mut self, path: &[Point], colour: Rgba, width: f64) {
        let points = listed(path);
        self.0 +=
            &format!("<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n");
    }

    fn fill(&mut self, polygon: &[Point], colour: Rgba) {
        self.0 += &format!("<polygon points=\"{}\" fill=\"{colour}\"/>\n", listed(polygon));
    }

    fn disc(&mut self, (x, y): Point, radius: f64, colour: Rgba) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{colour}\"/>\n");
    }

    fn text(&mut self, text: &Text) {
        let Text { at: (x, y), size, colour, .. } = *text;
        let anchor = match text.align {
            Align::Start => "start",
            Align::Middle => "middle",
            Align::End => "end",
        };
        self.0 += &format!(
            "<text transform=\"translate({x:.1},{y:.1}){}\" dy=\"0.35em\" text-anchor=\"{anchor}\" \
             font-size=\"{size}\" font-weight=\"{}\" fill=\"{colour}\">{}</text>\n",
            if text.upright { " rotate(-90)" } else { "" },
            if text.bold { 600 } else { 400 },
            escaped(text.content)
        );
    }
}
