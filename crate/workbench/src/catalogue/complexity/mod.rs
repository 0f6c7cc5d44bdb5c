//! The regularity and scaling of the intervals, and models of how they arise.

mod box_counting;
mod dfa;
mod entropy;
mod exponents;
mod kuramoto;
mod multiscale_entropy;
mod one_over_f;
mod recurrence_quantification;
mod spectral_slope;
mod structure_functions;
mod surrogate_test;
mod surrogates;
mod wtmm;

use methods::Result;

pub static METHODS: &[&crate::Method] = &[
    &entropy::SAMPLE,
    &entropy::APPROXIMATE,
    &multiscale_entropy::METHOD,
    &dfa::METHOD,
    &spectral_slope::METHOD,
    &recurrence_quantification::METHOD,
    &structure_functions::METHOD,
    &wtmm::METHOD,
    &box_counting::METHOD,
    &surrogates::METHOD,
    &surrogate_test::METHOD,
    &one_over_f::METHOD,
    &kuramoto::METHOD,
];

/// Stops the method for a wrong setting. Unsuitable input only leaves a value with its reason.
fn unless_misset<T>(outcome: Result<T>) -> Result<Result<T>> {
    match outcome {
        Err(error) if matches!(error.class(), methods::ErrorClass::Setting | methods::ErrorClass::Limit) => Err(error),
        outcome => Ok(outcome),
    }
}
