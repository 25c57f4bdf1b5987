"""The conformance suite's runner. Use it as `inkspec conformance` or `inkspec.check`.

docs/conformance.md is the manual, and clause 11 of docs/spec.md the protocol.
"""
