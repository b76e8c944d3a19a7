//! Classes of radio. Their figures, each with its source, are in `presets.json`.

use std::collections::HashMap;
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

static PRESETS: LazyLock<HashMap<String, Preset>> =
    LazyLock::new(|| serde_json::from_str(include_str!("presets.json")).unwrap_or_default());

/// A class of radio. Setting [`Rf::preset`](super::Rf::preset) in code only names it: take the
/// figures from [`RadioPreset::rf`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub enum RadioPreset {
    /// The paper's radio: one rate, sent in every direction.
    #[serde(rename = "paper")]
    Paper,
    /// An 802.11ac radio on a 25 dBi dish.
    #[serde(rename = "5ghz-dish")]
    Dish5Ghz,
    /// A 60 GHz street-level radio with a steered beam.
    #[serde(rename = "60ghz-mesh")]
    Mesh60Ghz,
    /// A 60 GHz dish, 11 to 15 dB weaker than measured links. Prefer `60ghz-long-range`.
    #[serde(rename = "60ghz-dish")]
    Dish60Ghz,
    /// A long-range 60 GHz dish, fitted to measured links.
    #[serde(rename = "60ghz-long-range")]
    LongRange60Ghz,
}

#[derive(Deserialize)]
struct Preset {
    description: String,
    figures: Vec<Figure>,
}

#[derive(Deserialize)]
struct Figure {
    key: String,
    value: Value,
    source: String,
}

impl RadioPreset {
    /// Every preset.
    pub const ALL: &[Self] =
        &[Self::Paper, Self::Dish5Ghz, Self::Mesh60Ghz, Self::Dish60Ghz, Self::LongRange60Ghz];

    /// Its name in a scenario.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Dish5Ghz => "5ghz-dish",
            Self::Mesh60Ghz => "60ghz-mesh",
            Self::Dish60Ghz => "60ghz-dish",
            Self::LongRange60Ghz => "60ghz-long-range",
        }
    }

    /// The class of radio, in a sentence.
    pub fn description(self) -> &'static str {
        PRESETS.get(self.name()).map_or("", |preset| &preset.description)
    }

    /// Each key of `rf` that it sets, with where the figure comes from.
    pub fn sources(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.figures().map(|figure| (figure.key.as_str(), figure.source.as_str()))
    }

    pub(super) fn settings(self) -> Map<String, Value> {
        self.figures().map(|figure| (figure.key.clone(), figure.value.clone())).collect()
    }

    fn figures(self) -> impl Iterator<Item = &'static Figure> {
        PRESETS.get(self.name()).into_iter().flat_map(|preset| &preset.figures)
    }
}
