"""Writes the three tables beside this file from PROJ's copy of the EPSG dataset.

    python tables.py [FOLDER_OF_PROJ_DB]

It needs pyproj, and no grids of shifts installed. Run tests/cases.py afterwards.
"""

import re
import sqlite3
import sys
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj
from numpy.typing import NDArray
from pyproj import CRS, Geod, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.transformer import TransformerGroup

Box = tuple[float, float, float, float]
Array = NDArray[np.float64]

WORLD: Box = (-180, -90, 180, 90)
NO_SHIFT = "0,0,0"
# Its shifts without grids are stated to be good to no better than 10 m.
NAD27 = 4267
# This leaves a margin under the 10 m that the crate promises.
TOLERANCE_M = 9.0
ARC_SECOND = np.pi / 648_000
GEOD = Geod(ellps="WGS84")


class Region(NamedTuple):
    box: Box
    helmert: str


def samples(box: Box, count: int = 7) -> tuple[Array, Array]:
    """The centres of count × count equal parts of a box."""
    west, south, east, north = box
    steps = (np.arange(count) + 0.5) / count
    lon, lat = np.meshgrid(west + steps * ((east - west) % 360 or 360), south + steps * (north - south))
    return (lon.ravel() + 180) % 360 - 180, lat.ravel()


def holds(box: Box, lon: Array, lat: Array) -> NDArray[np.bool_]:
    west, south, east, north = box
    return ((lon - west) % 360 <= ((east - west) % 360 or 360)) & (south <= lat) & (lat <= north)


def number(value: float, decimals: int = 9) -> str:
    return np.format_float_positional(round(value, decimals) + 0.0, trim="-")


def unit(system: CRS) -> str:
    """PROJ rounds the US survey foot."""
    unit_m = system.axis_info[0].unit_conversion_factor
    return number(1200 / 3937 if abs(unit_m - 1200 / 3937) < 1e-12 else unit_m, 17)


def shape(datum: CRS) -> str:
    major, inverse = datum.ellipsoid.semi_major_metre, datum.ellipsoid.inverse_flattening
    return f"+a={number(major, 4)} " + (f"+rf={number(inverse)}" if inverse else f"+b={number(major, 4)}")


def meridian_deg(datum: CRS) -> float:
    return float(np.degrees(datum.prime_meridian.longitude * datum.prime_meridian.unit_conversion_factor))


def degrees_per_unit(datum: CRS) -> float:
    return round(float(np.degrees(datum.axis_info[0].unit_conversion_factor)), 9)


def is_modern(datum: CRS) -> bool:
    ellipsoid = datum.ellipsoid
    return abs(ellipsoid.semi_major_metre - 6_378_137) < 2 and abs(ellipsoid.inverse_flattening - 298.257) < 0.001


def helmert(datum: CRS, operation: Transformer) -> str:
    """An operation's parameters in the position vector convention, fitted if it is of another kind."""
    steps = [step for step in operation.definition.split("step") if re.search("helmert|molo|offset|affine", step)]
    if not steps and "noop" in operation.definition and is_modern(datum):
        return NO_SHIFT
    if len(steps) == 1 and "helmert" in steps[0]:
        given = dict(word.split("=") for word in steps[0].split() if "=" in word)
        values = np.array([float(given.get(key, 0)) for key in "x y z rx ry rz s".split()])
        values[3:6] *= -1 if given.get("convention") == "coordinate_frame" else 1
        values *= -1 if "inv" in steps[0].split() else 1
    else:
        values = fitted(datum, operation).round(4)
    return ",".join(map(number, values if values[3:].any() else values[:3]))


def fitted(datum: CRS, operation: Transformer) -> Array:
    lon, lat = samples(operation.area_of_use.bounds)
    moved = operation.transform(*np.array([lon - meridian_deg(datum), lat]) / degrees_per_unit(datum))
    before = np.array(Transformer.from_pipeline(f"+proj=cart {shape(datum)}").transform(lon, lat, 0 * lon))
    after = np.array(Transformer.from_pipeline("+proj=cart +ellps=WGS84").transform(*moved, 0 * lon))
    (x, y, z), one, zero = before / 6.4e6, 1 + 0 * lon, 0 * lon
    rows = [[one, zero, zero, zero, z, -y, x], [zero, one, zero, -z, zero, x, y], [zero, zero, one, y, -x, zero, z]]
    matrix = np.concatenate([np.array(row).T for row in rows])
    values = np.linalg.lstsq(matrix, (after - before).ravel(), rcond=1e-3)[0]
    return values / np.array([1, 1, 1, *[6.4e6 * ARC_SECOND] * 3, 6.4])


@cache
def shifter(ellipsoid: str, parameters: str) -> Transformer:
    values = zip("x y z rx ry rz s".split(), parameters.split(","))
    step = " ".join(f"+{key}={value}" for key, value in values)
    return Transformer.from_pipeline(
        f"+proj=pipeline +step +proj=cart +ellps=WGS84 +step +inv +proj=helmert {step}"
        f" +convention=position_vector +step +inv +proj=cart {ellipsoid}"
    )


def from_wgs84(datum: CRS, regions: tuple[Region, ...], lon: Array, lat: Array) -> Array:
    """What the crate does: the first region that holds a point gives its shift."""
    result = np.full((2, len(lon)), np.nan)
    for region in reversed(regions):
        inside = holds(region.box, lon, lat)
        if inside.any():
            result[:, inside] = shifter(shape(datum), region.helmert).transform(lon[inside], lat[inside])
    return result


def largest_move_m(datum: CRS, region: Region) -> float:
    lon, lat = samples(region.box)
    return float(GEOD.inv(lon, lat, *from_wgs84(datum, (region,), lon, lat))[2].max())


def precedence(operation: Transformer) -> tuple[bool, float, float]:
    """PROJ takes the most accurate operation whose box holds a point, and then the smallest."""
    west, south, east, north = operation.area_of_use.bounds
    size = ((east - west) % 360 or 360) * (np.sin(np.radians(north)) - np.sin(np.radians(south)))
    return "- offshore" in operation.area_of_use.name, operation.accuracy % 1e6, size


def is_within(inner: Box, outer: Box) -> bool:
    west, south, east, north = inner
    lon = np.array([west, west + (east - west) % 360 / 2, east])
    return inner != WORLD and bool(holds(outer, lon, np.array([south, south, north])).all()) or outer == WORLD


@cache
def regions_of(code: int, area: Box | None = None) -> tuple[Region, ...]:
    """A geographic system's shifts to WGS 84 in order of precedence, or those for one area."""
    datum = CRS.from_epsg(code)
    if code == NAD27:
        return ()
    interest = area and AreaOfInterest(*area)
    offered = TransformerGroup(datum, 4326, always_xy=True, area_of_interest=interest).transformers
    # Lacking a grid, PROJ may go by way of a third datum, which the group leaves out.
    chooser = Transformer.from_crs(datum, 4326, always_xy=True, area_of_interest=interest)
    for lon, lat in zip(*samples(area or datum.area_of_use.bounds)):
        chooser.transform(lon, lat, direction="INVERSE")
        used = chooser if "unavailable" not in chooser.definition else chooser.get_last_used_operation()
        if all(used.description != known.description for known in offered):
            offered.append(used)
    real = [one for one in offered if "Ballpark" not in one.description and one.area_of_use and "grid" not in one.definition]
    regions: list[Region] = []
    for operation in sorted(real, key=precedence):
        box = operation.area_of_use.bounds
        if not any(is_within(box, earlier.box) for earlier in regions):
            regions.append(Region(box, helmert(datum, operation)))
    if not regions:
        return (Region(WORLD, NO_SHIFT),) if is_modern(datum) else ()
    widest = helmert(datum, real[0])
    is_near = is_modern(datum) and all(largest_move_m(datum, region) < 5 for region in regions)
    if is_near and widest == NO_SHIFT:
        return (Region(WORLD, NO_SHIFT),)
    # Outside all boxes PROJ takes its first operation, unless it has one that shifts nothing.
    if regions[-1].box != WORLD and (is_near or len(real) == len(offered)):
        regions.append(Region(WORLD, widest))
    return tuple(regions)


def agrees(system: CRS, regions: tuple[Region, ...]) -> bool:
    """Whether these shifts give PROJ's answer throughout a system's area, wherever they give one."""
    datum, (lon, lat) = system.geodetic_crs, samples(system.area_of_use.bounds, 15)
    ours = from_wgs84(datum, regions, lon, lat)
    theirs = Transformer.from_crs(4326, system, always_xy=True).transform(lon, lat)
    theirs = np.array(Transformer.from_crs(system, datum, always_xy=True).transform(*theirs))
    theirs = theirs * degrees_per_unit(datum) + [[meridian_deg(datum)], [0]]
    gaps_m = GEOD.inv(*ours, *theirs)[2]
    return bool(np.isfinite(ours).any() and not (gaps_m > TOLERANCE_M).any())


class Shifts:
    """Lists of regions, each under the code of the first system that has it."""

    def __init__(self) -> None:
        self.codes: dict[tuple[Region, ...], int] = {}

    def key(self, code: int, regions: tuple[Region, ...]) -> str:
        if not regions:
            return "+shifts=none"
        if regions == (Region(WORLD, NO_SHIFT),):
            return f"+towgs84={NO_SHIFT}"
        return f"+shifts={self.codes.setdefault(regions, code)}"

    def rows(self) -> list[str]:
        lists = sorted((code, regions) for regions, code in self.codes.items())
        return [f"{code}|{','.join(map(number, box))}|{values}" for code, regions in lists for box, values in regions]


def geographic_row(code: int, shifts: Shifts) -> str:
    datum = CRS.from_epsg(code)
    words = ["+proj=longlat", shape(datum), shifts.key(code, regions_of(code))]
    words += [f"+pm={number(meridian_deg(datum))}"] * (meridian_deg(datum) != 0)
    words += ["+angles=other"] * (degrees_per_unit(datum) != 1)
    words += ["+needs_grid"] * (code == NAD27)
    return " ".join(words)


def projected_row(code: int, base: int, shifts: Shifts) -> str:
    system = CRS.from_epsg(code)
    try:
        words = system.to_proj4().split()
    except pyproj.exceptions.CRSError:
        words = ["+proj=other"]
    if "+nadgrids=@null" in words:
        return "+base=4326 +proj=webmerc"
    dropped = "datum ellps a b rf R towgs84 pm no_defs type units vunits to_meter".split()
    words = [word for word in words if word[1:].split("=")[0] not in dropped and not re.fullmatch(r"\+[xy]_0=0", word)]
    words += [f"+to_meter={unit(system)}"] * (unit(system) != "1")
    # These methods work on a sphere, though their datum has an ellipsoid.
    if "Spherical" in system.coordinate_operation.method_name:
        words = ["+proj=other"]
    regions, is_unshifted = regions_of(base), regions_of(base) == (Region(WORLD, NO_SHIFT),)
    if regions and not is_unshifted and "+proj=other" not in words and not agrees(system, regions):
        own = regions_of(base, system.area_of_use.bounds)
        words.append(shifts.key(code, own) if not own or agrees(system, own) else "+shifts=disputed")
    return " ".join([f"+base={base}", *words])


def system_rows(database: sqlite3.Connection, shifts: Shifts) -> list[str]:
    def select(columns: str, table: str) -> list[tuple]:
        return database.execute(f"SELECT code, {columns} FROM {table} WHERE auth_name = 'EPSG' ORDER BY code").fetchall()

    rows: dict[int, str] = {}
    for code, kind in select("type", "geodetic_crs"):
        rows[code] = geographic_row(code, shifts) if "geographic" in kind else "+proj=geocent"
    for code, base in select("geodetic_crs_code", "projected_crs"):
        rows[code] = projected_row(code, base, shifts)
    for code, _ in select("name", "vertical_crs"):
        rows[code] = f"+vto_meter={unit(CRS.from_epsg(code))}"
    for code, horizontal, vertical in select("horiz_crs_code, vertical_crs_code", "compound_crs"):
        if horizontal in rows and vertical in rows:
            rows[code] = f"{rows[horizontal]} {rows[vertical]}"
    return [f"{code}|{row}" for code, row in sorted(rows.items())]


def name_rows(database: sqlite3.Connection) -> list[str]:
    """For each geographic system, its datum's code and all names of both. Current systems come first."""
    systems = database.execute(
        "SELECT code, datum_code FROM geodetic_crs WHERE auth_name = 'EPSG' AND type = 'geographic 2D'"
        " ORDER BY deprecated, code"
    )
    rows = []
    for code, datum in systems.fetchall():
        names = []
        for table, key in [("geodetic_datum", datum), ("geodetic_crs", code)]:
            query = f"""SELECT name FROM {table} WHERE auth_name = 'EPSG' AND code = ?1 UNION ALL
                SELECT alt_name FROM alias_name WHERE table_name = '{table}' AND auth_name = 'EPSG' AND code = ?1"""
            names += [name for (name,) in database.execute(query, (key,))]
        rows.append("|".join([str(code), f"EPSG:{datum}", *dict.fromkeys(names)]))
    return rows


def main() -> None:
    warnings.simplefilter("ignore")
    if len(sys.argv) > 1:
        pyproj.datadir.set_data_dir(sys.argv[1])
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    version = pyproj.database.get_database_metadata("EPSG.VERSION")
    shifts = Shifts()
    tables = {"systems": system_rows(database, shifts), "shifts": shifts.rows(), "datums": name_rows(database)}
    for name, rows in tables.items():
        heading = f"# Written by tables.py. Derived from the EPSG dataset {version}; see ../NOTICE."
        Path(__file__).with_name(f"{name}.txt").write_text("\n".join([heading, *rows, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
