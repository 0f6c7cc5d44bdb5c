use super::prelude::*;
use crate::catalogue::fetal::AbdomenParams;

pub static ABDOMEN: Simulator =
    Simulator { id: "abdomen", title: "Abdominal leads of a mother and her foetus", make: &Makes(abdomen) };

fn abdomen(params: &AbdomenParams) -> Simulation {
    let made = params.simulate()?;
    let mut truth = Truth::with_beats(Beats::unlabelled(made.fetal_s.clone()));
    for (key, label, times_s) in
        [("fetal_hr", "Foetal rate", &made.fetal_s), ("maternal_hr", "Maternal rate", &made.maternal_s)]
    {
        let intervals_ms = Beats::unlabelled(times_s.clone()).intervals_ms();
        truth.findings.value(key, label, "bpm", 60_000.0 / numerics::stats::mean(&intervals_ms));
    }
    truth.findings.table("maternal_beats").numbers("time_s", made.maternal_s.iter().copied());
    Ok((made.recording(), truth))
}
