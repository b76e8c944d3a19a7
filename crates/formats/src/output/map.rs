//! What the GeoJSON and KML exports show. Their properties are the scenario's own keys, so that
//! either reads back in as the same sites and links.

use meshbeam_network::Instance;
use serde_json::Value;

use super::usage::{Carrier, Usage};
use super::{rounded, rounded_mbps};
use crate::geo::LatLon;

pub(super) struct Map {
    pub(super) sites: Vec<Mark<LatLon>>,
    pub(super) links: Vec<Mark<[LatLon; 2]>>,
}

pub(super) struct Mark<Shape> {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) style: Style,
    pub(super) properties: Vec<(&'static str, Value)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Style {
    Gateway,
    Site,
    Optical,
    /// By the link's lowest channel.
    Radio(i64),
    Unused,
}

impl Map {
    /// `None` for sites on a plane.
    pub(super) fn of(instance: &Instance, usage: &Usage) -> Option<Self> {
        let topology = instance.topology();
        let mut sites = Vec::new();
        for (site, channels) in topology.sites().iter().zip(&usage.channels) {
            let mut properties =
                vec![("id", site.id.as_str().into()), ("gateway", site.gateway.into())];
            properties.extend(site.radios.map(|radios| ("radios", radios.into())));
            properties.push(("channels", spaced(channels.iter().copied())));
            sites.push(Mark {
                name: site.id.clone(),
                shape: LatLon { lat: site.lat?, lon: site.lon? },
                style: if site.gateway { Style::Gateway } else { Style::Site },
                properties,
            });
        }
        let links = topology.links().iter().zip(&usage.loads_mbps).enumerate().map(
            |(id, (link, loads))| {
                let arc = topology.arcs()[2 * id];
                let (style, medium) = match loads.keys().next() {
                    None => (Style::Unused, "unused"),
                    Some(Carrier::Optical) if loads.len() > 1 => (Style::Optical, "fso+rf"),
                    Some(Carrier::Optical) => (Style::Optical, "fso"),
                    Some(&Carrier::Channel(channel)) => (Style::Radio(channel), "rf"),
                };
                let mut properties =
                    vec![("a", link.a.as_str().into()), ("b", link.b.as_str().into())];
                properties.extend(link.rf_mbps.map(|mbps| ("rf_mbps", mbps.into())));
                properties.extend((!link.fso).then(|| ("fso", false.into())));
                properties.extend(link.installed.then(|| ("installed", true.into())));
                properties.extend([
                    ("medium", medium.into()),
                    ("channels", spaced(loads.keys().filter_map(|carrier| carrier.channel()))),
                    ("distance_m", rounded(arc.distance_m, 1).into()),
                    ("load_mbps", rounded_mbps(loads.values().flatten().sum::<f64>() + 0.0).into()),
                ]);
                let shape = [arc.from, arc.to].map(|site| sites[site].shape);
                Mark { name: format!("{} – {}", link.a, link.b), shape, style, properties }
            },
        );
        Some(Self { links: links.collect(), sites })
    }
}

impl Style {
    /// From Okabe and Ito's set for colour-blind readers. Vermilion is kept for optical links.
    pub(super) fn rgb(self) -> [u8; 3] {
        const CHANNELS: [u32; 6] = [0x0072b2, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0xf0e442];
        let colour = match self {
            Self::Gateway | Self::Optical => 0xd55e00,
            Self::Site => 0x56b4e9,
            Self::Radio(channel) => CHANNELS[(channel.rem_euclid(6) as usize + 5) % 6],
            Self::Unused => 0x999999,
        };
        let [_, rgb @ ..] = u32::to_be_bytes(colour);
        rgb
    }

    pub(super) fn width_px(self) -> u8 {
        match self {
            Self::Optical => 6,
            Self::Radio(_) => 3,
            _ => 1,
        }
    }
}

fn spaced(channels: impl Iterator<Item = i64>) -> Value {
    channels.map(|channel| channel.to_string()).collect::<Vec<_>>().join(" ").into()
}
