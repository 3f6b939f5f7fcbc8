//! Other estimators, tail models, intervals, the back-test and diagnostics.
