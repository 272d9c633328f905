"""Giving a file's rows their weights, under the paper's estimator or for a whole questionnaire."""
