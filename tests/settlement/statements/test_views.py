import pytest

from tests.market import FEBRUARY, holding, issue, load_month, organisation_of, volumes


@pytest.fixture
def retailer(load, client, member):
    load_month(load)
    issue()
    client.force_login(member(organisation_of("RETAIL")))
    return client


def test_103_1_a_participant_reaches_nothing_of_another_s(retailer):
    for template in (
        "/statements/{number}/",
        "/statements/{number}/lines/1/",
        "/statements/{number}/download/csv/",
        "/participants/{code}/",
        "/volumes/{holding}/2025-02/",
    ):
        own = template.format(number="FS-000002", code="RETAIL", holding=holding("RETAIL", "LOAD1").pk)
        other = template.format(number="FS-000001", code="GENCO", holding=holding("GENCO", "GEN1").pk)
        assert (retailer.get(own).status_code, retailer.get(other).status_code) == (200, 404)
    for url in ("/", "/statements/", "/statements/?export=csv", "/volumes/?participant=GENCO", "/search/?q=Example"):
        text = retailer.get(url).text
        assert not any(secret in text for secret in ("FS-000001", "GEN1", "Example Generation"))


def test_a_tax_line_shows_its_working(retailer):
    assert "$339,360.00 × 5.00% = $16,968.00" in retailer.get("/statements/FS-000002/lines/3/").text


def test_a_difference_shows_the_whole_month_less_what_was_billed(retailer, load):
    load("volumes", volumes(FEBRUARY.hours[:1], {"RETAIL,LOAD1": "12"}))
    load_month(load, FEBRUARY.shifted(2))
    line = (
        issue(FEBRUARY.shifted(2))
        .statements.get(participant_code="RETAIL")
        .lines.get(basis="interim", code="energy_purchased")
    )
    text = retailer.get(line.get_absolute_url()).text
    assert all(part in text for part in ("$336,100.00 for the whole month", "less $336,000.00 billed on", "= $100.00"))
