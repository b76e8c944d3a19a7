//! The names that columns and map properties go by, here and in other tools.

use meshbeam_network::limits;

use crate::table::heading;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Field {
    Name,
    Lat,
    Lon,
    East,
    North,
    /// Plain `x` and `y`, which may be metres or degrees.
    X,
    Y,
    Gateway,
    Kind,
    Radios,
    From,
    To,
    RfMbps,
    Fso,
    Installed,
    Status,
    Mbps,
}

/// A field, and one of its names as it is listed here.
pub(super) type Named = (Field, &'static str);

pub(super) struct Vocabulary {
    pub(super) subject: &'static str,
    pub(super) example: &'static str,
    pub(super) limit: usize,
    /// Each field's names, the preferred first.
    fields: &'static [(Field, &'static [&'static str])],
}

/// What the map readers call a feature's own id, as against a property.
pub(super) const FEATURE_ID: &str = "feature_id";

pub(super) const NAMES: &[&str] = &[
    "name",
    "site_name",
    "placemark_name",
    "site",
    "node_name",
    "id",
    "site_id",
    "node",
    "node_id",
    FEATURE_ID,
];
const FROM: &[&str] = &[
    "from",
    "a",
    "site1",
    "tx_site",
    "from_site",
    "tx_site_name",
    "site1_name",
    "site_a",
    "source",
    "src",
    "node1",
    "node_a",
    "a_end",
];
const TO: &[&str] = &[
    "to",
    "b",
    "site2",
    "rx_site",
    "to_site",
    "rx_site_name",
    "site2_name",
    "site_b",
    "target",
    "dst",
    "node2",
    "node_b",
    "b_end",
    "destination",
];

/// Too vague to be taken for a link's radio capacity, but not to be passed over in silence.
const VAGUE_RATES: &[&str] = &["mbps", "capacity", "capacitymbps", "rate", "ratembps", "speed"];

pub(super) const SITES: Vocabulary = Vocabulary {
    subject: "sites",
    example: "name,latitude,longitude",
    limit: limits::SITES,
    fields: &[
        (Field::Name, NAMES),
        (Field::Lat, &["latitude", "lat", "base_lat", "lat_deg", "latitude_deg"]),
        (Field::Lon, &["longitude", "lon", "lng", "long", "base_lon", "lon_deg", "longitude_deg"]),
        (Field::East, &["x_m", "easting", "easting_m"]),
        (Field::North, &["y_m", "northing", "northing_m"]),
        (Field::X, &["x"]),
        (Field::Y, &["y"]),
        (Field::Gateway, &["gateway", "is_gateway"]),
        (Field::Kind, &["type", "site_type", "node_type", "role"]),
        (Field::Radios, &["radios", "radio_count", "num_radios"]),
    ],
};

pub(super) const LINKS: Vocabulary = Vocabulary {
    subject: "links",
    example: "site1,site2",
    limit: limits::LINKS,
    fields: &[
        (Field::From, FROM),
        (Field::To, TO),
        (Field::RfMbps, &["rf_mbps", "rf_mbit_s", "radio_mbps"]),
        (Field::Fso, &["fso"]),
        (Field::Installed, &["installed"]),
        (Field::Status, &["status", "line_of_sight", "los", "blocked", "obstructed"]),
    ],
};

pub(super) const DEMANDS: Vocabulary = Vocabulary {
    subject: "demands",
    example: "from,to,mbps",
    limit: limits::DEMANDS,
    fields: &[
        (Field::From, FROM),
        (Field::To, TO),
        (Field::Name, &["site", "site_name"]),
        (Field::Mbps, &["mbps", "mbit_s", "demand_mbps", "demand_mbit_s", "rate_mbps", "weight"]),
    ],
};

impl Vocabulary {
    /// The field that a [`heading::key`] names.
    pub(super) fn lookup(&self, key: &str) -> Option<Named> {
        self.names().find(|(_, name)| name.bytes().filter(|&byte| byte != b'_').eq(key.bytes()))
    }

    /// The field that an unknown heading may have been meant for, and its preferred name.
    pub(super) fn near_miss(&self, key: &str) -> Option<Named> {
        let is_near = |name: &str| {
            let name = heading::key(name);
            name.len() >= 6 && strsim::damerau_levenshtein(key, &name) == 1
        };
        let slip = self.names().find(|(_, name)| is_near(name)).map(|(field, _)| field);
        let field = (slip.or_else(|| self.rate_by_unit(key).map(|(field, _)| field)))
            .or(VAGUE_RATES.contains(&key).then_some(Field::RfMbps))?;
        self.names().find(|(other, _)| *other == field)
    }

    /// A demand's rate, if the heading ends in its unit, as "Peak (Mbit/s)" does.
    pub(super) fn rate_by_unit(&self, key: &str) -> Option<Named> {
        self.lookup("mbps").filter(|_| key.ends_with("mbps") || key.ends_with("mbits"))
    }

    fn names(&self) -> impl Iterator<Item = Named> {
        self.fields.iter().flat_map(|&(field, names)| names.iter().map(move |&name| (field, name)))
    }
}

impl Field {
    /// For numeric fields, whether the value always stays below a thousand.
    pub(super) fn is_small_number(self) -> Option<bool> {
        match self {
            Self::Lat | Self::Lon | Self::Radios => Some(true),
            Self::East | Self::North | Self::X | Self::Y | Self::RfMbps | Self::Mbps => Some(false),
            _ => None,
        }
    }
}
