"""Tables for the generated pages of docs/."""


def table(rows):
    heading, *body = (f"| {' | '.join(map(str, row))} |\n" for row in rows)
    return "".join([heading, "|---" * len(rows[0]) + "|\n", *body])
