"""The conformance suite's runner. Use it as `inkspec conformance` or `inkspec.check`.

docs/conformance.md is the manual, and clause 11 of docs/spec.md the protocol.
The entry points are in `checking`.

The path of one case
    suite            reads the cases and their files
    implementations  runs a program, or this package, and gives an `Ending`
    runner           judges the ending by `comparison`, and gives an `Outcome`
    faults           names the ways in which a case can fail
    reports          sums the outcomes up, with `known_failures`
    failures         describes what went wrong, with `symptoms` and `places`
Python functions under test
    functions/       calls them
Inputs that have no stored answer
    live/            makes them from the user's page or at random, and computes each answer
    near_ties        allows a decision that rounding may settle either way
    minimizing       shrinks an input that fails
Another machine
    offline          exports the cases, and judges the outputs that come back
"""
