"""Which way an edge runs: every code is understood, or named."""

import json

import pytest

from tests.formats.saving import paths

PAIRS = "origin,destination\nA,B\n"


def edges(folder, content, name="n.csv", warning=None, **options):
    instance = folder.read(PAIRS, network=folder.save(name, content), **options)
    assert [warning in note for note in folder.notes] == ([True] if warning else []), folder.notes
    return sorted(instance.edges)


@pytest.mark.parametrize(
    ("heading", "one", "other", "expected"),
    [
        ("oneway", "1.0", "0.0", "AB BC CB"),
        ("One-way?", "TRUE", "False", "AB BC CB"),
        ("is_directed", "t", "f", "AB BC CB"),
        ("oneway", "yes", "-1", "AB CB"),
        ("oneway", "FT", "TF", "AB CB"),
        ("oneway", "FT", "B", "AB BC CB"),
        ("Two way", "", "x", "AB BC CB"),
        ("bidirectional (Y/N)", "N", "Y", "AB BC CB"),
        ("direction", "->", "<->", "AB BC CB"),
        ("Dir", "Forward", "Backward", "AB CB"),
        ("Link type", "one-way", "two-way", "AB BC CB"),
        ("Art", "one way", "both ways", "AB BC CB"),
        ("type", "road", "rail", "AB BC"),
        ("mode", "road", "both", "AB BC"),
    ],
)
def test_a_column_gives_the_direction(folder, heading, one, other, expected):
    assert edges(folder, f"from,to,{heading}\nA,B,{one}\nB,C,{other}") == paths(expected)


@pytest.mark.parametrize(
    ("heading", "one", "other"),
    [
        ("direction", "forward", "0"),
        ("direction", "both", "NB"),
        ("oneway", "yes", "reversible"),
        ("oneway", "1", "2"),
        ("oneway", "FT", "N"),
        ("two way", "1", "-1"),
        ("type", "Undirected", "Mixed"),
    ],
)
def test_an_unknown_code_is_refused_by_name(folder, heading, one, other):
    network = folder.save("n.csv", f"from,to,{heading}\nA,B,{one}\nB,C,{other}")
    assert f"row 3: the direction '{other}' under '{heading}' is unclear" in folder.refusal(PAIRS, network=network)


def test_each_remedy_for_an_unclear_direction_does_what_it_says(folder):
    text = "from,to,direction\nA,B,1\nB,C,0\nC,D,-1"
    assert edges(folder, text, columns={"oneway": "direction"}) == paths("AB BC CB DC")
    assert edges(folder, text, columns={"ignore": "direction"}) == paths("AB BC CD")
    assert edges(folder, text, both_ways=True) == paths("AB BA BC CB CD DC")


def test_a_direction_that_is_missing_or_unread_gets_a_warning(folder):
    assert edges(folder, "from,to,oneway\nA,B,yes\nB,C,", warning="row 3: 'oneway' is empty") == paths("AB BC CB")
    assert edges(folder, "from,to,reverse_cost\nA,B,4", warning="'reverse_cost' is not read") == paths("AB")
    network = folder.save("n.csv", "from,to,oneway,type\nA,B,yes,undirected")
    assert "disagree on the direction" in folder.refusal(PAIRS, network=network)


def test_a_nested_graph_has_a_direction_of_its_own(folder):
    text = """<graphml><graph edgedefault="directed"><node id="A"/>
        <node id="G"><graph edgedefault="undirected"><node id="B"/><node id="C"/><node id="D"/>
          <edge source="B" target="C"/><edge source="C" target="D" directed="True"/></graph></node>
        <edge source="A" target="B"/></graph></graphml>"""
    assert edges(folder, text, "n.graphml") == paths("AB BC CB CD")


def test_gexf_and_gml_are_undirected_unless_they_say_so(folder):
    text = """<gexf xmlns="http://gexf.net/1.3"><graph><edges>
        <edge source="A" target="B" type="directed"/><edge source="B" target="C"/></edges></graph></gexf>"""
    assert edges(folder, text, "n.xml") == paths("AB BC CB")
    text = text.replace("<graph>", '<graph defaultedgetype="directed">').replace(
        '"B" type="directed', '"B" type="mutual'
    )
    assert edges(folder, text, "n.xml") == paths("AB BA BC")
    text = """Creator "x" # a comment
        graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] node [ id 2 label "C" ]
        edge [ source 0 target 1 directed 1 ] edge [ source 1 target 2 ] edge [ source 1 target 2 ] ]"""
    assert edges(folder, text, "n.txt") == paths("AB BC CB")


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("n.graphml", '<graphml><graph><edge source="A" target="B"/></graph></graphml>', "no edgedefault"),
        (
            "n.graphml",
            '<graphml><graph edgedefault="directed"><edge source="A" target="B"><data key="d"><Edge>'
            '<Arrows source="standard" target="standard"/></Edge></data></edge></graph></graphml>',
            "'drawn direction' of 'both' is not read",
        ),
        (
            "n.json",
            json.dumps({"directed": True, "links": [{"source": "A", "target": "B", "oneway": False}]}),
            "'oneway' of 'False' is not read",
        ),
        (
            "n.gexf",
            '<gexf><graph mode="dynamic"><edge source="A" target="B" type="directed" end="3"/></graph></gexf>',
            "changes over time",
        ),
    ],
)
def test_a_graph_file_that_leaves_a_doubt_gets_a_warning(folder, name, content, warning):
    assert edges(folder, content, name, warning) == paths("AB")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<xgmml><graph><edge source="A" target="B"/></graph></xgmml>', "this XML starts with 'xgmml'"),
        ('<graphml><graph edgedefault="both"/></graphml>', "edgedefault is 'both'"),
        ('<graphml><graph><edge source="A" target="B" directed="yes"/></graph></graphml>', "'directed' is 'yes'"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "a hyperedge cannot be read"),
        ("<graphml><graph/></graphml>", "the graph has no edges"),
        ('<gexf><graph><edge source="A" target="B" type="road"/></graph></gexf>', "type is 'road'"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "DOCTYPE"),
        ("graph [ directed 2 ]", "'directed' is '2'"),
        ("graph [ edge [ source 1 target 2 ]", "ends too soon"),
        ('graph [\nnode [ label "A ] ]', "line 2: not GML"),
        ('{"directed": "both", "links": []}', "\"directed\" is 'both'"),
    ],
)
def test_a_graph_file_that_is_not_understood_is_refused(folder, content, message):
    assert message in folder.refusal(PAIRS, network=folder.save("network", content))


def test_the_codes_of_road_maps_are_noticed_under_any_heading(folder):
    assert edges(folder, "from,to,flow\nA,B,FT\nB,C,TF") == paths("AB CB")
    assert edges(folder, "from,to,unit\nA,B,ft\nB,C,m") == paths("AB BC")


@pytest.mark.parametrize(
    ("title", "default", "warning"),
    [("oneway", "false", "its 'oneway' of 'false' is not read"), ("active", "no", "an edge has 'no' as its 'active'")],
)
def test_an_attributes_default_counts_like_its_value(folder, title, default, warning):
    parts = '<node id="A"/><node id="B"/><edge source="A" target="B"/>'
    graphml = (
        f'<graphml><key id="k" for="edge" attr.name="{title}"><default>{default}</default></key>'
        '<key id="d" for="edge" attr.name="direction"><default>forward</default></key>'
        f'<graph edgedefault="directed">{parts}</graph></graphml>'
    )
    gexf = (
        f'<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="{title}">'
        f"<default>{default}</default></attribute></attributes>{parts}</graph></gexf>"
    )
    assert edges(folder, graphml, "n.xml", warning) == edges(folder, gexf, "n.xml", warning) == paths("AB")
