//! The trained models that ship, named so that a result or a study can say which made it.

use crate::Sources;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Model {
    pub name: String,
    /// The first 12 digits of the SHA-256 of its weight files.
    pub checksum: String,
}

/// A test holds each checksum to the weights, so retraining cannot pass unnoticed.
const SHIPPED: [(Sources, &str, &str); 3] = [
    (Sources::BEAT_MODEL, "beats", "070e4bbd2ce5"),
    (Sources::WAVE_MODEL, "waves", "099647428b4c"),
    (Sources::CTG_MODEL, "ctg", "1943fc7039a9"),
];

impl Model {
    pub fn shipped() -> Vec<Self> {
        Self::among(Sources::all())
    }

    pub(crate) fn among(sources: Sources) -> Vec<Self> {
        let used = SHIPPED.into_iter().filter(|(source, ..)| sources.contains(*source));
        used.map(|(_, name, checksum)| Self { name: name.into(), checksum: checksum.into() }).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sha2::{Digest, Sha256};

    #[test]
    fn each_checksum_is_that_of_the_weights() {
        let files: [&[&str]; 3] = [
            &[
                "beats/weights/lead.txt",
                "beats/weights/verdict.txt",
                "beats/weights/ventricular.txt",
                "beats/weights/supraventricular.txt",
            ],
            &["waves/network.weights"],
            &["ctg/weights/networks.bin", "ctg/weights/acceleration.txt", "ctg/weights/deceleration.txt"],
        ];
        for (model, paths) in Model::shipped().into_iter().zip(files) {
            let read = |path: &&str| std::fs::read(format!("../methods/src/{path}")).unwrap();
            let digest = Sha256::digest(paths.iter().flat_map(read).collect::<Vec<u8>>());
            let digits: String = digest[..6].iter().map(|byte| format!("{byte:02x}")).collect();
            assert_eq!(model.checksum, digits, "{}", model.name);
        }
    }
}
