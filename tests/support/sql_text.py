"""Awkward SQL text, for the scanner and for the server."""

PIECES = [*"';\"$\\-/*()eE \n", "--", "/*", "*/", "$$", "$a$", "é", "SELECT", "TABLE edges", "1"]
VALUES = [
    "';'",
    "''';'",
    "'\\'",
    "E'\\';'",
    "$$;$$",
    "$a$;$$;$a$",
    "'--'",
    "'/*'",
    "1 AS a$b$",
    '1 AS ";"',
]
GAPS = [" ", "\n", "-- ;'\n", "/* ; /* ' */ ; */"]


def random_statements(rng):
    """A text, and the statements in it."""
    statements = [
        f"SELECT{rng.choice(GAPS)}" + f"{rng.choice(GAPS)},".join(rng.choices(VALUES, k=3))
        for _ in range(rng.randint(0, 3))
    ]
    parts = [rng.choice(GAPS) + statement + rng.choice(GAPS) for statement in statements]
    return ";".join(parts) + rng.choice(["", ";", ";; -- end"]), statements
