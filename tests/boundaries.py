"""Squares of ground in a row, as each kind of boundary file."""

import io
import json
import zipfile

import shapefile
from pyproj import CRS, Transformer

_TO_DEGREES = Transformer.from_crs(27700, 4326, always_xy=True).transform


def square(at, side_m=6000, degrees=False):
    x, y = 240_000 + at * side_m, 800_000
    corners = [(x, y), (x, y + side_m), (x + side_m, y + side_m), (x + side_m, y), (x, y)]
    return [list(_TO_DEGREES(*each) if degrees else each) for each in corners]


def geojson(names, degrees=True):
    features = [
        {
            "type": "Feature",
            "properties": {"id": at, "Estate": name},
            "geometry": {"type": "Polygon", "coordinates": [square(at, degrees=degrees)]},
        }
        for at, name in enumerate(names)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def kml(names):
    marks = "".join(
        f"<Placemark><name>{name}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + " ".join(f"{x},{y},0" for x, y in square(at, degrees=True))
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>"
        for at, name in enumerate(names)
    )
    return (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'.encode()
    )


def zipped_shapefile(names):
    parts, packed = {part: io.BytesIO() for part in ("shp", "shx", "dbf")}, io.BytesIO()
    with shapefile.Writer(**parts) as writer:
        writer.field("NAME")
        for at, name in enumerate(names):
            writer.poly([square(at)])
            writer.record(name)
    with zipfile.ZipFile(packed, "w") as archive:
        for part, content in parts.items():
            archive.writestr(f"marches.{part}", content.getvalue())
        archive.writestr("marches.prj", CRS(27700).to_wkt("WKT1_ESRI"))
    return packed.getvalue()
