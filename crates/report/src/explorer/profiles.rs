//! The profiles that the panel shows when a link is selected.

use std::collections::HashSet;

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;
use meshbeam_network::sight::Sightline;
use meshbeam_network::{SiteId, Survey};

use super::scene::View;
use crate::findings::verdict;
use crate::map::Line;
use crate::profile::small_profile;

/// At about 2.5 kB each, these keep the page to a few MB.
const MOST_PROFILES: usize = 1_200;
/// About one for each pixel of the plot.
const BINS: usize = 200;

/// A template for each link that has a profile, in the order of the lines. `judge` gives a line's
/// verdicts, and the survey at its frequency.
pub(crate) fn profiles<'a>(
    cases: &[View<'_>],
    judge: impl Fn(&Line) -> Option<(Survey<'a>, Sightline)>,
) -> Markup {
    let lines = cases.iter().flat_map(|case| &case.map.lines.all);
    let mut seen = HashSet::new();
    let mut links = (lines.filter(|line| line.kind != Bearer::Wired && seen.insert(line.link)))
        .filter_map(|line| Some((line, judge(line)?)));
    html! {
        @for (line, (survey, sightline)) in links.by_ref().take(MOST_PROFILES) {
            template id={ "profile-" (line.link) } { (profile(survey, line.ends, &sightline)) }
        }
        @if links.next().is_some() {
            template #profile-left-out {
                p.hint { "The page holds profiles of the busiest links only. " code { "meshbeam sight --between" } " draws any other." }
            }
        }
    }
}

fn profile(survey: Survey<'_>, ends: [SiteId; 2], sightline: &Sightline) -> Markup {
    let (names, profile) =
        (ends.map(|site| &*survey.sites[site].id), survey.profile(ends[0], ends[1], BINS));
    html! {
        figure.profile {
            @if let Some(profile) = &profile { (small_profile(names, profile, sightline).markup()) }
            figcaption { (verdict(sightline)) @if profile.is_some() { " The axes are in metres." } }
        }
    }
}
