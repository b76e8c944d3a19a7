//! Radio and free-space optical link budgets, and weather attenuation.
