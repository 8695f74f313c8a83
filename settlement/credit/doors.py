from functools import partial

from iso_core.cases.doors import Doors, Opening, Step
from iso_core.cases.forms import MessageForm, NoteForm, ReasonForm
from iso_core.web.access import allow
from settlement.credit import forms
from settlement.credit.operations import demands, limits, reviews, securities
from settlement.credit.workflows import ADVERSE, DEMAND, INFORMATION, ISO, LIMIT, OWN, SECURITY

own, iso = allow(*OWN), allow(*ISO)

Doors(
    LIMIT,
    "unsecured-credit",
    (
        Opening(
            "limit",
            "Ask for unsecured credit",
            "Up to what your rating, or a guarantor's, allows.",
            own,
            forms.LimitRequestForm,
            limits.request_limit,
        ),
    ),
    {
        "recommend": Step(forms.RecommendationForm, limits.recommend),
        "grant": Step(NoteForm, limits.grant),
        "refuse": Step(ReasonForm),
        "reduce": Step(forms.ReductionForm, limits.reduce),
    },
)
Doors(
    SECURITY,
    "securities",
    (
        Opening(
            "security",
            "Provide security",
            "A letter of credit, cash, a parent guarantee or another form. It counts once accepted.",
            own,
            forms.SecurityForm,
            securities.submit_security,
        ),
    ),
    {
        "accept": Step(
            forms.RatedForm, securities.accept_security, "Check its form and substance against 103.3(6) first."
        ),
        "reject": Step(ReasonForm),
        "amend": Step(forms.AmendmentForm, securities.amend),
        "allow": Step(NoteForm, securities.allow_change),
        "disallow": Step(ReasonForm, securities.disallow_change),
        "release": Step(NoteForm, securities.release),
    },
)
Doors(
    DEMAND,
    "security-demands",
    (
        Opening(
            "demand",
            "Demand security",
            "It is due by close of the second business day.",
            iso,
            forms.DemandForm,
            demands.demand,
            "Send the demand",
        ),
    ),
    {
        "send": Step(forms.SendingForm, demands.send),
        "drop": Step(ReasonForm),
        "extend": Step(forms.ExtensionForm, demands.extend),
        "meet": Step(ReasonForm, intro="For a prepayment. Accepting enough security meets a demand by itself."),
        "withdraw": Step(ReasonForm),
    },
)
Doors(
    INFORMATION,
    "information-requests",
    (
        Opening(
            "information",
            "Ask for financial information",
            "From a participant, or its guarantor.",
            iso,
            forms.InformationForm,
            reviews.request_information,
        ),
    ),
    {"provide": Step(MessageForm)},
)
Doors(
    ADVERSE,
    "adverse-changes",
    (
        Opening(
            "adverse-change",
            "Report a material adverse change",
            "Yours or your guarantor's, within two business days.",
            own,
            forms.ChangeForm,
            reviews.report_change,
        ),
        Opening(
            "learned-change",
            "Record a material adverse change",
            "One that the ISO has learned of itself.",
            iso,
            forms.LearnedChangeForm,
            reviews.report_change,
        ),
    ),
    {
        "demand": Step(forms.RemedyForm, reviews.demand_remedy),
        "close": Step(ReasonForm),
        **{
            move: Step(ReasonForm, partial(reviews.change_standing, move=move))
            for move in ("suspend", "reinstate", "terminate")
        },
    },
)
