//! The times at which waves pass under a bipole.

use super::{Cancel, without_far_field};
use crate::work::MARK_REACH_S;
use crate::{Edit, Input, Product, Sources};
use methods::Result;
use methods::egm::activation;
use methods::egm::cleaned::SUFFIX;
use numerics::{Seconds, Span};
use recording::Channel;
use std::rc::Rc;

/// How activations are found.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ActivationRule {
    pub cancel: Cancel,
    pub detector: activation::Settings,
}

#[derive(Clone)]
pub struct Marks {
    /// Ascending, with the user's corrections.
    pub times_s: Vec<f64>,
    /// The spans in which there can be none.
    pub unknown: Vec<Span>,
    /// The deletions inside the span that found no activation.
    pub(super) unmatched: Vec<Edit>,
}

/// The activations of a channel in the span.
#[derive(Clone)]
pub struct Activations {
    pub channel: Channel,
    pub rule: ActivationRule,
}

impl PartialEq for Activations {
    fn eq(&self, other: &Self) -> bool {
        self.rule == other.rule && self.channel.is_same(&other.channel)
    }
}

/// A channel and its cleaned form have the same activations.
pub(super) fn is_same_bipole(first: &str, second: &str) -> bool {
    first.trim_end_matches(SUFFIX) == second.trim_end_matches(SUFFIX)
}

impl Product for Activations {
    type Output = Marks;
    const KEPT: usize = 256;

    fn compute(&self, input: &Input) -> Result<Rc<Marks>> {
        let signal = without_far_field(input, &self.channel, self.rule.cancel)?;
        let (mut times_s, mut unknown) = activation::in_channel(&signal, input.span, &self.rule.detector)?;
        let mut unmatched = Vec::new();
        for edit in input.edits(Sources::MARK_EDITS) {
            let (Edit::AddMark { channel, time_s } | Edit::DeleteMark { channel, time_s }) = edit else { continue };
            if !is_same_bipole(channel, &self.channel.name) {
                continue;
            }
            let near = Span::new(time_s - MARK_REACH_S, time_s + MARK_REACH_S).positions_in(&times_s);
            let added_s = matches!(edit, Edit::AddMark { .. }).then_some(*time_s);
            if added_s.is_none() && near.is_empty() && input.span.contains(Seconds(*time_s)) {
                unmatched.push(edit.clone());
            }
            times_s.splice(near, added_s);
        }
        let excluded = input.excluded();
        let counts = |time| input.span.contains(time) && !excluded.iter().any(|span| span.contains(time));
        times_s.retain(|&time_s| counts(Seconds(time_s)));
        unknown.extend(excluded);
        Ok(Marks { times_s, unknown, unmatched }.into())
    }
}
