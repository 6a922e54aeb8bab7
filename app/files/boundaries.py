"""Boundaries from GeoJSON, KML or a zipped shapefile, in WGS84 or the British National Grid."""

import io
import json
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapefile  # type: ignore[import-untyped]
import shapely
from defusedxml import ElementTree
from pyproj import CRS, Transformer
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from simcore import InputError

MOST_SHAPES, MOST_POINTS, MOST_UNPACKED = 500, 200_000, 20 * 2**20
_WGS84, _NATIONAL_GRID = "EPSG:4326", "EPSG:27700"
# Boundaries within this many metres for this far share a march. They are kept to within this.
_GAP_M, _SHORTEST_MARCH_M, _DETAIL_DEGREES = 50, 300, 0.0001
_UNREADABLE = "This is not GeoJSON, KML or a zipped shapefile, or it is damaged"


class Boundary(NamedTuple):
    labels: list[str]  # its name, among whatever else the file says of it
    geometry: BaseGeometry  # in WGS84


def read(content: bytes) -> list[Boundary]:
    try:
        found, crs = _shapes(content)
        return _checked(found, crs)
    except InputError:
        raise
    except Exception:  # Each library has errors of its own.
        raise InputError(_UNREADABLE, "file") from None


def geojson(outlines: Mapping[str, Sequence[tuple[float, float]]]) -> bytes:
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": mapping(shapely.Polygon(corners)),
        }
        for name, corners in outlines.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def stored(geometries: Sequence[BaseGeometry]) -> dict[str, Any]:
    whole = shapely.union_all(geometries).simplify(_DETAIL_DEGREES)
    return dict(json.loads(json.dumps(mapping(whole))))


def in_metres(boundaries: Sequence[dict[str, Any]]) -> list[BaseGeometry]:
    """On an equal-area projection about their middle."""
    shapes = [shape(each) for each in boundaries]
    middle = shapes[0].centroid
    plane = f"+proj=laea +lat_0={middle.y:.1f} +lon_0={middle.x:.1f} +ellps=WGS84"
    return [_moved(each, _WGS84, plane) for each in shapes]


def marching(shapes: Sequence[BaseGeometry]) -> list[tuple[int, int]]:
    """Of shapes in metres. Two that meet only at a corner do not march."""
    near = [each.simplify(10).buffer(_GAP_M / 2) for each in shapes]
    return [
        (i, j)
        for i, j in combinations(range(len(near)), 2)
        if near[i].intersects(near[j]) and (near[i] & near[j]).length > 2 * _SHORTEST_MARCH_M
    ]


def _shapes(content: bytes) -> tuple[list[Boundary], str | None]:
    if content.startswith(b"PK"):
        return _zipped(content)
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return list(_kml(content)), _WGS84
    document = json.loads(content)
    features = [each for each in document.get("features", [document]) if each["geometry"]]
    crs = (document.get("crs") or {}).get("properties", {}).get("name")
    return [_boundary(each.get("properties") or {}, each["geometry"]) for each in features], crs


def _boundary(properties: dict[str, Any], geometry: Any) -> Boundary:
    named_first = sorted(
        properties,
        key=lambda key: (not isinstance(properties[key], str), "name" not in key.lower()),
    )
    return Boundary([str(properties[k]) for k in named_first if properties[k]], shape(geometry))


def _zipped(content: bytes) -> tuple[list[Boundary], str | None]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED:
            raise InputError(
                f"This is too large: the limit is {MOST_UNPACKED >> 20} MB unpacked", "file"
            )
        names = [name for name in archive.namelist() if "__MACOSX" not in name]
        if sum(name.lower().endswith(".shp") for name in names) > 1:
            raise InputError("This holds several shapefiles. Zip the boundaries alone", "file")
        parts = {name.lower().rpartition(".")[2]: archive.read(name) for name in names}
    if "kml" in parts:
        return list(_kml(parts["kml"])), _WGS84
    if not {"shp", "dbf"} <= parts.keys():
        raise InputError("A zipped shapefile needs both its .shp and its .dbf", "file")
    files: dict[str, Any] = {part: io.BytesIO(parts[part]) for part in ("shp", "dbf")}
    with shapefile.Reader(**files, encodingErrors="replace") as reader:
        found = [
            _boundary(each.record.as_dict(), each.shape.__geo_interface__)
            for each in reader.iterShapeRecords()
            if each.record is not None and each.shape and each.shape.points
        ]
    return found, parts["prj"].decode() if "prj" in parts else None


def _kml(content: bytes) -> Iterator[Boundary]:
    def rings(polygon: Any, side: str) -> list[list[list[float]]]:
        texts = (each.text for each in polygon.iterfind(f"{{*}}{side}BoundaryIs//{{*}}coordinates"))
        return [[[*map(float, point.split(",")[:2])] for point in text.split()] for text in texts]

    for mark in ElementTree.fromstring(content).iterfind(".//{*}Placemark"):
        labels = [
            e.text
            for tag in ("name", "SimpleData", "value")
            for e in mark.iterfind(f".//{{*}}{tag}")
        ]
        for polygon in mark.iterfind(".//{*}Polygon"):
            geometry = shapely.Polygon(rings(polygon, "outer")[0], rings(polygon, "inner"))
            yield Boundary([label for label in labels if label], geometry)


def _checked(found: list[Boundary], crs: str | None) -> list[Boundary]:
    if not (found := [each for each in found if "Polygon" in each.geometry.geom_type]):
        raise InputError("There are no areas in it. A boundary must be a polygon", "file")
    points = shapely.get_coordinates([each.geometry for each in found])
    if len(found) > MOST_SHAPES or len(points) > MOST_POINTS:
        raise InputError(
            f"This is too large: the limit is {MOST_SHAPES} areas and {MOST_POINTS:,} points",
            "file",
        )
    in_degrees = bool((abs(points) <= [180, 90]).all())
    on_the_grid = bool(((points >= 0) & (points <= [800_000, 1_400_000])).all())
    if not np.isfinite(points).all() or not (crs or in_degrees or on_the_grid):
        raise InputError("Its coordinates are not WGS84 or the British National Grid", "file")
    source = crs or (_WGS84 if in_degrees else _NATIONAL_GRID)
    moved = [_moved(shapely.force_2d(each.geometry), source, _WGS84) for each in found]
    if not (abs(shapely.get_coordinates(moved)) <= [180, 90]).all():
        raise InputError("Its coordinates do not fit the system that it names", "file")
    mended = shapely.make_valid(moved, method="structure", keep_collapsed=False)
    if not shapely.area(mended).all():
        raise InputError("One of its boundaries encloses no ground", "file")
    return [each._replace(geometry=geometry) for each, geometry in zip(found, mended, strict=True)]


def _moved(geometry: BaseGeometry, source: str, to: str) -> BaseGeometry:
    move = _transformer(source, to).transform
    return shapely.transform(geometry, lambda points: np.column_stack(move(*points.T)))


@lru_cache(maxsize=16)
def _transformer(source: str, to: str) -> Transformer:
    return Transformer.from_crs(CRS(source), CRS(to), always_xy=True)
