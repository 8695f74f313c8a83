from iso_core.desks.sections import Section
from markets.directives.tables import DECLARATIONS, NOTICES

# What the rules have the ISO post. The apps above this one add their own reports.
reports = Section("public")
reports.add("Notices", NOTICES)
reports.add("Declarations", DECLARATIONS)
