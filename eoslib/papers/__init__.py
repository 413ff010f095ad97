"""Each paper's printed values, its slips as parameters of the ordinary models, and its scorecard."""
