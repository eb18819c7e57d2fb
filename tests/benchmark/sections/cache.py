"""What the cache costs to fill, and how it grows with the project."""

from collections.abc import Iterator
from dataclasses import replace

from commands import caching, policy, second_run
from materials import Materials, empty
from table import Row


def rows(materials: Materials) -> Iterator[Row]:
    uncached = policy(materials, materials.corpus)
    cache = materials.new_cache("first")
    first_run = replace(caching(uncached, cache), prepare=lambda: empty(cache))
    yield Row("First run, filling the cache", first_run, "prose with no cache", uncached, repeat=2)

    yield Row(
        "Ten copies of the corpus, second run",
        second_run(policy(materials, materials.ten_copies), materials.new_cache("ten")),
        "one copy, second run",
        second_run(uncached, materials.new_cache("one")),
    )
