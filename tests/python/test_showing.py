"""What a store and its results show in a notebook."""

from xml.etree import ElementTree


def shown(value):
    """The caption, and the rows with the header first."""
    page = ElementTree.fromstring(value._repr_html_())
    return page.findtext("p"), [[cell.text for cell in row] for row in page.iter("tr")]


def test_a_store_shows_its_size_and_its_first_features(db):
    db.put("<b>", (1, 2), {"<i>": "<script>alert(1)</script>", "long": "x" * 1000})
    for id in range(11):
        db.put(f"z{id}", (3, 4.5))
    caption, rows = shown(db)
    assert caption.endswith("WGS 84, extent 1 2 3 4.5): 12 features; the first 10")
    assert rows[:2] == [["id", "<i>", "long", "geometry"],
                        ["<b>", "<script>alert(1)</script>", "x" * 59 + "…", "POINT (1 2)"]]
    assert len(rows) == 11 and shown(db.snapshot())[1] == rows
    db.close()
    assert db._repr_html_() is None


def test_showing_a_result_does_not_use_it_up(db):
    for id in range(30):
        db.put(id, None, None)
    result = db.query()
    assert shown(result) == shown(result)
    assert shown(result)[1][1] == ["0", None]
    assert [one.id for one in result] == list(range(30))
    assert shown(result) == ("0 features", [["id", "geometry"]])


def test_distances_and_pairs_are_shown(db):
    db.put(7, (0, 0), {"tags": ["a"]})
    assert shown(db.nearest((1, 0))) == (
        "1 feature",
        [["id", "distance", "tags", "geometry"], ["7", "111319.0", '["a"]', "POINT (0 0)"]],
    )
    assert shown(db.join([(5, 5), (0, 0)])) == ("1 pair", [["input", "id"], ["1", "7"]])
