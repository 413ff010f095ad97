"""Speed and robustness measurements. docs/performance.md holds the results."""
