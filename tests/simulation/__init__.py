"""A small market that lives through random years by the product's own operations, beside a plain model of it.

`histories` draws what happens, `routine` is the ordinary month, and `acts` has everything out of the ordinary.
`model` says what should follow, and `checks` compares. `running` lives a history.

`day` does the same for a day of the live market. The two share `steps`, `playing` and the `Stage` of `world`.
"""
