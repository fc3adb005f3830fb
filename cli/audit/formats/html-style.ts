export const STYLE = `
body { font: 14px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff; max-width: 1240px; margin: 0 auto; padding: 24px; }
h1 { font-size: 26px; margin: 0; }
h2 { font-size: 18px; margin: 28px 0 8px; }
h3 { font-size: 14px; margin: 18px 0 4px; }
p { margin: 6px 0; }
section { scroll-margin-top: 64px; }
.quiet, small { color: #566072; font-weight: normal; }
#verdict { font-size: 16px; padding: 10px 14px; margin: 12px 0; border-left: 4px solid #2b5cab; background: #eef3fb; }
#verdict.failed, .failed { border-color: #a61b1b; background: #fdeeee; color: #8a1414; font-weight: 600; }
nav { position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; gap: 16px; align-items: center; padding: 12px 0; background: #fff; }
nav input { flex: 1; font: inherit; padding: 8px 12px; border: 1px solid #8791a1; border-radius: 6px; }
a { color: #2b5cab; }
table { border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: 4px 16px 4px 0; border-bottom: 1px solid #dfe3ea; }
.list { width: 100%; }
.list td:last-child { overflow-wrap: anywhere; width: 68%; }
.findings td:first-child { overflow-wrap: anywhere; width: 19%; }
.findings td:last-child { width: 54%; }
.evidence { margin-top: 12px; }
.evidence th, .evidence td { padding-block: 1px; border: 0; overflow-wrap: anywhere; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; }
.tag { white-space: nowrap; padding: 1px 8px; border-radius: 10px; background: #eceff4; }
.tag.fails { background: #fdeeee; color: #8a1414; }
.tag.powerful { background: #fff1d6; color: #744a00; }
.pager { display: flex; gap: 8px; align-items: center; margin: 6px 0; color: #566072; }
button { font: inherit; }
summary { cursor: pointer; }
.scroll { overflow-x: auto; }
.grid th, .grid td { border: 1px solid #dfe3ea; padding: 3px 8px; }
.grid thead th { vertical-align: bottom; font-weight: normal; padding: 6px 3px; }
.grid thead span { display: block; writing-mode: vertical-rl; rotate: 180deg; max-height: 250px; width: max-content; margin: 0 auto; font-size: 12px; line-height: 1.2; }
.grid small { display: block; }
.grid tbody th { position: sticky; left: 0; background: #fff; min-width: 220px; max-width: 440px; overflow-wrap: anywhere; }
.grid td { text-align: center; vertical-align: middle; padding: 3px 5px; color: #2b5cab; }
.grid .powerful { background: #fff1d6; color: #744a00; }
.grid tbody tr:hover > * { background: #eef3fb; }
#paper { display: none; }
#paper td { white-space: pre-line; }
#paper td:first-child:nth-last-child(2) { overflow-wrap: anywhere; }
@page { margin: 16mm; }
@media print {
  body { font-size: 10pt; padding: 0; }
  nav, main { display: none; }
  #paper { display: block; }
  tr { break-inside: avoid; }
  h2 { break-after: avoid; }
}
`;
