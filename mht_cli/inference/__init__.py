"""From a fit to what an analyst publishes: estimates, intervals, diagnostics, resampling and weights."""
