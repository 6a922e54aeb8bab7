"""What matters most where nothing is uncertain: one figure at a time, a fifth either way.

This is the analysis of Wilson (2019, section 4.6). Chance is left in, and means are compared.
"""

from collections.abc import Iterator

from simcore.base.kernels import Trace
from simcore.base.summary import summarise
from simcore.decisions.aims import Yardstick
from simcore.decisions.sensitivity import Sensitivity, Swing
from simcore.engine.ensemble import Ensemble
from simcore.engine.simulation import simulate
from simcore.errors import say
from simcore.models import Model
from simcore.plans import Fertility, Outbreaks, Plan, Rule

STEP = 0.2
_SIMULATIONS = 300


def one_at_a_time(plan: Plan, start: Ensemble, aims: Yardstick, seed: int = 0) -> Sensitivity:
    plan = plan.model_copy(update={"years": aims.by - start.year})
    few = start.sized(min(len(start), _SIMULATIONS))

    def outcomes(run: Plan) -> Trace:
        return simulate(run, few, seed).herd_of(aims.of)[-1:]

    def mean(run: Plan) -> float:
        return round(float(outcomes(run).mean()), 2)

    lower, higher = (_varied(plan, start.model, 1 + by) for by in (-STEP, STEP))
    swings = [
        Swing(name=name, label=label, if_low=mean(low), if_high=mean(high))
        for (name, label, low), (_, _, high) in zip(lower, higher, strict=True)
        if low != high
    ]
    swings = [swing for swing in swings if swing.if_low != swing.if_high]
    whole = summarise(outcomes(plan))[0]
    return Sensitivity(
        aims=aims,
        middle=round(whole.mean, 2),
        swings=sorted(swings, key=lambda swing: -abs(swing.if_high - swing.if_low)),
        with_chance=whole,
        without_chance=summarise(outcomes(plan.model_copy(update={"deterministic": True})))[0],
        ignorance=None,
    )


def _varied(plan: Plan, model: Model, factor: float) -> Iterator[tuple[str, str, Plan]]:
    """A switch is tried off and on."""
    for each in model.parameters:
        value = min(max(factor * plan.parameters.get(each.name, each.centre), each.low), each.high)
        parameters = plan.parameters | {each.name: factor > 1 if each.switch else value}
        yield each.name, each.meaning, plan.model_copy(update={"parameters": parameters})
    cull = tuple(_scaled(rule, factor) for rule in plan.cull)
    yield "cull", say("unknown.cull"), plan.model_copy(update={"cull": cull})
    for kind, field, name in (
        (Outbreaks, "chance", "outbreaks"),
        (Fertility, "factor", "fertility"),
    ):
        events = tuple(
            event.model_copy(update={field: _capped(factor * getattr(event, field), field)})
            if isinstance(event, kind)
            else event
            for event in plan.events
        )
        yield name, say(f"unknown.{name}"), plan.model_copy(update={"events": events})


def _scaled(rule: Rule, factor: float) -> Rule:
    """Copies are not validated, so a number can be fractional. It is then rounded at random."""
    how, amount = rule.amount
    amount *= 2 - factor if how == "down_to" else factor
    return rule.model_copy(update={how: _capped(amount, how)})


def _capped(value: float, field: str) -> float:
    return min(value, 1) if field in ("rate", "share_of_herd", "chance") else value
