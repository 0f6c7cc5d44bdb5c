//! What the viewer draws over electrograms and cardiotocograms.

use crate::Input;
use crate::workspace_ctg::CtgOverlay;
use recording::Kind;
use serde::Serialize;

#[derive(Serialize)]
pub struct Activations {
    /// A position in the recording's channels.
    channel: usize,
    times_s: Vec<f64>,
}

#[derive(Serialize)]
pub struct Overlay {
    activations: Vec<Activations>,
    /// Absent too if the trace cannot be analysed, for which its cards give the reason.
    ctg: Option<CtgOverlay>,
}

/// A channel in which activations cannot be sought is left out, and costs no other.
pub fn overlay(input: &Input, channels: &[usize]) -> Overlay {
    let recording = input.recording();
    let activations = channels.iter().filter_map(|&channel| {
        Some(Activations { channel, times_s: input.activations(recording.channels.get(channel)?, input.span).ok()? })
    });
    let ctg = (recording.kind == Kind::Ctg).then(|| input.ctg_overlay().ok()).flatten();
    Overlay { activations: activations.collect(), ctg }
}
