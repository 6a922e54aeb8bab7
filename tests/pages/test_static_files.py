import mimetypes

from app.settings import ASSETS

EXPECTED = {
    ".woff2": "font/woff2",
    ".png": "image/png",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".txt": "text/plain",
    ".LICENSE": "text/plain",
}


def test_every_static_file_has_its_type_whatever_the_system_says(client, monkeypatch):
    mimetypes.init()
    for suffix in EXPECTED:
        monkeypatch.setitem(mimetypes.types_map, suffix.lower(), "application/x-wrong")
    files = [file for file in (ASSETS / "static").rglob("*") if file.is_file()]
    served = {
        (file.suffix, reply.headers["content-type"].partition(";")[0])
        for file in files
        for reply in [client.get(f"/{file.relative_to(ASSETS).as_posix()}")]
    }
    assert served == set(EXPECTED.items())
