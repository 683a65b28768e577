"""Writes the files beside it with NumPy, SciPy and openpyxl, as checks from other writers."""

from pathlib import Path

import numpy as np
import openpyxl
from scipy.io import savemat

here = Path(__file__).parent
plain = here / "../../../examples/data/recordings/plain.csv"
rows = np.loadtxt(plain, delimiter=",", skiprows=1)[:720:3]
t, shunt, secondary = rows.T
dt = 1.8e-4

np.save(here / "columns.npy", rows)
np.save(here / "rows-fortran-big-endian.npy", np.asfortranarray(rows.T.astype(">f8")))
fields = [("time_s", "f8"), ("secondary_V", "f4"), ("shunt_V", "f4")]
np.save(here / "fields.npy", np.array(list(zip(t, secondary, shunt)), dtype=fields))
np.savez_compressed(here / "arrays.npz", fs=1 / dt, shunt=shunt, secondary=secondary)

savemat(here / "vectors.mat", {"note": "ring 4", "t": t, "secondary": secondary, "shunt": shunt})
savemat(here / "matrix-compressed.mat", {"data": rows}, do_compression=True)
scope = {"Tinterval": dt, "A": shunt.astype("f4"), "B": secondary.astype("f4")}
savemat(here / "structure.mat", {"scope": scope}, do_compression=True)

book = openpyxl.Workbook()
sheet = book.active
sheet.append(["Core loss of a made-up steel"])
sheet.append([])
sheet.append(["J [mT]", "Specific loss [W/kg]"])
sheet.merge_cells("B3:D3")
sheet.append([None, "50 Hz", "400 Hz", "1 kHz"])
sheet.append([500, 0.3, "4,7", 19])
sheet.append([1000, 1.0, "17,1", "#DIV/0!"])
book.save(here / "merged-header.xlsx")
