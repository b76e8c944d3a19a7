//! What the GeoJSON and KML exports show. Their properties are the scenario's own keys, so that
//! either reads back in as the same sites and links.

use meshbeam_network::Site;
use serde_json::Value;

use crate::geo::LatLon;

#[derive(Default)]
pub(crate) struct Map {
    pub(crate) sites: Vec<Mark<LatLon>>,
    pub(crate) links: Vec<Mark<Line>>,
    /// Each as a closed ring that runs anticlockwise.
    pub(crate) sectors: Vec<Mark<Vec<LatLon>>>,
    /// The names of the products that [`Style::Product`] counts.
    pub(crate) products: Vec<String>,
}

pub(crate) struct Line {
    pub(crate) ends: [LatLon; 2],
    /// Of its two antennas above sea level, if both are known. A cable has none.
    pub(crate) heights_m: Option<[f64; 2]>,
}

pub(crate) struct Mark<Shape> {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub(crate) style: Style,
    pub(crate) properties: Vec<(&'static str, Value)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Style {
    Gateway,
    Site,
    UnusedSite,
    UnservedSite,
    Optical,
    Wired,
    /// By the link's lowest channel.
    Radio(i64),
    Product(usize),
    /// A wedge in its product's colour.
    Sector(usize),
    /// Only conditions use it.
    Standby,
    Unused,
}

impl Mark<LatLon> {
    /// A site with the keys that both problems share, unless it lies on a plane.
    pub(crate) fn of_site(site: &Site) -> Option<Self> {
        let mut properties =
            vec![("id", site.id.as_str().into()), ("gateway", site.gateway.into())];
        properties.extend(site.mast_m.map(|mast_m| ("mast_m", mast_m.into())));
        properties.extend(site.altitude_m.map(|altitude_m| ("altitude_m", altitude_m.into())));
        Some(Self {
            name: site.id.clone(),
            shape: LatLon { lat: site.lat?, lon: site.lon? },
            style: if site.gateway { Style::Gateway } else { Style::Site },
            properties,
        })
    }
}

pub(crate) fn unless_empty(key: &'static str, text: String) -> Option<(&'static str, Value)> {
    (!text.is_empty()).then(|| (key, text.into()))
}

impl Style {
    /// From Okabe and Ito's set for colour-blind readers. No channel gets the optical links' vermilion.
    pub(crate) fn rgb(self) -> [u8; 3] {
        const COLOURS: [u32; 8] =
            [0x0072b2, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0xf0e442, 0xd55e00, 0x332288];
        let colour = match self {
            Self::Gateway | Self::Optical => 0xd55e00,
            Self::Site => 0x56b4e9,
            Self::Radio(channel) => COLOURS[(channel.rem_euclid(6) as usize + 5) % 6],
            Self::Product(rank) | Self::Sector(rank) => COLOURS[rank % COLOURS.len()],
            Self::UnservedSite => 0xc4161c,
            Self::Wired => 0x222222,
            Self::Standby => 0x8899aa,
            Self::Unused | Self::UnusedSite => 0x999999,
        };
        let [_, rgb @ ..] = u32::to_be_bytes(colour);
        rgb
    }

    pub(crate) fn width_px(self) -> u8 {
        match self {
            Self::Optical => 6,
            Self::Radio(_) | Self::Wired | Self::Product(_) => 3,
            Self::Standby => 2,
            _ => 1,
        }
    }
}
