//! What differs from the plan that this one kept, or started from.

use maud::{Markup, html};
use meshbeam_catalogue::plan::Changes;

use crate::number::counted;
use crate::table::{Cell, Table};

pub(super) fn changes(changes: &Changes) -> Markup {
    let lists =
        [("add", &changes.added), ("remove", &changes.removed), ("retune", &changes.retuned)];
    let rows = lists.into_iter().flat_map(|(action, list)| {
        list.iter().map(move |change| {
            let [before, after] = [change.old_channel, change.channel]
                .map(|channel| Cell::optional(channel.map(f64::from), 0));
            [
                format!("{} – {}", change.a, change.b).into(),
                action.into(),
                change.product.as_str().into(),
                before,
                after,
            ]
        })
    });
    let table =
        Table::new(["Connection", "Change", "Product", "Old channel", "New channel"]).rows(rows);
    html! {
        section.changes {
            h2 { "What changes from the earlier plan" }
            @if table.is_empty() {
                p { "No connection is added, removed or retuned." }
            } @else {
                (table.without_empty_columns().markup())
            }
            @if changes.turned > 0 { p { "Sectors turn for " (counted(changes.turned, "client")) "." } }
            @if changes.new_metrics > 0 { p { "The routers need new metrics for " (counted(changes.new_metrics, "connection")) "." } }
        }
    }
}
