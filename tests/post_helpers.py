"""What the tests of gapfield-post share. It runs in this process, so that its libraries load once."""
import contextlib
import io

import yaml
from conftest import ROOT

from gapfield_post.cli import main


def post(*arguments, status=0):
    """All that the command printed."""
    text = io.StringIO()
    with contextlib.redirect_stdout(text), contextlib.redirect_stderr(text):
        ended = main([str(word) for word in arguments])
    assert ended == status, text.getvalue()
    return text.getvalue()


def reference_path(name):
    return ROOT / "tests/reference" / f"{name}.yaml"


def small_study(**changes):
    """12 slots and 4 poles, over one electrical period."""
    return yaml.safe_load("""
        format: 1
        title: Small machine
        accuracy: draft
        machine:
          length_mm: 100
          stator:
            radius_mm: 51
            slots: {count: 12, sections: [{width_deg: 3, depth_mm: 2}, {width_deg: 15, depth_mm: 12, holds: winding}]}
            winding: {turns: 20, phases: [A, B, C], resistance_ohm: 0.15,
                      layout: [[A, -C, B, -A, C, -B, A, -C, B, -A, C, -B]]}
          rotor:
            radius_mm: 50
            magnets: {mounting: surface, count: 4, width_deg: 72, thickness_mm: 8, remanence_T: 1.0,
                      permeability: 1.0, magnetisation: radial}
        positions_deg: {from: 0, to: 180, count: 90}
        speed_rpm: 1500
        supply: {kind: current, rms_A: 10, angle_deg: 0}
        """) | changes
