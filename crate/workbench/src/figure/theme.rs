//! Colours and type. The hues are Okabe and Ito's, which readers with any common colour blindness can tell apart.

use plotters::style::RGBColor;
use serde::{Deserialize, Serialize};

pub const FONT_FAMILY: &str = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif";
pub const FONT_SIZE: f64 = 11.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Colour {
    Blue,
    Orange,
    Green,
    Red,
    Purple,
    Sky,
    Ink,
    Grey,
}

impl Colour {
    /// The colour of the nth of several like series.
    pub fn nth(index: usize) -> Self {
        let cycle = [Self::Blue, Self::Orange, Self::Green, Self::Red, Self::Purple, Self::Sky, Self::Ink, Self::Grey];
        cycle[index % cycle.len()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

impl Theme {
    fn pick(self, light: u32, dark: u32) -> RGBColor {
        let [_, red, green, blue] = if self == Self::Light { light } else { dark }.to_be_bytes();
        RGBColor(red, green, blue)
    }

    pub(super) fn colour(self, colour: Colour) -> RGBColor {
        match colour {
            Colour::Blue => self.pick(0x0072b2, 0x58aee8),
            Colour::Orange => self.pick(0xe69f00, 0xf0b53a),
            Colour::Green => self.pick(0x009e73, 0x35c49a),
            Colour::Red => self.pick(0xd55e00, 0xff8245),
            Colour::Purple => self.pick(0xcc79a7, 0xdf9ac2),
            Colour::Sky => self.pick(0x56b4e9, 0xa5dcf7),
            Colour::Ink => self.pick(0x1c2530, 0xe4e9ef),
            Colour::Grey => self.pick(0x8b95a1, 0x7d8896),
        }
    }

    pub(super) fn background(self) -> RGBColor {
        self.pick(0xffffff, 0x181d24)
    }

    pub(super) fn text(self) -> RGBColor {
        self.pick(0x566270, 0xa3aebb)
    }

    pub(super) fn grid(self) -> RGBColor {
        self.pick(0xebeef2, 0x262d37)
    }
}

/// A dark blue to yellow ramp whose lightness rises steadily, for `level` from 0 to 1.
pub(super) fn heat(level: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 5] =
        [[68.0, 1.0, 84.0], [59.0, 82.0, 139.0], [33.0, 145.0, 140.0], [94.0, 201.0, 98.0], [253.0, 231.0, 37.0]];
    let position = level.clamp(0.0, 1.0) * 4.0;
    let stop = (position as usize).min(3);
    let mix = |part: usize| STOPS[stop][part] + (position - stop as f64) * (STOPS[stop + 1][part] - STOPS[stop][part]);
    RGBColor(mix(0) as u8, mix(1) as u8, mix(2) as u8)
}
