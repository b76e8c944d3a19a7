//! Routes, in names and Mbit/s.

use serde::{Deserialize, Serialize, Serializer};

use crate::{Hop, Medium, Topology, link_of};

/// How one demand is carried.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// The demand's source.
    pub from: String,
    /// The demand's target.
    pub to: String,
    /// Paths whose rates add up to the scale times the demand's weight.
    pub paths: Vec<RoutePath>,
}

/// One path of a route.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoutePath {
    /// What it carries.
    pub mbps: f64,
    /// Its hops, from the source on.
    pub hops: Vec<RouteHop>,
}

/// An arc and the medium used on it.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(from = "SavedHop<String>")]
#[non_exhaustive]
pub struct RouteHop {
    /// The transmitter.
    pub from: String,
    /// The receiver.
    pub to: String,
    /// Radio or not. A wired hop has [`MediumKind::Fso`], and [`carrier`](Self::carrier) tells it
    /// from an optical one.
    pub medium: MediumKind,
    /// The radio channel, counted from 1. It is signed so that the checker can name a bad one.
    pub channel: Option<i64>,
    is_wired: bool,
}

/// Radio or optical.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MediumKind {
    /// Radio.
    Rf,
    /// Free-space optical.
    Fso,
}

/// What carries a hop. A saved plan has it under the key `medium`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Carrier {
    /// A radio channel.
    #[serde(rename = "rf")]
    Radio,
    /// A free-space optical link.
    #[serde(rename = "fso")]
    Optical,
    /// A cable or fibre.
    #[serde(rename = "wired")]
    Wired,
}

/// A [`Carrier`] with its channel, as files and maps sort and group them. It is not part of the
/// stable API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bearer {
    Optical,
    Wired,
    /// The channel counts from 1. A product that has no band has none.
    Radio(Option<usize>),
}

impl Bearer {
    pub fn of(hop: &RouteHop) -> Self {
        match hop.carrier() {
            Carrier::Optical => Self::Optical,
            Carrier::Wired => Self::Wired,
            Carrier::Radio => Self::Radio(Some(hop.channel.unwrap_or(1).max(1) as usize)),
        }
    }

    pub fn is_radio(self) -> bool {
        matches!(self, Self::Radio(_))
    }

    pub fn channel(self) -> Option<usize> {
        if let Self::Radio(channel) = self { channel } else { None }
    }

    /// Its word in a saved plan.
    pub fn medium(self) -> &'static str {
        match self {
            Self::Optical => "fso",
            Self::Wired => "wired",
            Self::Radio(_) => "rf",
        }
    }
}

impl Route {
    /// Each path, with its part of the route's rate. At a rate of 0 the parts are equal.
    pub(crate) fn shares(&self) -> impl Iterator<Item = (&RoutePath, f64)> {
        let total_mbps: f64 = self.paths.iter().map(|path| path.mbps).sum();
        let equal = 1.0 / self.paths.len() as f64;
        self.paths
            .iter()
            .map(move |path| (path, if total_mbps > 0.0 { path.mbps / total_mbps } else { equal }))
    }
}

impl RouteHop {
    /// What carries the hop.
    pub fn carrier(&self) -> Carrier {
        match self.medium {
            MediumKind::Rf => Carrier::Radio,
            MediumKind::Fso if self.is_wired => Carrier::Wired,
            MediumKind::Fso => Carrier::Optical,
        }
    }

    pub(crate) fn new(topology: &Topology, hop: Hop) -> Self {
        let [from, to] = topology.arc_names(hop.arc).map(str::to_owned);
        let (medium, channel) = match hop.medium {
            Medium::Rf(channel) => (Carrier::Radio, Some((channel as i64).saturating_add(1))),
            Medium::Fso if topology.links()[link_of(hop.arc)].wired_mbps.is_some() => {
                (Carrier::Wired, None)
            }
            Medium::Fso => (Carrier::Optical, None),
        };
        SavedHop { from, to, medium, channel }.into()
    }
}

/// A hop as a file has it.
#[derive(Serialize, Deserialize)]
#[serde(rename = "RouteHop", expecting = "struct RouteHop")]
struct SavedHop<Name> {
    from: Name,
    to: Name,
    medium: Carrier,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    channel: Option<i64>,
}

impl From<SavedHop<String>> for RouteHop {
    fn from(SavedHop { from, to, medium, channel }: SavedHop<String>) -> Self {
        let kind = if medium == Carrier::Radio { MediumKind::Rf } else { MediumKind::Fso };
        Self { from, to, medium: kind, channel, is_wired: medium == Carrier::Wired }
    }
}

impl Serialize for RouteHop {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { from, to, channel, .. } = self;
        SavedHop { from, to, medium: self.carrier(), channel: *channel }.serialize(serializer)
    }
}
