"""The cases named `*/tiny-*`, which show the mistakes of optimised code on small inputs.

They count as large, so the twins answer them and they get more time. But `--quick` runs them.
"""
