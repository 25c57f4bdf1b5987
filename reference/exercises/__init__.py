"""The exercises of the walkthrough: a starter file for the student, and its grader.

`steps` lists the functions to write. `cases` gives their inputs, and `answers` the right results.
`student` runs the student's file in another process, the `worker`. `grading` finds the smallest
input on which a step fails, and `drawing` shows it. `scan` is the last run, on a part of a page.
"""
