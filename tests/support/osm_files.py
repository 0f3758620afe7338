"""Writes small OpenStreetMap files."""

from xml.sax.saxutils import quoteattr

import osmium


def tags(text):
    """The tags of a text such as "highway=primary, oneway=yes"."""
    return dict(part.split("=", 1) for part in text.split(", ") if part)


def place(node):
    """Node 23 lies in column 2 and row 3 of a grid at the equator, with about 111 m between rows."""
    return abs(node) // 10 / 1000, abs(node) % 10 / 1000


def write_osm(file, ways, nodes=None, relations=(), missing=()):
    """`ways` maps ids to node lists or to (nodes, tags), and a relation is (members, tags)."""

    def tagged(text):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags(text).items())

    ways = {
        way: parts if isinstance(parts, tuple) else (parts, "highway=residential")
        for way, parts in ways.items()
    }
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for node in sorted({node for own, _ in ways.values() for node in own} - set(missing)):
        (x, y), own = place(node), tagged((nodes or {}).get(node, ""))
        lines.append(f'<node id="{node}" lon="{x}" lat="{y}">{own}</node>')
    for way, (own, text) in ways.items():
        references = "".join(f'<nd ref="{node}"/>' for node in own)
        lines.append(f'<way id="{way}">{references}{tagged(text)}</way>')
    for number, (members, text) in enumerate(relations, 1):
        listed = "".join(
            f'<member type="{"node" if ref[0] == "n" else "way"}" ref="{ref[1:]}" role="{role}"/>'
            for role, ref in (member.split(":") for member in members.split())
        )
        text = text if "type=" in text else f"type=restriction, {text}"
        lines.append(f'<relation id="{number}">{listed}{tagged(text)}</relation>')
    file.write_text("\n".join([*lines, "</osm>"]), "utf-8")
    return file


def as_pbf(source, target, form="pbf"):
    with osmium.SimpleWriter(osmium.io.File(str(target), form)) as writer:
        for one in osmium.FileProcessor(source):
            writer.add(one)
    return target


def nodes_of(hierarchy, start, end):
    return [step.node for step in hierarchy.path(start, end)]
