//! Classifiers on a table of features or a map: their validation, the theses' set-ups, and saved models.

mod apply;
mod assessment;
mod classify;
mod comparison;
mod figures;
mod model_file;
mod noise;
mod params;
mod potentials;
mod presets;
mod ranking;
mod source;

pub static METHODS: &[&crate::Method] = &[
    &classify::METHOD,
    &apply::METHOD,
    &comparison::METHOD,
    &classify::BY_FOLD,
    &ranking::METHOD,
    &presets::MULTILEAD,
    &presets::FIBRILLATION,
    &potentials::SVM,
    &potentials::KNN,
    &potentials::ANN,
    &potentials::VALIDATION,
    &noise::METHOD,
];
