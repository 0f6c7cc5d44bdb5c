use super::prelude::*;
use crate::catalogue::electrogram::GeneratorParams;
use methods::egm::simulate::{atrial, spike_train::SpikeTrain};
use numerics::random::Random;
use recording::Channel;

pub static ATRIAL: Simulator =
    Simulator { id: "atrial-electrogram", title: "An atrial bipole and lead II", make: &Makes(atrial) };
pub static SPIKES: Simulator = Simulator { id: "spike-train", title: "Spikes at a known rate", make: &Makes(spikes) };

fn atrial(params: &GeneratorParams) -> Simulation {
    let made = atrial::simulate(&params.settings())?;
    let bipole = &made.bipoles[0];
    let mut truth = Truth::with_beats(Beats::unlabelled(made.qrs_s.clone()));
    let clean = bipole.atrial();
    truth.findings.table("activations").numbers("time_s", bipole.activations_s.iter().copied());
    let times_s = (0..clean.len()).map(|n| n as f64 / atrial::RATE.0);
    truth.findings.table("atrial_signal").numbers("time_s", times_s).numbers("atrial_mv", clean);
    Ok((made.recording(), truth))
}

parameters! { SpikeParams {
    /// How much is simulated.
    "Duration" duration: f64 = 5.0, in 2.0..=120.0, "s";
    /// How often the tissue under the electrode fires.
    "Firing rate" firing: f64 = 5.0, in 2.5..=14.0, "Hz";
    /// Each spike leaves its place by up to this much.
    "Jitter" jitter: f64 = 0.0, in 0.0..=30.0, "ms";
    /// The spikes' power over that of white noise.
    "Signal to noise" snr: f64 = 20.0, in -10.0..=60.0, "dB";
    /// The same seed gives the same signal.
    "Seed" seed: u32 = 1;
}}

fn spikes(params: &SpikeParams) -> Simulation {
    let train = SpikeTrain {
        jitter: Seconds(params.jitter / 1000.0),
        snr_db: Some(params.snr),
        duration: Seconds(params.duration),
        rate: Hertz(1000.0),
        ..SpikeTrain::at(params.firing)
    };
    let samples = train.samples(&mut Random::new(params.seed.into()));
    let channels = vec![Channel::from_samples("EGM", "mV", train.rate, samples)];
    let mut truth = Truth::default();
    truth.findings.value("f0", "Firing rate", "Hz", params.firing);
    Ok((Recording::of_channels(Kind::Egm, channels), truth))
}
