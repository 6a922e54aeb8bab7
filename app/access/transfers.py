"""Files that come with a request, and go back as a reply."""

from fastapi import Response, UploadFile

from app.files.writing.download import Download
from simcore import InputError


def content_of(file: UploadFile | None) -> bytes:
    """A browser sends a nameless file when none was chosen."""
    if not (file and file.filename):
        raise InputError("Choose a file", "file")
    return file.file.read()


def send(file: Download) -> Response:
    return Response(file.content, headers=file.headers)
