//! The costly products, in a form that passes between the workers that hold one recording.
//!
//! None of them reads the user's work: its request holds all that it depends on. So it is valid whenever it arrives.

use crate::products::{BothHearts, SurfaceBeats, WaveBlock};
use crate::{Input, Product, Workspace};
use methods::beats::Detection;
use methods::fetal::Hearts;
use methods::waves::BeatLimits;
use serde::{Deserialize, Serialize};
use std::rc::Rc;

#[derive(Serialize, Deserialize)]
pub struct Portable(Content);

#[derive(Serialize, Deserialize)]
pub(crate) enum Content {
    Beats(Rc<Detection>),
    Hearts(Rc<Hearts>),
    Waves(WaveBlock, Rc<Vec<BeatLimits>>),
}

impl Input<'_> {
    pub(crate) fn offer(&self, content: Content) {
        self.workspace.fresh.borrow_mut().push(Portable(content));
    }
}

impl Workspace {
    /// The costly products that were computed here since the last call.
    pub fn take_fresh_products(&self) -> Vec<Portable> {
        self.fresh.take()
    }

    /// Takes products that another workspace computed from the same recording.
    pub fn adopt(&self, products: Vec<Portable>) {
        for Portable(content) in products {
            match content {
                Content::Beats(detection) => self.keep(SurfaceBeats, detection),
                Content::Hearts(hearts) => self.keep(BothHearts, hearts),
                Content::Waves(block, limits) => self.keep(block, limits),
            }
        }
    }

    pub(crate) fn keep<P: Product>(&self, request: P, output: Rc<P::Output>) {
        if !self.whole().is_known(&request) {
            self.store.insert(request, self.extent(), output, P::MODEL);
        }
    }
}
