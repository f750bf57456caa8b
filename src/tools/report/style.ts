// The style sheet of a report.

/** The widths in ems that a table may say it needs. */
export const TABLE_WIDTHS = [15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 100];

/** A table with too little room shows each row as a block, in which each figure stands under its column's name. */
const STACKED =
  "--table: block; --head: none; --row: flex; --cell: block; --label: block; --align: left; --pad: 0; --name: 100%";

/** The playground shows a report's tables too. */
export const TABLE_STYLE = `
.table { container-type: inline-size; margin-bottom: 12px; font-size: 0.9em; font-variant-numeric: tabular-nums }
${TABLE_WIDTHS.map((width) => `@container (width < ${width}em) { .needs-${width} { ${STACKED} } }`).join("\n")}
table { display: var(--table, table); min-width: min(100%, 28em); border-collapse: collapse; font-size: inherit }
table:has(th:nth-child(4)) { width: 100% }
thead { display: var(--head, table-header-group); vertical-align: bottom }
tbody { display: var(--table, table-row-group) }
tr { display: var(--row, table-row); flex-wrap: wrap; gap: 0 1.4em; padding: 4px 0; border-bottom: 1px solid #8883 }
th, td { display: var(--cell, table-cell); padding: var(--pad, 3px 0 3px 1em); text-align: var(--align, right) }
th { overflow-wrap: break-word }
th:first-child { flex-basis: var(--name); padding-left: 0; text-align: left; overflow-wrap: anywhere }
td { white-space: nowrap }
td.long { white-space: normal; overflow-wrap: anywhere }
td:empty { display: var(--head, table-cell) }
td::before, th[title]::before { content: attr(title); display: var(--label, none); font-size: 0.9em; font-weight: 400; white-space: normal; opacity: 0.75 }
`;

/**
 * On paper a section stays whole if it can, and a picture always does. Firefox does not keep a heading with what follows it, so
 * each heading claims some room under itself.
 */
const PRINT_STYLE = `
body { padding: 0; font-size: 12px }
main, .wide .pictures { display: block; orphans: 1; widows: 1 }
article:not(.wide), .wide figure { display: inline-block; box-sizing: border-box; width: 49.5%; padding-right: 16px; vertical-align: top }
article:first-child, article:has(tr:nth-child(13), figure:nth-child(3)) { break-inside: auto }
svg { max-height: 180mm }
h2, tr, figure, footer div { break-inside: avoid }
h2 { break-after: avoid }
.wide h2::after, footer h2::after { content: ""; display: block; height: 80px; margin-bottom: -80px }
`;

export const STYLE = `
body { max-width: 860px; margin: 0 auto; padding: 16px; background: #fff; color: #1b2230; font: 15px/1.4 system-ui, sans-serif; overflow-wrap: anywhere }
h1 { margin: 8px 0 16px; font-size: 1.7rem; letter-spacing: -0.02em }
h2 { margin: 0 0 8px; font-size: 1.15rem }
p, dl, dd, figure { margin: 0 }
main, .wide .pictures { display: grid; grid-template-columns: repeat(2, minmax(0, 1fr)); gap: 12px 32px }
main { grid-auto-flow: dense }
article { padding: 12px 0; border-top: 1px solid #dfe3ea; break-inside: avoid }
.wide { grid-column: 1 / -1 }
.warnings { margin-bottom: 16px; padding: 10px 14px; border-left: 4px solid #b45309; background: #fef6e7 }
.warnings p + p { margin-top: 6px }
main dl { display: flex; flex-wrap: wrap; gap: 4px 28px; margin-bottom: 12px }
main dd { font-size: 1.05rem; font-weight: 600 }
dt, .note, footer { color: #5a6475; font-size: 0.85rem }
thead { color: #5a6475 }
figcaption { font-size: 0.9rem; font-weight: 600 }
svg { display: block; width: 100%; max-width: 480px; height: auto }
footer { padding-top: 12px; border-top: 1px solid #dfe3ea }
footer div { display: flex; flex-wrap: wrap; column-gap: 12px }
footer dt { min-width: 25% }
footer dd { flex: 1 1 50%; color: #1b2230 }
footer h2 { margin: 12px 0 4px; font-size: 1em }
pre { margin: 0; padding: 8px; background: #f5f6f8; color: #1b2230; white-space: pre-wrap }
footer .note { margin-top: 10px }
@media screen and (max-width: 640px) { main, .wide .pictures { grid-template-columns: minmax(0, 1fr) } }
${TABLE_STYLE}
@media print {${PRINT_STYLE}}
`;
