export const STYLE = `
:root { color-scheme: light dark; --line: #8884; --up: #17692c; --down: #b3261e; --moved: #1f5fa8; --faint: #5c6166 }
@media (prefers-color-scheme: dark) { :root { --up: #7fd493; --down: #ff9a91; --moved: #7fb2ee; --faint: #aab0b6 } }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72rem; margin: 0 auto; padding: 1rem 1.5rem 3rem }
header { display: flex; flex-wrap: wrap; gap: .5rem 2rem; align-items: baseline; justify-content: space-between }
h1 { font-size: 1.5rem; margin: .5rem 0 }
h2 { font-size: 1.15rem; margin: 1.75rem 0 .5rem }
h3 { font-size: 1rem; margin: .5rem 0 }
p { margin: .5rem 0 }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr)); gap: 0 3rem }
table { border-collapse: collapse; width: 100%; margin: .5rem 0 }
th, td { text-align: left; vertical-align: top; padding: .3rem 1rem .3rem 0; border-bottom: 1px solid var(--line) }
td, code { overflow-wrap: anywhere }
thead th, .faint { color: var(--faint); font-weight: 400 }
tbody th { font-weight: 500 }
.number { text-align: right; font-variant-numeric: tabular-nums }
.number, .up, .down, .off, time { overflow-wrap: normal }
.up { color: var(--up) } .down { color: var(--down); font-weight: 700 } .off { color: var(--faint) }
pre { margin: 0; white-space: pre-wrap; font-size: .85rem }
input, button { font: inherit; padding: .2rem .6rem }
svg { width: 100%; height: auto; font-size: 12px }
svg text { fill: var(--faint) } svg .grid { stroke: var(--line) }
svg .area { fill: var(--moved); opacity: .15 } svg .line { fill: none; stroke: var(--moved); stroke-width: 2 }
.failures td { width: 44% } .clients td:nth-child(3) { width: 28% }
[aria-labelledby=health] th { overflow-wrap: normal }
@media (max-width: 40rem) {
  th { overflow-wrap: anywhere } th, td { padding-right: .4rem } body { padding: .75rem }
  :is(.failures, .clients) thead { display: none }
  :is(.failures, .clients) tr { display: block; padding: .4rem 0; border-bottom: 1px solid var(--line) }
  :is(.failures, .clients) :is(th, td):nth-child(n) { display: block; width: auto; padding: .1rem 0; border: 0; text-align: left }
  .failures td:last-child::before { content: "What to do: "; font-weight: 600 }
  .clients .number::before { content: "Calls: " } .clients td:last-child::before { content: "Last call: " }
  svg { font-size: 17px }
}
`;
