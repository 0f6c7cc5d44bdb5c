//! What it means to ask for an included id in place of its entry.
//!
//! An id selects the choice of a parameter that it equals, as `aaft` does, or that is its last word, as `knn` is of
//! `avp-knn`. Any other included id names a stage or a value that the entry always gives.

use crate::{Method, Settings};

/// The settings that an included id stands for.
pub(crate) fn selected_by(method: &Method, id: &str) -> Settings {
    if !method.includes.contains(&id) {
        return Settings::new();
    }
    let parameters = method.run.parameters();
    let select = |word: &str| {
        let (name, _) =
            parameters.iter().find(|(_, parameter)| parameter.choices.iter().any(|choice| choice == word))?;
        Some((name.clone(), word.into()))
    };
    select(id).or_else(|| select(id.rsplit_once('-')?.1)).into_iter().collect()
}
