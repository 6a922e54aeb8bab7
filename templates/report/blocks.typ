// How each kind of block is drawn. Its strings are shown as they are, and never evaluated.

#let ink = rgb("#26302e")
#let faint = rgb("#5b6562")
#let rule = rgb("#d9d5c9")
#let accent = rgb("#5e3a6e")
#let tint = rgb("#f1eaf4")

#let help(words) = text(size: 9.5pt, fill: faint, words)

#let numbers(it) = {
  let across = it.headings.len()
  let over = it.at("over", default: ()).map(((words, span)) => table.cell(
    colspan: span,
    stroke: none,
    inset: (left: 18pt, right: 0pt, bottom: 0pt),
    if words != "" {
      block(width: 100%, inset: (y: 3pt), fill: tint, align(center, strong(words)))
    },
  ))
  // Each column has a share of the page to suit its longest cell, but a long name must wrap.
  let longest(x) = calc.max(..(it.headings, ..it.rows).map(row => row.at(x).clusters().len()))
  let widths = range(across).map(x => (3 + calc.min(longest(x), 70)) * 1fr)
  set text(size: 10pt, number-width: "tabular")
  // A short table stays whole, and with its note.
  let short = it.rows.len() <= 20
  block(breakable: not short, sticky: short and it.next == "help", table(
    columns: widths,
    align: (x, _) => if x == 0 or longest(x) > 26 { left } else { right },
    inset: (x, _) => (y: 4pt, left: if x == 0 { 0pt } else { 8pt }, right: 0pt),
    stroke: (x: none, top: none, bottom: 0.4pt + rule),
    table.header(..over, ..it.headings.map(strong), table.hline(stroke: 0.7pt + faint)),
    ..it.rows.flatten(),
  ))
}

#let kinds = (
  page: it => pagebreak(weak: true),
  heading: it => heading(it.text),
  answer: it => block(below: 12pt, width: 100%, inset: 10pt, radius: 4pt, fill: tint, text(size: 16pt, weight: "bold", it.text)),
  // A paragraph stays with the table or chart that it introduces.
  text: it => block(sticky: true, par(it.text)),
  help: it => block(above: 7pt, help(it.text)),
  notice: it => block(
    width: 100%,
    inset: 7pt,
    spacing: 7pt,
    breakable: false,
    fill: rgb("#fdf4e0"),
    stroke: (left: 2pt + rgb("#b57a00")),
    text(size: 10pt, it.text),
  ),
  points: it => list(spacing: 7pt, ..it.items),
  table: numbers,
  panels: it => block(breakable: false, above: 14pt, {
    grid(columns: (1fr,) * it.charts.len(), gutter: 6pt, ..it.charts.map(each => {
      block(below: 4pt, text(size: 10pt, strong(each.title)))
      image(bytes(each.svg), format: "svg", width: 100%, alt: "Chart: " + each.title)
    }))
    block(above: 2pt, help(it.key))
  }),
  chart: it => block(breakable: false, above: 14pt, {
    block(below: 4pt, strong(it.title))
    image(bytes(it.svg), format: "svg", width: it.width * 1%, alt: "Chart: " + it.title)
    block(above: 2pt, help(it.key))
  }),
)

#let section(blocks) = for (at, it) in blocks.enumerate() {
  kinds.at(it.kind)(it + (next: blocks.at(at + 1, default: (kind: none)).kind))
}
