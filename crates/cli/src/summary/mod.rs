//! A plan in one screen: what it carries, what to buy, and what holds it back.

mod screen;

use meshbeam::network::plan::Details;
use meshbeam::network::wording::{counted, fixed, format_number as number};
use meshbeam::report::findings::{self, Fairness, OpticalSummary, Part, Sentence};
use meshbeam::report::weather_name;
use meshbeam::{Instance, Plan};

use crate::terminal::{name, one_line, table};
use screen::NO_BREAK;
pub(crate) use screen::{COLUMNS, Screen, wrapped};

const BOTTLENECKS_NAMED: usize = 3;

pub(crate) fn summary(instance: &Instance, plan: &Plan) -> String {
    let plan = &*findings::at_planned_rates(instance, plan);
    let mut screen = Screen::default();
    headline(&mut screen, instance, plan);
    if let Some(details) = &plan.details {
        details.origin.notes.iter().for_each(|note| screen.say(note));
        screen.say("");
        optical_links(&mut screen, instance, plan);
        conditions(&mut screen, instance, plan);
        let radios = [findings::shared_radios(instance, plan), findings::weak_preset(instance)];
        radios.iter().flatten().for_each(|one| screen.say(text(one)));
        screen.say("");
        limits(&mut screen, instance, plan);
    }
    if !plan.unserved.is_empty() {
        screen.say("Unserved, and left out of the throughput:");
        let demands = plan.unserved.iter().map(|one| text(&findings::unserved(one)));
        screen.list(demands, "unserved; --json and --out list them all");
        findings::connecting_masts(plan)
            .iter()
            .for_each(|masts| screen.say(format!("  {}", text(masts))));
    }
    screen.render()
}

fn headline(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    let shortfall = if plan.scale < 1.0 - 1e-9 { ": a shortfall" } else { "" };
    let (each, left_out) = match plan.unserved.len() {
        0 => ("each", String::new()),
        count => ("each served", format!(" Unserved: {}.", counted(count, "demand"))),
    };
    let (throughput, scale) = (number(plan.throughput_mbps), number(plan.scale));
    match Fairness::of(instance, plan).zip(plan.fair_mbps()) {
        Some((fairness, fair_mbps)) => {
            screen.say(text(&fairness.sentence()));
            let held = match plan.details.as_ref().and_then(|all| all.limiting_condition.as_ref()) {
                Some(_) => "as far as the conditions allow",
                None => "with all held to the worst",
            };
            screen.say(format!(
                "Together they get {} Mbit/s. Throughput, {held}, is {throughput} Mbit/s{shortfall}.{left_out}",
                number(fair_mbps)
            ));
        }
        None => screen.say(format!(
            "Throughput {throughput} Mbit/s, or {scale} × what {each} demand asks for{shortfall}.{left_out}"
        )),
    }
    screen.say(text(&findings::proof(instance, plan)));
    let topology = instance.topology();
    let mut facts = format!(
        "{}, {}, {} of {} served in {}.",
        counted(topology.sites().len(), "site"),
        counted(topology.links().len(), "link"),
        number(plan.routes.len() as f64),
        counted(instance.demands().len(), "demand"),
        weather_name(instance),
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

fn optical_links(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    if let Some(why) = findings::no_optical_links(instance, plan) {
        return screen.say(text(&why));
    }
    let links = findings::optical_links(instance, plan);
    let installed = links.iter().filter(|one| one.link.installed).count();
    let (bought, budget) = (links.len() - installed, instance.scenario().fso.budget);
    let mut title = format!("Optical links: {bought} of a budget of {budget}");
    if installed > 0 {
        title += &format!(", and {installed} installed");
    }
    title += &match links.iter().filter(|one| one.is_down).count() {
        0 => ".".to_owned(),
        down => format!("; {down} down in {}.", weather_name(instance)),
    };
    if let Some(sight) = findings::line_of_sight(instance, plan) {
        title += &format!(" {}", text(&sight));
    }
    screen.say(title);
    let bought = || links.iter().filter(|one| !one.link.installed);
    let sights_differ = bought().zip(bought().skip(1)).any(|(a, b)| a.sight != b.sight);
    let rows: Vec<_> = links.iter().map(|one| optical_row(one, sights_differ)).collect();
    screen.list(table(&rows, 1), "optical links; --json and --out list them all");
    for warning in findings::optical_warnings(instance, plan) {
        screen.say(format!("  Warning: {}", text(&warning)));
    }
}

fn optical_row(
    &OpticalSummary { link, is_down, sight, .. }: &OpticalSummary<'_>,
    with_sight: bool,
) -> Vec<String> {
    let installed = if link.installed { " (installed)" } else { "" };
    vec![
        format!("{} – {}{installed}", name(&link.a), name(&link.b)),
        format!("{} m", number(link.distance_m.round())),
        format!("margin {} dB", fixed(link.margin_db, 1)),
        match is_down {
            true => "down".to_owned(),
            false => {
                format!("load {} of {} Mbit/s", number(link.load_mbps), number(link.capacity_mbps))
            }
        },
        if with_sight { sight.name() } else { "" }.to_owned(),
    ]
}

fn conditions(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    let mut sentences = findings::conditions(instance, plan).into_iter().map(|one| text(&one));
    sentences.next().iter().for_each(|first| screen.say(first));
    screen.unindented_list(sentences, "conditions; --json and --out list them all");
    findings::unplanned_optics_down(instance, plan).iter().for_each(|one| screen.say(text(one)));
}

fn limits(screen: &mut Screen, instance: &Instance, plan: &Plan) {
    let whom = findings::what_is_limited(instance, plan).unwrap_or("network");
    screen.say(format!("What limits the {whom}:"));
    let bottlenecks = findings::bottlenecks(instance, plan);
    let mut named: Vec<_> = bottlenecks.iter().take(BOTTLENECKS_NAMED).map(text).collect();
    if let Some(last) = named.last_mut().filter(|_| bottlenecks.len() > BOTTLENECKS_NAMED) {
        *last += " Others are saturated too.";
    }
    // The first bottleneck and the advice always show.
    let others = named.split_off(named.len().min(1));
    named.iter().for_each(|first| screen.say(format!("  {first}")));
    screen.extras(others);
    for sentence in findings::advice(instance, plan) {
        screen.say(format!("  {}", text(&sentence)));
    }
    screen.extras(findings::spare_capacity(instance, plan).iter().map(text));
}

/// A finding for the terminal: names are escaped and cut short, and code stays on one line.
fn text(sentence: &Sentence) -> String {
    let parts = sentence.parts().iter().map(|part| match part {
        Part::Site(id) => name(id),
        Part::Condition(own) => Part::Condition(name(own)).to_string(),
        Part::Code(code) => code.replace(' ', NO_BREAK),
        Part::Text(_) | Part::Channel(_) => one_line(&part.to_string()),
    });
    parts.collect()
}
