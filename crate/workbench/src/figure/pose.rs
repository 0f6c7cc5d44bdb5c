//! Turns an animated or solid figure into a flat, still one.

use super::{Axis, Figure, Layer, Numbers, Panel, Shape};
use numerics::stats::extent;
use serde::Deserialize;

/// The side of the grid in which nearer points hide farther ones.
const CELLS: usize = 16;
/// How far behind the nearest point of its cell another may lie, as a share of the radius.
const THICKNESS: f64 = 0.6;

/// Which frame is shown, and from where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, schemars::JsonSchema)]
#[serde(default)]
pub struct Pose {
    pub frame: usize,
    /// In radians: about the vertical axis, and then about the horizontal one.
    pub turn: f64,
    pub tilt: f64,
}

/// Layers keep the order of their points. One that is hidden becomes missing.
pub(super) fn posed(figure: &Figure, pose: Pose) -> Figure {
    let panels = figure.panels.iter().map(|panel| {
        let shown = panel.layers.iter().filter(|layer| layer.frame.is_none_or(|frame| frame == pose.frame));
        let (x, y, title) = (panel.x.clone(), panel.y.clone(), panel.title.clone());
        let mut still = Panel { x, y, title, layers: shown.cloned().collect(), ..*panel };
        if still.layers.iter().any(|layer| !layer.depth.is_empty()) {
            project(&mut still, pose);
        }
        still
    });
    Figure { title: figure.title.clone(), panels: panels.collect(), ..*figure }
}

fn vertices(layer: &Layer) -> impl Iterator<Item = [f64; 3]> {
    layer.pairs().zip(layer.depth.iter()).map(|((x, y), &depth)| [x, y, depth])
}

fn project(panel: &mut Panel, Pose { turn, tilt, .. }: Pose) {
    let cloud: Vec<[f64; 3]> = panel.layers.iter().flat_map(vertices).collect();
    let centre =
        [0, 1, 2].map(|axis| extent(cloud.iter().map(|at| at[axis])).map_or(0.0, |(low, high)| (low + high) / 2.0));
    let turned = |at: [f64; 3]| {
        let [x, y, depth] = [0, 1, 2].map(|axis| at[axis] - centre[axis]);
        let (x, depth) = (x * turn.cos() + depth * turn.sin(), depth * turn.cos() - x * turn.sin());
        [x, y * tilt.cos() - depth * tilt.sin(), depth * tilt.cos() + y * tilt.sin()]
    };
    let lengths = cloud.iter().map(|&at| turned(at).iter().map(|part| part * part).sum::<f64>().sqrt());
    let radius = 1.05 * lengths.fold(f64::MIN_POSITIVE, f64::max);
    let cell = |at: [f64; 3]| {
        let [column, row] =
            [at[0], at[1]].map(|part| (((part / radius + 1.0) / 2.0 * CELLS as f64) as usize).min(CELLS - 1));
        row * CELLS + column
    };
    let mut nearest = [f64::NEG_INFINITY; CELLS * CELLS];
    for at in panel.layers.iter().filter(|layer| layer.shape == Shape::Points).flat_map(vertices).map(turned) {
        nearest[cell(at)] = nearest[cell(at)].max(at[2]);
    }
    for layer in panel.layers.iter_mut().filter(|layer| !layer.depth.is_empty()) {
        let seen = |at: [f64; 3]| if at[2] >= nearest[cell(at)] - THICKNESS * radius { at } else { [f64::NAN; 3] };
        let flat: Vec<_> = vertices(layer).map(turned).map(seen).collect();
        [layer.x, layer.y, layer.depth] = [0, 1, 2].map(|axis| flat.iter().map(|at| at[axis]).collect::<Numbers>());
    }
    let unit = panel.x.unit.clone();
    [panel.x, panel.y] =
        ["Across the view", "Up the view"].map(|label| Axis::linear(label, &unit).between(-radius, radius));
    panel.equal_scales = true;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::Colour;
    use std::f64::consts::FRAC_PI_2;

    fn figure(layers: impl IntoIterator<Item = Layer>) -> Figure {
        Figure::new("Map", [Panel::new(Axis::linear("x", "mm"), Axis::linear("y", "mm")).with_all(layers)])
    }

    #[test]
    fn a_point_hides_the_one_behind_it_until_the_figure_is_turned() {
        let solid = figure([Layer::points("", Colour::Blue, [(0.0, 0.0); 2]).at_depths([10.0, -10.0])]).solid();
        let across = |turn| posed(&solid, Pose { turn, ..Pose::default() }).panels[0].layers[0].x.0.clone();
        assert!(across(0.0)[0] == 0.0 && across(0.0)[1].is_nan());
        assert_eq!(across(FRAC_PI_2), [10.0, -10.0]);
    }

    #[test]
    fn only_the_chosen_frame_and_the_background_are_shown() {
        let line = |name| Layer::line(name, Colour::Blue, [(0.0, 0.0)]);
        let film = figure([line("always"), line("first").in_frame(0), line("second").in_frame(1)]).animated(0.1);
        let still = posed(&film, Pose { frame: 1, ..Pose::default() });
        assert_eq!(still.panels[0].layers.iter().map(|layer| &layer.name).collect::<Vec<_>>(), ["always", "second"]);
    }
}
