use crate::catalogue::prelude::*;
use methods::simulate::abdomen::{self, AbdomenSettings, Place, Scene, mean_power};
use numerics::{Hertz, Seconds};

/// Two hearts are dipoles d in a cylinder, and an electrode at the offset r sees d·r/|r|³, plus noise.
///
/// Code: `simulate::abdomen::abdomen`
pub static METHOD: Method = Method {
    id: "fecg-sim",
    title: "Simulate abdominal leads",
    question: "What do abdominal leads look like when the two hearts and the noise are known?",
    meaning: "The table of signals can be saved and opened as a recording, and the table of beats is its truth.",
    field: Field::Simulation,
    needs: Needs::Nothing,
    reference: "Behar et al., Physiol Meas 35:1537, 2014; Baldazzi, PhD thesis, University of Genova, 2022",
    includes: &[],
    example: &examples::PREGNANCY,
    outputs: &[OUTPUTS],
    run: &Typed(run),
};

const SHOWN_S: f64 = 5.0;
const MOST_CELLS: f64 = 4e6;

parameters! { AbdomenParams {
    /// The thesis's chapter 3 uses the abdomen, and its chapter 4 the extracted lead with the foetus at −18 dB.
    "Scene" scene: Scene = Scene::Abdomen;
    /// How much is simulated.
    "Duration" duration: f64 = 10.0, in 2.0..=300.0, "s";
    /// The thesis uses 2048 Hz.
    "Sampling rate" sampling: f64 = 1000.0, in 250.0..=4096.0, "Hz";
    /// Electrodes of a grid of 8 by 4 on the abdomen.
    "Leads" leads: usize = 4, in 1..=32;
    /// The mother's mean heart rate.
    "Maternal rate" maternal_hr: f64 = 90.0, in 40.0..=160.0, "bpm";
    /// The foetus's mean heart rate.
    "Foetal rate" fetal_hr: f64 = 150.0, in 60.0..=220.0, "bpm";
    /// The foetus's power per beat over the mother's.
    "Foetus to mother" snr_fm: f64 = -10.0, in -60.0..=20.0, "dB";
    /// The mother's power per beat over that of the noise.
    "Mother to noise" snr_mn: f64 = 9.0, in -20.0..=60.0, "dB";
    /// The same seed gives the same signals.
    "Seed" seed: u32 = 1;
}}

outputs! { OUTPUTS {
    BEATS: "beats", "Foetal beats", "", decimals(0), headline;
    FETAL_TO_NOISE: "fetal_to_noise", "Foetal power over noise", "dB", decimals(1), headline;
    FETAL_TO_MATERNAL: "fetal_to_maternal", "Foetal power over maternal", "dB", decimals(1);
}}

impl AbdomenParams {
    pub(crate) fn simulate(&self) -> Result<abdomen::Abdomen> {
        if self.duration * self.sampling * self.leads as f64 > MOST_CELLS {
            return Err(methods::Error::Setting(
                "That is over 4 million samples; simulate fewer leads or seconds.".into(),
            ));
        }
        abdomen::abdomen(&AbdomenSettings {
            scene: self.scene,
            duration: Seconds(self.duration),
            rate: Hertz(self.sampling),
            leads: self.leads,
            maternal_bpm: self.maternal_hr,
            fetal_bpm: self.fetal_hr,
            fetal_db: self.snr_fm,
            snr_db: self.snr_mn,
            seed: self.seed.into(),
        })
    }
}

fn run(_: &Input, params: &AbdomenParams) -> Result<Findings> {
    let made = params.simulate()?;
    let mut findings = Findings::default();
    let over = |rest: &[Vec<f64>]| 10.0 * (mean_power(&made.fetal) / mean_power(rest)).log10();
    findings.add(BEATS, made.fetal_s.len());
    findings.add(FETAL_TO_NOISE, over(&made.noise));
    if params.scene == Scene::Abdomen {
        findings.add(FETAL_TO_MATERNAL, over(&made.maternal));
        findings.table("maternal_beats").numbers("time_s", made.maternal_s.iter().copied());
    }
    findings.table("beats").numbers("time_s", made.fetal_s.iter().copied());
    let times_s: Vec<f64> = (0..made.noise[0].len()).map(|n| n as f64 / params.sampling).collect();
    findings.table("signals").numbers("time_s", times_s.iter().copied());
    findings.table("clean_foetus").numbers("time_s", times_s.iter().copied());
    for (lead, clean) in made.fetal.iter().enumerate() {
        findings.table("signals").numbers(&format!("aecg{}_uv", lead + 1), made.lead(lead));
        findings.table("clean_foetus").numbers(&format!("fecg{}_uv", lead + 1), clean.iter().copied());
    }

    let mixture = made.lead(0);
    let parts = [
        ("Lead 1", Colour::Ink, &mixture),
        ("Mother", Colour::Orange, &made.maternal[0]),
        ("Foetus", Colour::Blue, &made.fetal[0]),
        ("Noise", Colour::Grey, &made.noise[0]),
    ];
    let panels = parts.map(|(name, colour, row)| {
        let line = Layer::line("", colour, pairs(&times_s, row).take_while(|point| point.0 < SHOWN_S));
        Panel::new(Axis::linear("Time", "s"), Axis::linear(name, "µV")).with(line)
    });
    findings.figure(Figure::new("Sources", panels));
    let unrolled = |place: &Place| (place[0].to_degrees(), place[2]);
    let torso = Panel::new(
        Axis::linear("Around the torso", "°").between(-180.0, 180.0),
        Axis::linear("Height", "torso widths").between(-0.5, 0.5),
    )
    .with(Layer::points("Electrodes", Colour::Ink, made.electrodes.iter().map(unrolled)))
    .with(Layer::marks("Mother's heart", Colour::Orange, [unrolled(&abdomen::MOTHER)]))
    .with(Layer::marks("Foetus's heart", Colour::Blue, [unrolled(&abdomen::FOETUS)]));
    findings.figure(Figure::new("Torso", [torso]));
    Ok(findings)
}
