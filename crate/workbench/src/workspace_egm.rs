//! The electrograms of an open recording: cleaned of ventricular far field, and with their activations.

use crate::{Input, Workspace};
use methods::egm::cancel::{self, Canceller};
use methods::egm::channels::{self, Site};
use methods::egm::{activation, cleaned, far_field};
use methods::{Error, Progress, Result};
use numerics::{Hertz, Span};
use recording::{Channel, Kind};
use serde::{Deserialize, Serialize};

/// Whether and how a method cancels ventricular far field first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Cancel {
    #[default]
    Auto,
    Off,
    Tms,
    Mtms,
}

/// The cleaned channels, which are the last of the recording's.
#[derive(Clone, Copy)]
pub(crate) struct Cleaning {
    canceller: Canceller,
    added: usize,
}

/// Activation times with the user's corrections, and the spans in which there can be none.
pub(crate) struct Marks {
    pub times_s: Vec<f64>,
    pub unknown: Vec<Span>,
}

fn may_hold_far_field(channel: &Channel) -> bool {
    channels::is_intracardiac(channel)
        && channels::site(channel) != Some(Site::Ventricle)
        && !channel.name.ends_with(cleaned::SUFFIX)
}

impl Workspace {
    /// Adds "NAME cleaned" for each intracardiac channel outside the ventricles, in place of any added before. `None`
    /// takes them away. They follow the beats, the viewer and export treat them as any other channel, and methods
    /// whose cancellation is left to `auto` analyse them.
    pub fn set_cleaned_channels(&mut self, canceller: Option<Canceller>, progress: Progress) -> Result<()> {
        let own = &self.recording.channels[..self.recording.channels.len() - self.cleaning.map_or(0, |old| old.added)];
        let (mut all, recorded) = (own.to_vec(), own.len());
        if let Some(canceller) = canceller {
            // An exported file may hold cleaned channels already.
            let is_done = |raw: &Channel| own.iter().any(|it| it.name.strip_suffix(cleaned::SUFFIX) == Some(&raw.name));
            let is_egm = self.recording.kind == Kind::Egm;
            let atrial: Vec<&Channel> =
                own.iter().filter(|raw| is_egm && may_hold_far_field(raw) && !is_done(raw)).collect();
            if atrial.is_empty() {
                return Err(Error::Unsuitable(format!(
                    "{} has no intracardiac channel outside the ventricles left to clean; check its kind and channels.",
                    self.recording.name
                )));
            }
            let qrs_s = &self.detection(progress)?.beats.times_s;
            // Edits may take beats away later, and then a block stays as it is.
            if self.edits().is_empty() && self.cleaning.is_none() {
                Error::require(cancel::LEAST_BEATS, qrs_s.len(), "beats to cancel far field")?;
            }
            for channel in atrial {
                all.push(cleaned::cleaned(channel, qrs_s, cancel::Settings::of(canceller))?);
            }
        }
        self.cleaning = canceller.map(|canceller| Cleaning { canceller, added: all.len() - recorded });
        self.recording.channels = all;
        Ok(())
    }

    pub fn canceller(&self) -> Option<Canceller> {
        self.cleaning.map(|cleaning| cleaning.canceller)
    }
}

impl Input<'_> {
    /// The intracardiac channels of the file, without the cleaned ones that were added.
    pub(crate) fn recorded_electrograms(&self) -> Vec<Channel> {
        let mut all = channels::intracardiac(self.recording());
        all.truncate(all.len() - self.cleaning().map_or(0, |cleaning| cleaning.added));
        all
    }

    pub(crate) fn cleans_by_mtms(&self) -> bool {
        self.cleaning().is_some_and(|cleaning| cleaning.canceller != Canceller::Tms)
    }

    /// The activation times of a channel in a span, by the default detector and with the user's corrections.
    pub fn activations(&self, channel: &Channel, span: Span) -> Result<Vec<f64>> {
        let signal = self.without_far_field(channel, Cancel::Auto)?;
        Ok(self.over(span).marks(&channel.name, &signal, &activation::Settings::default())?.times_s)
    }

    /// Those of `signal`, which is the channel called `name` or its cleaned form.
    pub(crate) fn marks(&self, name: &str, signal: &Channel, settings: &activation::Settings) -> Result<Marks> {
        let ((found, mut unknown), excluded) = (activation::in_channel(signal, self.span, settings)?, self.excluded());
        let mut times_s = self.edited_marks(name, found);
        times_s.retain(|&time| {
            let time = numerics::Seconds(time);
            self.span.contains(time) && !excluded.iter().any(|span| span.contains(time))
        });
        unknown.extend(excluded);
        Ok(Marks { times_s, unknown })
    }

    pub(crate) fn without_far_field(&self, channel: &Channel, cancel: Cancel) -> Result<Channel> {
        let canceller = match cancel {
            Cancel::Tms => Canceller::Tms,
            Cancel::Mtms => Canceller::Mtms,
            Cancel::Auto => match self.cleaning().filter(|_| may_hold_far_field(channel)) {
                Some(cleaning) => cleaning.canceller,
                None if self.is_safe_to_cancel(channel) => Canceller::Tms,
                None => return Ok(channel.clone()),
            },
            Cancel::Off => return Ok(channel.clone()),
        };
        cleaned::cleaned(channel, &self.detection()?.beats.times_s, cancel::Settings::of(canceller))
    }

    /// Judged in the middle of the recording.
    fn is_safe_to_cancel(&self, channel: &Channel) -> bool {
        let is_atrial = self.recording().kind == Kind::Egm && may_hold_far_field(channel);
        let beats = is_atrial.then(|| self.detection().ok()).flatten().map(|found| &found.beats.times_s);
        let Some(qrs_s) = beats.filter(|times| times.len() >= 10) else { return false };
        self.holds_around(channel, qrs_s[qrs_s.len() / 2], far_field::is_safe_to_cancel)
    }

    /// Whether cancelling takes a recorded channel's own waves at the start, the middle or the end of the span.
    pub(crate) fn cancelling_erases_waves(&self, channel: &Channel) -> bool {
        let judge = || {
            let times_s = [1.0, 3.0, 5.0].map(|sixths| self.span.start.0 + self.span.duration().0 * sixths / 6.0);
            Ok(times_s.into_iter().any(|time_s| self.holds_around(channel, time_s, far_field::erases_waves)))
        };
        self.remembered(&format!("erases waves {}", channel.name), judge).is_ok_and(|erases| *erases)
    }

    /// Applies `test` to the longest stretch without a gap in the 8 s around a time, with its QRS times.
    fn holds_around(&self, channel: &Channel, middle_s: f64, test: fn(&[f64], Hertz, &[f64]) -> bool) -> bool {
        let Ok(detection) = self.detection() else { return false };
        let (qrs_s, rate) = (&detection.beats.times_s, channel.rate);
        let (first, count) = channel.locate(Span::new((middle_s - 4.0).max(0.0), middle_s + 4.0));
        let samples =
            methods::egm::prepare::require_rate(rate).ok().and_then(|()| channel.read(first, count as usize).ok());
        let mut next_s = rate.time_of(first).0;
        let runs = samples.iter().flat_map(|all| all.split(|value| !value.is_finite())).map(|run| {
            let start_s = next_s;
            next_s += (run.len() + 1) as f64 / rate.0;
            (start_s, run)
        });
        runs.max_by_key(|(_, run)| run.len()).is_some_and(|(start_s, run)| {
            let inside = &qrs_s[Span::new(start_s, start_s + run.len() as f64 / rate.0).positions_in(qrs_s)];
            test(run, rate, &inside.iter().map(|time_s| time_s - start_s).collect::<Vec<_>>())
        })
    }
}
