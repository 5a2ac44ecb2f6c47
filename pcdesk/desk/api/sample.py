"""What `pcdesk sample` does."""

import os
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from pcdesk.desk.assess.json_and_csv import caveat_keys
from pcdesk.desk.parallel.runners import threads
from pcdesk.desk.pc.sampling_problem import message_problem, orbits_problem, settled_caveats
from pcdesk.desk.policy.settings import Settings, check_radius
from pcdesk.engine.caveat import Caveat
from pcdesk.engine.errors import require
from pcdesk.engine.orbit.time import parse_time
from pcdesk.engine.progress import Progress, Runner
from pcdesk.engine.sampling.estimate import estimate_pc
from pcdesk.engine.sampling.options import SamplingOptions
from pcdesk.engine.sampling.result import Estimate
from pcdesk.formats.message import Radius

_ROUGH_ERROR = 0.1  # enough for the bound on an assumed radius
_JSON_KEYS = (
    "pc ci95 rel_error samples hits effective_samples newton_failures converged degenerate "
    "estimator dynamics seed depth predictability"
)


def sample(
    *paths: str | os.PathLike[str],
    hbr_m: float | None = None,
    dynamics: str | None = None,
    estimator: str = "default",
    rel_error: float = 0.02,
    seed: int = 0,
    max_samples: int | None = None,
    gravity: tuple[int, int] | None = None,
    epoch: str | None = None,
    window: tuple[str, str] | None = None,
) -> dict[str, Any]:
    """The sampled Pc of a CDM, or of two OPMs or OEMs, with the keys of `pcdesk sample --json`.

    `gravity` is a degree and an order. `epoch` and `window` are in UTC, and go with two orbits.
    """
    options = SamplingOptions(
        estimator=estimator, rel_error=rel_error, seed=seed, max_samples=max_samples
    )
    request = SamplingRequest(
        paths=tuple(map(Path, paths)),
        hbr_m=hbr_m,
        epoch=None if epoch is None else parse_time(epoch),
        window=None if window is None else (parse_time(window[0]), parse_time(window[1])),
    )
    chosen = request.options(options, dynamics, gravity)
    with threads() as runner:
        return request.run(chosen, Progress(), runner).record()


class SampledFiles(NamedTuple):
    estimate: Estimate
    radius: Radius
    caveats: tuple[Caveat, ...]

    def record(self) -> dict[str, Any]:
        record = {key: getattr(self.estimate, key) for key in _JSON_KEYS.split()}
        radius = {"hbr_m": self.radius.metres, "hbr_source": self.radius.source}
        return record | radius | caveat_keys(self.caveats)


@dataclass(frozen=True, slots=True, kw_only=True)
class SamplingRequest:
    paths: tuple[Path, ...]
    hbr_m: float | None
    epoch: float | None
    window: tuple[float, float] | None
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        check_radius(self.hbr_m)
        is_message = len(self.paths) == 1 and self.epoch is None and self.window is None
        rule = "give one CDM, or two orbits; an epoch and a window go with two orbits"
        require(is_message or len(self.paths) == 2, rule)

    def options(
        self, options: SamplingOptions, dynamics: str | None, gravity: tuple[int, int] | None
    ) -> SamplingOptions:
        """With the forces of the settings, and by default the dynamics that suit the files."""
        forces = self.settings.forces
        if gravity:
            forces = replace(forces, degree=gravity[0], order=gravity[1])
        dynamics = dynamics or ("two-body" if len(self.paths) == 1 else "full")
        return replace(options, dynamics=dynamics, forces=forces)

    def run(self, options: SamplingOptions, progress: Progress, runner: Runner) -> SampledFiles:
        if len(self.paths) == 1:
            given = message_problem(self.paths[0], self.hbr_m, self.settings)
        else:
            given = orbits_problem(self.paths, self.hbr_m, self.settings, self.epoch, self.window)
        estimate_of = partial(estimate_pc, progress=progress, runner=runner)
        estimate = estimate_of(given.problem, options)
        rough = replace(options, rel_error=max(options.rel_error, _ROUGH_ERROR))
        caveats = settled_caveats(
            given, estimate, self.settings.thresholds(), partial(estimate_of, options=rough)
        )
        return SampledFiles(estimate, given.radius, caveats)
