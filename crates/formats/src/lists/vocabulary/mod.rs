//! The names that columns and map properties go by, here and in other tools.

pub(super) mod height;
pub(super) mod link_kind;

use meshbeam_network::limits;

use crate::table::angle::Axis;
use crate::table::{heading, price};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Field {
    Name,
    Lat,
    Lon,
    /// These are found by their place beside the degrees, and have no names of their own.
    Part(Axis, Part),
    East,
    North,
    /// Plain `x` and `y`, which may be metres or degrees.
    X,
    Y,
    Gateway,
    Kind,
    Radios,
    FixedChannels,
    Mast,
    Altitude,
    From,
    To,
    RfMbps,
    Fso,
    Installed,
    WiredMbps,
    Surveyed,
    LinkKind,
    Status,
    Mbps,
    Price,
    MaxDevices,
    Relay,
    PeakMbps,
    LengthM,
    Product,
    Channel,
    Sector,
    AzimuthDeg,
}

/// Of a latitude or longitude that is spread over several columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Minutes,
    Seconds,
    Hemisphere,
}

/// A field, and one of its names as it is listed here.
pub(super) type Named = (Field, &'static str);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Sites,
    Links,
    Demands,
    CableRoutes,
    Owned,
}

#[derive(Clone, Copy)]
pub(super) struct Vocabulary {
    pub(super) subject: Subject,
    /// The sheet of a workbook that is preferred.
    pub(super) sheet: &'static str,
    pub(super) example: &'static str,
    pub(super) limit: usize,
    /// Each field's names, the preferred first.
    pub(super) fields: &'static [(Field, &'static [&'static str])],
    /// Whether the fields that need products are known.
    pub(super) has_products: bool,
}

/// What the map readers call a feature's own id, as against a property.
pub(super) const FEATURE_ID: &str = "feature_id";

/// What the KML reader calls the folder of a line, where some are hidden or named as inactive.
pub(super) const KML_FOLDER: &str = "kml_folder";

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
    subject: Subject::Sites,
    sheet: "sites",
    has_products: false,
    example: "name,latitude,longitude",
    limit: limits::SITES,
    fields: &[
        (Field::Name, NAMES),
        (
            Field::Lat,
            &[
                "latitude",
                "lat",
                "base_lat",
                "lat_deg",
                "latitude_deg",
                "lat_degrees",
                "latitude_degrees",
                "lat_d",
            ],
        ),
        (
            Field::Lon,
            &[
                "longitude",
                "lon",
                "lng",
                "long",
                "base_lon",
                "lon_deg",
                "longitude_deg",
                "long_deg",
                "lng_deg",
                "lon_degrees",
                "long_degrees",
                "longitude_degrees",
                "lon_d",
                "long_d",
            ],
        ),
        (Field::East, &["x_m", "easting", "easting_m"]),
        (Field::North, &["y_m", "northing", "northing_m"]),
        (Field::X, &["x"]),
        (Field::Y, &["y"]),
        (Field::Gateway, &["gateway", "is_gateway"]),
        (Field::Kind, &["type", "site_type", "node_type", "role"]),
        (Field::Radios, &["radios", "radio_count", "num_radios"]),
        (Field::FixedChannels, &["fixed_channels"]),
        (Field::Status, &["status"]),
        (Field::Price, &["price", "site_price", "cost", "site_cost"]),
        (Field::MaxDevices, &["max_devices"]),
        (Field::Relay, &["relay", "may_relay", "can_relay"]),
    ],
};

pub(super) const LINKS: Vocabulary = Vocabulary {
    subject: Subject::Links,
    sheet: "links",
    has_products: false,
    example: "site1,site2",
    limit: limits::LINKS,
    fields: &[
        (Field::From, FROM),
        (Field::To, TO),
        (Field::RfMbps, &["rf_mbps", "rf_mbit_s", "radio_mbps"]),
        (Field::Fso, &["fso"]),
        (Field::Installed, &["installed"]),
        (Field::WiredMbps, &["wired_mbps", "wired_mbit_s"]),
        (Field::Surveyed, &["surveyed"]),
        (
            Field::LinkKind,
            &["type", "link_type", "kind", "medium", "media", "technology", "connection_type"],
        ),
        (Field::Status, &["status", "line_of_sight", "los", "blocked", "obstructed", KML_FOLDER]),
    ],
};

pub(super) const DEMANDS: Vocabulary = Vocabulary {
    subject: Subject::Demands,
    sheet: "demands",
    has_products: false,
    example: "from,to,mbps",
    limit: limits::DEMANDS,
    fields: &[
        (Field::From, FROM),
        (Field::To, TO),
        (Field::Name, &["site", "site_name"]),
        (Field::Mbps, &["mbps", "mbit_s", "demand_mbps", "demand_mbit_s", "rate_mbps", "weight"]),
        (Field::PeakMbps, &["peak_mbps", "peak_mbit_s"]),
    ],
};

pub(super) const CABLE_ROUTES: Vocabulary = Vocabulary {
    subject: Subject::CableRoutes,
    sheet: "cable_routes",
    has_products: true,
    example: "site1,site2,length_m",
    limit: limits::CABLE_ROUTES,
    fields: &[
        (Field::From, FROM),
        (Field::To, TO),
        (Field::LengthM, &["length_m", "cable_length_m", "route_length_m"]),
    ],
};

pub(super) const OWNED: Vocabulary = Vocabulary {
    subject: Subject::Owned,
    sheet: "owned",
    has_products: true,
    example: "site1,site2,product",
    limit: limits::OWNED,
    fields: &[
        (Field::From, FROM),
        (Field::From, &["hub"]),
        (Field::To, TO),
        (Field::To, &["client"]),
        (Field::Product, &["product", "product_name", "equipment", "model"]),
        (Field::Channel, &["channel"]),
        (Field::Mbps, &["mbps", "mbit_s", "measured_mbps", "measured_mbit_s"]),
        (Field::RfMbps, &["rf_mbps", "rf_mbit_s", "radio_mbps"]),
        (Field::Sector, &["sector", "sector_name"]),
        (Field::AzimuthDeg, &["azimuth_deg", "azimuth"]),
        (Field::Status, &["status"]),
    ],
};

impl Vocabulary {
    /// The field that a [`heading::key`] names.
    pub(super) fn lookup(&self, key: &str) -> Option<Named> {
        let is_key = |name: &str| name.bytes().filter(|&byte| byte != b'_').eq(key.bytes());
        let in_currency = |name: &str| {
            key.strip_prefix(&name.replace('_', "")).is_some_and(price::is_currency_code)
        };
        let fits =
            |(field, name): &Named| is_key(name) || (*field == Field::Price && in_currency(name));
        self.names().find(fits).or_else(|| {
            let height = height::of(key).filter(|_| self.subject == Subject::Sites)?;
            Some((if height.is_mast { Field::Mast } else { Field::Altitude }, height.name()))
        })
    }

    /// Whether a key counts towards finding the header.
    pub(super) fn marks_header(&self, key: &str) -> bool {
        self.lookup(key).is_some_and(|(field, _)| !field.is_lenient())
    }

    /// The field that an unknown heading may have been meant for, and its preferred name.
    pub(super) fn near_miss(&self, key: &str) -> Option<Named> {
        let is_near = |name: &str| {
            let name = heading::key(name);
            name.len() >= 6 && strsim::damerau_levenshtein(key, &name) == 1
        };
        let slip = self.names().find(|(field, name)| {
            ![Field::LinkKind, Field::Status].contains(field) && is_near(name)
        });
        let slip = slip.map(|(field, _)| field);
        let field = (slip.or_else(|| self.rate_by_unit(key).map(|(field, _)| field)))
            .or(VAGUE_RATES.contains(&key).then_some(Field::RfMbps))?;
        self.names().find(|(other, _)| *other == field)
    }

    /// A demand's rate, if the heading ends in its unit, as "Traffic (Mbit/s)" does. With products,
    /// a peak is another thing.
    pub(super) fn rate_by_unit(&self, key: &str) -> Option<Named> {
        let is_peak = self.has_products && key.contains("peak");
        self.lookup("mbps")
            .filter(|_| !is_peak && (key.ends_with("mbps") || key.ends_with("mbits")))
    }

    fn names(&self) -> impl Iterator<Item = Named> {
        let known =
            self.fields.iter().filter(|(field, _)| self.has_products || !field.needs_products());
        known.flat_map(|&(field, names)| names.iter().map(move |&name| (field, name)))
    }
}

impl Subject {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Sites => "sites",
            Self::Links => "links",
            Self::Demands => "demands",
            Self::CableRoutes => "cable routes",
            Self::Owned => "owned connections",
        }
    }
}

impl Field {
    /// Columns of these names may hold anything in files made for other purposes. So they play no
    /// part in finding the header or the decimal mark, and break no limit.
    pub(super) fn is_lenient(self) -> bool {
        matches!(self, Self::Mast | Self::Altitude | Self::Surveyed | Self::LinkKind | Self::Status)
    }

    fn needs_products(self) -> bool {
        matches!(self, Self::Price | Self::MaxDevices | Self::Relay | Self::PeakMbps)
    }

    pub(super) fn degrees(axis: Axis) -> Self {
        if axis == Axis::Latitude { Self::Lat } else { Self::Lon }
    }

    pub(super) fn is_position(self) -> bool {
        matches!(
            self,
            Self::Lat | Self::Lon | Self::Part(..) | Self::East | Self::North | Self::X | Self::Y
        )
    }

    /// For numeric fields, whether the value always stays below a thousand.
    pub(super) fn is_small_number(self) -> Option<bool> {
        match self {
            Self::Lat | Self::Lon | Self::Radios | Self::AzimuthDeg => Some(true),
            Self::East | Self::North | Self::X | Self::Y => Some(false),
            Self::RfMbps | Self::WiredMbps | Self::Mbps | Self::PeakMbps => Some(false),
            Self::Price | Self::LengthM => Some(false),
            _ => None,
        }
    }
}
