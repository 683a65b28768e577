"""The method of `predict --field` in vectorised NumPy, for a card with bertotti and sarker.

    python3 loss.py CARD FIELD VOLUMES FREQUENCY_HZ BLOCK

It takes BLOCK elements at a time, and checks nothing.
"""

import json
import sys
import time

import numpy as np

card_path, field_path, volumes_path, fundamental_hz, block = sys.argv[1:]
with open(card_path, encoding="utf-8") as file:
    card = json.load(file)
alt, rot = card["loss"]["parameters"], card["rotational"]["parameters"]
start = time.perf_counter()
field = np.load(field_path, mmap_mode="r")
listed = np.load(volumes_path)
mass = listed[:, 0] * card["material"]["densityKgPerM3"]
region = listed[:, 1].astype(int)
count, steps, _ = field.shape
f = float(fundamental_hz) * np.arange(1, (steps + 1) // 2)

by_kind = np.empty((3, count))
by_harmonic = np.zeros((region.max() + 1, f.size))
for first in range(0, count, int(block)):
    rows = slice(first, first + int(block))
    spectrum = np.fft.fft(field[rows].view(np.complex128)[..., 0], norm="forward")
    forward = np.abs(spectrum[:, 1 : f.size + 1])
    backward = np.abs(spectrum[:, : -f.size - 1 : -1])
    major = forward + backward
    ratio = np.abs(forward - backward) / np.maximum(major, 1e-300)
    rest = (1 - ratio) ** 2

    slip = np.maximum(1 - np.maximum(major, rot["lowestT"]) / rot["saturationT"], 0)
    per_turn = rot["b1"] * (1 - slip) * slip / ((rot["b2"] * slip + 1) ** 2 + rot["b3"] * slip**2)
    per_turn *= np.minimum(major / rot["lowestT"], 1) ** 2
    fb = f * major
    kinds = (
        f * (ratio * per_turn + rest * alt["kh"] * major ** alt["alpha"]),
        (ratio * rot["cer"] + rest * alt["ke"]) * fb**2,
        (ratio * rot["car"] + rest * alt["ka"]) * fb * np.sqrt(fb),
    )
    by_kind[:, rows] = [kind.sum(axis=1) * mass[rows] for kind in kinds]
    in_region = region[rows] == np.arange(len(by_harmonic))[:, None]
    by_harmonic += (in_region * mass[rows]) @ (kinds[0] + kinds[1] + kinds[2])

print(
    json.dumps(
        {
            "workS": time.perf_counter() - start,
            "lossW": by_kind.sum(),
            "partsW": [np.bincount(region, kind).tolist() for kind in by_kind],
            "harmonicsW": by_harmonic.tolist(),
        }
    )
)
