"""Helpers that the specification uses, but that are no part of it. Their names may change."""
