from itertools import count

from iso_core.accounts.models import Organisation
from iso_core.remembering import forget, remembered


def test_a_result_is_kept_until_one_of_its_rows_is_added_changed_or_removed(db):
    rows, turns = Organisation.objects.filter(name__startswith="A"), count(1)

    def ask():
        return remembered("test", [rows], lambda: next(turns))

    first = Organisation.objects.create(name="A1")
    assert [ask(), ask()] == [1, 1]
    Organisation.objects.create(name="Unrelated")
    assert ask() == 1
    Organisation.objects.create(name="A2")
    assert ask() == 2
    rows.filter(pk=first.pk).update(name="A3")
    assert ask() == 3
    first.delete()
    assert ask() == 4


def test_a_shared_result_outlives_the_process_but_not_a_change(db):
    turns = count(1)

    def ask():
        forget()
        return remembered("test", [Organisation.objects.all()], lambda: next(turns), is_shared=True)

    assert [ask(), ask()] == [1, 1]
    Organisation.objects.create(name="A1")
    assert [ask(), ask()] == [2, 2]
