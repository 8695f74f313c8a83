"""A day of the live market, lived minute by minute by the product's operations and scheduler, beside a plain model.

`days` draws what happens, `opening` sets the market up, `acts` and `emergencies` do the steps, and `running` passes
the minutes. `market`, `model`, `merit` and `money` import nothing from the product, and say what should follow.
`dispatch_checks` compares a dispatch with them, and `checks` the alarms, the prices and the payments.
"""
