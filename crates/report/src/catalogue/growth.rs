//! What fills up first as the demands grow together.

use std::collections::BTreeSet;

use maud::{Markup, html};
use meshbeam_catalogue::{Hop, Situation, Verdict};
use meshbeam_network::ProductKind;

use super::names;
use crate::number::{counted, mbps};
use crate::table::{Cell, Table};

const MOST_LISTED: usize = 8;
/// Another product counts as a step up if it carries this many times as much.
const STEP_UP: f64 = 1.5;

/// A connection, or a channel's airtime around one, in one situation.
pub(super) struct Limit {
    /// An index into the instance's situations.
    situation: usize,
    pub(super) hop: Hop,
    /// The connections whose traffic fills it, its own among them.
    pub(super) sharing: BTreeSet<usize>,
    /// The multiple of the demands at which it is full, with a condition's `keep` allowed for.
    full_at: f64,
}

/// The first limits of each situation that binds, the tightest first. Connections that share their
/// airtime count as one limit.
pub(super) fn limits(verdict: &Verdict<'_>) -> Vec<Limit> {
    let (built, mut limits) = (&verdict.built, Vec::new());
    let situations = built.instance().situations().iter().zip(&verdict.carried).enumerate();
    for (situation, (stated, carried)) in situations.filter(|(_, (stated, _))| stated.keep > 0.0) {
        let fill = |hop: &Hop| carried.fill[hop.connection][hop.way];
        let hops = (0..carried.fill.len())
            .flat_map(|connection| [0, 1].map(|way| Hop { connection, way }));
        let mut hops: Vec<_> = hops.filter(|hop| fill(hop) > 0.0).collect();
        // Of a sector's equally full clients, the one that takes the most airtime stands for it.
        let own = |hop: &Hop| {
            carried.load_mbps[hop.connection][hop.way]
                / carried.capacity_mbps[hop.connection][hop.way]
        };
        hops.sort_by(|a, b| coarse(fill(b)).cmp(&coarse(fill(a))).then(own(b).total_cmp(&own(a))));
        let mut covered = BTreeSet::<usize>::new();
        let found = hops.into_iter().filter_map(|hop| {
            if covered.contains(&hop.connection) {
                return None;
            }
            let busy = built.sharing_with(hop).filter(|other| fill(other) > 0.0);
            let sharing: BTreeSet<_> = busy.map(|other| other.connection).collect();
            covered.extend(&sharing);
            Some(Limit { situation, hop, sharing, full_at: 1.0 / (stated.keep * fill(&hop)) })
        });
        limits.extend(found.take(MOST_LISTED));
    }
    // A condition that changes next to nothing must not take the blame.
    limits.sort_by_key(|limit| coarse(limit.full_at));
    limits
}

/// The limits that hold one situation's scale down. There may be several, equally full.
pub(super) fn bottlenecks(limits: &[Limit], situation: usize) -> impl Iterator<Item = &Limit> {
    let own = limits.iter().filter(move |limit| limit.situation == situation);
    let tightest = own.clone().next().map(|limit| coarse(limit.full_at));
    own.filter(move |limit| Some(coarse(limit.full_at)) == tightest)
}

/// Orders positive figures, and takes those within about 0.001% as equal.
fn coarse(figure: f64) -> i64 {
    (1e5 * figure.ln()).round() as i64
}

/// Each limit stands once, in the situation where it is tightest.
pub(super) fn table(verdict: &Verdict<'_>, limits: &[Limit]) -> Markup {
    let (built, instance) = (&verdict.built, verdict.built.instance());
    let mut listed = BTreeSet::<usize>::new();
    let first = limits.iter().filter(|limit| {
        let is_new = !listed.contains(&limit.hop.connection);
        listed.extend(limit.sharing.iter().filter(|_| is_new));
        is_new
    });
    let rows = first.take(MOST_LISTED).map(|limit| {
        let index = limit.hop.connection;
        let product = instance.offers()[built.design().connections[index].offer].product;
        let routes = verdict.carried[limit.situation].routes.iter().flatten();
        let slowed = routes
            .filter(|route| route.hops.iter().any(|hop| limit.sharing.contains(&hop.connection)));
        [
            Cell::showing(names::connection(built, index), format!("link-{index}")),
            Cell::sorted_as(names::times(limit.full_at), limit.full_at),
            instance.situations()[limit.situation].name.as_deref().unwrap_or_default().into(),
            names::product(instance, product).into(),
            cause(verdict, limit).into(),
            Cell::number(slowed.count() as f64, 0),
            step_up(verdict, limit).unwrap_or_default().into(),
        ]
    });
    let headings =
        ["Connection", "Full at", "Under", "Product", "What fills up", "Demands", "Next step up"];
    html! {
        section.growth {
            h2 { "What limits growth" }
            p.hint {
                "As all demands grow together, these fill up first. The next step up is the cheapest product that carries at least half as much again on the same line, in every weather that the plan must hold in. Plan again with higher demands to find the best upgrade."
            }
            (Table::new(headings).rows(rows).without_empty_columns().markup())
        }
    }
}

fn cause(verdict: &Verdict<'_>, limit: &Limit) -> String {
    let (design, Hop { connection, way }) = (verdict.built.design(), limit.hop);
    let own = &design.connections[connection];
    let Some(channel) = design.channel_of(own) else {
        let capacity_mbps = verdict.carried[limit.situation].capacity_mbps[connection][way];
        return format!("its capacity of {}", mbps(capacity_mbps));
    };
    let is_in_sector =
        |other: &&usize| own.sector.is_some() && design.connections[**other].sector == own.sector;
    let clients = limit.sharing.iter().filter(is_in_sector).count();
    let others = limit.sharing.len() - clients.max(1);
    let mut text = match clients {
        0 => format!("channel {channel}"),
        _ => format!("a sector of {}, on channel {channel}", counted(clients, "client")),
    };
    if others > 0 {
        text += &format!(", shared with {}", counted(others, "other connection"));
    }
    text
}

fn step_up(verdict: &Verdict<'_>, limit: &Limit) -> Option<String> {
    let (instance, design) = (verdict.built.instance(), verdict.built.design());
    let [from, to] = verdict.built.ends(limit.hop);
    let taken = design.connections[limit.hop.connection].offer;
    let weaker_mbps = |situation: &Situation, offer| {
        let [there, back] = situation.capacity_mbps(offer);
        there.min(back)
    };
    let carries_more = |offer| {
        let mut binding = instance.situations().iter().filter(|situation| situation.keep > 0.0);
        binding.all(|one| weaker_mbps(one, offer) >= STEP_UP * weaker_mbps(one, taken))
    };
    let products = 0..instance.products().len();
    let offers = products.filter_map(|product| instance.offer_between(from, to, Some(product)));
    let better = offers.filter(|&offer| {
        carries_more(offer)
            && instance.kind_of(offer) != Some(ProductKind::Sector)
            && design.connections.iter().all(|built| built.offer != offer)
    });
    let best = better
        .min_by(|&a, &b| instance.offers()[a].price.total_cmp(&instance.offers()[b].price))?;
    let offer = &instance.offers()[best];
    let (name, price) =
        (names::product(instance, offer.product), names::price(instance, offer.price));
    Some(format!(
        "{name}: {} for {price}",
        mbps(weaker_mbps(&instance.situations()[limit.situation], best))
    ))
}
