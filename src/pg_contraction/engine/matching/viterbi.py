"""Chooses the likeliest candidates for a run of observations.

A score is the negative logarithm of a likelihood. A candidate adds half the square of its distance,
in accuracies. A link adds its length, less that of the straight line, over the *spread* that is
usual for that.
"""

from cython import address, bint, declare, double, pointer, sizeof, void
from cython.cimports.libc.math import INFINITY, fabs, log
from cython.cimports.pg_contraction.engine.geometry.metric import distance
from cython.cimports.pg_contraction.engine.matching.links import Links
from cython.cimports.pg_contraction.engine.matching.records import (
    ALONG,
    BEGUN,
    FAR,
    MOST_OUTLIERS,
    NEAR,
    OFF_ROAD,
    SEARCHED_ACCURACIES,
    SKIPPED,
    TURNED,
    Label,
    Observation,
    State,
)
from cython.cimports.pg_contraction.engine.runtime import NONE, Kernel, growing, int32, int64

OUTLIER, U_TURN = declare(double, 9), declare(double, 8)  # what each adds to a score
BACKWARD = declare(double, 3)  # a step back along a way counts as this many times its length
# A road that costs e times as much for each metre counts as this share longer, up to MOST_SLOWNESS.
SLOWNESS, MOST_SLOWNESS = declare(double, 0.25), declare(double, 0.3)
BEAM = declare(double, 9)  # a candidate that is this far behind the best is not followed
WIDE_BEAM = declare(double, 22)  # for a link, if there is no better one
MOST_SKIPPING = declare(int64, 2)  # states that go on for each length of a run of outliers
MOST_FAR = declare(int64, 6)  # states from which the hierarchy is searched, if they find a route


class Viterbi(Kernel):
    """Keeps a layer of states for each observation, the best first."""

    def __init__(self, links: Links) -> None:
        Kernel.__init__(self, links.job)
        self.links, self.candidates, self.road = links, links.candidates, links.road
        self.memory = growing(self.job, address(self.states), sizeof(State))
        self.count = self.layer = self.last = 0

    def run(self, observations: pointer[Observation], first: int32, end: int32) -> int32:
        """Matches one piece, and returns the observation at which the next may begin.

        `last` is then the piece's last state. The last observation must have candidates.
        """
        self.observations, self.count, self.layer = observations, 0, 0
        layers: int64 = 0
        late_start: double = 0
        for observation in range(first, end):
            self.observation, self.least = observation, INFINITY
            if not self.has_candidates(observations + observation):
                continue
            for candidate in range(self.candidates.count):
                self.offers[candidate].score = INFINITY
            is_early: bint = layers <= MOST_OUTLIERS
            is_linked: bint = layers == 0 or self.follow_layer(is_early or observation + 1 == end)
            if is_early and is_linked:  # the first ones may be outliers too
                self.offer_starts(late_start)
            # At an end, only one side speaks against a fix. Of two fixes, neither is the outlier.
            at_an_end: double = OUTLIER / density(observations + observation) - OUTLIER
            at_an_end = at_an_end if end - first > 2 else INFINITY
            late_start += self.outlier_score(layers) + (at_an_end if layers == 0 else 0)
            if not self.add_layer(at_an_end if observation + 1 == end else 0):
                break
            layers += 1
            if is_linked:
                self.last = self.layer
        is_done: bint = self.last == self.layer and self.least < INFINITY
        return end if is_done else self.states[self.last].observation + 1

    def has_candidates(self, observation: pointer[Observation]) -> bint:
        """Lists an observation's candidates, and marks one that has none."""
        self.candidates.find(observation.at, SEARCHED_ACCURACIES * observation.accuracy)
        observation.stretch = NONE if self.candidates.count > 0 else OFF_ROAD
        return self.candidates.count > 0

    def follow_layer(self, is_at_an_end: bint) -> bint:
        """Makes offers from the last layer's states, and returns whether there are any.

        A link that is too long for a near search loses to taking the observation for an outlier.
        So the hierarchy is asked for it only where that is no way out, and at the ends of a piece.
        """
        best = self.states[self.layer]
        length = self.candidates.length_of(best.way)
        self.pace = self.road.cost(best.way) / length if length > 0 else 0
        is_far: bint = not self.follow_nearby(BEAM)
        if self.least > best.score + BEAM and not is_far:  # a run of outliers may yet cost more
            is_far = not self.follow_nearby(WIDE_BEAM)
        has_no_way_out: bint = is_at_an_end or best.skips == MOST_OUTLIERS
        is_stuck: bint = self.least > best.score + WIDE_BEAM and has_no_way_out
        for source in range(self.layer, self.count if is_far or is_stuck else 0):
            if source < self.layer + MOST_FAR or self.least == INFINITY:
                self.measure_from(source)
                self.follow_far(source)
        return self.least < INFINITY

    def follow_nearby(self, beam: double) -> bint:
        """Offers the links that add up to `beam`. It returns false if those are too long."""
        is_near: bint = True
        for source in range(self.layer, self.count):
            self.measure_from(source)
            self.follow_on_street(source)
            is_near = is_near and self.follow_near(source, beam)
        return is_near

    def follow_on_street(self, source: int32) -> void:
        """Offers the links that stay on the source's street.

        Noise may put a fix behind the last.
        """
        state = self.states[source]
        back = self.road.back(state.way)
        furthest_back: double = SEARCHED_ACCURACIES * self.observations[self.observation].accuracy
        for index in range(self.candidates.count):
            candidate = self.candidates.items + index
            if candidate.way == state.way:
                length, link, node = candidate.offset - state.offset, ALONG, state.node
                node = node if -length <= furthest_back else NONE
                length = max(length, -BACKWARD * length)
            elif candidate.way == back:
                length = fabs(candidate.length - candidate.offset - state.offset)
                link, node = TURNED, self.road.node_after(state.node, back)
            else:
                continue
            cost = self.candidates.cost_along(candidate.way, length)
            if node != NONE and self.offer(source, index, length, cost, link == TURNED):
                self.offers[index].link, self.offers[index].node = link, node

    def follow_near(self, source: int32, beam: double) -> bint:
        """Searches from one state, no further than a link could win."""
        own, state = self.observations + self.observation, self.states + source
        most: double = min(self.least + BEAM, state.score + beam)
        slack: double = -INFINITY
        for index in range(self.candidates.count):
            slack = max(slack, min(self.offers[index].score, most) - self.misfit(index))
        bound: double = self.straight + own.spread * (slack - state.score)
        if not self.links.search_near(state, own.at, SEARCHED_ACCURACIES * own.accuracy, bound):
            return False
        for index in range(self.candidates.count):
            label = self.links.label_of(self.candidates.items[index].way)
            if label != NONE:
                self.offer_label(source, index, self.links.labels[label], NEAR, bound)
        return True

    def follow_far(self, source: int32) -> int32:
        for index in range(self.candidates.count):
            at_best: double = self.states[source].score + self.misfit(index)
            if at_best < min(self.offers[index].score, self.least + BEAM):
                way = self.candidates.items[index].way
                label = self.links.search_far(self.states + source, way)
                if label > 0:
                    self.offer_label(source, index, self.links.labels[label], FAR, 0)
        return 0

    def measure_from(self, source: int32) -> void:
        """Sets the straight line from a state.

        The way out to an outlier and back may be quite straight, and so cost little. A link that
        skips outliers therefore counts the lines through them, as far as the trace is dense. In a
        sparse one, such a bend is far more likely a real one.
        """
        own = self.observations + self.observation
        since = self.observations + self.states[source].observation
        direct = distance(since.at, own.at, self.candidates.lines.is_geographic)
        self.straight = direct + density(own) * (own.travelled - since.travelled - direct)

    def misfit(self, candidate: int64) -> double:
        accuracy = self.observations[self.observation].accuracy
        return self.candidates.items[candidate].squared / accuracy / accuracy / 2

    def offer_label(
        self, source: int32, candidate: int64, label: Label, link: int32, bound: double
    ) -> void:
        own, state = self.candidates.items + candidate, self.offers + candidate
        rest: double = own.length - own.offset
        cost: double = label.cost - self.candidates.cost_along(own.way, rest)
        if self.offer(source, candidate, label.length - rest, cost, label.u_turns):
            state.link, state.node, state.bound = link, label.node, bound

    def offer(
        self, source: int32, candidate: int64, length: double, cost: double, u_turns: int32
    ) -> bint:
        """Returns whether a link is the best to a candidate so far, and if so keeps it.

        A slow road counts as longer, since drivers avoid it and a drifting signal does not.
        """
        if cost > 0 and length > 0 and self.pace > 0:
            slowness: double = SLOWNESS * log(cost / length / self.pace)
            length *= 1 + max(-MOST_SLOWNESS, min(slowness, MOST_SLOWNESS))
        score: double = self.states[source].score + self.misfit(candidate) + U_TURN * u_turns
        score += (length - self.straight) / self.observations[self.observation].spread
        state = self.offers + candidate
        if not score < state.score:
            return False
        state.score, state.before, self.least = score, source, min(self.least, score)
        return True

    def offer_starts(self, score: double) -> void:
        for index in range(self.candidates.count):
            state = self.offers + index
            if score + self.misfit(index) < state.score:
                state.score, state.before, state.link = score + self.misfit(index), NONE, BEGUN
                self.least = min(self.least, state.score)
                state.node = self.road.node_after(NONE, self.candidates.items[index].way)

    def add_layer(self, surcharge: double) -> bint:
        """Makes a layer of the best offers, and of a few states that skip this observation.

        Skipping adds the `surcharge` too. It returns false if there are no states of either kind.
        """
        begin = self.count
        most: int64 = begin + self.candidates.count + MOST_SKIPPING * MOST_OUTLIERS
        self.job.check_count(most, b"states")
        self.memory.hold(most)
        for index in range(self.candidates.count):
            state, candidate = self.offers + index, self.candidates.items + index
            if state.score <= self.least + BEAM and state.score < INFINITY:
                state.way, state.offset = candidate.way, candidate.offset
                state.observation, state.skips = self.observation, 0
                self.insert(state[0], begin)
        taken = declare(int32[MOST_OUTLIERS])  # by the length of their run of outliers
        for skips in range(MOST_OUTLIERS):
            taken[skips] = 0
        for source in range(self.layer, begin):
            skipping = self.states[source]
            if skipping.skips < MOST_OUTLIERS and taken[skipping.skips] < MOST_SKIPPING:
                taken[skipping.skips] += 1
                skipping.score += self.outlier_score(skipping.skips) + surcharge
                skipping.before, skipping.link, skipping.skips = source, SKIPPED, skipping.skips + 1
                self.insert(skipping, begin)
        self.job.tick(4 * self.candidates.count)
        self.layer = begin if self.count > begin else self.layer
        return self.count > begin

    def insert(self, state: State, begin: int64) -> void:
        """Adds a state to the layer from `begin` on, in the order of the scores."""
        slot = self.count
        while slot > begin and self.states[slot - 1].score > state.score:
            self.states[slot] = self.states[slot - 1]
            slot -= 1
        self.states[slot] = state
        self.count += 1

    def outlier_score(self, skips: int64) -> double:
        """Returns the score for an outlier after some others.

        In a dense trace they come in runs. In a sparse one, a run is more likely a real detour.
        """
        own = self.observations + self.observation
        return OUTLIER if skips == 0 else 2 * OUTLIER * (1 - density(own))


def density(observation: pointer[Observation]) -> double:
    """Returns nearly 1 where the steps are no longer than the noise, and nearly 0 for long ones."""
    return observation.accuracy / observation.spread
