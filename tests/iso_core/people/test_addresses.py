from datetime import timedelta

from iso_core.accounts.models import User
from tests.conftest import NOW, PASSWORD
from tests.iso_core.people.helpers import (
    browser,
    hidden_fields,
    link_to,
    mail_to,
    system_of,
)

NEW = "new@example.com"


def ask(person, email=NEW):
    client = browser(person)
    client.post("/address/", {"email": email})
    link = link_to(email)
    return client, link, hidden_fields(client.get(link)) | {"password": PASSWORD}


def address_of(person):
    return User.objects.get(pk=person.user.pk).email


def test_an_address_changes_once_confirmed_at_the_new_one_and_the_old_one_is_told(cast):
    old = cast.north.user.email
    client, link, form = ask(cast.north)
    assert "not your password" in client.post(link, form | {"password": "wrong"}).text
    assert (address_of(cast.north), mail_to(old)) == (old, [])
    client.post(link, form)
    assert NEW in mail_to(old)[0]
    signs_in = [
        browser().post("/accounts/login/", {"login": each, "password": PASSWORD}).status_code for each in (old, NEW)
    ]
    assert signs_in == [200, 302]
    assert client.get(link).status_code == 403


def test_a_link_is_of_no_use_to_another_account_or_after_three_days(cast, time_machine):
    time_machine.move_to(NOW, tick=False)
    _, link, form = ask(cast.north)
    assert "for another account" in browser(cast.south).post(link, {"key": form["key"], "password": PASSWORD}).text
    time_machine.shift(timedelta(days=3))
    assert "has expired" in browser(cast.north).post(link, form).text
    assert not User.objects.filter(email=NEW).exists()


def test_only_the_reader_of_a_taken_address_learns_that_it_is_taken(cast):
    taken = cast.south.user.email
    assert system_of(cast.east).post("/api/v1/address-changes/", {"email": taken}).status_code == 201
    client, link, form = ask(cast.north, taken)
    assert "already has an account" in client.post(link, form).text
    assert address_of(cast.north) != taken


def test_guessing_the_password_is_throttled(cast):
    client, link, form = ask(cast.north)
    for _ in range(5):
        client.post(link, form | {"password": "wrong"})
    assert "Too many failed" in client.post(link, form).text
