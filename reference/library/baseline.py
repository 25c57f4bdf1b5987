"""The filters that the papers compare against: `inkspec.baseline.median(page)`."""

from reference.library.functions import of_one_input as _of_one_input
from reference.operations import baselines as _baselines

gaussian = _of_one_input(_baselines.Gaussian)
median = _of_one_input(_baselines.Median)
isolated = _of_one_input(_baselines.Isolated)
rank = _of_one_input(_baselines.Rank)
periodic = _of_one_input(_baselines.Periodic)
sobel = _of_one_input(_baselines.Sobel)
