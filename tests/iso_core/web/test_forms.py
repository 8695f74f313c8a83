from datetime import date
from decimal import Decimal

import pytest
from django import forms

from iso_core.errors import Conflict, Refusal
from iso_core.intervals import Period
from iso_core.web.fields import DateField, MoneyField, PeriodField
from iso_core.web.forms import button_action, done, form_page


class NoteForm(forms.Form):
    note = forms.CharField()
    day = DateField(required=False, initial=date(2021, 2, 9))


def refusing(refusal):
    def act(*_):
        raise refusal

    return act


def flashed(request):
    return [str(message) for message in request._messages]


def test_a_valid_form_is_acted_on_and_says_so_on_the_next_page(ask):
    request = ask(post={"note": "hello"})
    response = form_page(request, NoteForm, lambda data: done(request, "home", f"Saved {data['note']}."), title="Note")
    assert (response.url, flashed(request)) == ("/", ["Saved hello."])


def test_an_invalid_form_is_not_acted_on(ask):
    response = form_page(ask(post={}), NoteForm, pytest.fail, title="Note")
    assert "This field is required." in response.text


def test_a_refusal_shows_its_details_and_rule_as_text_and_keeps_what_was_typed(ask):
    act = refusing(Refusal("Too late.", rule="103.5(3)", details=["<b>GEN1</b> has begun."]))
    page = form_page(ask(post={"note": "my words"}), NoteForm, act, title="Note").text
    for expected in ("Too late.", "Rule 103.5(3)", "&lt;b&gt;GEN1&lt;/b&gt; has begun.", 'value="my words"'):
        assert expected in page


def test_a_date_uses_the_browsers_picker():
    assert '<input type="date" name="day" value="2021-02-09"' in str(NoteForm())


def test_a_refused_button_goes_back_with_the_cause_instead_of_success(ask):
    request = ask(post={})
    response = button_action(request, refusing(Conflict("Already issued.")), back="home", message="Issued.")
    assert (response.url, flashed(request)) == ("/", ["Already issued."])


def test_a_button_does_nothing_on_get(ask):
    assert button_action(ask(), pytest.fail, back="home").status_code == 405


@pytest.mark.parametrize(
    ("field", "typed", "cleaned"),
    [
        (MoneyField(), "−$1,234.50", Decimal("-1234.50")),
        (PeriodField(), "2021-02", Period(2021, 2)),
        (DateField(), "2199-12-31", date(2199, 12, 31)),
    ],
)
def test_fields_read_what_pages_show(field, typed, cleaned):
    assert field.clean(typed) == cleaned


@pytest.mark.parametrize(
    ("field", "typed", "cause"),
    [
        (MoneyField(), "1,50", "Enter a number"),
        (MoneyField(), "0,125", "Enter a number"),
        (MoneyField(), "NaN", "Enter a number"),
        (MoneyField(), "1.005", "2 decimal places"),
        (MoneyField(), "1e40", "digits"),
        (PeriodField(), "2021-13", "not a settlement period"),
        (PeriodField(periods=[Period(2021, 1)]), "2021-02", "not one of the periods offered"),
        (DateField(), "9999-12-31", "from 1 Jan 1990 to 31 Dec 2199"),
        (DateField(), "02/03/2021", "YYYY-MM-DD"),
    ],
)
def test_fields_refuse_what_is_ambiguous_or_out_of_range(field, typed, cause):
    with pytest.raises(forms.ValidationError, match=cause):
        field.clean(typed)
