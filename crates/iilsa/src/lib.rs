//! The improved iterated local search of Zhao et al. (2020), and its baseline.
