#let data = json(bytes(sys.inputs.advice))
#let ink = rgb("#16324f")
#let muted = rgb("#55606e")
#let label(body) = text(size: 8pt, fill: muted, tracking: 0.04em, upper(body))

#set document(title: "Remittance advice " + data.reference, author: data.payer)
#set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular", ligatures: false)
#set page(
  paper: "us-letter",
  margin: (x: 1.9cm, top: 1.9cm, bottom: 2.1cm),
  footer: context text(size: 8pt, fill: muted)[#data.reference #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show heading: set text(size: 17pt, fill: ink)

= Remittance advice
#line(length: 100%, stroke: 1pt + ink)

#grid(
  columns: (auto, 1fr), column-gutter: 1.5em, row-gutter: 0.65em,
  ..data.facts.map(((name, value)) => (text(fill: muted, name), value)).flatten(),
)

#v(0.8em)
#block(width: 100%, fill: rgb("#eef3f8"), inset: 12pt, radius: 3pt, grid(
  columns: (1fr, auto),
  align: horizon,
  text(size: 12pt, if data.undone == "" { "Paid by the ISO, in Canadian dollars" } else { strong(data.undone) }),
  text(size: 18pt, weight: "bold", fill: ink, data.total),
))

#set text(size: 9pt)
#table(
  columns: (1fr, auto, auto, auto, auto, auto),
  align: (left, right, right, right, right, right),
  stroke: (_, _) => (bottom: 0.4pt + rgb("#c9d0d8")),
  inset: (x: 4pt, y: 4.5pt),
  table.header(label[Item], label[Billed], label[Set off], label[Settled before], label[Held back], label[Paid]),
  ..data.items.map(item => ((strong(item.reference), ..item.words).join(linebreak()), ..item.amounts)).flatten(),
)
