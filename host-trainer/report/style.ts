/** How many `--line-N` colours there are. They stay apart for colour-blind readers. */
export const LINE_COLOURS = 7;

/** The look of every page, in light and dark. `--line-0` and on colour the lines of charts. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f4f5f7; --card: #fff; --ink: #1c2430; --muted: #5c6675; --rule: #e1e4ea;
  --good: #0b7a55; --warning: #a15c00; --bad: #c2291f;
  --line-0: #0969c3; --line-1: #d55e00; --line-2: #00916b; --line-3: #b8569a;
  --line-4: #b08800; --line-5: #3fa7dd; --line-6: #6a4fc9;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #12161c; --card: #1b212a; --ink: #e6e9ee; --muted: #9ba6b5; --rule: #303946;
    --good: #4cc79a; --warning: #e9b04f; --bad: #ff8078;
    --line-0: #5aa9f5; --line-1: #f5904a; --line-2: #3fc79e; --line-3: #e08cc6;
    --line-4: #e0c341; --line-5: #9bdcf7; --line-6: #a894f5;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 1040px; margin: 0 auto; padding: 24px clamp(8px, 3vw, 24px) 48px; overflow-wrap: break-word; }
h1 { margin: 0 0 8px; font-size: clamp(22px, 5vw, 30px); line-height: 1.2; }
h2 { margin: 0 0 8px; font-size: 20px; }
h3 { margin: 16px 0 4px; font-size: 16px; }
p, ul { margin: 8px 0; max-width: 78ch; }
ul { padding-left: 20px; }
section, .notice, .figures > div { background: var(--card); border: 1px solid var(--rule); border-radius: 10px; }
section { margin-top: 16px; padding: clamp(12px, 3vw, 24px); }
.notice { margin: 16px 0; padding: 10px 16px; border-left: 5px solid var(--tone); }
.notice > strong { color: var(--tone); }
.good { --tone: var(--good); } .warning { --tone: var(--warning); } .bad { --tone: var(--bad); }
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 10px; margin: 16px 0; }
.figures > div { padding: 10px 14px; }
.figures dt { color: var(--muted); font-size: 13px; }
.figures dd { margin: 0; font-size: 22px; font-weight: 600; }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); gap: 0 32px; }
.columns > * { min-width: 0; }
.scroll { overflow-x: auto; margin: 12px 0; }
table { border-collapse: collapse; min-width: min(100%, 520px); font-size: 15px; font-variant-numeric: tabular-nums; }
th, td { padding: 6px 0 6px 16px; border-bottom: 1px solid var(--rule); text-align: right; }
th:first-child { padding-left: 0; text-align: left; }
tbody th { font-weight: 400; }
thead th { color: var(--muted); }
figure { margin: 16px 0 0; }
figcaption { font-weight: 600; font-size: 15px; }
.plan svg { display: block; width: 100%; max-width: 420px; margin: 8px auto 0; font-size: 13px; }
.plan text { fill: var(--muted); }
.key { margin: 4px 0; max-width: none; text-align: center; font-size: 13px; }
.key span { margin: 0 8px; white-space: nowrap; }
.key i { display: inline-block; width: 16px; margin-right: 6px; vertical-align: middle; border-top-width: 2px; }
.uplot, .u-legend { font: inherit; }
.u-legend { min-width: 0; font-size: 13px; }
.u-legend th, .u-legend td { padding: 2px 4px; border: 0; font-weight: 400; }
.u-legend.u-inline.u-live th::after { content: none; }
.u-legend .u-marker { height: 0; width: 16px; border-width: 1px !important; }
.u-legend.u-live .u-series:first-child, .u-legend .u-series.band { display: none; }
`;
