//! Fits the names of channels into EDF's labels.

use super::ANNOTATIONS_LABEL;
use crate::Channel;
use crate::export::ascii;

const LABEL_LETTERS: usize = 16;

/// Names that only the cut would make alike end in their channel's number.
pub fn of(channels: &[Channel]) -> Vec<String> {
    let cut = |channel: &Channel| {
        format!("{:.LABEL_LETTERS$}", ascii(&channel.name.replace(ANNOTATIONS_LABEL, "Annotations")))
    };
    let labels: Vec<String> = channels.iter().map(cut).collect();
    let distinct = |(index, label): (usize, &String)| {
        let mut others = channels.iter().zip(&labels);
        if !others.any(|(other, other_label)| other_label == label && other.name != channels[index].name) {
            return label.clone();
        }
        let number = format!(" #{}", index + 1);
        let room = LABEL_LETTERS - number.len();
        format!("{label:.room$}{number}")
    };
    labels.iter().enumerate().map(distinct).collect()
}
