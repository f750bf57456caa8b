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
dt, .note, thead, footer { color: #5a6475; font-size: 0.85rem }
figcaption { font-size: 0.9rem; font-weight: 600 }
svg { display: block; width: 100%; max-width: 480px; height: auto }
.table { margin-bottom: 12px; overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 3px 0 3px 14px; border-bottom: 1px solid #eef0f4; text-align: right; white-space: nowrap }
th:first-child { padding-left: 0; text-align: left }
footer { padding-top: 12px; border-top: 1px solid #dfe3ea }
footer div { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 3fr); gap: 12px }
footer dd { color: #1b2230 }
footer .note { margin-top: 10px }
@media screen and (max-width: 640px) { main, .wide .pictures { grid-template-columns: minmax(0, 1fr) } }
@media print { body { padding: 0; font-size: 12px } .table { overflow: visible } th, td { white-space: normal } article:has(tr:nth-child(25)) { break-inside: auto } tr, footer, footer div { break-inside: avoid } }
`;
