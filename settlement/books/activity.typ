#let data = json(bytes(sys.inputs.activity))
#let ink = rgb("#16324f")
#let muted = rgb("#55606e")
#let label(body) = text(size: 8pt, fill: muted, tracking: 0.04em, upper(body))
#let party(lines) = (strong(lines.first()), ..lines.slice(1)).join(linebreak())

#set document(title: "Account activity, " + data.span, author: data.issuer.first())
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular", ligatures: false)
#set page(
  paper: "us-letter",
  margin: (x: 1.9cm, top: 1.9cm, bottom: 2.1cm),
  footer: context text(size: 8pt, fill: muted)[
    #data.holder.first() · #data.span #h(1fr) Page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 17pt, fill: ink)
#show heading.where(level: 2): set text(size: 11.5pt, fill: ink)
#show heading.where(level: 2): set block(above: 1.7em, below: 0.7em)

= Account activity
#line(length: 100%, stroke: 1pt + ink)

#grid(
  columns: (1fr, 1fr, auto),
  column-gutter: 1.5em,
  [#label[From] \ #party(data.issuer)], [#label[To] \ #party(data.holder)], [#label[Dates] \ #data.span],
)

#v(0.8em)
#block(width: 100%, fill: rgb("#eef3f8"), inset: 12pt, radius: 3pt, grid(
  columns: (1fr, auto),
  align: horizon,
  text(size: 12pt, data.owed),
  text(size: 18pt, weight: "bold", fill: ink, data.balance),
))

#set table(stroke: (_, _) => (bottom: 0.4pt + rgb("#c9d0d8")), inset: (x: 4pt, y: 4.5pt))

#for part in data.parts [
  == #part.title
  #text(size: 8.5pt, fill: muted, part.note)
  #set text(size: 9pt)
  #table(
    columns: (auto, 3.6cm, 1fr, 2.7cm, 2.7cm),
    align: (left, left, left, right, right),
    table.header(label[Date], label[Reference], label[Description], label[Amount (\$)], label[Balance (\$)]),
    ..part.lines.slice(0, -1).flatten(),
    table.hline(stroke: 0.8pt + ink),
    ..part.lines.last().map(strong),
  )
]
