import pytest

from tests.forms import complaint, fields, words


@pytest.fixture
def save(client, page):
    def save(typed):
        return client.post(f"{page}/records", data=fields(client.get(f"{page}/records")) | typed)

    return save


def test_a_typed_row_is_stored_with_blanks_unknown(client, estate, save):
    assert "Saved" in words(save({"row.3.year": "2022", "row.3.count_hinds": " 1,240 "}))
    count = client.get(f"{estate}/counts/2022").json()
    assert (count["hinds"], count["stags"]) == (1240, None)


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("row.1.count_hinds", "-5", "negative"),
        ("row.1.count_hinds", "23.5", "whole number"),
        ("row.1.count_hinds", "1.000", "Is it 1000?"),
        ("row.1.cull_stags", "2o", '"2o" is not a number'),
        ("row.1.count_total", "3000000", "2,000,000"),
        ("row.1.year", "2019", "2019 is here twice"),
        ("row.1.year", "", "no year"),
    ],
)
def test_a_bad_cell_is_marked_and_all_typing_is_kept(client, estate, save, name, text, says):
    reply = save({name: text, "row.0.count_stags": "121"})
    assert (reply.status_code, says in complaint(reply, name)) == (422, True)
    assert (fields(reply)[name], fields(reply)["row.0.count_stags"]) == (text, "121")
    assert client.get(f"{estate}/counts/2019").json()["stags"] == 120


def test_clearing_a_count_asks_first(client, estate, save):
    cleared = {f"row.2.count_{kind}": "" for kind in ("stags", "hinds", "calves")}
    assert "will delete the 2021 count" in words(save(cleared))
    assert client.get(f"{estate}/counts/2021").status_code == 200
    save(cleared | {"delete": "the 2021 count"})
    assert client.get(f"{estate}/counts/2021").status_code == 404


def test_ages_are_typed_in_and_survive_the_grid(client, estate, page, save):
    too_many = client.post(f"{page}/culls/2019/ages", data={"ages.stags.6": "23"})
    assert "more than were shot" in words(too_many)
    client.post(f"{page}/culls/2019/ages", data={"ages.stags.6": "4"})
    save({"row.0.cull_hinds": "39"})
    assert client.get(f"{estate}/culls/2019").json()["ages"]["stags"] == {"6": 4}


@pytest.mark.slow
def test_two_hundred_years_fit_in_the_grid(client, estate, page, save):
    tidy = "year,count_total\n" + "".join(f"{year},400\n" for year in range(1822, 2019))
    client.post(f"{estate}/imports", files={"file": ("long.csv", tidy)})
    assert "Saved" in words(save({"row.0.count_total": "401"}))


def test_a_whole_row_typed_into_the_year_box_is_refused_and_not_dropped(client, page):
    form = fields(client.get(f"{page}/records"), "form.records")
    spare = next(
        name
        for name, text in form.items()
        if name.endswith(".year") and not form[name.replace("year", "was")]
    )
    reply = client.post(f"{page}/records", data=form | {spare: "2030 120 240 90"})
    assert reply.status_code == 422
    assert fields(reply, "form.records")[spare] == "2030 120 240 90"
