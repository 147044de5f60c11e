// Appended to a copy of the report. Logs "FAULT ..." for each flaw of the figures as the browser
// lays them out, and then "CHECKED n" with the number of texts.
const overlap = (a, b) =>
  Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
  Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
const fault = (...words) => console.log(["FAULT", ...words].join(" "));

let checked = 0;
for (const svg of document.querySelectorAll("svg")) {
  const figure = svg.closest("figure").id;
  const canvas = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll("text")]
    .filter((text) => text.textContent.trim())
    .map((text) => ({ words: text.textContent, box: text.getBoundingClientRect() }));
  // The borders of the plots, by their colour.
  const frames = [...svg.querySelectorAll("path[stroke='rgb( 85,  85,  85)'][d*='Z']")];
  if (frames.length === 0) fault(figure, "has no frame");
  texts.forEach(({ words, box }, i) => {
    checked += 1;
    if (box.left < canvas.left || box.right > canvas.right ||
        box.top < canvas.top || box.bottom > canvas.bottom) fault(figure, "clips", words);
    for (const other of texts.slice(0, i)) {
      if (overlap(box, other.box)) fault(figure, words, "overlaps", other.words);
    }
    if (words !== "No values to draw" &&
        frames.some((frame) => overlap(box, frame.getBoundingClientRect()))) {
      fault(figure, words, "covers a plot");
    }
  });
}
const ids = [...document.querySelectorAll("[id]")].map((element) => element.id);
if (new Set(ids).size !== ids.length) fault("ids repeat");
for (const use of document.querySelectorAll("use")) {
  if (!use.closest("svg").querySelector(use.href.baseVal)) fault("no target", use.href.baseVal);
}
if (document.documentElement.scrollWidth > innerWidth) fault("the page scrolls sideways");
console.log("CHECKED " + checked);
