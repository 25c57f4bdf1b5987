"""The conformance suite's runner. Use it through `inkspec conformance`; see docs/conformance.md."""
