"""A small machine for the tests of running, and the comparison of two result files."""
import numpy as np
import yaml

MACHINE = yaml.safe_load("""
format: 1
title: Twelve slots, four poles
accuracy: draft
machine:
  length_mm: 100
  stator:
    radius_mm: 51
    slots: {count: 12, sections: [{width_deg: 3, depth_mm: 2}, {width_deg: 15, depth_mm: 12, holds: winding}]}
    winding:
      turns: 20
      phases: [A, B, C]
      layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]
      resistance_ohm: 0.15
  rotor:
    radius_mm: 50
    magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8, remanence_T: 1.0, permeability: 1.0,
              magnetisation: radial}
positions_deg: {from: 0, to: 180, count: 12}
speed_rpm: 1500
supply: {kind: current, rms_A: 10, angle_deg: 0}
""")

# Rows of this size fill a rank's buffer every 16 scenarios, so a short run commits many times.
BULKY = {**MACHINE, "outputs": {"gap": {"radius_mm": 50.5, "points": 1024}},
         "sweep": {"supply.rms_A": {"from": 1, "to": 20, "count": 96}}}

# Where a dataset holds only rounding noise, such as the pull in a symmetric machine, these are its scale.
NATURAL_SCALES = {"_N": 100.0, "_Nm": 1.0, "_V": 1.0, "_A": 1.0, "_percent": 1.0, "_W": 1.0}


def assert_same(got, want, rows=slice(None)):
    """Every dataset agrees, in these rows, to 1e-10 of its natural scale."""
    assert got.keys() == want.keys()
    for name, values in want.items():
        if name.startswith("study/"):
            continue
        by_scenario = name in want.by_scenario
        ours, theirs = (np.asarray(each)[rows if by_scenario else ...] for each in (got[name], values))
        if theirs.dtype.kind != "f":
            assert np.array_equal(ours, theirs), name
            continue
        floor = max((scale for ending, scale in NATURAL_SCALES.items() if name.endswith(ending)), default=0)
        scale = np.nanmax(abs(values), initial=floor)
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-10 * scale, err_msg=name)
