"""The pages. Every form works by posting; htmx only makes it live."""

from fastapi import APIRouter

from app.pages import (
    account,
    exploring,
    exports,
    finding,
    groups,
    habitat,
    herd,
    home,
    imports,
    joint_plans,
    log,
    marches,
    observations,
    people,
    plans,
    records,
    season,
    settings,
    signing_in,
    surveys,
    waiting,
    weighing,
)

router = APIRouter(include_in_schema=False)
for part in (
    home,
    herd,
    records,
    observations,
    log,
    season,
    imports,
    plans,
    finding,
    settings,
    waiting,
    weighing,
    surveys,
    exploring,
    exports,
    signing_in,
    account,
    people,
    groups,
    joint_plans,
    marches,
    habitat,
):
    router.include_router(part.router)
