"""The progress bar."""

from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from pg_contraction.engine.runtime import Progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows progress on a terminal, once the work has taken a noticeable time."""
    form = "{desc:18} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, disable=None, leave=False, delay=0.3, miniters=0, bar_format=form) as bar:

        def show(phase: str, fraction: float | None) -> None:
            bar.set_description_str(phase, refresh=False)
            bar.update((fraction or 0) - bar.n)

        yield show
