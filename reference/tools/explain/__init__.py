"""Why one pixel came out as it did. Use it through `inkspec explain`.

Every number here comes from the functions that do the work. Each explanation yields lines of text,
and the last starts with "Result:".
"""
