//! What made a plan.

use maud::{Markup, html};
use meshbeam_network::plan::Origin;

pub(crate) fn origin(origin: &Origin) -> Markup {
    html! {
        "Made by meshbeam " (origin.version) ": method " (origin.method)
        @if let Some(placement) = &origin.placement { ", " (placement) " placement" }
        @if let Some(solver) = &origin.solver { ", solver " (solver) }
        ", seed " (origin.seed) "."
    }
}
