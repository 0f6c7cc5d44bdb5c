//! The workflows that users can run.

use crate::{Needs, Workflow, examples};
use recording::{Kind, Recording};

/// A dropped recording gets the first that fits it.
pub static WORKFLOWS: &[&Workflow] = &[
    &RESTING_ECG,
    &HOLTER,
    &HRV,
    &ATRIAL_FIBRILLATION,
    &REPOLARISATION,
    &FETAL_ECG,
    &ELECTROGRAM,
    &SUBSTRATE_MAP,
    &COHORT,
    &CTG,
];

fn has_beats(recording: &Recording) -> bool {
    matches!(recording.kind, Kind::Ecg | Kind::Rr)
}

static HRV: Workflow = Workflow {
    id: "hrv",
    title: "Heart rate variability",
    needs: Needs::Beats,
    methods: &["hrv-time-domain", "psd-periodogram", "psd-ar", "poincare", "dfa", "sample-entropy", "beats"],
    presets: &[],
    highlights: &[
        ("hrv-time-domain", "mean_hr"),
        ("hrv-time-domain", "sdnn"),
        ("hrv-time-domain", "rmssd"),
        ("psd-periodogram", "lf"),
        ("psd-periodogram", "hf"),
        ("psd-periodogram", "lf_hf"),
    ],
    example: &examples::REST,
    fits: has_beats,
};

static RESTING_ECG: Workflow = Workflow {
    id: "resting-ecg",
    title: "Resting ECG",
    needs: Needs::Beats,
    methods: &["ecg-sheet", "median-beat", "qtc", "waves", "beats"],
    presets: &[],
    highlights: &[
        ("median-beat", "heart_rate"),
        ("median-beat", "pr"),
        ("median-beat", "qrs"),
        ("qtc", "qt"),
        ("qtc", "qtc_fridericia"),
        ("median-beat", "qrs_axis"),
    ],
    example: &examples::TWELVE_LEADS,
    fits: is_resting_ecg,
};

/// At most two minutes of the standard leads.
fn is_resting_ecg(recording: &Recording) -> bool {
    let standard = recording.channels.iter().filter_map(|channel| methods::leads::standard_name(&channel.name));
    recording.kind == Kind::Ecg && recording.duration().0 <= 120.0 && standard.count() >= 8
}

static CTG: Workflow = Workflow {
    id: "ctg",
    title: "Cardiotocography",
    needs: Needs::Ctg,
    methods: &[
        "ctg-events",
        "toco-contractions",
        "fhr-variability",
        "fhr-spectrum",
        "ctg-prsa",
        "ctg-features",
        "ctg-quality-artifacts",
        "fhr-baseline",
        "fhr-accel-decel",
    ],
    presets: &[("toco-contractions", "criteria", "prominence")],
    highlights: &[
        ("ctg-events", "baseline"),
        ("ctg-events", "accelerations"),
        ("ctg-events", "decelerations"),
        ("toco-contractions", "per_10_min"),
        ("ctg-features", "stv_epoch"),
        ("ctg-events", "signal_loss"),
    ],
    example: &examples::LABOUR,
    fits: |recording| recording.kind == Kind::Ctg,
};

static HOLTER: Workflow = Workflow {
    id: "holter",
    title: "Holter",
    needs: Needs::Beats,
    methods: &[
        "holter-trend",
        "af-episodes",
        "day-night",
        "ectopy",
        "pauses",
        "rate-extremes",
        "hrv-time-domain",
        "psd-periodogram",
        "prsa",
        "hrt-classic",
        "dfa",
        "spectral-slope",
        "beats",
    ],
    presets: &[],
    highlights: &[
        ("holter-trend", "mean_hr"),
        ("ectopy", "ventricular"),
        ("ectopy", "supraventricular"),
        ("pauses", "pauses"),
        ("af-episodes", "burden"),
        ("hrv-time-domain", "sdnn"),
        ("prsa", "dc"),
    ],
    example: &examples::RR_DAY,
    fits: |recording| has_beats(recording) && recording.duration().0 >= 4.0 * 3600.0,
};

static ATRIAL_FIBRILLATION: Workflow = Workflow {
    id: "atrial-fibrillation",
    title: "Atrial fibrillation",
    needs: Needs::Beats,
    methods: &[
        "af-episodes",
        "fwave-frequency",
        "aa-qrst-cancellation",
        "aa-tq-extract",
        "fwave-envelope-amplitude",
        "fwave-pca-amplitude",
        "fwave-rms",
        "af-cycle-length",
        "aa-sample-entropy",
        "stv-nmse",
        "stv-pca",
        "stv-wpca",
        "stv-nmf",
        "aa-entropy",
        "aa-joint-entropy",
        "aa-multivariate-mi",
        "rr-moments",
        "hdig-stationary",
    ],
    // In fibrillation an abrupt change of interval is no artefact, and the past says little about the next one.
    presets: &[
        ("rr-moments", "artefacts", "keep"),
        ("hdig-stationary", "artefacts", "keep"),
        ("hdig-stationary", "order", "1"),
    ],
    highlights: &[
        ("af-episodes", "burden"),
        ("rr-moments", "mean_hr"),
        ("fwave-frequency", "frequency"),
        ("fwave-envelope-amplitude", "wave_height"),
        ("af-cycle-length", "cycle_length"),
        ("stv-pca", "stv"),
    ],
    example: &examples::PERSISTENT_AF,
    fits: |_| false,
};

static REPOLARISATION: Workflow = Workflow {
    id: "repolarisation",
    title: "Repolarisation",
    needs: Needs::Ecg,
    methods: &["v-index", "stable-beats", "qtc"],
    presets: &[],
    highlights: &[
        ("v-index", "v_index"),
        ("stable-beats", "stable_beats"),
        ("qtc", "qt"),
        ("qtc", "qtc_fridericia"),
        ("qtc", "qtc_bazett"),
    ],
    example: &examples::DISPERSED_T_WAVES,
    fits: |_| false,
};

static FETAL_ECG: Workflow = Workflow {
    id: "fetal-ecg",
    title: "Foetal ECG",
    needs: Needs::FetalEcg,
    methods: &["fetal-beats", "hrv-time-domain", "psd-periodogram", "fetal-prsa"],
    presets: &[],
    highlights: &[
        ("fetal-beats", "fetal_hr"),
        ("fetal-beats", "maternal_hr"),
        ("fetal-beats", "coverage"),
        ("fetal-beats", "confidence"),
        ("hrv-time-domain", "sdnn"),
        ("hrv-time-domain", "rmssd"),
    ],
    example: &examples::PREGNANCY,
    fits: |recording| recording.kind == Kind::FetalEcg,
};

static ELECTROGRAM: Workflow = Workflow {
    id: "electrogram",
    title: "Intracardiac electrograms",
    needs: Needs::EgmOrEcg,
    methods: &["activation-detect", "cycle-length", "dominant-frequency", "foa", "organization-degree", "mtms"],
    presets: &[],
    highlights: &[
        ("cycle-length", "cycle_length"),
        ("dominant-frequency", "dominant_frequency"),
        ("foa", "f0"),
        ("foa", "p1"),
        ("organization-degree", "od"),
    ],
    example: &examples::ATRIAL_ELECTROGRAMS,
    fits: |recording| recording.kind == Kind::Egm,
};

static SUBSTRATE_MAP: Workflow = Workflow {
    id: "substrate-map",
    title: "Substrate map",
    needs: Needs::Map,
    methods: &[
        "substrate-features",
        "conduction-velocity",
        "egm-spatial",
        "egm-fragmentation",
        "egm-spectrum",
        "egm-cwt",
    ],
    presets: &[],
    highlights: &[
        ("substrate-features", "points"),
        ("egm-spatial", "scar"),
        ("egm-spatial", "border"),
        ("conduction-velocity", "speed"),
    ],
    example: &examples::SCARRED_VENTRICLE,
    fits: |recording| recording.table.as_ref().is_some_and(methods::substrate::points::is_map),
};

static COHORT: Workflow = Workflow {
    id: "cohort",
    title: "Cohort",
    needs: Needs::Table,
    methods: &["study-design", "cohort-stats", "group-tests", "roc-loocv", "feature-screening", "classify"],
    presets: &[],
    highlights: &[("study-design", "rows"), ("group-tests", "significant"), ("classify", "auc")],
    example: &examples::PILOT_STUDY,
    fits: |recording| recording.kind == Kind::Table,
};
