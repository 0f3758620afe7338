"""Matches whole traces: thins each, has its route chosen, and puts every fix on that route."""

from cython import address, cast, declare, double, nogil, pointer, sizeof
from cython.cimports.libc.math import INFINITY, isnan
from cython.cimports.pg_contraction.engine.geometry.metric import between, distance, is_usable
from cython.cimports.pg_contraction.engine.geometry.records import Place
from cython.cimports.pg_contraction.engine.matching.candidates import Candidates
from cython.cimports.pg_contraction.engine.matching.links import Links
from cython.cimports.pg_contraction.engine.matching.matched_route import MatchedRoute
from cython.cimports.pg_contraction.engine.matching.matcher import BINS, STEPS_AROUND
from cython.cimports.pg_contraction.engine.matching.records import (
    OFF_ROAD,
    SEARCHED_ACCURACIES,
    Block,
    Observation,
    Placed,
)
from cython.cimports.pg_contraction.engine.matching.viterbi import Viterbi
from cython.cimports.pg_contraction.engine.runtime import (
    NONE,
    Job,
    Kernel,
    View,
    growing,
    int32,
    int64,
)

from pg_contraction.engine.matching.fixes import Fixes
from pg_contraction.engine.routing import Router
from pg_contraction.errors import InputError

# In accuracies: a fix that is this close to the last ones says nothing of the direction.
THINNING = declare(double, 2)
SPREAD_OF_STEP = declare(double, 0.1)
# Half of all fixes lie within this many standard deviations of the road.
MEDIAN_DEVIATIONS = declare(double, 0.6745)
FEWEST_FOR_NOISE, MOST_SCALE = declare(int64, 8), declare(double, 4)


class Matches(Kernel):
    """Holds the routes of some traces, and where on them each fix is `placed`."""

    def __init__(self, router: Router, fixes: Fixes, accuracy: double, job: Job) -> None:
        Kernel.__init__(self, job)
        ids, places = View(fixes.trace_ids, 8), View(fixes.places, sizeof(Place))
        given, self.count = View(fixes.accuracies, 8), ids.count
        if not ids.count == places.count == given.count == fixes.size:
            raise InputError("The columns of the fixes differ in length")
        job.check_count(self.count, b"fixes")
        self.places, self.accuracies = cast(pointer[Place], places.data), self.doubles(self.count)
        for row in range(self.count):
            own = given.doubles()[row]
            own = self.accuracies[row] = accuracy if isnan(own) else own
            if not 0 < own < INFINITY:
                detail = f"Fix {fixes.seqs.cast('q')[row]} has {own}."
                raise InputError("An accuracy must be finite and above 0", detail=detail)
            job.tick(1)
        links = Links(router.graph, Candidates(router, job))
        self.viterbi, self.route, self.lines = Viterbi(links), MatchedRoute(links), router.lines
        self.allocate(address(self.placed), self.count, sizeof(Placed))
        self.observation_memory = growing(job, address(self.observations), sizeof(Observation))
        self.block_memory = growing(job, address(self.blocks), sizeof(Block))
        first: int32 = 0
        with nogil:
            for row in range(self.count):
                if row + 1 == self.count or ids.int64s()[row + 1] != ids.int64s()[row]:
                    self.match_trace(first, row + 1)
                    first = row + 1
            for row in range(self.count):
                self.matched_count += self.placed[row].stretch != NONE
        self.viterbi = self.observation_memory = self.block_memory = None

    def match_trace(self, first: int32, end: int32) -> int32:
        """Matches a trace, and again with wider accuracies as long as its fixes stray further."""
        stretches, self.scale = self.route.count, 1
        while True:
            self.match_pieces(first, end)
            noise = self.noise_of(first, end)
            if noise < 1.25 or self.scale == MOST_SCALE:
                return 0
            # A route that was matched too tightly lies nearer to the fixes than the true one does.
            self.route.count, self.scale = stretches, min(1.1 * noise * self.scale, MOST_SCALE)

    def match_pieces(self, first: int32, end: int32) -> int32:
        count = self.observe(first, end)
        self.measure_steps(count)
        while count > 0 and not self.viterbi.has_candidates(self.observations + count - 1):
            count -= 1
        done: int32 = 0
        piece: int32 = 1
        while done < count:
            begin, done = done, self.viterbi.run(self.observations, done, count)
            self.route.add_piece(self.viterbi, piece)
            self.project_fixes(begin, done)
            first, end = self.observations[begin].first, self.observations[done - 1].end
            piece += self.put_in_order(first, end) > 0
        return 0

    def observe(self, first: int32, end: int32) -> int32:
        """Makes one observation of each run of fixes that lie close together, and counts those."""
        count: int32 = 0
        weights: double = 0
        is_geographic = self.lines.is_geographic
        for row in range(first, end):
            at, accuracy = self.places[row].at, self.scale * self.accuracies[row]
            self.placed[row].stretch = NONE
            self.job.tick(4)
            if not is_usable(at, is_geographic):
                continue
            weight: double = (self.accuracies[first] / self.accuracies[row]) ** 2
            if count > 1 and row + 1 < end:  # the two ends stay, so that the route reaches them
                own = self.observations + count - 1
                if distance(own.at, at, is_geographic) < THINNING * max(accuracy, own.accuracy):
                    weights += weight
                    share: double = weight / weights if 0 < weights < INFINITY else 0
                    own.at, own.end = between(own.at, at, share, is_geographic), row + 1
                    own.accuracy = min(own.accuracy, accuracy)
                    continue
            self.observation_memory.hold(count + 1)
            own, weights = self.observations + count, weight
            own.at, own.accuracy, own.first, own.end, own.stretch = at, accuracy, row, row + 1, NONE
            count += 1
        return count

    def measure_steps(self, count: int32) -> int32:
        """Sets how far each observation has come, and its spread.

        That grows with the median of the steps around it, which a few outliers do not move.
        """
        all_of, steps = self.observations, declare(double[STEPS_AROUND])
        for index in range(count):
            before = all_of + max(index - 1, 0)
            step = distance(before.at, all_of[index].at, self.lines.is_geographic)
            all_of[index].travelled = before.travelled + step if index > 0 else 0
            self.job.tick(2)
        for index in range(count):
            first: int32 = max(1, min(index - STEPS_AROUND // 2, count - STEPS_AROUND))
            taken: int32 = min(count - first, STEPS_AROUND)
            steps[0] = 0
            for number in range(taken):
                step = all_of[first + number].travelled - all_of[first + number - 1].travelled
                slot = number
                while slot > 0 and steps[slot - 1] > step:
                    steps[slot], slot = steps[slot - 1], slot - 1
                steps[slot] = step
            all_of[index].spread = all_of[index].accuracy + SPREAD_OF_STEP * steps[taken // 2]
            self.job.tick(STEPS_AROUND)
        return 0

    def project_fixes(self, first: int32, end: int32) -> int32:
        """Puts the fixes of a piece's observations at their nearest spots along its route.

        Those of an observation that was taken for an outlier may lie anywhere between its
        neighbours.
        """
        before: double = 0
        for index in range(first, end):
            own = self.observations + index
            if own.stretch == OFF_ROAD:
                continue
            later = index
            while later < end and self.observations[later].stretch < 0:
                later += 1
            after = INFINITY if later == end else self.route.along(self.observations + later)
            before = after if later == index else before
            margin: double = 2 * THINNING * own.accuracy
            for row in range(own.first, own.end):
                at, placed = self.places[row].at, self.placed + row
                if is_usable(at, self.lines.is_geographic):
                    self.route.project(at, before - margin, after + margin, later == index, placed)
                    if placed.distance > SEARCHED_ACCURACIES * self.scale * self.accuracies[row]:
                        placed.stretch = NONE
        return 0

    def put_in_order(self, first: int32, end: int32) -> int32:
        """Moves the fixes of a piece as little as keeps each from lying behind the last.

        That is an isotonic regression, by pooling adjacent violators. It returns the number of
        blocks, in each of which the fixes lie at one spot.
        """
        self.block_memory.hold(end - first + 1)
        blocks, count = self.blocks, declare(int32, 0)
        for row in range(first, end):
            if self.placed[row].stretch == NONE:
                continue
            last = blocks + count
            last.along, last.first, last.size = self.placed[row].along, row, 1
            count += 1
            while count > 1 and last[-1].along > last.along:
                last, count = last - 1, count - 1
                last.size += last[1].size
                last.along += (last[1].along - last.along) * last[1].size / last.size
            self.job.tick(2)
        blocks[count].first = end
        stretch = self.route.first_of_piece
        for block in range(count):
            along = blocks[block].along
            stretch = self.route.stretch_at(along, stretch)
            share = self.route.share_at(along, stretch)
            at = self.route.spot_at(stretch, share)
            for row in range(blocks[block].first, blocks[block + 1].first):
                placed = self.placed + row
                if placed.stretch != NONE:
                    placed.stretch, placed.along = stretch, share
                    placed.distance = distance(self.places[row].at, at, self.lines.is_geographic)
                self.job.tick(8)
        return count

    def noise_of(self, first: int32, end: int32) -> double:
        """Returns how far the matched fixes stray, in their present accuracies, by their median."""
        bins, count = declare(int64[BINS]), declare(int64, 0)
        for index in range(BINS):
            bins[index] = 0
        for row in range(first, end):
            if self.placed[row].stretch != NONE:
                tenths: double = 10 * self.placed[row].distance / self.accuracies[row] / self.scale
                bins[cast(int64, tenths) if tenths < BINS else BINS - 1] += 1
                count += 1
            self.job.tick(1)
        below: int64 = 0
        for index in range(BINS if count >= FEWEST_FOR_NOISE else 0):
            below += bins[index]
            if 2 * below >= count:
                return (index + 0.5) / 10 / MEDIAN_DEVIATIONS
        return 0
