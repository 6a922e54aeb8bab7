from typing import Annotated, Any, Union

from fastapi import APIRouter, Body, Response
from pydantic import Field, create_model

from app.access.dependencies import Database, EditableEstate, Id, VisibleEstate
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.services import observations
from simcore.observations import OBSERVATIONS
from simcore.observations.base import Observation

router = APIRouter(prefix="/estates/{estate_id}/observations", tags=["Records"])

# Each kind with its id. One that is sent is ignored, so that a reply can be sent back as it came.
_WITH_ID = {
    kind: create_model(f"Saved{model.__name__}", __base__=model, id=(int | None, None))
    for kind, model in OBSERVATIONS.items()
}
Saved: Any = Annotated[Union[*_WITH_ID.values()], Field(discriminator="kind")]
Sent: Any = Annotated[
    Saved, Body(examples=[{"kind": "sample", "year": 2025, "hinds": 125, "calves": 41}])
]


class ObservationPage(Page[Saved]):
    pass


def _saved(observation_id: int, observation: Observation) -> Observation:
    return _WITH_ID[observation.kind].model_validate(dict(observation) | {"id": observation_id})


def _plain(sent: Observation) -> Observation:
    return OBSERVATIONS[sent.kind].model_validate(sent.model_dump(exclude={"id"}))


@router.get("", response_model=ObservationPage)
def list_observations(estate: VisibleEstate, window: Paging, db: Database) -> Any:
    """By year. Each year's own count is under `/counts`."""
    return window.slice([_saved(*each) for each in observations.listed(db, estate).items()])


@router.post("", status_code=201, response_model=Saved)
def add_observation(estate: EditableEstate, sent: Sent, db: Database, reply: Response) -> Any:
    observation = _plain(sent)
    return _saved(observations.add(db, estate, observation), tagged(reply, observation))


@router.get("/{observation_id}", response_model=Saved)
def get_observation(
    estate: VisibleEstate, observation_id: Id, db: Database, reply: Response
) -> Any:
    return _saved(observation_id, tagged(reply, observations.get(db, estate, observation_id)))


@router.put("/{observation_id}", response_model=Saved)
def put_observation(
    estate: EditableEstate,
    observation_id: Id,
    sent: Sent,
    etag: IfMatch,
    db: Database,
    reply: Response,
) -> Any:
    observation = _plain(sent)
    observations.change(db, estate, {observation_id: observation}, {observation_id: etag}, "Edited")
    return _saved(observation_id, tagged(reply, observation))


@router.delete("/{observation_id}", status_code=204)
def delete_observation(
    estate: EditableEstate, observation_id: Id, etag: IfMatch, db: Database
) -> None:
    observations.change(db, estate, {observation_id: None}, {observation_id: etag}, "Deleted")
