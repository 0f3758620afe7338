"""From bytes to a hierarchy that can be searched: checks, then the sections that are derived."""

import zlib

from pg_contraction.engine.customizable.structure import add_chordal_graph
from pg_contraction.engine.geometry.line_table import add_index, check_lines
from pg_contraction.engine.graph.edge_table import add_incidence
from pg_contraction.engine.graph.road_graph import RoadGraph
from pg_contraction.engine.runtime import Job, Sections, zeroed_bytes
from pg_contraction.engine.stored import validation
from pg_contraction.engine.stored.format import (
    CHECKSUM_END,
    MOST_ITEMS,
    Header,
    StoredHierarchy,
    slices,
    stored_names,
)
from pg_contraction.engine.stored.search_graph import add_arc_measures
from pg_contraction.engine.stored.update_log import read_blocks
from pg_contraction.engine.stored.updater import Updater
from pg_contraction.engine.stored.version_1 import convert
from pg_contraction.errors import DamagedError


def checked(content: memoryview, job: Job) -> StoredHierarchy:
    header = Header(content)
    header.check_size(len(content))
    job.begin("checking the hierarchy", 0)
    checksum = 0
    for piece in slices(content[CHECKSUM_END : header.size], job):
        checksum = zlib.crc32(piece, checksum)
    if checksum != header.checksum:
        raise DamagedError("its checksum is wrong")
    if header.version == 1:
        stored: StoredHierarchy = convert(header, content, job)
    else:
        stored = StoredHierarchy.over(content)
    _keep_stored_sections(stored)
    sections = Sections(job, stored.sections)
    road = RoadGraph(sections, stored.directed)
    validation.check_roads(road, job)
    if stored.has_lines:
        check_lines(sections)
    if stored.is_dissected:
        validation.check_ranks(road, job)
    else:
        validation.check_search_graph(road, job)
    add_incidence(sections)
    derive(stored, job, content[header.size :], header.checksum)
    return stored


def _keep_stored_sections(stored: StoredHierarchy) -> None:
    """Drops all others, which might pose as derived ones, and checks the sizes."""
    given = {name: len(section) for name, section in stored.sections.items()}
    vertices, edges = given.get("ids", 0) // 8, given.get("edge_ids", 0) // 8
    prefixes, turns = given.get("prefix_ways", 0) // 4, given.get("turn_heads", 0) // 4
    nodes, arcs = 2 * edges + prefixes if stored.has_turns else vertices, given.get("heads", 0) // 4
    expected = {
        "ids": 8 * vertices,
        "edge_ids": 8 * edges,
        "edge_ends": 8 * edges,
        "edge_costs": 16 * edges,
        "labels": given.get("labels", 0),
        "habits": given.get("habits", 0),
        "measures": 8 * edges,
        "back_measures": 8 * edges,
        "opposites": 4 * edges,
        "line_points": given.get("line_points", 0) // 16 * 16,
        "line_bounds": 4 * (edges + 1),
        "line_space": 16,
        "islands": edges,
        "fresh_work": 8,
        "prefix_ways": 4 * prefixes,
        "turn_bounds": 4 * (nodes + 1),
        "turn_heads": 4 * turns,
        "turn_costs": 8 * turns,
        "ranks": 4 * nodes,
        "positions": 4 * nodes,
        "bounds": 4 * (3 * nodes + 1),
        "heads": 4 * arcs,
        "costs": 8 * arcs,
        "halves": 8 * arcs,
    }
    names = stored_names(stored.flags)
    if any(given.get(name) != expected[name] for name in names):
        raise DamagedError("a section is missing or has the wrong size")
    if max(vertices, edges, nodes, turns, arcs, given.get("line_points", 0) // 16) > MOST_ITEMS:
        raise DamagedError("a section is too long")
    stored.sections = {name: stored.sections[name] for name in names}


def derive(
    stored: StoredHierarchy, job: Job, log: bytes | memoryview = b"", checksum: int = 0
) -> None:
    """Adds the derived sections.

    What can be worked out quickly is neither stored nor in need of checks.
    """
    sections = Sections(job, stored.sections)
    if stored.has_lines:
        add_index(RoadGraph(sections, stored.directed))
    if stored.is_dissected:
        add_chordal_graph(sections, stored.has_measure)
        stored.sections["updated"] = zeroed_bytes(job, len(stored.sections["edge_ids"]) // 8)
        Updater(stored).customize_all(read_blocks(log, checksum), job)
    elif stored.has_measure:
        add_arc_measures(RoadGraph(sections, stored.directed))
