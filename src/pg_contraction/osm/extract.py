"""Reads from an OpenStreetMap file the ways, barriers and restrictions that concern a profile."""

import os
from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy
import osmium
from osmium.filter import KeyFilter, TagFilter

from pg_contraction.engine.runtime import Progress
from pg_contraction.errors import InputError
from pg_contraction.osm.tags import NO_BARRIER, Barrier, Road, TagReader

# What libosmium gives as a coordinate of a node that the file lacks
MISSING = 2**31 - 1
# By how a file begins, since its name may say anything
FORMATS = {b"\x1f\x8b": "osm.gz", b"BZh": "osm.bz2", b"<": "osm"}
BYTE_ORDER_MARK = b"\xef\xbb\xbf"
WAYS_PER_REPORT = 2000


class Restriction(NamedTuple):
    """A relation, with the ids of its members."""

    id: int
    kind: str
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


class Extract:
    """The ways in columns. Way i has the nodes from `bounds[i]` up to `bounds[i + 1]`.

    `x` and `y` are in ten-millionths of a degree, and `road_numbers` are indices into `roads`.
    """

    def __init__(self) -> None:
        self.way_ids, self.road_numbers, self.bounds = array("q"), array("i"), array("q", [0])
        self.names: list[str | None] = []
        self.roads: dict[Road, int] = {}
        self.nodes, self.x, self.y = array("q"), array("i"), array("i")
        self.barriers: dict[int, Barrier] = {}
        self.restrictions: list[Restriction] = []


def read_extract(path: Path, reader: TagReader, progress: Progress) -> Extract:
    """Reads the nodes and then the ways, so the file may have them in any order."""
    try:
        extract = _read(path, reader, progress)
    except UnicodeDecodeError:
        raise InputError(f'Cannot read "{path}": it has a text that is not UTF-8') from None
    ids, counts = numpy.unique(extract.way_ids, return_counts=True)
    if len(repeated := ids[counts > 1]):
        raise InputError(
            f'"{path}" has way {repeated[0]} more than once',
            hint="Join extracts with osmium merge, which keeps one of each object.",
        )
    return extract


def _read(path: Path, reader: TagReader, progress: Progress) -> Extract:
    # libosmium would download a name that begins with http:, and read standard input for a dash.
    file = osmium.io.File(os.path.abspath(path), _format_of(path))
    extract, locations = Extract(), osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    progress("reading nodes", None)
    for node in _objects(path, file, osmium.osm.NODE, locations, KeyFilter("barrier")):
        if (barrier := reader.barrier(_tags(node))) != NO_BARRIER:
            extract.barriers[node.id] = barrier
    kinds = ["restriction", *(f"restriction:{mode}" for mode in reader.modes)]
    ways, relations = KeyFilter("highway", "route"), TagFilter(*(("type", kind) for kind in kinds))
    ways.enable_for(osmium.osm.WAY)
    relations.enable_for(osmium.osm.RELATION)
    wanted = osmium.osm.WAY | osmium.osm.RELATION if reader.profile.turns.obeyed else osmium.osm.WAY
    for count, one in enumerate(_objects(path, file, wanted, ways, relations, locations)):
        if count % WAYS_PER_REPORT == 0:
            progress(f"reading way {count + 1:,}", None)
        if one.is_way():
            _add_way(extract, one, reader)
        elif kind := reader.restriction(_tags(one)):
            extract.restrictions.append(_restriction(one, kind))
    if numpy.min(extract.nodes, initial=0) < 0:
        _locate_new_nodes(extract, _objects(path, file, osmium.osm.NODE))
    return extract


def _format_of(path: Path) -> str:
    if path.exists() and not path.is_file():
        raise InputError(f'"{path}" must be a regular file, since it is read twice')
    with path.open("rb") as stream:
        start = stream.read(64)
    if b"OSMHeader" in start:
        return "pbf"
    for magic, name in FORMATS.items():
        if start.removeprefix(BYTE_ORDER_MARK).lstrip().startswith(magic):
            return name
    raise InputError(
        f'"{path}" is not an OpenStreetMap file',
        hint="Give an .osm.pbf, or XML that is plain or compressed with gzip or bzip2.",
    )


def _objects(path: Path, file: Any, kinds: Any, *filters: Any) -> Iterator[Any]:
    """Yields the objects of these kinds that pass the filters. Each lasts until the next."""
    try:
        processor: Any = osmium.FileProcessor(file, kinds)
        if processor.header.has_multiple_object_versions:
            raise InputError(f'"{path}" holds changes or history, and not one state of the map')
        for one in filters:
            processor.with_filter(one)
        yield from (one for one in processor if one.visible)
    except InputError:
        raise
    except (RuntimeError, ValueError, OverflowError, osmium.InvalidLocationError) as error:
        raise InputError(
            f'Cannot read "{path}": {error}',
            hint="It is cut short or damaged, or it is not an OpenStreetMap file.",
        ) from None


def _add_way(extract: Extract, way: Any, reader: TagReader) -> None:
    tags = _tags(way)
    if road := reader.road(tags):
        extract.way_ids.append(way.id)
        extract.road_numbers.append(extract.roads.setdefault(road, len(extract.roads)))
        extract.names.append(tags.get("name"))
        for node in way.nodes:
            location = node.location
            extract.nodes.append(node.ref)
            extract.x.append(location.x)
            extract.y.append(location.y)
        extract.bounds.append(len(extract.nodes))


def _restriction(relation: Any, kind: str) -> Restriction:
    members = [(member.role, member.type, member.ref) for member in relation.members]
    roles = ("from", "w"), ("via", "n"), ("via", "w"), ("to", "w")
    return Restriction(
        relation.id, kind, *([ref for *own, ref in members if (*own,) == role] for role in roles)
    )


def _locate_new_nodes(extract: Extract, nodes: Iterator[Any]) -> None:
    """Fills in the nodes with negative ids, which editors make and libosmium's index omits."""
    found = {node.id: (node.location.x, node.location.y) for node in nodes if node.id < 0}
    for index, node in enumerate(extract.nodes):
        if node < 0:
            extract.x[index], extract.y[index] = found.get(node, (MISSING, MISSING))


def _tags(one: Any) -> dict[str, str]:
    # Running off the end of the tags would throw a C++ exception, which is slow.
    return dict(islice(one.tags, len(one.tags)))
