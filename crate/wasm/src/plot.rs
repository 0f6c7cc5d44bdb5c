//! A figure on the page.

use crate::bridge::{Thrown, from_js, to_js};
use crate::canvas::Canvas;
use wasm_bindgen::prelude::*;
use workbench::figure::{self, Theme};

#[wasm_bindgen]
extern "C" {
    /// Declared apart from web-sys's type, so that the typings also compile where there is no DOM.
    #[wasm_bindgen(typescript_type = "object")]
    pub type Context;
}

#[wasm_bindgen]
pub struct Plot(figure::Plot);

#[wasm_bindgen]
impl Plot {
    #[wasm_bindgen(constructor)]
    pub fn new(figure: JsValue) -> Result<Plot, Thrown> {
        Ok(Self(figure::Plot::new(from_js(figure)?)))
    }

    pub fn pose(&mut self, pose: JsValue) -> Result<(), Thrown> {
        self.0.pose(from_js(pose)?);
        Ok(())
    }

    pub fn height(&self) -> f64 {
        self.0.height()
    }

    /// Draws on a canvas's 2D context, in CSS pixels.
    pub fn draw(&mut self, context: &Context, width: f64, dark: bool) {
        let theme = if dark { Theme::Dark } else { Theme::Light };
        self.0.draw((width, self.0.height()), theme, &mut Canvas(context.unchecked_ref()));
    }

    pub fn placement(&self) -> Result<JsValue, Thrown> {
        to_js(&self.0.placement())
    }

    pub fn hover(&self, x: f64, y: f64) -> Result<JsValue, Thrown> {
        to_js(&self.0.hover((x, y)))
    }

    #[wasm_bindgen(js_name = zoomTo)]
    pub fn zoom_to(&mut self, from_x: f64, from_y: f64, to_x: f64, to_y: f64) {
        self.0.zoom_to((from_x, from_y), (to_x, to_y));
    }

    pub fn shift(&mut self, from: f64, to: f64) {
        self.0.shift(from, to);
    }

    #[wasm_bindgen(js_name = resetZoom)]
    pub fn reset_zoom(&mut self) {
        self.0.reset_zoom();
    }

    pub fn svg(&self, width: f64) -> String {
        self.0.svg(width)
    }

    pub fn csv(&self) -> String {
        self.0.csv()
    }
}
