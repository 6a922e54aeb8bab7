// The page, the title, and then each section in turn. Everything shown comes in as data.

#import "blocks.typ": accent, faint, help, ink, section

#let given = json(bytes(sys.inputs.document))
#let cut(name) = if name.clusters().len() > 45 { name.clusters().slice(0, 45).join() + "…" } else { name }

#set document(title: given.estate + ": " + given.plan)
#set text(font: ("Source Sans 3", "Libertinus Serif"), size: 10.5pt, fill: ink, lang: "en", region: "gb")
#set par(leading: 0.6em, spacing: 0.95em)
#set page(paper: "a4", margin: (x: 22mm, top: 20mm, bottom: 22mm), footer: context help[
  #cut(given.estate) · #given.date #h(1fr) #counter(page).display("1 of 1", both: true)
])
#show heading: set text(size: 14pt, fill: accent)
#show heading: set block(above: 20pt, below: 9pt)
// A name with no spaces in it must still wrap.
#show regex("\S{36,}"): it => it.text.clusters().map(box).join()

#help[#given.status management plan · #given.date · Worked out with Hindsight]
#block(above: 10pt, below: 10pt, text(
  size: if given.estate.len() > 60 { 15pt } else { 25pt },
  weight: "bold",
  fill: accent,
  given.estate,
))
#block(below: 10pt, text(size: 14pt, given.plan))
#block(below: 14pt, line(length: 100%, stroke: 0.7pt + accent))

#for blocks in given.sections { section(blocks) }
