//! The names that the pages give to things.

use meshbeam_catalogue::{Built, Instance, ProductId};
use meshbeam_network::wording::money;

use crate::findings;
use crate::number::format_number;

/// A wire has no product.
pub(super) fn product(instance: &Instance, product: Option<ProductId>) -> &str {
    product.map_or("wire", |product| &instance.products()[product].name)
}

/// As in `hill – farm`.
pub(super) fn connection(built: &Built<'_>, index: usize) -> String {
    let instance = built.instance();
    let offer = &instance.offers()[built.design().connections[index].offer];
    format!("{} – {}", instance.sites()[offer.a].id, instance.sites()[offer.b].id)
}

/// As in `any gateway → farm`.
pub(super) fn demand(instance: &Instance, index: usize) -> String {
    let demand = instance.demand(index);
    findings::demand(&demand.from, &demand.to).to_string()
}

/// With the scenario's currency.
pub(super) fn price(instance: &Instance, amount: f64) -> String {
    money(amount, instance.scenario().currency.as_deref())
}

/// A multiple of the stated demands.
pub(super) fn times(scale: f64) -> String {
    format!("{} ×", format_number(scale))
}
