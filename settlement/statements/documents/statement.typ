#let data = json(bytes(sys.inputs.statement))
#let ink = rgb("#16324f")
#let muted = rgb("#55606e")
#let hairline = 0.4pt + rgb("#c9d0d8")
#let label(body) = text(size: 8pt, fill: muted, tracking: 0.04em, upper(body))
#let party(lines) = (strong(lines.first()), ..lines.slice(1)).join(linebreak())

#set document(title: data.number + ": " + data.title, author: data.issuer.first())
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular", ligatures: false)
#set page(
  paper: "us-letter",
  margin: (x: 1.9cm, top: 1.9cm, bottom: 2.1cm),
  footer: context text(size: 8pt, fill: muted)[
    #data.number · #data.customer.first() #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 17pt, fill: ink)
#show heading.where(level: 2): set text(size: 11.5pt, fill: ink)
#show heading.where(level: 2): set block(above: 1.7em, below: 0.7em)

= #data.title
#line(length: 100%, stroke: 1pt + ink)

#grid(
  columns: (1fr, 1fr, auto),
  column-gutter: 1.5em,
  [#label[From] \ #party(data.issuer)],
  [#label[To] \ #party(data.customer)],
  grid(
    columns: 2, column-gutter: 1em, row-gutter: 0.65em, align: (left, right),
    ..data.facts.map(((name, value)) => (text(fill: muted, name), value)).flatten(),
  ),
)

#v(0.8em)
#block(width: 100%, fill: rgb("#eef3f8"), inset: 12pt, radius: 3pt, grid(
  columns: (1fr, auto),
  align: horizon,
  text(size: 12pt, data.owed),
  text(size: 18pt, weight: "bold", fill: ink, data.net),
))

#if data.how_to_pay != none [
  == How to pay
  #data.how_to_pay.advice
  #grid(
    columns: (1fr, 1fr, 1fr), column-gutter: 1.5em, row-gutter: 0.9em,
    ..data.how_to_pay.facts.map(((name, value)) => [#label(name) \ #value]),
  )
]

#set table(stroke: (_, _) => (bottom: hairline), inset: (x: 4pt, y: 4.5pt))

== Summary
#table(
  columns: (1fr, auto),
  align: (left, right),
  table.header(label[Item], label[Amount (\$)]),
  ..data.summary.flatten(),
  table.hline(stroke: 0.8pt + ink),
  strong[Net amount], strong(data.total),
)

#for note in data.notes {
  block(spacing: 0.7em, text(size: 8.5pt, fill: muted, note))
}

#for section in data.sections [
  == #section.title
  #set text(size: 9pt)
  #table(
    columns: (5.1cm, auto, 1fr, 1.7cm, 2.3cm, 2.5cm),
    align: (left, left, left, left, right, right),
    table.header(label[Item], label[Asset], label[Description], label[Rule], label[MWh], label[Amount (\$)]),
    ..section.lines.flatten(),
    table.hline(stroke: 0.8pt + ink),
    table.cell(colspan: 5, strong[Before tax]), strong(section.total),
  )
]
