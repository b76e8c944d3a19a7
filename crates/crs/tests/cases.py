"""Prints what PROJ makes of every EPSG system, for the tests in it/every_code.rs.

    python cases.py centres [FOLDER_OF_PROJ_DB] > it/centres.txt
    python cases.py all [FOLDER_OF_PROJ_DB] > FILE

`centres` gives the middle of each system's area. `all` gives 25 points across it, and the system as
three kinds of WKT and as GeoTIFF keys, with and without codes. It needs pyproj and rasterio.
Each line is `code|kind|text`. The kinds `at` and `points` give the points for the lines that follow.
"""

import re
import struct
import sys
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pyproj
import rasterio
from pyproj import CRS, Transformer
from pyproj.aoi import AreaOfUse
from pyproj.enums import PJType

KINDS = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS, PJType.COMPOUND_CRS]


def points(system: CRS, area: AreaOfUse, count: int) -> str:
    """Longitude, latitude, x and y of each point. The middle one comes first."""
    west, south, east, north = area.bounds
    steps = np.roll(np.linspace(0.04, 0.96, count), -(count // 2)) if count > 1 else np.array([0.5])
    lon, lat = np.meshgrid(west + steps * ((east - west) % 360 or 360), south + steps * (north - south))
    lon, lat = ((lon.ravel() + 180) % 360 - 180).round(3), lat.ravel().round(3)
    try:
        x, y = Transformer.from_crs(4326, system.to_2d(), always_xy=True).transform(lon, lat)
    except pyproj.exceptions.ProjError:
        return ""
    decimals = 6 if system.is_geographic else 1
    rows = [row for row in zip(lon, lat, x.round(decimals), y.round(decimals)) if np.isfinite(row).all()]
    return " ".join(np.format_float_positional(value, trim="-") for row in rows for value in row)


def geotiff_keys(wkt: str) -> str:
    """The directory, doubles and text that GDAL writes."""
    place = rasterio.Affine(1, 0, 5, 0, -1, 5)
    with rasterio.MemoryFile() as file:
        file.open(driver="GTiff", width=1, height=1, count=1, dtype="uint8", crs=wkt, transform=place).close()
        tiff = file.read()
    (start,) = struct.unpack_from("<I", tiff, 4)
    entries = [struct.unpack_from("<HHII", tiff, start + 2 + 12 * at) for at in range(tiff[start])]
    tags = {tag: (count, offset) for tag, _, count, offset in entries}

    def values(tag: int, kind: str) -> tuple:
        count, offset = tags.get(tag, (0, 0))
        return struct.unpack_from(f"<{count if count > 4 or kind != 's' else 0}{kind}", tiff, offset)

    numbers = [" ".join(map(str, values(*tag))) for tag in [(34735, "H"), (34736, "d")]]
    return ";".join([*numbers, values(34737, "s")[0].decode(errors="replace").rstrip("\0")])


def shifted_points(system: CRS, area: AreaOfUse) -> str:
    """Leaves out the points where PROJ does not shift an old datum, as its answer is then no reference."""
    words = points(system, area, 5).split()
    if not words or system.ellipsoid.semi_major_metre == 6_378_137:
        return " ".join(words)
    chooser, kept = Transformer.from_crs(4326, system.to_2d(), always_xy=True), []
    for at in range(0, len(words), 4):
        chooser.transform(float(words[at]), float(words[at + 1]))
        used = chooser.get_last_used_operation() if "unavailable" in chooser.description else chooser
        kept += words[at : at + 4] * ("Ballpark" not in used.description)
    return " ".join(kept)


def spellings(system: CRS) -> Iterator[tuple[str, str]]:
    texts: dict[str, str] = {}
    for version in ["WKT2_2019", "WKT1_GDAL", "WKT1_ESRI"]:
        with suppress(pyproj.exceptions.CRSError):
            texts[version] = system.to_wkt(version).replace("\n", " ")
    yield from ((version, wkt) for version, wkt in texts.items() if version != "WKT1_ESRI")
    if "WKT1_GDAL" in texts:
        yield "keys", geotiff_keys(texts["WKT1_GDAL"])
    for version, wkt in texts.items():
        bare = re.sub(r',(AUTHORITY|ID)\["EPSG",[^]]*\]', "", wkt)
        # Without its code, a withdrawn system may have the very text of the one that replaced it.
        if system.is_deprecated:
            yield "points", shifted_points(CRS(bare), system.area_of_use)
        yield f"{version} without codes", bare
        # GDAL writes the Krovak grid that runs south and west with the keys of the one that does not.
        if version == "WKT1_GDAL" and not ("Krovak" in wkt and system.axis_info[1].direction == "west"):
            yield "keys without the system's code", geotiff_keys(re.sub(r",AUTHORITY\[[^]]*\]\]$", "]", wkt))
            yield "keys without codes", geotiff_keys(re.sub(r'^PROJCS\["[^"]*"', 'PROJCS["unknown"', bare))


def main() -> None:
    warnings.simplefilter("ignore")
    if len(sys.argv) > 2:
        pyproj.datadir.set_data_dir(sys.argv[2])
    is_all = sys.argv[1] == "all"
    codes = {int(info.code) for info in pyproj.database.query_crs_info("EPSG", KINDS, allow_deprecated=True)}
    with rasterio.Env(GDAL_PAM_ENABLED="NO"):
        for code in sorted(codes):
            system = CRS.from_epsg(code)
            print(f"{code}|at|{points(system, system.area_of_use, 5 if is_all else 1)}")
            for kind, text in spellings(system) if is_all else []:
                print(f"{code}|{kind}|{text}")


if __name__ == "__main__":
    main()
