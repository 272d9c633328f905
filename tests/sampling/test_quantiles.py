import numpy as np

from mht_cli.sampling.quantiles import Distribution


def test_whole_weights_give_the_quantiles_of_repeated_values():
    rng = np.random.default_rng(1)
    values, weights = rng.integers(30, size=50).astype(float), rng.integers(1, 5, size=50)
    probabilities = np.array([0.01, 0.25, 0.5, 0.9, 1])
    expected = np.quantile(np.repeat(values, weights), probabilities, method="inverted_cdf")
    with_blank = Distribution(np.append(values, np.nan))
    assert with_blank.quantiles(np.append(weights, 99) / 7, probabilities).tolist() == expected.tolist()
