//! The tables of a scenario. Every default is the paper's, where it gives one.

mod presets;
mod rf;
mod terrain;

use meshbeam_physics::{Atmosphere, Optics};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use meshbeam_physics::{Polarisation, Rate};
pub use presets::RadioPreset;
pub use rf::{FadingInterferers, Rf};
pub use terrain::{HeightUnit, Terrain};

/// The `interference` table: which arcs cannot send at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Interference {
    /// When two arcs that share no site conflict.
    pub model: ConflictModel,
    /// How far a transmitter disturbs receivers. The `range` model needs it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range_m: Option<f64>,
    /// How many radio hops a conflict spans under the `hops` model. 1 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hops: Option<u32>,
    /// Under `beams`, or `sinr` with `rf.rates`: how much SINR an arc may lose to one other arc
    /// without a conflict. 3 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance_db: Option<f64>,
    /// Which arcs must keep the airtime around them within 1.
    pub airtime: Airtime,
    /// With products: what interference loses between sites that do not see each other. 0 if absent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_db: Option<f64>,
}

/// When two arcs that share no site conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ConflictModel {
    /// Either transmitter, alone, pushes the other arc's mean SINR below the threshold.
    #[default]
    Sinr,
    /// Either transmitter is within `range_m` of the other arc's receiver.
    Range,
    /// An end of one is within `hops` radio hops of an end of the other.
    Hops,
    /// Either arc, alone and through both antenna patterns, costs the other its top rate and more
    /// than `tolerance_db`.
    Beams,
}

/// Which arcs must keep the airtime around them within 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Airtime {
    /// The arcs that carry traffic on the channel.
    #[default]
    UsedLinks,
    /// Every arc that has a radio, as the paper prints it.
    AllLinks,
}

/// The `fso` table: optical links.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Fso {
    /// How many optical links may be added. Installed ones are free.
    pub budget: u32,
    /// What an optical link carries in each direction while it is up.
    pub capacity_mbps: f64,
    /// An optical link that is up for a smaller share of the time counts as down.
    #[serde(skip_serializing_if = "is_default")]
    pub min_availability: f64,
    /// The link budget.
    #[serde(flatten)]
    pub optics: Optics,
}

/// The `weather` table. Give a preset, or an attenuation, or visibility and rain. Clear if empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Weather {
    /// One of the paper's three weathers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub preset: Option<Preset>,
    /// Visibility, for Kim's law.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub visibility_km: Option<f64>,
    /// Rain rate, for the rain law. With a visibility too, the greater attenuation counts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rain_mm_per_h: Option<f64>,
    /// The attenuation itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attenuation_db_per_km: Option<f64>,
    /// Turbulence, in m^(-2/3). If absent, that of the preset which the weather resembles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cn2: Option<f64>,
}

/// The weathers of the paper's Table 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// 0.43 dB/km.
    Clear,
    /// 5.84 dB/km.
    Rain,
    /// 35.38 dB/km.
    Fog,
}

/// The `routing` table: what a route may look like.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Routes {
    /// A route may use this many times the arcs of the shortest one.
    pub stretch: f64,
    /// Whether a demand may use several paths.
    pub mode: Mode,
    /// What makes one plan better than another.
    #[serde(skip_serializing_if = "is_default")]
    pub objective: Objective,
    /// With products: the most hops that a route may have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_hops: Option<u32>,
}

/// What makes one plan better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Objective {
    /// The largest factor by which all demands are carried together, as in the paper.
    #[default]
    Scale,
    /// The fair rates over their weights, compared from the lowest up.
    MaxMin,
}

/// Whether a demand may use several paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// One path for each demand.
    #[default]
    SinglePath,
    /// Several, with one medium on any arc, and the hop limit on all their arcs together.
    Split,
}

impl Default for Fso {
    fn default() -> Self {
        Self { budget: 0, capacity_mbps: 1000.0, min_availability: 0.0, optics: Optics::default() }
    }
}

impl Default for Routes {
    fn default() -> Self {
        Self {
            stretch: 1.5,
            mode: Mode::default(),
            objective: Objective::default(),
            max_hops: None,
        }
    }
}

impl Interference {
    /// [`tolerance_db`](Self::tolerance_db), or its default.
    pub fn tolerance_db(&self) -> f64 {
        self.tolerance_db.unwrap_or(3.0)
    }
}

impl Weather {
    /// The air that it describes, for light of this wavelength.
    pub fn atmosphere(&self, wavelength_nm: f64) -> Atmosphere {
        let mut air = match (self.preset, self.visibility_km, self.rain_mm_per_h) {
            (Some(Preset::Rain), ..) => Atmosphere::RAIN,
            (Some(Preset::Fog), ..) => Atmosphere::FOG,
            (Some(Preset::Clear), ..) | (None, None, None) => Atmosphere::CLEAR,
            (None, visibility_km, rain_mm_per_h) => Atmosphere::observed(
                visibility_km.unwrap_or(f64::INFINITY),
                rain_mm_per_h.unwrap_or(0.0),
                wavelength_nm,
            ),
        };
        air.attenuation_db_per_km = self.attenuation_db_per_km.unwrap_or(air.attenuation_db_per_km);
        air.cn2 = self.cn2.unwrap_or(air.cn2);
        air
    }
}

/// Keys that are left out at their defaults keep a scenario readable by earlier releases.
pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
