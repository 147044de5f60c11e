// The page's style sheet.
#pragma once

namespace zmelt::report {

/// On a narrow screen a figure scrolls sideways rather than shrink past reading.
inline constexpr const char* page_style = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 1400px;
  margin: 0 auto; padding: 12px 16px 48px; overflow-wrap: anywhere; }
header { display: flex; flex-wrap: wrap; gap: 0 2em; align-items: baseline; justify-content: space-between; }
h1 { font-size: 1.6em; line-height: 1.2; margin: .2em 0; }
h2 { font-size: 1.25em; margin: 1.4em 0 .5em; border-bottom: 1px solid #ccc; }
h3 { font-size: 1.05em; margin: .6em 0 .3em; }
p { margin: .4em 0; }
sub { line-height: 0; }
#answer h2 { font-size: 1.05em; margin: .9em 0 .3em; }
#answer figure { margin-bottom: 1em; }
.beside, .alone { margin-bottom: 1em; }
#findings > div + div { border-top: 1px solid #e6e6e6; }
@media (min-width: 1180px) {
  .beside { display: grid; grid-template-columns: minmax(0, 1fr) minmax(0, 2fr); gap: 24px; }
  .words { position: sticky; top: 0; align-self: start; }
}
summary { cursor: pointer; font-weight: bold; padding: .3em 0; }
h3 small, .note, .cards dd { color: #555; font-size: .875rem; font-weight: normal; }
a { color: #005a8f; }
nav a { display: inline-block; margin-right: 1em; }
ul { margin: .3em 0; padding-left: 1.3em; }
.cards { display: flex; flex-wrap: wrap; gap: 10px; margin: .5em 0; }
.cards div { padding: 8px 14px; background: #eef5fa; border-left: 4px solid #0072b2; }
.cards dt::first-letter { text-transform: uppercase; }
.cards dd { margin: 0; }
.cards b { display: block; font-size: 1.6rem; line-height: 1.3; color: #1a1a1a; }
.warning { padding: 8px 14px; margin: .5em 0; background: #fdf5e6; border-left: 4px solid #e69f00; }
figure { margin: .8em 0 2em; }
figcaption { font-size: .925em; }
.scroll { overflow-x: auto; }
svg { display: block; width: 100%; height: auto; max-width: var(--width);
  min-width: calc(.8 * var(--width)); }
table { border-collapse: collapse; font-size: .85em; margin: .5em 0; overflow-wrap: normal;
  font-variant-numeric: tabular-nums; }
caption { text-align: left; font-style: italic; }
th, td { padding: 2px 8px; text-align: right; border-bottom: 1px solid #ddd; }
th { vertical-align: bottom; }
.text, .facts th, .facts td { text-align: left; vertical-align: top; }
th.text { vertical-align: bottom; }
.facts td:last-child { overflow-wrap: anywhere; }
pre { padding: 12px; background: #f5f5f5; font-size: .8em; white-space: pre-wrap; }
@media print {
  body { font-size: 10pt; max-width: none; padding: 0; }
  .beside { display: block; }
  nav, .files { display: none; }
  h2, h3, caption { break-after: avoid; }
  figure, tr, .cards div, .warning { break-inside: avoid; }
  .scroll { overflow: visible; }
  svg { min-width: 0; max-height: 230mm; }
  table { font-size: 7pt; }
  th, td { padding: 1px 3px; }
}
)";

}  // namespace zmelt::report
