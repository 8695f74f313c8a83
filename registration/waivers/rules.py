"""What can be waived or varied, on what grounds, and how a request is judged (103.14)."""

import re

GROUNDS = [
    ("rule", "Grounds that the section itself specifies"),
    ("a", "(a) Technically impossible"),
    ("b", "(b) Operationally infeasible"),
    ("c", "(c) Not needed for the rule's purpose"),
    ("d", "(d) Not achievable by the date, despite good faith and planning"),
    ("e", "(e) A risk to safety"),
    ("f", "(f) In conflict with another legal requirement"),
    ("g", "(g) Costs far above the benefits, or severe hardship"),
    ("h", "(h) Achievable in another, reasonable, time"),
    ("i", "(i) Other technology would do as well or better"),
    ("j", "(j) Prevents the testing of newer technology"),
]
CRITERIA = [
    ("a", "(a) The section's own criteria"),
    ("b", "(b) Technical feasibility"),
    ("c", "(c) Operational feasibility and burden"),
    ("d", "(d) Safety"),
    ("e", "(e) Economic impact"),
    ("f", "(f) Fair, efficient and open competition"),
    ("g", "(g) Mitigation or remediation"),
    ("h", "(h) Reliability of the system"),
]
# 103.14(8)(3) asks for reasonable notice without saying how long that is.
NOTICE_BUSINESS_DAYS = 10


def can_be_waived(section: str) -> bool:
    """103.14(2)(1). A predecessor document is asked for under the section that took its place."""
    return re.fullmatch(r"304\.[39]|502\.[1-9][0-9]?", section) is not None
