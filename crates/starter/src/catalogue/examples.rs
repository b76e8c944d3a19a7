//! The built-in catalogue.

use meshbeam_network::settings::RadioPreset;

use crate::template::figure;
use crate::toml::quoted;

/// An empty line ends each product, and its `rf` table comes last.
const PRODUCTS: &str = include_str!("examples.toml");
/// A band and a site settle these.
const NOT_PHYSICAL: [&str; 2] = ["channels", "radios"];

/// The catalogue, with each preset's figures and their sources written out, to be edited in place.
pub(super) fn text() -> String {
    let lines = PRODUCTS.replace("\r\n", "\n");
    lines.split("\n\n").map(with_figures).collect::<Vec<_>>().join("\n")
}

fn with_figures(product: &str) -> String {
    let mut text = format!("{}\n", product.trim_end());
    let is_named =
        |preset: &&RadioPreset| product.contains(&format!("preset = {}", quoted(preset.name())));
    let Some(preset) = RadioPreset::ALL.iter().find(is_named) else { return text };
    for (key, source) in preset.sources() {
        if !NOT_PHYSICAL.contains(&key) && !product.contains(&format!("\n{key} = ")) {
            text += &figure(&preset.rf(), key, source);
        }
    }
    text
}
