from iso_core.desks.sections import Section

section = Section("books")
