"""Strata, PSUs, replicates and calibration: what every estimator shares."""
