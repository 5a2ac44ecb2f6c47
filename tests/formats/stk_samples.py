"""Made-up STK ephemerides."""

import numpy as np

from .samples import circular_states, covariance

EPOCH = "1 Mar 2026 12:00:00.250"


def rows(times, numbers, per_line=99):
    lines = []
    for time, row in zip(times, numbers, strict=True):
        words = [f"{x:.14e}" for x in row]
        parts = [" ".join(words[i : i + per_line]) for i in range(0, len(words), per_line)]
        lines.append(f"{time:.6f} " + "\n    ".join(parts))
    return "\n".join(lines) + "\n"


def stk(times=None, states=None, keywords="CoordinateSystem J2000\n", below=""):
    times = 60.0 * np.arange(5) if times is None else np.array(times, float)
    states = circular_states(times) if states is None else states
    section = {3: "Pos", 6: "PosVel", 9: "PosVelAcc"}[states.shape[1]]
    return (
        f"stk.v.12.0\n# A comment\nBEGIN Ephemeris\nNumberOfEphemerisPoints {len(times)}\n"
        f"ScenarioEpoch {EPOCH}\nCentralBody Earth\n{keywords}"
        f"EphemerisTime{section}\n{rows(times, states)}{below}END Ephemeris\n"
    )


def covariances(times, matrices, order="Lower"):
    size = len(matrices[0])
    triangle = np.tril_indices(size) if order == "Lower" else np.triu_indices(size)
    section = "CovarianceTimePos" + ("Vel" if size == 6 else "")
    numbers = rows(times, [matrix[triangle] for matrix in matrices], 7)
    return f"CovarianceFormat {order}Triangular\n{section}\n{numbers}"


def boundaries(*times):
    lines = ["BEGIN SegmentBoundaryTimes", *map(str, times), "END SegmentBoundaryTimes"]
    return "CoordinateSystem J2000\n" + "\n".join(lines) + "\n"


def samples() -> list[bytes]:
    times = 60.0 * np.array([0, 1, 2, 3, 3, 4, 5, 6])
    texts = (
        stk(below=covariances([0, 240], [covariance(1), covariance(2)])),
        stk(times, circular_states(times)[:, :3], boundaries(0, 180)),
    )
    return [text.encode() for text in texts]
