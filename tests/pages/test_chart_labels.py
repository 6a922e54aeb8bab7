from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from app.charts.fans import Fan, fan_chart
from simcore.base.summary import summarise

HEIGHTS = st.integers(0, 1000)


@given(st.lists(HEIGHTS, min_size=2, max_size=4), HEIGHTS)
def test_the_target_is_labelled_on_its_line_and_no_labels_touch(ends, target):
    lines = [dict(enumerate(summarise(np.array([[1000.0], [end]])))) for end in ends]
    fans = [Fan(f"Plan {at}", "black", line) for at, line in enumerate(lines)]
    labels = fan_chart("Hinds", fans, target=target).spec["layer"][-1]["data"]["values"]
    heights = {label["name"]: label["y"] for label in labels}
    assert (heights["Target"], len(heights)) == (target, len(ends) + 1)
    assert all(high - low > 80 for low, high in pairwise(sorted(heights.values())))
    assert all(0 <= height <= 1051 for height in heights.values())
