//! What a study of a built network passes over, as warnings.

use meshbeam_catalogue::{Built, check};

/// That the design is not valid as it stands, and that it never serves some demands.
pub(super) fn warnings_on(built: &Built<'_>) -> Vec<String> {
    let instance = built.instance();
    let invalid = check(instance, built.design()).err();
    let misfit = invalid.as_ref().and_then(|invalid| invalid.violations.first()).map(|first| {
        format!("the plan is not valid for this scenario ({first}), but is judged all the same")
    });
    let mut unserved = (0..instance.traffic().len()).filter(|&demand| !built.serves(demand));
    let unserved = unserved.next().map(|first| {
        let (count, first) = (1 + unserved.count(), instance.demand(first));
        format!(
            "demands that the plan does not serve are left out: {count}, such as {} → {}",
            first.from, first.to
        )
    });
    misfit.into_iter().chain(unserved).collect()
}
