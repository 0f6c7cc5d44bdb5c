//! The trained parts of the detector. `scripts/training/beats.py` fits them and credits their data.

use super::evidence::{self, Evidence};
use super::{supraventricular, ventricular};
use numerics::nn::perceptron::Perceptron;

/// The length of the vector in which one lead describes a candidate.
const EMBEDDING: usize = 7;

pub struct Networks {
    /// From one lead's evidence to the log of its weight, then its embedding.
    lead: Perceptron<{ evidence::FEATURES }, { 1 + EMBEDDING }>,
    /// From the weighted mean embedding to the log odds of a beat.
    verdict: Perceptron<EMBEDDING, 1>,
    /// From a beat's shape and timing to the log odds that it is ventricular.
    pub(super) ventricular: Perceptron<{ ventricular::FEATURES }, 1>,
    /// From the timing and P wave of any other beat to the log odds that it is supraventricular.
    pub(super) supraventricular: Perceptron<{ supraventricular::FEATURES }, 1>,
}

/// The log odds that each candidate is a beat.
pub(super) struct Odds {
    pub joint: Vec<f32>,
    /// By each lead alone, where it is usable. Empty if there is only one lead.
    pub alone: Vec<Vec<Option<f32>>>,
}

impl Networks {
    pub fn parse([lead, verdict, ventricular, supraventricular]: [&str; 4]) -> Option<Self> {
        Some(Self {
            lead: Perceptron::parse(lead)?,
            verdict: Perceptron::parse(verdict)?,
            ventricular: Perceptron::parse(ventricular)?,
            supraventricular: Perceptron::parse(supraventricular)?,
        })
    }

    pub(super) fn shipped() -> Self {
        Self::parse([
            include_str!("weights/lead.txt"),
            include_str!("weights/verdict.txt"),
            include_str!("weights/ventricular.txt"),
            include_str!("weights/supraventricular.txt"),
        ])
        .expect("the weights fit the features")
    }

    /// `leads` holds each lead's evidence on every candidate.
    pub(super) fn log_odds(&self, leads: &[Vec<Option<Evidence>>]) -> Odds {
        let mut alone = vec![Vec::new(); if leads.len() > 1 { leads.len() } else { 0 }];
        let joint = (0..leads[0].len()).map(|candidate| {
            let mut sums = [0.0; EMBEDDING];
            let mut total = f32::MIN_POSITIVE;
            for (index, lead) in leads.iter().enumerate() {
                let output = lead[candidate].as_ref().map(|evidence| self.lead.apply(evidence));
                if let Some([log_weight, embedding @ ..]) = output {
                    let weight = log_weight.clamp(-30.0, 30.0).exp();
                    sums.iter_mut().zip(embedding).for_each(|(sum, value)| *sum += weight * value);
                    total += weight;
                }
                if let Some(alone) = alone.get_mut(index) {
                    alone.push(output.map(|[_, embedding @ ..]| self.verdict.apply(&embedding)[0]));
                }
            }
            self.verdict.apply(&sums.map(|sum| sum / total))[0]
        });
        Odds { joint: joint.collect(), alone }
    }
}
