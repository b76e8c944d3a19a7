//! Linear and mixed-integer programmes over interchangeable solvers.
