"""The mutation tool's own parts. A figure from it means little if it plants the wrong faults."""

from benchmarks.mutation.mutants import APPS, modules, mutants_of, sample

SOURCE = b'''
DAYS = 2

def pay(actor, amount: int | None, *, late=False):
    """Pay at most 5."""
    actor.require(CASHIER)
    if amount <= 0:
        raise Refusal(f"{amount - 1} is too little.")
    return min(amount, Debt.objects.filter(owed__gt=LEAST).count())
'''


def test_each_slip_is_planted_alone_and_the_wording_of_messages_is_left_as_it_is():
    mutants = list(mutants_of("pay.py", SOURCE))
    changed = [
        (each.function, line.strip().decode())
        for each in mutants
        for line in set(each.mutated_source.splitlines()) - set(SOURCE.splitlines())
    ]
    assert changed == [
        ("", "DAYS = (3)"),
        ("", "def pay(actor, amount: int | None, *, late=(True)):"),
        ("pay", "pass"),
        ("pay", "if (amount < 0):"),
        ("pay", "if amount <= (1):"),
        ("pay", "pass"),
        ("pay", "return (max(amount, Debt.objects.filter(owed__gt=LEAST).count()))"),
        ("pay", "return min(amount, (Debt.objects.exclude(owed__gt=LEAST)).count())"),
        ("pay", "return min(amount, (Debt.objects.filter()).count())"),
        ("pay", "return min(amount, (Debt.objects.filter(owed__gte=LEAST)).count())"),
    ]
    assert str(mutants[3]) == "pay.py:7: if amount [-<=-]{+<+} 0:"


def test_a_seed_draws_the_same_mutants_after_their_lines_have_moved():
    def keys(source, seed):
        return [each.key for each in sample(mutants_of("pay.py", source), seed, 5)]

    assert keys(SOURCE, 1) == keys(b"\n\n# A comment\n" + SOURCE, 1) != keys(SOURCE, 2)


def test_rules_and_operations_are_mutated_and_pages_and_migrations_are_not():
    found = modules(APPS)
    assert {"settlement/defaults/charges.py", "settlement/credit/operations/limits.py"} <= set(found)
    assert not [path for path in found if "migrations" in path or path.endswith(("/views.py", "/forms.py"))]
