//! Format 1 had no protocol: each recording held its cards, and each card all its settings. The library still shows and
//! takes work in that shape.

use crate::{Plan, Settings, Workflow, catalogue, shared};
use analysis::{Card, Protocol, Work};

/// The cards that the work shows, each with the shared settings and presets that it follows.
pub fn flattened_cards(work: &Work) -> Vec<Card> {
    let Ok(plan) = Plan::new(work, None, &Settings::new()) else { return Vec::new() };
    plan.jobs.iter().map(|job| Card { method: job.method.id.into(), settings: job.effective.clone() }).collect()
}

/// Turns the work's `cards` into a protocol that gives the same results, unless its own already does.
pub fn absorb_cards(work: &mut Work) {
    let Some(mut cards) = work.cards.take() else { return };
    if work.protocol.is_some() && cards == flattened_cards(work) {
        return;
    }
    work.settings = take_common_choices(&mut cards);
    let id = work.workflow.clone().unwrap_or_default();
    let (steps, presets) = Workflow::find(&id).map_or((&[][..], &[][..]), |it| (it.methods, it.presets));
    for card in &mut cards {
        let is_preset = |name: &str, setting: &str| presets.contains(&(&card.method, name, setting));
        card.settings.retain(|name, setting| !setting.as_str().is_some_and(|setting| is_preset(name, setting)));
    }
    let is_untouched = cards.iter().all(|card| card.settings.is_empty())
        && cards.iter().map(|card| card.method.as_str()).eq(steps.iter().copied());
    let arranged = (!is_untouched).then_some((id, cards));
    work.protocol = Some(Protocol { cards: arranged.into_iter().collect(), ..Protocol::default() });
}

/// Takes out what names something in the recording, such as the outcome's column, where all the cards agree on it.
fn take_common_choices(cards: &mut [Card]) -> Settings {
    let mut takers = Vec::new();
    for (position, card) in cards.iter().enumerate() {
        let parameters = catalogue::find(&card.method).map(|method| method.run.parameters()).unwrap_or_default();
        for (name, parameter) in parameters {
            let key = parameter.shared.filter(|key| shared::group_of(key).is_some_and(|group| group.is_of_recording));
            takers.extend(key.map(|key| (key, position, name)));
        }
    }
    takers.sort();
    let mut common = Settings::new();
    for sharers in takers.chunk_by(|a, b| a.0 == b.0) {
        let (key, first, name) = &sharers[0];
        let Some(setting) = cards[*first].settings.get(name).cloned() else { continue };
        if sharers.iter().all(|&(_, position, _)| cards[position].settings.get(name) == Some(&setting)) {
            for &(_, position, _) in sharers {
                cards[position].settings.shift_remove(name);
            }
            common.insert(key.clone(), setting);
        }
    }
    common
}
