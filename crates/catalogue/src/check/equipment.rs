//! The rules for connections, sectors, channels, sites and what is owned.

use std::collections::HashSet;

use meshbeam_network::ProductKind;

use crate::TOLERANCE;
use crate::angle::off_axis_deg;
use crate::design::{Connection, Design};
use crate::instance::Instance;
use crate::violation::{Rule, Violations};

/// Everything else may then index without fear.
pub(super) fn check_indices(instance: &Instance, design: &Design, found: &mut Violations) {
    for (index, sector) in design.sectors.iter().enumerate() {
        let kind = instance.products().get(sector.product).map(|product| product.kind);
        if sector.site >= instance.sites().len() || kind != Some(ProductKind::Sector) {
            found.add(Rule::Sectors, format!("sector {index} is not a sector product on a site"));
        } else if !sector.azimuth_deg.is_finite() {
            found.add(Rule::Sectors, format!("sector {index} has no azimuth"));
        }
    }
    for (index, connection) in design.connections.iter().enumerate() {
        if connection.offer >= instance.offers().len() {
            found.add(Rule::Connections, format!("connection {index} is not on offer"));
        } else if let Some(sector) = connection.sector.filter(|&id| id >= design.sectors.len()) {
            let name = instance.offer_name(connection.offer);
            found.add(Rule::Sectors, format!("{name} names sector {sector}, which is not listed"));
        }
    }
    if design.unserved.iter().chain(&design.served_last).any(|&id| id >= instance.traffic().len()) {
        found.add(Rule::Routes, "the plan sets aside a demand that the scenario lacks");
    }
}

pub(super) fn check_equipment(instance: &Instance, design: &Design, found: &mut Violations) {
    let mut keys = HashSet::new();
    for connection in &design.connections {
        let name = || instance.offer_name(connection.offer);
        if !keys.insert(instance.offers()[connection.offer].key()) {
            found.add(Rule::Connections, format!("{} joins its sites twice", name()));
        }
        if connection.metric == 0 {
            found.add(Rule::Metrics, format!("{} needs a whole metric of 1 or more", name()));
        }
        check_channel(instance, design, connection, found);
    }
    check_sectors(instance, design, found);
    for (id, offer) in instance.offers().iter().enumerate() {
        if offer.owned.is_some() && !keys.contains(&offer.key()) {
            found.add(
                Rule::Owned,
                format!("{} is owned, but not in the plan", instance.offer_name(id)),
            );
        }
    }
    let counts = design.devices(instance).into_iter().zip(instance.owned_devices());
    for (site, (devices, owned)) in instance.sites().iter().zip(counts) {
        if let Some(most) = site.max_devices.filter(|&most| devices > most.max(owned)) {
            let id = &site.id;
            found.add(
                Rule::Devices,
                format!("{id} holds {devices} devices, and max_devices is {most}"),
            );
        }
    }
}

fn check_channel(
    instance: &Instance,
    design: &Design,
    connection: &Connection,
    found: &mut Violations,
) {
    let (offer, channel) = (&instance.offers()[connection.offer], design.channel_of(connection));
    let name = || instance.offer_name(connection.offer);
    match (offer.product.and_then(|product| instance.band_of(product)), channel) {
        (Some(_), None) => found.add(Rule::Channels, format!("{} has no channel", name())),
        (None, Some(_)) => {
            found.add(Rule::Channels, format!("{} has a channel, but no band", name()))
        }
        (Some(band), Some(channel)) if !band.channels.contains(&channel) => {
            found.add(
                Rule::Channels,
                format!("{} is on channel {channel}, which its band lacks", name()),
            );
        }
        _ if connection.channel.is_some_and(|own| Some(own) != channel) => {
            found.add(Rule::Channels, format!("{} is not on its sector's channel", name()));
        }
        _ => {}
    }
    let fixed = offer.owned.and_then(|row| instance.scenario().owned[row].channel);
    if let Some(fixed) = fixed.filter(|&fixed| Some(fixed) != channel) {
        found.add(Rule::Owned, format!("{} must stay on channel {fixed}", name()));
    }
}

fn check_sectors(instance: &Instance, design: &Design, found: &mut Violations) {
    let (owned, mut clients) = (design.owned_sectors(instance), vec![0; design.sectors.len()]);
    for connection in &design.connections {
        let (offer, name) =
            (&instance.offers()[connection.offer], || instance.offer_name(connection.offer));
        let Some(index) = connection.sector else {
            if instance.kind_of(connection.offer) == Some(ProductKind::Sector) {
                found.add(Rule::Sectors, format!("{} names no sector", name()));
            }
            continue;
        };
        let sector = &design.sectors[index];
        if (offer.a, offer.product) != (sector.site, Some(sector.product)) {
            found.add(
                Rule::Sectors,
                format!("{} names sector {index}, which has another site or product", name()),
            );
            continue;
        }
        clients[index] += 1;
        let own_hub = instance.owned_sector_of(connection.offer);
        if own_hub.is_some() && own_hub != owned[index] {
            found.add(Rule::Owned, format!("{} has been moved to another owned sector", name()));
        }
        let off_deg =
            off_axis_deg(Some(sector.azimuth_deg), instance.bearing_deg(offer.a, offer.b));
        let most_deg = instance.products()[sector.product].sector_deg.unwrap_or(0.0) / 2.0;
        let was_outside = own_hub.is_some_and(|hub| instance.owned_sectors()[hub].is_too_wide);
        if off_deg > most_deg + TOLERANCE && !was_outside {
            found.add(
                Rule::Sectors,
                format!(
                    "{} lies {off_deg:.2}° off its sector's azimuth, and {most_deg}° is the most",
                    name()
                ),
            );
        }
    }
    let mut listed = HashSet::new();
    for (index, sector) in design.sectors.iter().enumerate() {
        let product = &instance.products()[sector.product];
        let name = || format!("sector {index} at {}", instance.sites()[sector.site].id);
        let hub = owned[index].map(|hub| &instance.owned_sectors()[hub]);
        let most = product.max_clients.map_or(usize::MAX, |most| most as usize);
        if clients[index] > most.max(hub.map_or(0, |hub| hub.offers.len())) {
            found.add(
                Rule::Sectors,
                format!("{} has {} clients, and max_clients is {most}", name(), clients[index]),
            );
        }
        let has_channel = instance
            .band_of(sector.product)
            .is_some_and(|band| band.channels.contains(&sector.channel));
        if clients[index] == 0 && !has_channel {
            found.add(
                Rule::Channels,
                format!("{} is on channel {}, which its band lacks", name(), sector.channel),
            );
        }
        if owned[index].is_some_and(|hub| !listed.insert(hub)) {
            found.add(Rule::Owned, format!("{} takes clients from an owned sector", name()));
        }
        let is_turned =
            |fixed: &f64| off_axis_deg(Some(*fixed), Some(sector.azimuth_deg)) > TOLERANCE;
        if let Some(fixed_deg) = hub.and_then(|hub| hub.azimuth_deg).filter(is_turned) {
            found.add(Rule::Owned, format!("{} must keep its azimuth of {fixed_deg}°", name()));
        }
    }
}
