//! A plan in one screen: what it carries, what to buy, and what holds it back.

mod screen;

use meshbeam::network::plan::{
    Bottleneck, Details, MediumKind, OpticalLink, Status, WeakSite, WiderPath,
};
use meshbeam::report::format_number as number;
use meshbeam::{Instance, Plan};

use crate::terminal::{counted, name, table};
use screen::Screen;

const SITES_NAMED: usize = 4;
const BOTTLENECKS_NAMED: usize = 3;
/// A gap beyond this says more about the search's bound than about its plan.
const LOOSE: f64 = 1.25;

pub(crate) fn summary(instance: &Instance, plan: &Plan) -> String {
    let mut screen = Screen::default();
    headline(&mut screen, instance, plan);
    if let Some(details) = &plan.details {
        details.origin.notes.iter().for_each(|note| screen.say(note));
        screen.say("");
        optical_links(&mut screen, instance, details);
        screen.say("");
        limits(&mut screen, plan, details);
    }
    if !plan.unserved.is_empty() {
        screen.say("Unserved, and left out of the throughput:");
        let demands = (plan.unserved.iter())
            .map(|one| format!("{} → {}: {}", name(&one.from), name(&one.to), one.reason));
        screen.list(demands, "unserved; --json and --out list them all");
    }
    screen.render()
}

fn headline(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    let shortfall = if plan.scale < 1.0 - 1e-9 { ": a shortfall" } else { "" };
    let (each, left_out) = match plan.unserved.len() {
        0 => ("each", String::new()),
        count => ("each served", format!(" Unserved: {}.", counted(count, "demand"))),
    };
    screen.say(format!(
        "Throughput {} Mbit/s, or {} × what {each} demand asks for{shortfall}.{left_out}",
        number(plan.throughput_mbps),
        number(plan.scale),
    ));
    let rival = if instance.placement_is_fixed() { "plan on these optical links" } else { "plan" };
    let is_search = plan.details.as_ref().is_some_and(|details| details.origin.solver.is_none());
    screen.say(match (plan.status, plan.bound_mbps) {
        (Status::Optimal, _) => format!("Optimal: it is proved that no {rival} carries more."),
        (_, Some(bound)) if is_search && bound > LOOSE * plan.throughput_mbps => format!(
            "Not proved optimal: the quick bound is {} Mbit/s. --method exact can narrow the gap.",
            number(bound),
        ),
        (_, Some(bound)) => format!(
            "Not proved optimal: the bound on any {rival} is {} Mbit/s, a gap of {}.",
            number(bound),
            percent(bound / plan.throughput_mbps - 1.0),
        ),
        (_, None) => "Not proved optimal, and no bound is known.".to_owned(),
    });
    let topology = instance.topology();
    let mut facts = format!(
        "{}, {}, {} of {} served.",
        counted(topology.sites().len(), "site"),
        counted(topology.links().len(), "link"),
        number(plan.routes.len() as f64),
        counted(instance.demands().len(), "demand"),
    );
    if let Some(Details { origin, .. }) = &plan.details {
        let solver = origin.solver.as_ref().map(|solver| format!(" on {solver}"));
        let placement = origin.placement.as_ref().filter(|&placement| placement != "joint");
        facts += &format!(
            " Method {}{}, {}seed {}.",
            origin.method,
            solver.unwrap_or_default(),
            placement.map(|placement| format!("{placement} placement, ")).unwrap_or_default(),
            origin.seed,
        );
    }
    screen.say(facts);
}

fn optical_links(screen: &mut Screen, instance: &Instance, details: &Details) {
    let mut links: Vec<_> = details.optical_links.iter().collect();
    let budget = instance.scenario().fso.budget;
    if links.is_empty() {
        return screen.say(match budget {
            0 => "No optical links: fso.budget is 0. Try --set fso.budget=2.".to_owned(),
            _ if instance.placement_is_fixed() => "No optical links were given.".to_owned(),
            _ => format!("No optical links: with a budget of {budget}, none was found to help."),
        });
    }
    // What has to be bought comes first, the busiest on top.
    links.sort_by(|a, b| a.installed.cmp(&b.installed).then(b.load_mbps.total_cmp(&a.load_mbps)));
    let installed = links.iter().filter(|link| link.installed).count();
    let mut title = format!("Optical links: {} of a budget of {budget}", links.len() - installed);
    if installed > 0 {
        title += &format!(", and {installed} installed");
    }
    if links.iter().any(|link| link.line_of_sight_assumed) {
        title += ". Line of sight is only assumed: survey each before buying";
    }
    screen.say(title + ".");
    let rows: Vec<_> = links.into_iter().map(optical_row).collect();
    screen.list(table(&rows, 1), "optical links; --json and --out list them all");
}

fn optical_row(link: &OpticalLink) -> Vec<String> {
    let installed = if link.installed { " (installed)" } else { "" };
    vec![
        format!("{} – {}{installed}", name(&link.a), name(&link.b)),
        format!("{} m", number(link.distance_m.round())),
        format!("margin {:.1} dB", link.margin_db),
        format!("load {} of {} Mbit/s", number(link.load_mbps), number(link.capacity_mbps)),
    ]
}

fn limits(screen: &mut Screen, plan: &Plan, details: &Details) {
    screen.say("What limits the network:");
    let named = details.bottlenecks.iter().take(BOTTLENECKS_NAMED);
    let mut sentences: Vec<_> = named.map(bottleneck).collect();
    if let Some(last) =
        sentences.last_mut().filter(|_| details.bottlenecks.len() > BOTTLENECKS_NAMED)
    {
        *last += " Others are full too.";
    }
    // The first bottleneck and the advice always show.
    let others = sentences.split_off(sentences.len().min(1));
    let advice = (details.weak_site.iter().map(weak_site))
        .chain(details.wider_paths.first().map(wider_path).or_else(|| direct_links(details)));
    for sentence in sentences.into_iter().chain(advice) {
        screen.say(format!("  {sentence}"));
    }
    screen.extras(others);
    let fair_mbps: f64 = details.fair_rates.iter().map(|rate| rate.mbps).sum();
    if fair_mbps > 1.01 * plan.throughput_mbps {
        screen.say(format!(
            "  Demands clear of the limit can take more: the max-min fair rates add up to {} Mbit/s.",
            number(fair_mbps)
        ));
    }
}

fn bottleneck(Bottleneck { hop, sites, .. }: &Bottleneck) -> String {
    if hop.medium == MediumKind::Fso {
        return format!("The optical link {} → {} is full.", name(&hop.from), name(&hop.to));
    }
    let named = if sites.len() > SITES_NAMED { SITES_NAMED - 1 } else { sites.len() };
    let mut names: Vec<_> = sites.iter().take(named).map(|site| name(site)).collect();
    let last = match sites.len() - named {
        0 => names.pop().unwrap_or_default(),
        more => format!("{more} more"),
    };
    let channel = hop.channel.unwrap_or_default();
    format!("Channel {channel} is full round sites {} and {last}.", names.join(", "))
}

fn weak_site(weak: &WeakSite) -> String {
    format!(
        "Site {} holds the others back: its traffic crosses {} → {}, which carries {} Mbit/s. \
         Without it they would get {} × what they ask for.",
        name(&weak.id),
        name(&weak.hop.from),
        name(&weak.hop.to),
        number(weak.capacity_mbps),
        number(weak.scale_without),
    )
}

fn wider_path(wider: &WiderPath) -> String {
    format!(
        "The hop limit holds {} → {} to a path of {} Mbit/s; --set routing.stretch={} would admit \
         one of {} Mbit/s.",
        name(&wider.from),
        name(&wider.to),
        number(wider.allowed_mbps),
        wider.stretch,
        number(wider.wider_mbps),
    )
}

fn direct_links(details: &Details) -> Option<String> {
    let held = details.held_to_direct_link;
    (held > 0).then(|| {
        let demands = counted(held, "demand");
        format!("The hop limit allows no relay for {demands} there. Try --set routing.stretch=2.")
    })
}

fn percent(share: f64) -> String {
    let decimals = if share < 0.01 { 2 } else { usize::from(share < 1.0) };
    format!("{:.decimals$}%", 100.0 * share)
}
