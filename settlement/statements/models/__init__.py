"""The tables of statements, a module for each job."""

from settlement.statements.models.elsewhere import BilledElsewhere as BilledElsewhere
from settlement.statements.models.elsewhere import TakeoverRun as TakeoverRun
from settlement.statements.models.statements import Adjustment as Adjustment
from settlement.statements.models.statements import Advance as Advance
from settlement.statements.models.statements import Issue as Issue
from settlement.statements.models.statements import Kind as Kind
from settlement.statements.models.statements import MeteringFault as MeteringFault
from settlement.statements.models.statements import PendingItem as PendingItem
from settlement.statements.models.statements import Statement as Statement
from settlement.statements.models.statements import StatementLine as StatementLine
from settlement.statements.models.statements import StatementPdf as StatementPdf
