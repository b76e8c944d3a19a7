//! What to know before ordering the radios.

use std::collections::{BTreeMap, BTreeSet};

use meshbeam_network::settings::RadioPreset;
use meshbeam_network::{Instance, Plan};

use super::sentence::{Sentence, code, listed, sentence, site};
use crate::number::counted;

const SITES_NAMED: usize = 3;

/// The model gives a site one radio for each channel, but a dish comes with a radio of its own.
pub fn shared_radios(instance: &Instance, plan: &Plan) -> Option<Sentence> {
    if !instance.has_beams() {
        return None;
    }
    let mut faced: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for hop in plan.radio_hops() {
        for (near, far) in [(&hop.from, &hop.to), (&hop.to, &hop.from)] {
            faced.entry((near, hop.channel)).or_default().insert(far);
        }
    }
    faced.retain(|_, sites| sites.len() > 1);
    let missing: usize = faced.values().map(|sites| sites.len() - 1).sum();
    let sites: BTreeSet<_> = faced.keys().map(|(near, _)| *near).collect();
    (missing > 0).then(|| {
        sentence![
            "The equipment list hangs several dishes on one radio at ",
            listed(sites.into_iter().map(|id| site(id).into()), SITES_NAMED),
            ". It needs a radio for each dish, unless the beams are steered: ",
            counted(missing, "more radio"),
            ".",
        ]
    })
}

/// Points to the preset that fits measured links, unless the scenario has a fit of its own.
pub fn weak_preset(instance: &Instance) -> Option<Sentence> {
    let (rf, weak) = (&instance.scenario().rf, RadioPreset::Dish60Ghz);
    (rf.preset == Some(weak) && rf.radio.shadowing_db == weak.rf().radio.shadowing_db).then(|| {
        let better = format!("rf.preset = {:?}", RadioPreset::LongRange60Ghz.name());
        sentence!["60ghz-dish is 11 to 15 dB below measured links. Try ", code(better), "."]
    })
}
