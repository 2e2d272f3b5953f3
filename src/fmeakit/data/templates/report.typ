// Everything comes from report.json as strings, so no text of a study is ever read as markup.
#let report = json("report.json")
#let (ink, muted, rule, tint, alert) = ("#1c2430", "#5b6675", "#9aa3af", "#eceff3", "#a8231b").map(rgb)

#set document(title: report.title)
#set text(font: ("Liberation Sans", "Arial", "Libertinus Serif"), size: 9.5pt, fill: ink, lang: report.language, hyphenate: false)
#set page(
  margin: (x: report.margin * 1pt, top: report.margin * 1pt, bottom: (report.margin + 8) * 1pt),
  footer: context text(size: 8pt, fill: muted, {
    report.footer
    h(1fr)
    report.page_of.replace("{page}", str(counter(page).get().first())).replace("{pages}", str(counter(page).final().first()))
  }),
)
#set par(leading: 0.5em, spacing: 0.8em)
#show heading.where(level: 1): set text(size: 13pt)
#show heading.where(level: 2): set text(size: 10pt)
#show heading: set block(above: 1.3em, below: 0.6em)

#let absent(words) = text(style: "italic", fill: rgb("#8a5a00"), words)
#let value(words) = if words == "" { absent(report.missing) } else { words }
#let note(words) = text(size: 8pt, fill: muted, words)

// A plain cell is a string; any other is (text, rows, columns, alert).
#let cell(item) = if type(item) == str { item } else {
  let (words, rows, columns, marked) = item
  if marked {
    table.cell(rowspan: rows, colspan: columns, fill: rgb("#f6d5d0"), text(fill: alert.darken(20%), words))
  } else {
    table.cell(rowspan: rows, colspan: columns, words)
  }
}

#let grid-of(part) = {
  set text(size: part.size * 1pt)
  set par(leading: 0.45em)
  set table.cell(breakable: part.breakable)
  table(
    columns: part.widths.map(width => width * 1pt),
    inset: (x: report.padding * 1pt, y: if part.roomy { 9pt } else { 3pt }),
    stroke: 0.4pt + rule,
    align: part.centred.map(centred => if centred { center } else { left }),
    table.header(..part.head.map(((words, rows, columns, _)) => table.cell(
      rowspan: rows, colspan: columns, fill: tint, align: center + horizon, strong(words),
    ))),
    ..part.cells.map(cell),
  )
}

#let title-block = {
  grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    {
      par(text(fill: muted, report.kicker))
      par(text(size: 17pt, weight: "bold", report.title))
    },
    if report.logo != none { image(report.logo, height: 36pt, width: 130pt, fit: "contain") },
  )
  grid(columns: (1fr,) * 4, gutter: 7pt, ..report.header.map(((label, words)) => [#note(label) \ #value(words)]))
  line(length: 100%, stroke: 0.8pt + ink)
}

#let draw(part) = {
  if part.kind == "heading" {
    heading(level: part.level, part.text)
  } else if part.kind == "paragraph" {
    par(if part.style == "missing" { absent(part.text) } else if part.style == "note" { note(part.text) } else { part.text })
  } else if part.kind == "facts" {
    let cells = part.lines.map(((label, words)) => (text(fill: muted, label), value(words))).flatten()
    block(breakable: part.lines.flatten().join().len() > 800, grid(columns: (170pt, 1fr), gutter: 6pt, ..cells))
  } else if part.kind == "tiles" {
    stack(dir: ltr, spacing: 8pt, ..part.tiles.map(((label, count, marked)) => box(width: 105pt, inset: 7pt, fill: tint, radius: 2pt)[
      #text(size: 17pt, weight: "bold", fill: if marked { alert } else { ink }, count) \ #label
    ]))
  } else if part.kind == "charts" {
    for row in part.rows {
      block(breakable: false, above: 12pt, grid(columns: row.map(chart => chart.width * 1pt), column-gutter: 18pt, ..row.map(chart => {
        block(below: 5pt, strong(chart.title))
        image(chart.file, width: 100%, alt: chart.title)
        block(above: 4pt, note(chart.caption))
      })))
    }
  } else {
    block(breakable: not part.whole, grid-of(part))
  }
}

#for (at, section) in report.sections.enumerate() {
  page(width: section.page.at(0) * 1pt, height: section.page.at(1) * 1pt, {
    if at == 0 { title-block }
    for (index, part) in section.parts.enumerate() {
      let next = section.parts.at(index + 1, default: (kind: none))
      if part.kind == "paragraph" and next.kind == "table" { block(sticky: true, draw(part)) } else { draw(part) }
    }
  })
}
