//! Where the money goes.

use maud::{Markup, html};
use meshbeam_catalogue::Verdict;
use meshbeam_catalogue::rollout::{Item, Order, products_used};
use meshbeam_network::wording::money;

use super::names;
use crate::chart::{Bar, bars};
use crate::map::product_colour;
use crate::number::percent;
use crate::svg::MUTED;
use crate::table::{Cell, Table};

pub(super) fn costs(verdict: &Verdict<'_>) -> Markup {
    let (instance, order) = (verdict.built.instance(), Order::of(&verdict.built));
    let counts = |item: &Item| {
        let unit = item.product.map(|_| format!(", {}", item.part.name())).unwrap_or_default();
        [format!("{}{unit}", item.name(instance)).into(), Cell::number(item.quantity, 0)]
    };
    let amount = |amount| Cell::sorted_as(money(amount, None), amount);
    let bought = order
        .bought
        .iter()
        .map(|item| counts(item).into_iter().chain([item.unit_price, item.amount()].map(amount)));
    let headings = ["Item", "Count", "Price", "Total"];
    html! {
        section.order {
            h2 { "Where the money goes" }
            .costs {
                @if verdict.cost > 0.0 { figure { (chart(verdict, &order)) } }
                div {
                    @if !order.bought.is_empty() { (Table::new(headings).rows(bought).markup()) }
                    p.n { strong { "Total to buy: " (names::price(instance, verdict.cost)) } }
                    @if !order.owned.is_empty() {
                        h3 { "Owned already, at no cost" }
                        (Table::new(headings.into_iter().take(2)).rows(order.owned.iter().map(counts)).markup())
                    }
                }
            }
        }
    }
}

/// A bar for each product in its colour on the map, and one for the sites.
fn chart(verdict: &Verdict<'_>, order: &Order) -> Markup {
    let (instance, products) = (verdict.built.instance(), products_used(&verdict.built));
    let shares = order.bought.chunk_by(|a, b| a.product == b.product).map(|items| {
        let value: f64 = items.iter().map(Item::amount).sum();
        let rank = products.iter().position(|&product| Some(product) == items[0].product);
        Bar {
            label: items[0].name(instance),
            value,
            figure: format!(
                "{} ({})",
                names::price(instance, value),
                percent(value / verdict.cost, 0)
            ),
            colour: rank.map_or(MUTED, product_colour),
        }
    });
    let mut shares: Vec<_> = shares.collect();
    shares.sort_by(|a, b| b.value.total_cmp(&a.value));
    html! { (bars("Cost by product", &shares).markup()) }
}
