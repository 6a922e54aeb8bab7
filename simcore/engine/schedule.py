"""A plan checked against a model, and turned into each season's orders."""

import math
from functools import cache
from itertools import combinations

import numpy as np

from simcore.base.kernels import Floats, Mask
from simcore.base.parameters import Parameter
from simcore.classes import KINDS
from simcore.culling import NUMBER, Order, Orders
from simcore.errors import InputError, Notice, notice, quoted
from simcore.models import Model, check_grazes, environment
from simcore.plans import (
    AMOUNTS,
    Change,
    FromAges,
    FromNumbers,
    Imports,
    Plan,
    Settings,
    share_a_year,
)
from simcore.records import Cull


def settable(model: Model) -> tuple[Parameter, ...]:
    """The parameters that a plan may fix."""
    return (*model.parameters, *(environment.CLOSED if model.learns else ()))


def check_plan(model: Model, plan: Plan) -> list[Mask]:
    """Refuse a plan that this model cannot follow. Returns the classes that each rule names."""
    _check_parameters(model, plan.parameters, "parameters")
    if plan.needs_habitat:
        check_grazes(model)
    for index, event in enumerate(plan.events):
        if isinstance(event, Change):
            _check_parameters(model, event.parameters, f"events.{index}.parameters")
        elif isinstance(event, Imports):
            _check_kinds(model, event, f"events.{index}")
    if isinstance(plan.start, FromNumbers):
        _check_kinds(model, plan.start, "start")
    elif isinstance(plan.start, FromAges):
        rows_by_age(model, plan.start)

    named = []
    for index, rule in enumerate(plan.cull):
        try:
            named.append(model.classes.select(rule.of, rule.age_range))
        except InputError as error:
            raise InputError(
                f"{_rule(model, plan, index)}: {error.message}", f"cull.{index}.{error.field}"
            ) from None
    for (i, one), (j, other) in combinations(enumerate(plan.cull), 2):
        if share_a_year(one, other) and (named[i] & named[j]).any():
            raise InputError(
                f"{_rule(model, plan, i)} and {_rule(model, plan, j).lower()} claim the same "
                "animals in the same year. Change the ages or the years of one of them",
                f"cull.{j}",
            )
    return named


def _rule(model: Model, plan: Plan, index: int) -> str:
    return f"Rule {index + 1} ({plan.cull[index].described(model.words)})"


def _check_parameters(model: Model, given: Settings, field: str) -> None:
    known = {parameter.name: parameter for parameter in settable(model)}
    for name, value in given.items():
        if (each := known.get(name)) is None:
            fault = f"This model has no parameter {quoted(name)}. It has {', '.join(known)}"
        elif each.switch:
            fault = "" if value in (0, 1) else f"{name} must be true or false"
        elif isinstance(value, bool) or not each.low <= value <= each.high:
            fault = f"{name} must lie between {each.low:,.10g} and {each.high:,.10g}"
        else:
            fault = ""
        if fault:
            raise InputError(fault, f"{field}.{name}")


def _check_kinds(model: Model, numbers: FromNumbers | Imports, field: str) -> None:
    for kind, rows in zip(KINDS, model.classes.kinds, strict=True):
        if getattr(numbers, kind, 0) and not rows.any():
            raise InputError(f"This model has no {model.words.of(kind)}", f"{field}.{kind}")


def rows_by_age(model: Model, start: FromAges) -> tuple[Mask, Floats]:
    """The classes of each sex and age, and the number that `start` puts in them."""
    classes, totals = model.classes, dict[bytes, float]()
    ages = classes.oldest - classes.youngest + 1
    for sex, numbers in (("males", start.males), ("females", start.females)):
        for lived, number in enumerate(numbers + (0,) * (ages - len(numbers))):
            if (rows := classes.of_age(sex, lived)).any():
                totals[rows.tobytes()] = totals.get(rows.tobytes(), 0) + number
            elif number:
                older = f" older than {classes.oldest}" * bool(classes.named(sex).any())
                raise InputError(f"This model has no {sex}{older}", f"start.{sex}")
    return np.array([np.frombuffer(rows, bool) for rows in totals]), np.array([*totals.values()])


def orders_of(model: Model, plan: Plan) -> list[Order]:
    """One for each rule."""
    return [
        Order(
            rows,
            AMOUNTS.index(rule.amount[0]),
            rule.amount[1],
            math.inf if rule.at_most is None else rule.at_most,
            -1 if rule.only_if_more_than is None else rule.only_if_more_than,
        )
        for rule, rows in zip(plan.cull, check_plan(model, plan), strict=True)
    ]


def orders_by_season(model: Model, plan: Plan, seasons: range) -> list[Orders]:
    orders = orders_of(model, plan)

    @cache
    def together(indices: tuple[int, ...]) -> Orders:
        return Orders.of(model.classes, [orders[index] for index in indices])

    return [
        together(tuple(index for index, rule in enumerate(plan.cull) if rule.applies_in(year)))
        for year in seasons
    ]


def at_least(orders: Orders, model: Model, so_far: Cull) -> Orders:
    """What has been shot stays shot, whatever the plan says."""
    classes, size = model.classes, orders.amount.shape[1]
    numbers = [
        *zip(classes.kinds, so_far.by_kind, strict=True),
        (classes.named("all"), so_far.total),
    ]
    more = Orders.of(
        classes, [Order(rows, NUMBER, np.full(size, n or 0), binding=False) for rows, n in numbers]
    )
    lists = Orders._fields[:-2]
    return orders._replace(
        **{n: np.concatenate([getattr(orders, n), getattr(more, n)]) for n in lists}
    )


def unused_parts(model: Model, plan: Plan, seasons: range) -> list[Notice]:
    """Rules and events whose years the projection never reaches."""
    unused = [
        _rule(model, plan, index)
        for index, rule in enumerate(plan.cull)
        if not any(map(rule.applies_in, seasons))
    ] + [f"{e.described(model.words)}," for e in plan.events if not any(map(e.applies_in, seasons))]
    return [
        notice("outside_the_plan", part=part, first=seasons[0], last=seasons[-1]) for part in unused
    ]
