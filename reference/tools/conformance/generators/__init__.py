"""Inputs that are sensitive by construction. The suite's `gen-` cases and the fuzzer use them.

    knife edges   every count stands where one more or one less changes a decision
    sweeps        a small event stands at every place in a word, and at every distance from a border
    pairs         every two features of a file meet, in each order

No generator is made for one mistake. The suite takes fixed seeds, so a change to a generator
changes released cases: add a new one instead.
"""
