"""Merge keys in study files."""

import pytest
import yaml

from rtnd.errors import InputError
from rtnd.study.loading import load_study
from rtnd.study.yaml_file import read_yaml


def read(folder, text):
    (file := folder / "study.yaml").write_text(text)
    return read_yaml(file)


@pytest.mark.parametrize(
    "text",
    [
        "periods:\n- &am {name: am, trips: od}\n- {<<: *am, name: pm}",
        "a: &a {x: p, y: q}\nb: {x: r, <<: *a}",
        "a: &a {x: p}\nb: &b {x: q, y: r}\nc: {<<: [*a, *b]}",
        "a: &a {x: p}\nb: &b {<<: *a, y: q}\nc: {<<: *b, z: r}",
        "a: &a {x: {p: q}}\nb: {<<: *a, x: {r: s}}",
        "<<: {x: p}\n'<<': q",
    ],
)
def test_merge_keys_mean_what_they_do_to_pyyaml(tmp_path, text):
    assert read(tmp_path, text)[0] == yaml.safe_load(text)


def test_a_merged_key_keeps_its_line_and_can_be_unset(tmp_path):
    data, lines = read(tmp_path, "a: &a\n  x: p\n  y: q\nb:\n  <<: *a\n  y:")
    assert (data["b"], lines["b", "x"]) == ({"x": "p"}, 2)


def test_merges_of_merges_do_not_multiply(tmp_path):
    text = "a0: &a0 {x: p}\n"
    for level in range(1, 6):
        sources = ", ".join([f"{{<<: *a{level - 1}}}"] * 100)
        text += f"a{level}: &a{level} {{<<: [{sources}]}}\n"
    assert read(tmp_path, text)[0]["a5"] == {"x": "p"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n  <<: word", "line 2: '<<' merges a value that is not a mapping"),
        ("a: &a {<<: *a}", "line 1: .*past 12 levels"),
        ("a: &a {x: p}\nb:\n  <<: *a\n  <<: *a", "line 4: '<<' is given twice"),
        ("<<: {x: p, x: q}", "'x' is given twice"),
    ],
)
def test_bad_merges_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize("count", ["12,000", "1e+04"])
def test_a_count_that_is_not_in_plain_digits_is_told_so(count):
    with pytest.raises(InputError, match="in plain digits"):
        load_study("sioux_falls").changed(search={"screening": count})
