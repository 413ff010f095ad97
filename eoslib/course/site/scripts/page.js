// What every page has: a notice if part of it is blocked, a switch for the folded code, and formulas that fit.
import { add } from "./dom.js";

const notWhole = document.querySelector(".not-whole");
notWhole.remove();
addEventListener("load", () => {
  const isWhole = document.querySelector("style").sheet && [...document.images].every((image) => image.naturalWidth);
  if (!isWhole) document.body.prepend(notWhole);
});

// A link that floated over the page would cover its text.
for (const heading of document.querySelector("#contents") ? [...document.querySelectorAll("h2[id]")].slice(1) : []) {
  heading.before(add(document.body, "a", { class: "to-contents", href: "#contents" }, "↑ Contents"));
}

const listings = document.querySelectorAll("details.code");
if (listings.length) {
  const label = add(document.querySelector(".menu"), "label", {}, "Show all code ");
  const box = add(label, "input", { type: "checkbox", autocomplete: "off" });
  box.addEventListener("change", () => listings.forEach((listing) => (listing.open = box.checked)));
}

// A formula wraps at its signs. What is still too wide, such as one long bracket or a table of them, is made smaller.
function fitFormulas() {
  const pieces = [...document.querySelectorAll(".formula math, :is(p, li) math, .wide > table:has(math)")];
  for (const piece of pieces) piece.style.zoom = "";
  const shares = pieces.map((piece) => piece.closest(".wide, p, li").clientWidth / piece.getBoundingClientRect().width);
  pieces.forEach((piece, k) => (piece.style.zoom = shares[k] < 0.999 ? 0.97 * shares[k] : ""));
}
document.fonts.ready.then(fitFormulas);
addEventListener("load", () => document.fonts.ready.then(fitFormulas));
addEventListener("resize", fitFormulas);
document.addEventListener("toggle", fitFormulas, true); // a folded hint has no width until it is opened
