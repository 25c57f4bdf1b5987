"""Tables for the generated pages of docs/."""


def table(rows):
    heading, *body = rows
    lines = [heading, ["---"] * len(heading), *body]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
