//! The order: what to buy, its total, and then what is owned.

use meshbeam_catalogue::Verdict;
use meshbeam_catalogue::rollout::{Item, Order};

use crate::output::csv::{Cell, csv_text};
use crate::output::text::rounded;

const COLUMNS: [&str; 7] =
    ["item", "unit", "quantity", "unit_price", "total", "currency", "status"];
/// Enough that the lines add up to the cost, with none of the noise of binary fractions.
const DECIMALS: i32 = 6;

pub(super) fn order(verdict: &Verdict<'_>) -> String {
    let (instance, order) = (verdict.built.instance(), Order::of(&verdict.built));
    let currency = instance.scenario().currency.as_deref();
    let row = |item: &Item, is_bought: bool| {
        vec![
            item.name(instance).into(),
            item.part.name().into(),
            rounded(item.quantity, DECIMALS).into(),
            is_bought.then_some(item.unit_price).into(),
            is_bought.then(|| rounded(item.amount(), DECIMALS)).into(),
            currency.filter(|_| is_bought).into(),
            if is_bought { "buy" } else { "owned" }.into(),
        ]
    };
    let mut total = vec![Cell::default(); COLUMNS.len()];
    (total[0], total[4]) = ("Total".into(), rounded(verdict.cost, DECIMALS).into());
    total[5] = currency.into();
    let bought = order.bought.iter().map(|item| row(item, true));
    let owned = order.owned.iter().map(|item| row(item, false));
    csv_text(&COLUMNS, bought.chain([total]).chain(owned))
}
