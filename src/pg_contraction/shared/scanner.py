"""Just enough of PostgreSQL's lexical rules to find statements and names in a text.

The server's parser has the last word on what runs. This only finds a prepared statement's query and
explains refusals.
"""

import re
from collections.abc import Iterator
from itertools import islice

from pg_contraction.errors import InputError

# A range up to the last code point would take a new connection 40 ms to compile.
_LETTER = r"(?:[A-Za-z_]|[^\x00-\x7f])"
NAME = rf'{_LETTER}(?:{_LETTER}|[0-9$])*|"(?:[^"]|"")+"'
_TOKEN = rf"""(?xs)(?P<blank>[ \t\n\r\f\v]+|--[^\n\r]*) | (?P<comment>/\*) | (?P<string>[eE]?')
    | (?P<dollar>\$(?:{_LETTER}(?:{_LETTER}|[0-9])*)?\$) | {NAME} | ."""
_DOTTED = re.compile(rf"\s*(?:{NAME})(?:\s*\.\s*(?:{NAME}))*\s*", re.ASCII)
_COMMENT_MARK = re.compile(r"/\*|\*/")
_STRING_MARK = {False: re.compile(r"''?"), True: re.compile(r"''?|\\.", re.DOTALL)}
_QUERY_STARTS = ("execute", "select", "table", "values", "with")
_ASCII_LOWER = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz")


def tokens(text: str, backslashes: bool = False) -> Iterator[tuple[int, int]]:
    """Returns the start and end of each token.

    `backslashes` says that they escape in plain strings too.
    """
    end = 0
    token = re.compile(_TOKEN)  # not at import: a connection that only routes never needs it
    while match := token.match(text, end):
        start, end = match.span()
        if match.lastgroup == "comment":
            end = _comment_end(text, end)
        elif match.lastgroup == "string":
            marks = _STRING_MARK[backslashes or end - start == 2].finditer(text, end)
            end = next((mark.end() for mark in marks if mark[0] == "'"), len(text))
        elif match.lastgroup == "dollar":
            closing = text.find(match[0], end)
            end = len(text) if closing < 0 else closing + len(match[0])
        if match.lastgroup not in ("blank", "comment"):
            yield start, end


def _comment_end(text: str, start: int) -> int:
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(text)


def statements(text: str, backslashes: bool = False) -> list[str]:
    """Returns the statements that are not empty, without surrounding comments or semicolons."""
    found = []
    first = last = 0
    for start, end in tokens(text, backslashes):
        if text[start:end] != ";":
            first, last = first if last else start, end
        elif last:
            found.append(text[first:last])
            last = 0
    return [*found, text[first:last]] if last else found


def only_statement(text: str, role: str, backslashes: bool = False) -> str:
    """Returns the one statement of a text, or raises. `role` is what messages call the text."""
    found = statements(text, backslashes)
    if not found:
        raise InputError(f"{role} is empty", "42601")
    if len(found) > 1:
        raise InputError(f"{role} holds several statements", "42601", hint="Pass a single query.")
    return found[0]


def unquote(name: str) -> str:
    """Returns what an identifier means: unquoted ones are folded to lower case."""
    return name[1:-1].replace('""', '"') if name.startswith('"') else name.translate(_ASCII_LOWER)


def table_name(name: str) -> list[str]:
    """Splits a name that may follow its schema's, by SQL's rules.

    Any other text is one name as it is.
    """
    parts = [name]
    if len(name) < 1000 and _DOTTED.fullmatch(name):
        parts = [unquote(part) for part in re.findall(NAME, name)]
    if not name.strip() or len(parts) > 2:
        raise InputError(
            f'Invalid name "{name}"',
            "42602",
            hint="Use name or schema.name, with double quotes around a part that has dots.",
        )
    return parts


def lone_name(text: str) -> str | None:
    """Returns the identifier, if the text holds only that, comments and a closing semicolon."""
    words = [text[start:end] for start, end in islice(tokens(text), 3)]
    if words and words[1:] in ([], [";"]) and re.fullmatch(NAME, words[0]):
        return unquote(words[0])
    return None


def looks_like_query(text: str) -> bool:
    """Returns whether it starts as a query does, and goes on."""
    start = text[:2000]
    words = (start[first:last] for first, last in tokens(start))
    leading = list(islice((word for word in words if word != "("), 2))
    return len(leading) == 2 and leading[0].lower() in _QUERY_STARTS and leading[1] != "."


def prepared_query(source: str, name: str, backslashes: bool = False) -> str | None:
    """Returns the query of the one `PREPARE name AS query` among the statements in `source`."""
    queries = []
    for statement in statements(source, backslashes):
        spans = list(islice(tokens(statement, backslashes), 4))
        words = [unquote(statement[start:end]) for start, end in spans]
        if len(words) == 4 and words[:3] == ["prepare", name, "as"]:
            queries.append(statement[spans[3][0] :])
    return queries[0] if len(queries) == 1 else None
