"""Commands that between them use every engine, on the demo's files.

The build runs them to compile the kernels, and the smoke test to check the bundle.
"""

DEMO = ["demo", "--out", "demo"]

FAST = "demo/messages/SIM_90001_91001_09.cdm"
SLOW = "demo/messages/SIM_90003_91003_06.cdm"
PAIR = "demo/ephemerides/primary.oem demo/ephemerides/secondary.oem"

_LINES = {
    "pc": f"pc {FAST} {SLOW} --method all --shared-drag",
    "import": "import demo/messages --db desk.sqlite",
    "assess": "assess --db desk.sqlite",
    "instant": f"instant {FAST}",
    "instant, slow": f"instant {SLOW} --span 3000 --steps 50",
    "eph": f"eph {PAIR} --hbr 10",
    "eph, with a shape": f"eph {PAIR} --box 8 4 2 --secondary-radius 2",
    "sample": f"sample {FAST} --rel-error 0.05",
    "sample, full dynamics": f"sample {FAST} --dynamics full --rel-error 0.05",
    "sample, slow": f"sample {SLOW} --rel-error 0.1",
    "sample, Monte Carlo": f"sample {FAST} --estimator monte-carlo --max-samples 20000",
    "sample, adaptive": f"sample {FAST} --estimator adaptive --rel-error 0.1",
    "maneuver": f"maneuver {FAST} --lead 40000 --dv 0 0.05 0 --opm burn.opm --oem burn.oem",
    "maneuver, trade space": f"maneuver {FAST} --direction any",
    "maneuver, slow": f"maneuver {SLOW} --max-lead 20000 --acceleration 0.001",
    "maneuver, pre-screened": f"maneuver {FAST} --catalogue demo/catalogue.csv",
    "maneuver, ephemerides": f"maneuver {PAIR} --hbr 10 --lead 20000 --dv 0 0.05 0 --oem own.oem",
    "screen": "screen 90001 demo/catalogue.csv --distance 50000",
    "screen, ephemerides": f"screen {PAIR} --hbr 10",
    "iers": "iers",
    "evaluate": "evaluate --events 5",
    "report": "report --db desk.sqlite --details 2 --out report.pdf",
}
STOPS = {name: [*line.split(), "--json"] for name, line in _LINES.items()}
