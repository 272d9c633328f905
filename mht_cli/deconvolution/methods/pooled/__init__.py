"""`pooled`: one smooth distribution of chances for all cells, tilted by class and covariate as far as the data ask."""

from mht_cli.deconvolution.methods.pooled.estimator import fit, refit
from mht_cli.deconvolution.problem import Method

POOLED = Method(fit, refit, default_list_constraint="at-most", uses_qp_solver=False)
