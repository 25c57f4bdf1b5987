"""The conformance suite's runner. Use it as `inkspec conformance` or `inkspec.check`.

docs/conformance.md is the manual, and clause 11 of docs/spec.md the protocol.
The entry points are in `checking`.

The path of one case
    suite            reads the cases and their files
    implementations  runs a program, or this package, and gives an `Ending`
    runner           judges the ending by `comparison`, and gives an `Outcome`
    reports          sums the outcomes up, with `failures`, `symptoms` and `known_failures`
Python functions under test
    functions        calls them, with `signatures`, `array_layouts` and `result_forms`
Inputs that have no stored answer
    scans, fuzzing   make `Question`s from the user's page, or from the random `trials`
    comparing        computes each answer, and allows `near_ties`
    recording        turns a question into a case
Another machine
    offline          exports the cases, and judges the outputs that come back
"""
