"""An estate's vegetation and grazing. The answers are indicative."""

from fastapi import APIRouter, Response, UploadFile

from app.access.dependencies import Database, EditableEstate, VisibleEstate
from app.api.versions import IfMatch, tagged
from app.files.formats.plots import PlotsRead, read_plots
from app.services import habitats
from simcore.habitat.grazing import Grazing
from simcore.habitat.inputs import Habitat

router = APIRouter(prefix="/estates/{estate_id}", tags=["Habitat"])


@router.get("/habitat")
def get_habitat(estate: VisibleEstate, reply: Response) -> Habitat:
    return tagged(reply, habitats.needed(estate))


@router.put("/habitat")
def replace_habitat(
    estate: EditableEstate, habitat: Habitat, etag: IfMatch, db: Database, reply: Response
) -> Habitat:
    habitats.save(db, estate, habitat, etag)
    return tagged(reply, habitat)


@router.delete("/habitat", status_code=204)
def delete_habitat(estate: EditableEstate, etag: IfMatch, db: Database) -> None:
    habitats.needed(estate)
    habitats.save(db, estate, None, etag)


@router.post("/habitat/plots")
def bring_in_plots(estate: EditableEstate, file: UploadFile, db: Database) -> PlotsRead:
    """A spreadsheet with a row a plot. It replaces any survey of the same year and kind."""
    found = read_plots(file.file.read(), habitats.needed(estate))
    habitats.add_plots(db, estate, found.plots)
    return found


@router.get("/grazing")
def graze_the_habitat(estate: VisibleEstate, db: Database) -> Grazing:
    """Whether the heather is holding, and how many deer the ground carries."""
    return habitats.grazing(db, estate, habitats.needed(estate))


@router.post("/grazing")
def try_a_habitat(estate: VisibleEstate, habitat: Habitat, db: Database) -> Grazing:
    """The same for another habitat, which is not saved."""
    return habitats.grazing(db, estate, habitat)
