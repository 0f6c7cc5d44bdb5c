"""Simulated cardiotocograms whose baseline is known, from which the networks learn."""

import numpy as np
import twin
from twin import ACCELERATION, DECELERATION, UNSCORED, Array, Secondly, runs, smoothed

# The network's inputs, and for each step the shares of the three classes and the height above the baseline.
Example = tuple[Array, Array]

LENGTH_S = 6400
TIMES = np.arange(LENGTH_S)
# The shares of time that a foetus spends quiet, moving, decelerating, or doing both.
STATES = ["quiet", "active", "stressed", "mixed"]
MIXES = [[0.3, 0.6, 0.0, 0.1], [0.2, 0.0, 0.75, 0.05], [0.25, 0.25, 0.3, 0.2]]


class Labour:
    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.rises, self.falls, self.stress, self.spread = np.zeros((4, LENGTH_S))
        period, peaks = self.between(100, 260), [random.uniform(-100, 100)]
        while peaks[-1] < LENGTH_S:
            peaks.append(peaks[-1] + period * self.about(1, 0.22))
        self.peaks = np.array(peaks)
        self.ceiling = self.between(17, 45)
        mix, start = MIXES[random.integers(len(MIXES))], 0.0
        while start < LENGTH_S:
            state, end = random.choice(STATES, p=mix), start + self.between(400, 3000)
            part = slice(int(start), int(end))
            self.spread[part] = self.about(0.65 if state == "quiet" else 1, 0.25)
            self.stress[part] = state == "stressed"
            self.move(start, end, self.between(12, 220) if state in ("active", "mixed") else 1200)
            self.squeeze(start, end, {"stressed": random.uniform(0.7, 1.2), "mixed": 0.4}.get(state, 0.05))
            start = end

    def between(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def about(self, centre: float, spread: float) -> float:
        return centre * float(np.exp(self.random.normal(0, spread)))

    def noise(self, reach: int) -> Array:
        values = smoothed(self.random.normal(size=LENGTH_S + 6 * reach), reach)[3 * reach :][:LENGTH_S]
        return np.asarray(values * np.sqrt((2 * reach + 1) / 0.55))

    def add(self, signal: Array, start: float, length: float, height: float, edges: tuple[float, float]) -> None:
        """A plateau with rounded edges of the given lengths, which merges with what is there."""
        at = np.arange(max(0, int(start)), min(LENGTH_S, int(start + length) + 1))
        shares = np.clip([(at - start) / edges[0], (start + length - at) / edges[1]], 0, 1)
        shape = np.prod(np.sin(np.pi / 2 * shares) ** self.random.uniform(1, 2.5), axis=0)
        tilt = 1 + self.random.normal(0, 0.3) * ((at - start) / length - 0.5)
        signal[at] = np.maximum(signal[at], height * shape * tilt)

    def move(self, start: float, end: float, pause: float) -> None:
        """Accelerations reach much the same ceiling, and some come with the contractions."""
        usual, follows = self.between(28, 110), self.random.random() < 0.25
        while (start := start + self.about(pause, 0.7)) < end:
            length = min(self.about(usual, 0.65), 600)
            if follows:
                start = max(start, self.peaks[np.abs(self.peaks - start - 40).argmin()] - self.about(35, 0.3))
            height = self.about(self.ceiling, 0.16) * min(1, length / 45) ** 0.5
            edges = min(self.about(14, 0.5), 0.6 * length), min(self.about(12, 0.6), 0.6 * length)
            self.add(self.rises, start, length, height, edges)
            start += length
            if self.random.random() < 0.3:
                self.add(self.falls, start - 3, self.about(14, 0.4), self.about(9, 0.5), (6, 10))

    def squeeze(self, start: float, end: float, chance: float) -> None:
        """Early, late and variable decelerations, some with shoulders, and now and then a prolonged one."""
        usual, depth, lag = self.between(45, 150), self.between(18, 70), self.random.uniform(-5, 40)
        steepness, shoulders = self.random.uniform(0.2, 0.65), self.random.random() < 0.3
        for peak in self.peaks[(self.peaks >= start) & (self.peaks < end)]:
            if self.random.random() > chance:
                continue
            size = self.about(1, 0.3)
            length, height = self.about(usual * size, 0.2), self.about(depth * size, 0.22)
            first = peak + lag + self.random.normal(0, 10) - 0.45 * length
            edges = self.about(steepness * length, 0.3), self.about(1.3 * steepness * length, 0.3)
            if self.random.random() < 0.035:
                length, height = self.between(180, 600), self.between(35, 80)
                edges = edges[0], length * self.random.uniform(0.1, 0.8)
            self.add(self.falls, first, length, height, edges)
            for at in (first - 15, first + length - 5):
                if shoulders and self.random.random() < 0.6:
                    self.add(self.rises, at, self.about(22, 0.4), self.about(10, 0.4), (10, 12))

    def baseline(self) -> Array:
        level = self.random.normal(136, 12) + self.between(1, 7) * self.noise(500)
        level += self.between(0.5, 4) * self.noise(120) * (1 + smoothed(self.stress, 100))
        level += self.random.uniform(0, 28) * smoothed(self.stress, 300)
        for _ in range(self.random.poisson(1.2)):
            step = np.tanh((TIMES - self.random.uniform(0, LENGTH_S)) / self.between(40, 300))
            level += self.random.normal(0, 7) * step
        return np.asarray(np.clip(level, 95, 195))

    def variability(self, bpm: Array) -> Array:
        """It shrinks as the rate rises, and its brief swings are mostly downwards."""
        fast = self.between(0.3, 1) * self.noise(0) / 1.35 + self.noise(1) + self.between(0.5, 1.4) * self.noise(3)
        fast -= self.random.uniform(0, 0.12) * (fast**2 - np.mean(fast**2))
        dips = np.zeros(LENGTH_S)
        for start in self.random.uniform(0, LENGTH_S, int(self.between(8, 120))):
            length = self.about(12, 0.4)
            self.add(dips, start, length, self.about(4, 0.5), (length / 2, length / 2))
        waves = fast + self.between(0.3, 1) * self.noise(9) - dips
        size = self.about(2.3, 0.35) * smoothed(self.spread, 30) * np.exp(0.25 * self.noise(20))
        size *= np.exp(-self.random.uniform(0, 0.018) * np.maximum(bpm - 145, -25))
        size *= 1 + self.random.uniform(0, 1) * np.minimum(self.falls / 30, 1)
        return np.asarray(size * waves + self.random.uniform(0, 0.2) * (self.falls + 0.6 * self.rises) * self.noise(5))

    def toco(self) -> Array:
        toco, width = np.zeros(LENGTH_S), self.between(60, 110)
        for peak in self.peaks:
            length = self.about(width, 0.15)
            self.add(toco, peak - length / 2, length, self.about(1, 0.35), (length / 2, length / 2))
        toco *= self.between(8, 70) * (self.noise(300) > -0.8)
        return (toco + self.between(0.5, 6) * (self.noise(3) + self.noise(40))) * (self.random.random() > 0.2)

    def presence(self) -> Array:
        """The signal is lost more often in events."""
        there, odds = np.ones(LENGTH_S), 10 + self.falls + 0.5 * self.rises
        for start in self.random.choice(LENGTH_S, int(self.between(1, 150)), p=odds / odds.sum()):
            there[start : start + int(self.about(7, 1.3))] = 0
        there[0] = 1
        return there


def example(random: np.random.Generator) -> Example:
    labour = Labour(random)
    level, presence = labour.baseline(), labour.presence()
    course = level + labour.rises * np.clip((215 - level) / 60, 0, 1) - labour.falls
    course = np.where(course < 85, 60 + 25 * np.exp((np.minimum(course, 85) - 85) / 25), course)
    bpm = np.clip(course + labour.variability(course), 50, 220)
    bpm = np.interp(TIMES, TIMES[presence > 0], bpm[presence > 0])
    labels = np.zeros(LENGTH_S, int)
    for label, side in [(ACCELERATION, 1), (DECELERATION, -1)]:
        heights = side * (smoothed(bpm, 1) - level)
        for start, end in runs(heights > twin.EDGE_BPM):
            if end - start > 15 and heights[start:end].max() > 15:
                labels[start:end] = label
    labels[presence == 0] = UNSCORED
    truth = [*(labels == label for label in range(3)), (bpm - level) / 20]
    shares = np.stack([twin.means_of_four(values) for values in truth], axis=1)
    return twin.inputs(Secondly(bpm, presence, labour.toco())), shares.astype(np.float32)
