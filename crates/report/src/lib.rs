//! Maps, charts and HTML pages for mesh plans.
