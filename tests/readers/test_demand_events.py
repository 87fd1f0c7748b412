import pandas as pd
import pytest

from lexrob import InputError
from tests.readers.towns import demand, noted, saved


def events(folder, *moments):
    return saved(folder, "node;when\n" + "".join(f"Mill;{one}\n" for one in moments))


@pytest.mark.parametrize(
    "moment",
    [
        "2024-03-15 17:45",
        "2024-03-15T17:45:10.250+02:00",
        "2024-03-15T17:45:10Z",
        "2024/03/15 17:45:00",
        "15/03/2024 17:45",
        "3/15/2024 5:45:00 PM",
        "15.03.2024, 17:45",
        "15-Mar-24 5 pm",
        "Friday, March 15th, 2024 5:45 p.m.",
        "20240315 17:45",
    ],
)
@pytest.mark.parametrize(
    ("period", "name"), [("hour", "h17"), ("weekday", "Fri"), ("month", "Mar")]
)
def test_dates_as_people_write_them(tmp_path, moment, period, name):
    assert demand(events(tmp_path, moment), period=period).scenarios == (name,)


def test_periods_follow_the_calendar_and_pool_the_years(tmp_path):
    found = demand(events(tmp_path, "2024-12-01", "2024-02-01", "2023-12-09"), period="month")
    assert (found.scenarios, found.weights[0].tolist()) == (("Feb", "Dec"), [1, 2])


def test_twelve_on_the_clock(tmp_path):
    found = demand(events(tmp_path, "12:10 AM", "12:10 PM", "12:20 pm"), period="hour")
    assert (found.scenarios, found.weights[0].tolist()) == (("h00", "h12"), [1, 2])


def test_an_ambiguous_date_is_not_guessed(tmp_path):
    path = events(tmp_path, "01/01/2024 8:00", "01/02/2024 8:00")
    with pytest.raises(InputError, match=r"line 3, column 'when'.*date_order='dmy'"):
        demand(path, period="month")
    assert demand(path, period="month", date_order="dmy").scenarios == ("Jan", "Feb")
    assert demand(path, period="month", date_order="mdy").scenarios == ("Jan",)
    assert demand(path, period="hour").scenarios == ("h08",)


def test_one_plain_date_settles_the_others(tmp_path):
    assert demand(events(tmp_path, "01/02/2024", "13/02/2024"), period="month").scenarios == (
        "Feb",
    )


@pytest.mark.parametrize(
    ("moments", "period", "message"),
    [
        (["13/02/2024", "02/13/2024"], "month", "line 3.*not a date"),
        (["2024-02-30"], "month", "not a date"),
        (["45366"], "month", "serial number"),
        (["2024-03-15", ""], "month", "line 3.*blank"),
        (["2024-03-15"], "hour", "not a time"),
        (["8:00", "25:00"], "hour", "line 3.*not a time"),
    ],
)
def test_bad_dates(tmp_path, moments, period, message):
    with pytest.raises(InputError, match=message):
        demand(events(tmp_path, *moments), period=period, group_by="when")


def test_two_date_columns_need_a_choice(tmp_path):
    path = saved(tmp_path, "node,opened,closed\nMill,2024-01-31,2024-02-01")
    with pytest.raises(InputError, match=r"'opened', 'closed'.*group_by="):
        demand(path, period="month")
    assert demand(path, period="month", group_by="closed").scenarios == ("Feb",)


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_a_frames_times_are_taken_as_they_show(zone):
    when = pd.to_datetime(["2024-03-15 00:00", "2024-03-15 23:59"]).tz_localize(zone)
    found = demand(pd.DataFrame({"node": ["Mill", "Bank"], "when": when}), period="hour")
    assert found.scenarios == ("h00", "h23")


def test_events_are_counted_unless_a_weight_is_named(tmp_path):
    path = saved(tmp_path, "node,kind,hurt\nMill,fire,2\nBank,flood,3\nMill,fire,5")
    counted = demand(path, group_by="kind")
    assert (counted.scenarios, counted.weights[:2].tolist()) == (
        ("fire", "flood"),
        [[2, 0], [0, 1]],
    )
    assert noted(counted, "weight=")
    assert demand(path, group_by="kind", weight="hurt").weights[:2].tolist() == [[7, 0], [0, 3]]


def test_a_date_among_times_is_midnight(tmp_path):
    found = demand(events(tmp_path, "2024-03-15 08:00", "2024-03-16"), period="hour")
    assert found.scenarios == ("h00", "h08")
    assert noted(found, "counts as midnight")
