//! The paper's figures, one module each, with the rules that test their claims.

mod budget;
mod channels;
mod convergence;
mod maps;
mod methods;
mod stretch;
mod threshold;

use anyhow::Result;
use meshbeam::report::Svg;

use crate::claim::Claim;
use crate::lab::{Needs, Results};
use crate::scope::Scope;

pub(crate) const FIGURES: [Figure; 8] = [
    maps::GRID,
    maps::RANDOM,
    channels::FIGURE,
    budget::FIGURE,
    threshold::FIGURE,
    stretch::FIGURE,
    methods::FIGURE,
    convergence::FIGURE,
];

pub(crate) struct Figure {
    /// Its number in the paper.
    pub(crate) number: u8,
    pub(crate) title: &'static str,
    pub(crate) about: &'static str,
    pub(crate) needs: fn(&Scope, &mut Needs),
    pub(crate) draw: fn(&Scope, &Results) -> Result<Drawing>,
}

pub(crate) struct Drawing {
    pub(crate) panels: Vec<Panel>,
    pub(crate) csv: String,
    pub(crate) claims: Vec<Claim>,
}

pub(crate) struct Panel {
    /// The end of its file's name.
    pub(crate) name: String,
    pub(crate) svg: Svg,
    pub(crate) caption: String,
}
