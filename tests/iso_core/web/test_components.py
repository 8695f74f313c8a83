from datetime import date
from decimal import Decimal

import pytest
from django.template import RequestContext, Template

from iso_core.accounts.actors import Actor
from iso_core.accounts.roles import Role
from iso_core.intervals import hours_between
from iso_core.money import MISSING
from iso_core.web.charts import Chart, Series, hour_labels, scaled_values


def render(request, source, **values):
    return Template(source).render(RequestContext(request, values))


@pytest.mark.parametrize(
    "source",
    [
        "{% card text note=text %}{{ text }}{% endcard %}",
        "{% stat text text unit=text note=text %}",
        "{% fact text %}{{ text }}{% endfact %}",
        "{% badge text %}{% rule text %}{% crumb text 'home' %}{% tab text '?a=1' %}{% progress 5 text %}",
        "{% alert 'bad' text %}{{ text }}{% endalert %}{% empty_state text %}{{ text }}{% endempty_state %}",
        "{% step text when=text %}{{ text }}{% endstep %}{% formula text %}{{ text }}{% endformula %}",
        "{% button text 'calendar:year' %}{% post_button text 'calendar:year' confirm=text field=text %}",
        "{% chart chart %}",
    ],
)
def test_users_text_stays_text_in_every_component(ask, source):
    text = '"><img src=x>'
    page = render(ask(), source, text=text, chart=Chart(text, [text], [Series(text, [1])] * 2, unit=text))
    assert "&lt;img src=x&gt;" in page
    assert "<img" not in page


@pytest.mark.parametrize(("role", "is_shown"), [(Role.ISO_SETTLEMENT, True), (Role.ISO_AUDITOR, False)])
def test_a_button_is_offered_only_to_those_its_page_admits(ask, role, is_shown):
    request = ask(actor=Actor("Somebody", roles=frozenset([role])))
    assert ("Change" in render(request, "{% button 'Change' 'calendar:change' %}")) == is_shown


def test_a_chart_of_a_fall_back_day_has_25_labels_and_tells_its_extremes_and_gaps():
    labels = hour_labels(hours_between(date(2021, 11, 7), date(2021, 11, 7)))
    values = scaled_values([1000, MISSING, 99999, *[2000] * 22], 2)
    chart = Chart("Prices", labels, [Series("Pool price", values)], unit="$/MWh")
    assert chart.data["series"][0]["values"][:3] == ["10.00", None, "999.99"]
    assert chart.summary == (
        "Prices, in $/MWh. Pool price: lowest 10.00 at 7 Nov HE 01, highest 999.99 at 7 Nov HE 02*, 1 missing."
    )


def test_a_series_must_have_a_value_for_each_label():
    with pytest.raises(ValueError, match="1 values for 2 labels"):
        Chart("Prices", ["a", "b"], [Series("Pool price", [Decimal(1)])])


@pytest.mark.parametrize(("section", "shown"), [("103.4(20)", "Rule 103.4(20)"), ("Tariff 11", "Tariff 11")])
def test_only_a_section_of_the_rules_is_called_a_rule(ask, section, shown):
    assert f">{shown}<" in render(ask(), "{% rule section %}", section=section)
