"""The routes of matched traces, as stretches, and the spots along the last piece of them."""

from cython import address, bint, declare, double, pointer, sizeof
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.pg_contraction.engine.geometry.metric import foot_on, frame_at
from cython.cimports.pg_contraction.engine.geometry.records import XY
from cython.cimports.pg_contraction.engine.matching.links import Links
from cython.cimports.pg_contraction.engine.matching.records import (
    BEGUN,
    FAR,
    NEAR,
    SEARCHED_ACCURACIES,
    SKIPPED,
    TURNED,
    Observation,
    Placed,
    State,
    Stretch,
)
from cython.cimports.pg_contraction.engine.matching.viterbi import Viterbi
from cython.cimports.pg_contraction.engine.runtime import NONE, Column, Kernel, growing, int32

# Of a distance along the route, against one across it. It parts the two legs of a U-turn.
ALONG_WEIGHT = declare(double, 0.05)


class MatchedRoute(Kernel):
    def __init__(self, links: Links) -> None:
        Kernel.__init__(self, links.job)
        self.road, self.lines, self.count = links.road, links.candidates.lines, 0
        self.memory = growing(self.job, address(self.stretches), sizeof(Stretch))
        self.chain, self.labels = Column(self.job), Column(self.job)

    def add_piece(self, viterbi: Viterbi, piece: int32) -> int32:
        """Adds the route that has just been chosen, and tells its observations where they are."""
        self.first_of_piece = self.cursor = self.count
        self.piece, self.chain.count, index = piece, 0, viterbi.last
        while index != NONE:
            self.chain.put(index)
            index = viterbi.states[index].before
            self.job.tick(1)
        for number in range(self.chain.count - 1, -1, -1):
            state = viterbi.states + self.chain.int64s()[number]
            own = viterbi.observations + state.observation
            if state.link == BEGUN:
                self.add(viterbi.links, NONE, state.way)
            else:
                self.add_link(viterbi.links, viterbi.states + state.before, state, own)
            if state.link != SKIPPED:
                own.stretch, own.offset = self.count - 1, state.offset
        return 0

    def add_link(
        self, links: Links, source: pointer[State], state: pointer[State], own: pointer[Observation]
    ) -> int32:
        """Adds the ways between two states. To search again takes less memory than to keep them."""
        if state.link == TURNED:
            last = self.stretches + self.count - 1
            apex: double = max(last.low, source.offset, last.length - state.offset)
            last.high = min(apex, last.length)
            turned = self.add(links, source.node, state.way)
            turned.low = max(0.0, turned.length - apex)
        if state.link not in (NEAR, FAR):
            return self.job.tick(1)
        if state.link == NEAR:
            links.search_near(source, own.at, SEARCHED_ACCURACIES * own.accuracy, state.bound)
        label = (
            links.label_of(state.way) if state.link == NEAR else links.search_far(source, state.way)
        )
        self.labels.count = 0
        while label > 0:
            self.labels.put(label)
            label = links.labels[label].parent
        for index in range(self.labels.count - 1, -1, -1):
            step = links.labels + self.labels.int64s()[index]
            self.add(links, links.labels[step.parent].node, step.way)
        return 0

    def add(self, links: Links, node: int32, way: int32) -> pointer[Stretch]:
        """Adds a whole way after a node, or after NONE at the start of a piece."""
        self.job.check_count(self.count + 1, b"stretches")
        self.memory.hold(self.count + 1)
        stretch = self.stretches + self.count
        stretch.way, stretch.piece, stretch.turn, stretch.start = way, self.piece, NONE, 0
        stretch.low, stretch.length = 0, links.candidates.length_of(way)
        stretch.high = stretch.length
        if node != NONE:
            stretch.start = stretch[-1].start + stretch[-1].high - stretch[-1].low
            stretch.turn = self.road.turn(node, way) if self.road.has_turns else NONE
        self.count += 1
        self.job.tick(1)
        return stretch

    def along(self, observation: pointer[Observation]) -> double:
        own = self.stretches + observation.stretch
        return own.start + max(own.low, min(observation.offset, own.high)) - own.low

    def stretch_at(self, along: double, near: int32) -> int32:
        """Returns the first stretch of the piece that reaches that far, starting at a near one."""
        while near > self.first_of_piece and self.stretches[near].start >= along:
            near -= 1
        while near + 1 < self.count and self.stretches[near + 1].start < along:
            near += 1
        return near

    def share_at(self, along: double, stretch: int32) -> double:
        own = self.stretches + stretch
        offset: double = max(own.low, min(own.low + along - own.start, own.high))
        return offset / own.length if own.length > 0 else 0

    def spot_at(self, stretch: int32, share: double) -> XY:
        way = self.stretches[stretch].way
        return self.lines.spot_at(way >> 1, 1 - share if way & 1 else share).at

    def project(
        self, at: XY, low: double, high: double, prefers_middle: bint, placed: pointer[Placed]
    ) -> int32:
        """Puts a fix at the nearest spot of the piece between `low` and `high` along it."""
        frame, best = frame_at(at, self.lines.is_geographic), declare(double, INFINITY)
        self.cursor = index = self.stretch_at(low, self.cursor)
        while index < self.count and self.stretches[index].start <= high:
            own = self.stretches + index
            bounds, shift = self.lines.bounds + (own.way >> 1), own.start - own.low
            first, last = max(low, own.start), min(high, shift + own.high)
            passed: double = 0
            for segment in range(bounds[0], bounds[1] - 1):
                foot = foot_on(
                    address(frame), self.lines.points[segment], self.lines.points[segment + 1]
                )
                length = self.lines.length(segment)
                offset, passed = passed + foot.along * length, passed + length
                found: double = shift + (own.length - offset if own.way & 1 else offset)
                along: double = max(first, min(found, last))
                squared: double = foot.squared + (found - along) * (found - along)
                off_middle: double = along - (low + high) / 2 if prefers_middle else 0
                if squared + ALONG_WEIGHT * off_middle * off_middle < best:
                    best = squared + ALONG_WEIGHT * off_middle * off_middle
                    placed.stretch, placed.along, placed.distance = index, along, sqrt(squared)
            self.job.tick(4 * (bounds[1] - bounds[0]))
            index += 1
        return 0
