"""The kinds of notice that are e-mailed differently from the rest. Each entry is the start of an event's name."""

# These do not wait to see whether more of their kind follow.
URGENT = (
    *("directive.", "market.notice", "reserve.activated", "reserve.short", "interchange.", "tag.", "outage.direct"),
    *("reserve.unavailable", "reserve.corrected", "reserve.cancelled"),
    *("service.standing", "bank_details.", "payment_run.payment_wrong", "secrets.unreadable", "setup."),
    *("alarm.raised", "supply."),
)
# These also go to the organisation's billing e-mail.
ABOUT_MONEY = (
    *("statement.", "invoice.", "adjustment.", "dispute.decide", "dispute.conclude"),
    *("payment.", "receipt.", "refund.", "bank_details.needed"),
    *("demand.", "security.", "credit.", "default.", "realisation."),
    *("registration.renew", "trading_charge."),
)
# So do the reminders and misses of deadlines with these keys.
MONEY_DEADLINES = ("pay", "deliver")
# These warn an organisation that somebody may be diverting its money. Any from before the first period are sent as it
# begins, which is before anything can be paid out.
WARNINGS = ("bank_details.requested", "bank_details.approved")
