//! What a scenario with products assumes, as its keys and as sentences.

use std::collections::{HashMap, HashSet};

use meshbeam_network::wording::counted;
use meshbeam_network::{ProductKind, Scenario};

use crate::toml::line;
use crate::{explain, template};

/// Four sectors all round, and four dishes.
const MAX_DEVICES: usize = 8;
/// The room that the busiest site of a network that stands already is given to grow.
const SPARE_DEVICES: usize = 2;
/// With more sites, the lines between all pairs are too many to search well.
const FEW_SITES: usize = 60;
const NEIGHBOURS: u32 = 6;
const BLOCKED_DB: u32 = 20;
const RAIN_MM_PER_H: u32 = 25;
const KEEP: f64 = 0.5;

pub(super) struct Settings {
    pub(super) gateway: Option<String>,
    max_devices: Option<usize>,
    neighbours: Option<u32>,
    has_terrain: bool,
}

impl Settings {
    /// `bare` has only the lists and the products.
    pub(super) fn new(bare: &Scenario, has_terrain: bool) -> Self {
        let lacks_limit = bare.sites.iter().any(|site| site.max_devices.is_none());
        let max_devices = MAX_DEVICES.max(most_owned_devices(bare) + SPARE_DEVICES);
        Self {
            gateway: None,
            max_devices: lacks_limit.then_some(max_devices),
            neighbours: (bare.links.is_none() && bare.sites.len() > FEW_SITES)
                .then_some(NEIGHBOURS),
            has_terrain,
        }
    }

    /// All that follows the names of the files. `terrain` is a table or nothing.
    pub(super) fn text(&self, bare: &Scenario, terrain: &str) -> String {
        let mut text: String =
            self.gateway.as_deref().map(template::gateway_key).unwrap_or_default();
        text += "\n";
        if let Some(most) = self.max_devices {
            text += &line(
                &format!("max_devices = {most}"),
                "assumed: dishes, hubs and heads, where a site states none",
            );
        }
        text += &line(
            "# budget = 60000",
            "plan the most that this buys, in place of the cheapest network",
        );
        for (is_absent, key, comment) in [
            (bare.links.is_none(), "links", "the only lines of sight; columns: from, to"),
            (
                bare.cable_routes.is_empty(),
                "cable_routes",
                "where cable may run; columns: from, to, length_m",
            ),
            (bare.owned.is_empty(), "owned", "what stands already; columns: from, to, product"),
        ] {
            text.extend(is_absent.then(|| line(&format!("# {key} = \"{key}.csv\""), comment)));
        }
        text += "\n# Assumed. keep is the share of each demand that must get through; at 0 it is only reported.\n";
        text += &format!(
            "conditions = [\n  \
             {{ name = \"rain\", weather = {{ rain_mm_per_h = {RAIN_MM_PER_H} }}, keep = {KEEP} }},\n  \
             {{ name = \"fog\", weather = {{ preset = \"fog\" }}, keep = {KEEP} }},\n]\n{terrain}"
        );
        if self.has_terrain {
            text += "\n[interference]\n";
            text += &line(
                &format!("blocked_db = {BLOCKED_DB}"),
                "assumed: lost between sites that do not see each other",
            );
        }
        if let Some(count) = self.neighbours {
            text += "\n[rf]\n";
            text += &line(
                &format!("neighbours = {count}"),
                "each site may link to so many near sites, and as many hubs",
            );
        }
        text
    }

    /// A sentence for each, which ends in the key to change.
    pub(super) fn notes(&self, bare: &Scenario, links: usize) -> Vec<String> {
        let mut notes: Vec<_> = self.gateway.as_deref().map(explain::gateway).into_iter().collect();
        let links = counted(links, "line");
        if bare.links.is_none() {
            notes.push(match self.has_terrain {
                true => format!("Sites in range and in sight may be joined: {links} (links)."),
                false => format!("Sites in range see each other: {links} (links, [terrain])."),
            });
        }
        notes.extend(self.neighbours.map(|count| {
            format!("Each site keeps its lines to {count} near sites, {count} hubs and the gateways (rf.neighbours).")
        }));
        notes.extend(
            self.max_devices
                .map(|most| format!("A site holds up to {most} devices (max_devices).")),
        );
        let has_cable = bare.products.iter().any(|product| product.kind == ProductKind::Cable);
        if has_cable && bare.cable_routes.is_empty() {
            notes.push("No cable can be laid, as no route is given (cable_routes).".into());
        }
        notes.push(format!(
            "In rain of {RAIN_MM_PER_H} mm/h and fog, {}% of each demand must get through (conditions).",
            100.0 * KEEP
        ));
        notes.extend(self.has_terrain.then(|| {
            format!(
                "Interference along a blocked line loses {BLOCKED_DB} dB (interference.blocked_db)."
            )
        }));
        notes
    }
}

fn most_owned_devices(scenario: &Scenario) -> usize {
    let (mut devices, mut hubs) = (HashMap::<_, usize>::new(), HashSet::new());
    for row in &scenario.owned {
        let product = scenario.products.iter().find(|product| product.name == row.product);
        let is_new_at_a = match (product.map(|product| product.kind), &row.sector) {
            (Some(ProductKind::Cable), _) => continue,
            (Some(ProductKind::Sector), Some(sector)) => hubs.insert((&row.a, sector)),
            _ => true,
        };
        *devices.entry(&row.a).or_default() += usize::from(is_new_at_a);
        *devices.entry(&row.b).or_default() += 1;
    }
    devices.into_values().max().unwrap_or(0)
}
