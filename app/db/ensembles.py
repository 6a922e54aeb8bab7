"""An ensemble as bytes: an npz archive of plain arrays, with nothing pickled."""

import io
from zipfile import ZipFile

import numpy as np

from simcore.engine.ensemble import Ensemble
from simcore.models import Model


class Damaged(ValueError):
    """The bytes are not those that were packed."""


def pack(ensemble: Ensemble) -> bytes:
    buffer = io.BytesIO()
    np.savez(
        buffer,
        year=ensemble.year,
        herd=ensemble.herd.astype(np.int32),
        names=list(ensemble.values),
        values=list(ensemble.values.values()),
    )
    return buffer.getvalue()


def unpack(model: Model, packed: bytes) -> Ensemble:
    try:
        # numpy would believe a damaged header, and stop reading before the checksum.
        with ZipFile(io.BytesIO(packed)) as archive:
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
        values = dict(zip(arrays["names"].tolist(), arrays["values"], strict=True))
        return Ensemble(model, int(arrays["year"]), arrays["herd"].astype(float), values)
    except MemoryError:
        raise
    except Exception as error:  # zipfile and numpy raise many kinds over bad bytes.
        raise Damaged(str(error)) from error
