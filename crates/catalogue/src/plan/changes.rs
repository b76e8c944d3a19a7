//! One design beside an earlier one: keeping what it built, and listing what differs.

use std::collections::{HashMap, HashSet};

use meshbeam_network::{Owned, Scenario};
use serde::Serialize;

use super::named::{NamedConnection, NamedDesign};

/// What differs from an earlier plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// The connections that are new.
    pub added: Vec<Change>,
    /// Those that are gone.
    pub removed: Vec<Change>,
    /// Those that stay, on another channel.
    pub retuned: Vec<Change>,
    /// How many connections stay with another metric, so that their routers need new files.
    pub new_metrics: usize,
    /// How many clients that stay have a sector that points elsewhere.
    pub turned: usize,
}

/// A connection that differs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its product.
    pub product: String,
    /// One end. On a sector, this is the hub.
    pub a: String,
    /// The other end.
    pub b: String,
    /// Its channel before.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_channel: Option<u32>,
    /// Its channel now.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
}

impl NamedDesign {
    /// The scenario with this design's equipment owned, and the sites that it stands on paid for.
    /// Channels and azimuths stay free, unless the scenario fixed them.
    pub fn kept_in(&self, scenario: &Scenario) -> Scenario {
        let mut kept = scenario.clone();
        let key =
            |product: &str, a: &str, b: &str| [product, a.min(b), a.max(b)].map(str::to_owned);
        let rows = scenario.owned.iter().enumerate().rev();
        let rows: HashMap<_, _> =
            rows.map(|(index, row)| (key(&row.product, &row.a, &row.b), index)).collect();
        // New clients of an owned sector take the name that its rows have.
        let mut names = HashMap::new();
        for one in &self.connections {
            let row =
                one.product.as_ref().and_then(|product| rows.get(&key(product, &one.a, &one.b)));
            names.extend(one.sector.zip(row.and_then(|&row| scenario.owned[row].sector.clone())));
        }
        let mut paid = HashSet::new();
        for one in &self.connections {
            let Some(product) = &one.product else { continue };
            let sector = one
                .sector
                .map(|id| names.get(&id).cloned().unwrap_or_else(|| format!("kept sector {id}")));
            let row = rows.get(&key(product, &one.a, &one.b)).copied().unwrap_or_else(|| {
                paid.extend([&one.a, &one.b]);
                let mut row = Owned::new(product, &one.a, &one.b);
                row.is_from_plan = true;
                kept.owned.push(row);
                kept.owned.len() - 1
            });
            kept.owned[row].sector = sector;
        }
        kept.sites
            .iter_mut()
            .filter(|site| paid.contains(&site.id))
            .for_each(|site| site.price = None);
        kept
    }

    /// What differs from an earlier design. Wires are no purchase, and are left out.
    pub fn changes_since(&self, earlier: &Self) -> Changes {
        let (now, before) = (self.by_key(), earlier.by_key());
        let change = |one: &NamedConnection, old_channel, channel| {
            let (product, a, b) =
                (one.product.clone().unwrap_or_default(), one.a.clone(), one.b.clone());
            Change { product, a, b, old_channel, channel }
        };
        let mut changes = Changes::default();
        for one in self.connections.iter().filter(|one| one.product.is_some()) {
            let Some(old) = before.get(&key(one)) else {
                changes.added.push(change(one, None, self.channel_of(one)));
                continue;
            };
            let (old_channel, channel) = (earlier.channel_of(old), self.channel_of(one));
            changes
                .retuned
                .extend((old_channel != channel).then(|| change(one, old_channel, channel)));
            changes.new_metrics += usize::from(old.metric != one.metric);
            changes.turned += usize::from(earlier.azimuth_deg(old) != self.azimuth_deg(one));
        }
        let gone = earlier
            .connections
            .iter()
            .filter(|old| old.product.is_some() && !now.contains_key(&key(old)));
        changes.removed = gone.map(|old| change(old, earlier.channel_of(old), None)).collect();
        changes
    }

    fn by_key(&self) -> HashMap<(Option<&str>, &str, &str), &NamedConnection> {
        self.connections.iter().map(|one| (key(one), one)).collect()
    }

    fn channel_of(&self, one: &NamedConnection) -> Option<u32> {
        one.sector.and_then(|sector| Some(self.sectors.get(sector)?.channel)).or(one.channel)
    }

    fn azimuth_deg(&self, one: &NamedConnection) -> Option<f64> {
        Some(self.sectors.get(one.sector?)?.azimuth_deg)
    }
}

/// A sector's two ends are not alike.
fn key(one: &NamedConnection) -> (Option<&str>, &str, &str) {
    let (a, b) =
        if one.sector.is_some() || one.a < one.b { (&one.a, &one.b) } else { (&one.b, &one.a) };
    (one.product.as_deref(), a, b)
}
