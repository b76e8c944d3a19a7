//! A plan in one screen: what it costs, whether it meets the demands, and what to buy.

use std::collections::BTreeSet;

use meshbeam::catalogue::plan::{Change, Changes, ListedDemand};
use meshbeam::catalogue::rollout::{Item, Order};
use meshbeam::catalogue::{Built, Instance, Plan, TOLERANCE};
use meshbeam::network::plan::Status;
use meshbeam::network::settings::Objective;
use meshbeam::network::wording::{counted, first_of, fixed, format_number as number, money};

use crate::summary::Screen;
use crate::terminal::{name, one_line, table};

const NAMED: usize = 3;

pub(super) fn summary(instance: &Instance, plan: &Plan) -> String {
    let mut screen = Screen::default();
    screen.say(headline(instance, plan));
    screen.say(proof(instance, plan));
    let used: BTreeSet<_> =
        plan.design.connections.iter().flat_map(|one| [&one.a, &one.b]).collect();
    screen.say(format!(
        "It uses {} of {}, with {} and {}. Method {}, seed {}.",
        fixed(used.len() as f64, 0),
        counted(instance.sites().len(), "site"),
        counted(plan.design.connections.len(), "connection"),
        counted(plan.design.sectors.len(), "sector"),
        plan.origin.method,
        plan.origin.seed,
    ));
    plan.origin.notes.iter().for_each(|note| screen.say(note));
    screen.say("");
    screen.list(order(instance, plan), "rows; --out writes the whole order");
    screen.say("");
    plan.changes.iter().for_each(|changes| screen.say(changed(changes)));
    conditions(&mut screen, instance, plan);
    screen.say(fullest(plan));
    let short = if instance.scenario().budget.is_some() { &[] } else { &plan.design.short[..] };
    for (heading, demands) in
        [("Short of what they ask for:", short), ("Unserved:", &plan.design.unserved[..])]
    {
        if !demands.is_empty() {
            screen.say(heading);
            screen.list(demands.iter().map(listed), "not shown; --json and --out list them all");
        }
    }
    screen.render()
}

fn headline(instance: &Instance, plan: &Plan) -> String {
    let (demands, currency) = (instance.traffic().len(), plan.currency.as_deref());
    let (short, unserved) = (plan.design.short.len(), plan.design.unserved.len());
    let of_budget = instance
        .scenario()
        .budget
        .map_or(String::new(), |budget| format!(" of a budget of {}", money(budget, currency)));
    // A budget buys the same share of every demand, so none is singled out.
    let (is_shared, short) = match instance.scenario().budget {
        Some(_) => (short > 0, 0),
        None => (false, short),
    };
    let met = match (demands - short - unserved, demands) {
        _ if is_shared => "It does not meet the demands".to_owned(),
        (1, 1) => "The demand is met".to_owned(),
        (met, all) if met == all => format!("All {} are met", counted(all, "demand")),
        (met, all) => format!("It meets {} of {}", fixed(met as f64, 0), counted(all, "demand")),
    };
    let rest = [(short, "short"), (unserved, "unserved")].into_iter().filter(|part| part.0 > 0);
    let rest: String =
        rest.map(|(count, how)| format!(", and leaves {} {how}", fixed(count as f64, 0))).collect();
    let mut text =
        format!("The network costs {}{of_budget}. {met}{rest}.", money(plan.cost, currency));
    if plan.scale >= 1.0 - TOLERANCE || instance.scenario().budget.is_some() {
        let who = if unserved == 0 { "Every" } else { "Every served" };
        text +=
            &format!(" {who} demand can get at least {} × what it asks for.", number(plan.scale));
    }
    if instance.scenario().routing.objective == Objective::MaxMin {
        let total_mbps: f64 = plan.fair_rates.iter().map(|rate| rate.mbps).sum();
        text += &format!(" Shared fairly, they get {} Mbit/s together.", number(total_mbps));
    }
    text
}

fn proof(instance: &Instance, plan: &Plan) -> String {
    let gap = |high: f64, low: f64| fixed(100.0 * (high / low - 1.0), 1);
    let help = if plan.origin.solver.is_none() { " --method exact may narrow it." } else { "" };
    match (plan.status, plan.cost_bound, plan.bound_mbps) {
        (Status::Optimal, ..) if instance.scenario().budget.is_some() => {
            "Optimal: no plan within the budget carries more, or as much for less.".to_owned()
        }
        (Status::Optimal, ..) => {
            "Optimal: no plan that serves these demands costs less.".to_owned()
        }
        (_, Some(least), _) if least > 0.0 => format!(
            "Not proved optimal: no plan costs less than {}, a gap of {}%.{help}",
            money(least, plan.currency.as_deref()),
            gap(plan.cost, least),
        ),
        (_, _, Some(most_mbps)) => format!(
            "Not proved optimal: it carries {} Mbit/s, and no plan within the budget more than {}, a gap of {}%.",
            number(plan.throughput_mbps),
            number(most_mbps),
            gap(most_mbps, plan.throughput_mbps),
        ),
        _ => "Not proved optimal.".to_owned(),
    }
}

fn order(instance: &Instance, plan: &Plan) -> Vec<String> {
    let Ok(design) = plan.design.resolve(instance) else { return Vec::new() };
    let bought = Order::of(&Built::new(instance, &design)).bought;
    let row = |items: &[Item]| {
        let parts = items.chunk_by(|a, b| a.part == b.part).map(|same| {
            counted(
                same.iter().map(|item| item.quantity).sum::<f64>().round() as usize,
                same[0].part.name(),
            )
        });
        let price = money(items.iter().map(Item::amount).sum(), None);
        vec![name(items[0].name(instance)), parts.collect::<Vec<_>>().join(", "), price]
    };
    let mut rows = vec![["To buy", "", "price"].map(str::to_owned).to_vec()];
    rows.extend(bought.chunk_by(|a, b| a.product == b.product).map(row));
    let mut lines =
        if bought.is_empty() { vec!["Nothing needs buying.".to_owned()] } else { table(&rows, 2) };
    let owned = plan.design.connections.iter().filter(|one| one.owned).count();
    lines.extend((owned > 0).then(|| format!("Owned already: {}.", counted(owned, "connection"))));
    lines
}

fn changed(changes: &Changes) -> String {
    let line = |one: &Change| format!("{} {}–{}", name(&one.product), name(&one.a), name(&one.b));
    let retuned = |one: &Change| format!("{} to channel {}", line(one), one.channel.unwrap_or(0));
    let part = |heading: &str, list: &[Change], text: &dyn Fn(&Change) -> String| match list {
        [] => format!("{heading}: nothing."),
        _ => format!("{heading}: {}.", first_of(list.iter().map(text), NAMED)),
    };
    let mut parts = vec![
        part("Added", &changes.added, &line),
        part("Removed", &changes.removed, &line),
        part("Retuned", &changes.retuned, &retuned),
    ];
    parts.extend(
        (changes.turned > 0)
            .then(|| format!("Sectors turn for {}.", counted(changes.turned, "client"))),
    );
    parts.extend(
        (changes.new_metrics > 0)
            .then(|| format!("New metrics: {}.", counted(changes.new_metrics, "connection"))),
    );
    parts.join(" ")
}

fn conditions(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    let keeps = instance.situations().iter().skip(1).map(|situation| situation.keep);
    let lines = plan.conditions.iter().zip(keeps).map(|(one, keep)| {
        let is_new = |lost: &&_| {
            let meshbeam::network::plan::Unserved { from, to, .. } = lost;
            !plan.design.unserved.iter().any(|never| (&never.from, &never.to) == (from, to))
        };
        let ends = one.unserved.iter().filter(is_new).flat_map(|lost| [&lost.from, &lost.to]);
        let cut_off: BTreeSet<_> = ends.filter(|end| *end != meshbeam::network::ANY_GATEWAY).collect();
        let need = if keep > 0.0 { format!(", with keep = {}", number(keep)) } else { String::new() };
        let (title, scale) = (name(&one.name), number(one.scale));
        match first_of(cut_off.into_iter().map(|site| name(site)), NAMED) {
            none if none.is_empty() => format!("Under \"{title}\" it carries {scale} × the demands{need}."),
            sites if one.routes.is_empty() => format!("Under \"{title}\" it cuts off every site: {sites}."),
            sites => format!("Under \"{title}\" it cuts off {sites}. It carries {scale} × the other demands{need}."),
        }
    });
    screen.list(lines, "conditions; --json and --out list them all");
}

fn fullest(plan: &Plan) -> String {
    let mut connections: Vec<_> =
        plan.design.connections.iter().filter(|one| one.fill > 0.0).collect();
    connections.sort_by(|a, b| b.fill.total_cmp(&a.fill));
    let mut sectors = BTreeSet::new();
    connections.retain(|one| one.sector.is_none_or(|sector| sectors.insert(sector)));
    let named = connections.iter().take(NAMED).map(|one| {
        let (product, fill) =
            (name(one.product.as_deref().unwrap_or("wire")), fixed(100.0 * one.fill, 0));
        match one.sector {
            Some(sector) => format!(
                "{product} at {}, channel {} ({fill}%)",
                name(&one.a),
                plan.design.sectors[sector].channel
            ),
            None => format!("{product} {}–{} ({fill}%)", name(&one.a), name(&one.b)),
        }
    });
    format!("Fullest at the stated demands: {}.", named.collect::<Vec<_>>().join("; "))
}

fn listed(demand: &ListedDemand) -> String {
    let gets = demand
        .gets_mbps
        .map(|mbps| format!(" gets {} of {} Mbit/s", number(mbps), number(demand.mbps)));
    format!(
        "{} → {}{}: {}",
        name(&demand.from),
        name(&demand.to),
        gets.unwrap_or_default(),
        one_line(&demand.reason)
    )
}
