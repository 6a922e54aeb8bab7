"""Holding, cancelling and taking over a job."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from app.access import turns
from app.db.tables import CalibrationRow, now
from app.services import calibrations, finding
from simcore import Plan, project
from tests.cast import person
from tests.command import eventually

GOAL = {"kind": "hind_target", "hinds": 150, "by": 2026, "years": 6}
FIND = "find?go=1&kind=hind_target&hinds=150&by=2026&years=6"


def first_job(client, estate):
    return client.get(f"{estate}/calibrations/1").json()


def change_first_job(client, **columns):
    with client.app.state.open_store() as db:
        db.execute(update(CalibrationRow).filter_by(id=1).values(columns))
        db.commit()


def meanwhile(monkeypatch, act):
    """`act` is called, with the progress callback, as the next calibration begins."""
    calibrate = calibrations.calibrate

    def interrupted(*inputs):
        monkeypatch.setattr(calibrations, "calibrate", calibrate)
        act(inputs[-1])
        return calibrate(*inputs)

    monkeypatch.setattr(calibrations, "calibrate", interrupted)


def test_a_cancelled_calibration_never_runs_and_the_page_offers_another(client, estate, queue):
    page = estate.removeprefix("/api/v1")
    assert f'action="{page}/calibrations/1/cancel"' in client.get(page).text
    assert "Start again" in client.post(f"{page}/calibrations/1/cancel").text
    queue.drain()
    job = first_job(client, estate)
    assert (job["status"], job["cancelled"], job["result"]) == ("failed", True, None)
    assert client.post(f"{estate}/projections", json={"years": 1}).status_code == 200


def test_cancelling_stops_the_work_and_tells_whoever_was_waiting(
    client, estate, monkeypatch, caplog
):
    def cancel(progress):
        assert client.post(f"{estate}/calibrations/1/cancel").json()["cancelled"]
        eventually(lambda: progress(0.5), seconds=20)  # Until it raises.

    meanwhile(monkeypatch, cancel)
    caplog.set_level("INFO", "app")
    reply = client.post(f"{estate}/projections", json={"years": 1})
    assert (reply.status_code, reply.json()["detail"]) == (409, "This was cancelled")
    assert "calibrations/1 was withdrawn" in caplog.text


def test_what_is_done_cannot_be_cancelled(client, estate, page):
    assert client.post(f"{estate}/calibrations/1/cancel").status_code == 409
    assert first_job(client, estate)["status"] == "done"


def test_a_viewer_can_cancel_only_their_own_study_and_can_ask_again(client, estate, page):
    asker, other = (person(client.app, name, {1: "viewer"}) for name in ("asker", "other"))
    assert f"{page}/studies/1/cancel" in asker.get(f"{page}/{FIND}").text
    assert "/cancel" not in other.get(f"{page}/{FIND}").text
    assert other.post(f"{estate}/studies/1/cancel").status_code == 403
    assert asker.post(f"{page}/studies/1/cancel").status_code == 303
    assert "This was cancelled" in other.get(f"{page}/progress/studies/1").text
    asker.get(f"{page}/{FIND}")
    listed = asker.get(f"{estate}/studies").json()["items"]
    assert [(s["status"], s["cancelled"]) for s in listed] == [("queued", False), ("failed", True)]


def test_a_job_in_anothers_hands_is_left_until_its_heartbeat_stops(client, estate, queue):
    job = queue.waiting[0]
    change_first_job(client, status="running", held_until=now() + timedelta(hours=1))
    queue.drain()
    assert first_job(client, estate)["status"] == "running"
    change_first_job(client, held_until=now())
    queue.waiting.append(job)
    queue.drain()
    assert first_job(client, estate)["status"] == "done"


def test_a_worker_that_was_given_up_for_dead_stores_nothing(client, estate, queue, monkeypatch):
    meanwhile(monkeypatch, lambda _: change_first_job(client, holder="another"))
    queue.drain()
    assert first_job(client, estate)["status"] == "running"


def test_a_job_that_keeps_killing_its_worker_is_given_up(client, estate, queue):
    change_first_job(client, status="running", attempts=4, held_until=now())
    queue.drain()
    assert "given up" in first_job(client, estate)["error"]


def test_losing_the_database_does_not_fail_a_job(client, estate, monkeypatch):
    def cut_off(_):
        raise OperationalError("", None, OSError("gone"))

    meanwhile(monkeypatch, cut_off)
    assert client.post(f"{estate}/projections", json={"years": 1}).status_code == 503
    change_first_job(client, held_until=now())
    assert client.post(f"{estate}/projections", json={"years": 1}).status_code == 200


def test_one_persons_requests_take_turns_and_leave_room_for_the_rest(
    client, estate, page, monkeypatch
):
    """Those that get a turn ask one question, which is worked out once."""
    greedy, other = (person(client.app, name, {1: "editor"}) for name in ("greedy", "other"))
    # On one event loop, as in a server.
    greedy.portal = other.portal = client.portal
    entered, worked, release, answer = [], [], Event(), finding.answer

    def counted(*inputs):
        entered.append(1)
        return answer(*inputs)

    def stuck(*_):
        worked.append(1)
        release.wait(60)

    monkeypatch.setattr(finding, "answer", counted)
    monkeypatch.setattr(finding, "find", stuck)
    with ThreadPoolExecutor(8) as pool:
        try:
            for _ in range(8):
                pool.submit(greedy.post, f"{estate}/find", json=GOAL)
            eventually(lambda: worked and len(entered) >= turns.AT_ONCE)
            assert other.get(f"{estate}/records").is_success
            studies = greedy.get(f"{estate}/studies").json()["items"]
            assert (len(entered), len(worked), len(studies)) == (turns.AT_ONCE, 1, 1)
        finally:
            release.set()


def test_cancelling_stops_a_study_that_reports_nothing(client, estate, page, monkeypatch):
    def endless(goal, start, seed, progress):
        client.post(f"{estate}/studies/1/cancel").raise_for_status()
        try:
            eventually(lambda: not project(Plan(years=1), start))
        except Exception as error:
            stopped_by.append(type(error).__name__)
            raise

    stopped_by = []
    monkeypatch.setattr(finding, "find", endless)
    reply = client.post(f"{estate}/find", json=GOAL)
    assert (reply.status_code, stopped_by) == (409, ["_Withdrawn"])


def test_a_fault_of_ours_is_not_blamed_on_the_records(client, estate, monkeypatch):
    meanwhile(monkeypatch, lambda _: 1 / 0)
    assert client.get(f"{estate}/advice").json()["detail"].startswith("Hindsight met a fault")
