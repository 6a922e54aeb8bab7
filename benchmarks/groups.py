"""Groups, member by member. Run as `python -m benchmarks.groups [accuracy] [twenty]`."""

import csv
import sys
import time

import numpy as np

from benchmarks.accuracy import holds
from benchmarks.report import DATA, Scorecard, each_of, options, records_in
from simcore import DensityTarget, Setup, build, calibrate
from simcore.decisions.joint import Member, plan_jointly
from simcore.decisions.tracking import steady


def truths(name):
    rows = csv.DictReader((DATA / "estates/truth.csv").read_text().splitlines())
    return [row for row in rows if row["file"].startswith(name)]


def fitted(at, truth):
    records = records_in(f"estates/{truth['file']}")
    fit = calibrate(build(Setup(area_km2=truth["area_km2"])), records, options())
    return Member(at, truth["file"], records, fit.calibration, fit.ensemble, None)


def in_a_ring(members, fenced=False):
    pairs = [] if fenced else [(at, (at + 1) % len(members)) for at in range(len(members))]
    area = sum(member.start.model.setup.area_km2 for member in members)
    return plan_jointly(members, pairs, build(Setup(area_km2=area)))


def _group(number):
    true = truths(f"group-{number}")
    members = [fitted(*each) for each in enumerate(true)]
    plan, fenced = in_a_ring(members), in_a_ring(members, fenced=True)
    hinds = [
        (m.estimate["hinds"], int(t["hinds"])) for m, t in zip(plan.members, true, strict=True)
    ]
    added = sum(member.estimate["total"].p50 for member in plan.members)
    alone = [steady(member.start, 0).cull for member in members]
    return (
        np.mean([abs(np.log(estimate.p50 / truth)) for estimate, truth in hinds]),
        np.mean([holds(*each) for each in hinds]),
        abs(added / plan.projection.years[0].herd["total"].p50 - 1),
        plan.members[0].seasons[0].hinds
        / np.mean([c.hinds for c in members[0].records.culls[-5:]]),
        sum(each.seasons[0] != own for each, own in zip(fenced.members, alone, strict=True)),
    )


def accuracy(card):
    miss, held, gap, refilled, differing = np.array(each_of(_group, range(8))).T
    card.add("48 members: miss of the hinds", miss.mean(), high=0.08, form=".1%")
    card.add("  90% ranges that hold them", held.mean(), 0.8, 0.97, ".0%")
    card.add("  widest gap between a group and its members' sum", gap.max(), high=0.02, form=".1%")
    for number, ratio in enumerate(refilled):
        card.add(f"  {number}a: steady hind cull against its last five", ratio, 0.7, 1.3)
    card.add("  fenced members whose cull is not their own", differing.sum(), high=0, form=".0f")


def twenty(card):
    """These have 12 years of records. One in five has a target."""
    seconds = {}
    for size in (5, 20):
        began = time.perf_counter()
        members = [fitted(*each) for each in enumerate(truths("group")[:size])]
        goal = DensityTarget(deer_per_km2=3, by=2029)
        in_a_ring([m if m.id % 5 else m._replace(goal=goal) for m in members])
        seconds[size] = time.perf_counter() - began
    card.add("Twenty members, fitted and planned: seconds", seconds[20], high=60, form=".0f")
    card.add(
        "  a member's time, against one in a group of five", seconds[20] / seconds[5] / 4, high=1.3
    )


if __name__ == "__main__":
    card = Scorecard()
    for part in sys.argv[1:] or ("accuracy", "twenty"):
        {"accuracy": accuracy, "twenty": twenty}[part](card)
    card.close()
