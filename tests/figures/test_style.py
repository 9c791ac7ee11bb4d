import pytest

from mssteach.figures.style import vertical_line


@pytest.mark.parametrize(
    ("x", "anchor"), [(10, "left"), (14, "left"), (16, "right"), (20, "right")]
)
def test_a_label_goes_on_the_inner_side_of_its_line(x, anchor):
    assert vertical_line(x, "w", span=(10, 20))["label"]["xanchor"] == anchor


def test_without_a_span_the_label_is_centred():
    assert "xanchor" not in vertical_line(10, "w")["label"]
