"""The exercises of the walkthrough: a `starter` for the student, and its grader.

`steps` lists the functions to write. `cases` gives their inputs, and `answers` the right results.
`submissions` reads a student's file, and `student` has the `worker` run it. `grading` finds the
smallest input on which a step fails, `drawing` shows it, and `workings` adds the right values on
the way. `pictures` and `scan` run finished steps on a part of a page. `report` puts all that
together for one student, and `marks` makes a table for a class.
"""
