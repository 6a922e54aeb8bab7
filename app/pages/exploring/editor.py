"""One page for each published model: its scenario beside whichever view is chosen."""

from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request, Response

from app.access.dependencies import Database, Id, Writable
from app.access.transfers import send
from app.db.people import Exploration
from app.files.writing.download import Download
from app.pages import plan_form
from app.pages.exploring import trial_form, views
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import explorations
from app.services.errors import NotFound
from app.services.exploring import Explorer, Trial, model_named
from simcore.models import PUBLISHED

router = APIRouter(prefix="/explore")


@dataclass
class _Page:
    request: Request
    model: str
    db: Writable

    def __post_init__(self) -> None:
        self.usual = model_named(self.model)
        self.saved = explorations.listed(self.db, self.model)[0]
        self.address = f"/explore/{self.model}"

    def open(self, trial: Trial, view: str, **context: Any) -> Response:
        form = trial_form.fill(model_named(self.model, trial), trial)
        form.typed["view"] = view
        return self.show("editor", form, **context)

    def submit(self, form: Form, scenario: Exploration | None) -> Response:
        """Carry out whichever button was pressed."""
        plan_form.rearrange(form, self.usual)
        action, form.typed["view"] = form["action"], form["show"] or form["view"]
        if action in ("save", "copy", "csv", "xlsx", "json"):
            stored = explorations.trial_of(scenario) if scenario else None
            trial = trial_form.read(trial_form.read_model(self.model, form), form)
            with form.checking(), form.unless_changed(stored) as etag:
                if trial and action in ("save", "copy"):
                    replaced = scenario if action == "save" else None
                    saved = explorations.save(self.db, self.model, trial, replaced, etag)
                    view = form["view"] if form["view"] in views.VIEWS else ""
                    return see(f"{self.address}/saved/{saved.id}?saved&view={view}")
                if trial:
                    file = self._file(trial, action)
                    return send(file)
        return self.show("editor", form, scenario=scenario)

    def _file(self, trial: Trial, suffix: str) -> Download:
        if suffix == "json":
            text = trial.plan.model_dump_json(indent=1)
            return Download(trial.plan.name or self.usual.title, "plan", "json", text.encode())
        return Explorer(self.model, trial).spreadsheet("csv" if suffix == "csv" else "xlsx")

    def show(self, template: str, form: Form, **context: Any) -> Response:
        model = trial_form.read_model(self.model, form)
        offered = views.offered(model)
        view = form.typed["view"] = form["view"] if form["view"] in offered else next(iter(offered))
        rivals = {f"against.paper-{at}": plan for at, plan in enumerate(model.paper.scenarios)}
        rivals |= {f"against.{row.id}": explorations.trial_of(row).plan for row in self.saved}
        context = {"scenario": None, "number": None, "projection": None, "seen": None} | context
        papers_own = context["number"] is not None
        context |= (
            views.of_paper(self.model, context["number"], view)
            if papers_own
            else views.look(model, form, view, rivals)
        )
        return render(
            self.request,
            f"explore/{template}.html",
            form.status if template == "editor" else 200,
            form=form,
            model=model,
            words=model.words,
            here=self.address,
            saved=self.saved,
            views=offered,
            view=view,
            rivals=rivals,
            labels={at: plan_form.label(form, at, model) for at in form.rows("cull")},
            rows=trial_form.table_rows(form),
            **context,
        )


Page = Annotated[_Page, Depends()]


@router.get("")
def choose(request: Request) -> Response:
    return render(request, "explore/index.html", models=PUBLISHED)


@router.get("/{model}")
def papers_scenario(
    page: Page, scenario: Annotated[int, Query(ge=0)] = 0, view: str = ""
) -> Response:
    if scenario >= len(plans := page.usual.paper.scenarios):
        raise NotFound(f"This study has no scenario {scenario}")
    return page.open(Trial(plan=plans[scenario]), view, number=scenario)


@router.post("/{model}")
def submit_unsaved(page: Page, form: Posted) -> Response:
    return page.submit(form, None)


@router.post("/{model}/preview")
def preview_trial(page: Page, form: Posted) -> Response:
    """The parts of the page that change as it is used. Faults are an ordinary answer here."""
    return page.show("preview", form)


@router.get("/{model}/saved/{saved_id}")
def saved_scenario(page: Page, saved_id: Id, view: str = "") -> Response:
    saved = explorations.find(page.db, page.model, saved_id)
    return page.open(explorations.trial_of(saved), view, scenario=saved)


@router.post("/{model}/saved/{saved_id}")
def submit_saved_scenario(page: Page, saved_id: Id, form: Posted) -> Response:
    return page.submit(form, explorations.find(page.db, page.model, saved_id))


@router.get("/{model}/saved/{saved_id}/delete")
def ask_to_delete(request: Request, model: str, saved_id: Id, db: Database) -> Response:
    return render(
        request,
        "confirm.html",
        name=explorations.find(db, model, saved_id).trial["plan"]["name"],
        loses="Your other scenarios are not affected.",
        back=f"/explore/{model}/saved/{saved_id}",
    )


@router.post("/{model}/saved/{saved_id}/delete")
def delete_scenario(page: Page, saved_id: Id) -> Response:
    explorations.remove(page.db, explorations.find(page.db, page.model, saved_id))
    return see(page.address)
