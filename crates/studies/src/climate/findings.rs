//! What must be said before a run's figures.

use meshbeam_network::LEVEL_TOLERANCE;
use meshbeam_network::wording::{counted, format_number};

use super::figures::{Objective, TIE};
use super::results::{Climate, Performance};

impl Climate {
    /// What the figures alone would hide, a sentence each: that the new optical links add nothing
    /// to the objective, that the demands are not met, and that other weathers need more antennas.
    pub fn findings(&self) -> Vec<String> {
        let (mbps, when) = (self.kept_mbps(&self.chosen), self.when());
        let mut findings = Vec::new();
        if self.links_add_nothing() {
            let count = self.new_links();
            let (adds, them) = if count == 1 { ("adds", "it") } else { ("add", "them") };
            let goal = match self.objective {
                Objective::Mean => "to the mean".to_owned(),
                level => format!("at {level}%"),
            };
            findings.push(format!(
                "The {} {adds} nothing {goal}: the network carries as much without {them}.",
                counted(count, "new optical link"),
            ));
        }
        if mbps < self.demand_mbps * (1.0 - TIE) {
            let [asked, carried] = [self.demand_mbps, mbps].map(format_number);
            findings.push(format!(
                "The demands are not met: they ask for {asked} Mbit/s, and get {carried} Mbit/s {when}."
            ));
        }
        let details = self.plan.as_ref().and_then(|plan| plan.details.as_ref());
        if let Some(standby) = details.map(|all| all.standby_links.len()).filter(|&all| all > 0) {
            findings.push(format!(
                "The figures count on antennas for {} too, which climate-plan.json lists.",
                counted(standby, "standby link")
            ));
        }
        findings
    }

    /// Whether links are bought, and the objective is as high without them.
    pub(super) fn links_add_nothing(&self) -> bool {
        let without_mbps = match &self.installed_only {
            Some(installed) => self.kept_mbps(installed),
            // Radios that do not fade need no retuning, so the best routes found hold all year.
            None if !self.radios_fade => self.radio_only.mean_mbps,
            None => self.kept_mbps(&self.radio_only),
        };
        self.new_links() > 0
            && self.kept_mbps(&self.chosen) <= without_mbps * (1.0 + LEVEL_TOLERANCE)
    }

    /// The objective's figure, with the channels kept.
    pub(super) fn kept_mbps(&self, performance: &Performance) -> f64 {
        let kept = &performance.kept_channels;
        match self.objective {
            Objective::Mean => kept.mean_mbps,
            Objective::TwoNines => kept.exceeded_mbps.two_nines,
            Objective::ThreeNines => kept.exceeded_mbps.three_nines,
            Objective::FourNines => kept.exceeded_mbps.four_nines,
        }
    }

    /// When the objective's figure holds.
    pub(super) fn when(&self) -> String {
        match self.objective {
            Objective::Mean => "on average".to_owned(),
            level => format!("for {level}% of the time"),
        }
    }

    fn new_links(&self) -> usize {
        self.optical_links.iter().filter(|link| !link.installed).count()
    }
}
