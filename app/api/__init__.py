"""The REST API."""

from fastapi import APIRouter, Depends
from fastapi.security import HTTPBearer

from app.api import (
    calibrations,
    estates,
    exploring,
    exports,
    finding,
    groups,
    habitats,
    imports,
    joint_plans,
    log,
    observations,
    people,
    records,
    regions,
    scenarios,
    studies,
    surveys,
    weighing,
)
from app.api.problems import RESPONSES

# This only describes the token. The guard checks it, before any route is reached.
_TOKEN = HTTPBearer(auto_error=False, description="Needed once any account exists")

router = APIRouter(prefix="/api/v1", responses=RESPONSES, dependencies=[Depends(_TOKEN)])
for part in (
    estates,
    records,
    observations,
    log,
    imports,
    calibrations,
    studies,
    scenarios,
    finding,
    weighing,
    surveys,
    exploring,
    regions,
    exports,
    people,
    groups,
    joint_plans,
    habitats,
):
    router.include_router(part.router)
