"""A study in the making, with the remarks that head its text."""
import math
import textwrap
from dataclasses import dataclass, field
from typing import Any

import yaml

from ..results import printable

Keys = dict[str, Any]

CURRENT_DENSITY = 3e6  # A/m² rms over a slot's winding area: a modest load for any size of machine


def short(value: float) -> float | int:
    """Seven figures: exact for what people type, and without the noise of unit conversions."""
    rounded = float(f"{value:.7g}")
    return int(rounded) if rounded.is_integer() else rounded


def mm(metres: float) -> float | int:
    return short(metres * 1e3)


def degrees(radians: float) -> float | int:
    return short(math.degrees(radians))


def phase_names(count: int) -> list[str]:
    return [chr(ord("A") + k) if count <= 26 else f"P{k + 1}" for k in range(count)]


@dataclass
class Draft:
    origin: str
    keys: Keys = field(default_factory=lambda: {"format": 1})
    remarks: list[str] = field(default_factory=list)

    def approximated(self, text: str) -> None:
        self.remarks.append(f"Approximated: {text}")

    def left_out(self, text: str) -> None:
        self.remarks.append(f"Left out: {text}")

    def assumed(self, text: str) -> None:
        self.remarks.append(f"Assumed: {text}")

    def run_synchronously(self, pole_pairs: int, current: float) -> None:
        self.assumed(f"the speed, and a current that puts {CURRENT_DENSITY / 1e6:g} A/mm² rms in the slots.")
        has_magnets = any("magnets" in self.keys["machine"][part] for part in ("stator", "rotor"))
        supply = {"kind": "current", "rms_A": short(float(f"{current:.3g}")), "angle_deg": 0 if has_magnets else 45}
        self.keys.update(positions_deg={"from": 0, "to": 360, "count": 120 * min(pole_pairs, 12)}, speed_rpm=1000,
                         scenarios=[{"name": "no-load"}] * has_magnets + [{"name": "loaded", "supply": supply}])

    def run_as_induction_motor(self, current: float) -> None:
        self.assumed(f"50 Hz, the slips, and a current that puts {CURRENT_DENSITY / 1e6:g} A/mm² rms in the slots.")
        self.keys.update(model="single-slip", positions_deg=[0], slip=0.02,
                         supply={"kind": "current", "rms_A": short(float(f"{current:.3g}")), "frequency_Hz": 50},
                         sweep={"slip": [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]})

    def text(self) -> str:
        lines = [line for remark in [self.origin, *self.remarks]
                 for line in textwrap.wrap(printable(remark), 118, subsequent_indent="  ")]
        body: str = yaml.safe_dump(self.keys, sort_keys=False, default_flow_style=None, allow_unicode=True, width=110)
        return "".join(f"# {line}\n" for line in lines) + body
