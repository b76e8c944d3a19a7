//! `meshbeam climate`.

use anyhow::Result;
use meshbeam::TimeReserve;
use meshbeam::catalogue::climate::{Climate, Settings, climate};
use meshbeam::climate::Objective;
use meshbeam::formats::ScenarioFile;
use meshbeam::network::wording::{counted, fixed, money};

use super::load;
use crate::climate::{Args, NEWS};
use crate::{progress, terminal};

const SITES_LISTED: usize = 10;

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    args.fixed.refuse_with_products()?;
    let options = args.method.catalogue_options()?;
    if args.weather.tolerance != meshbeam::climate::Settings::default().tolerance {
        terminal::warn("--tolerance has no effect with products, since every weather is judged");
    }
    let instance = load::instance(file)?;
    let record = args.weather.read()?;
    let mut settings = Settings::default();
    settings.objective = args.objective.unwrap_or(Objective::ThreeNines);
    if let Some(path) = &args.kept.keep {
        args.method.warn_if_given("the plan that is kept is only judged");
        settings.keep = Some(load::buildable_design(&instance, path)?);
    }
    let destination = args.destination(file)?;

    let reserve = TimeReserve::for_sites(instance.sites().len()).checking(2).printing(1);
    let control = reserve.writing(usize::from(args.out.is_some())).deduct_from(&control);
    let found = progress::with_bar(&control, |control| {
        climate(&instance, &record, &settings, &options, control)
    })?;
    found.warnings.iter().for_each(terminal::warn);
    let print = || {
        if !args.json {
            return terminal::print(summary(&found));
        }
        found.findings().iter().for_each(terminal::tell);
        terminal::print_json(&found)
    };
    destination.deliver(|| found.files(), print, NEWS)
}

fn summary(climate: &Climate) -> String {
    let mut lines: Vec<_> = climate.findings().iter().map(|one| terminal::one_line(one)).collect();
    if climate.candidates.len() > 1 {
        let mut rows =
            vec![["Planned for", "", "cost", "hours missed"].map(str::to_owned).to_vec()];
        rows.extend(climate.candidates.iter().map(|one| {
            vec![
                one.weathers(),
                one.result().into(),
                money(one.cost, None),
                fixed(one.hours_missed, 1),
            ]
        }));
        lines.push(String::new());
        lines.extend(terminal::table(&rows, 2));
    }
    let hit = climate.sites.iter().filter(|one| one.hours_short + one.hours_cut_off > 0.0);
    let mut rows = vec![["Site", "hours short", "hours cut off"].map(str::to_owned).to_vec()];
    rows.extend(hit.clone().take(SITES_LISTED).map(|one| {
        vec![terminal::name(&one.site), fixed(one.hours_short, 1), fixed(one.hours_cut_off, 1)]
    }));
    lines.push(String::new());
    match hit.count() {
        0 => lines.push("No site is ever short or cut off.".to_owned()),
        count => {
            lines.extend(terminal::table(&rows, 1));
            let rest = counted(count.saturating_sub(SITES_LISTED), "more site");
            lines.extend(
                (count > SITES_LISTED).then(|| format!("and {rest}, which --json and --out list")),
            );
        }
    }
    lines.join("\n") + "\n"
}
