// Small helpers for building the page. Text always goes in as text, never as HTML.

export function add(parent, tag, attributes = {}, text = "") {
  const space = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = parent.appendChild(document.createElementNS(space, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

export function addButton(parent, text, action, attributes = {}) {
  const button = add(parent, "button", { type: "button", ...attributes }, text);
  button.addEventListener("click", action);
  return button;
}

// Each element of this class, with the data that pages.py put inside it.
export function withData(kind) {
  return [...document.querySelectorAll(`.${kind}`)].map((root) => [root, JSON.parse(root.querySelector("script").textContent)]);
}

export function download(name, text) {
  const link = add(document.body, "a", { download: name, href: URL.createObjectURL(new Blob([text])) });
  link.click();
  link.remove();
}

export const [[, settings]] = withData("settings");
// The kind, unit and so on of every exercise on the site, by its name.
export const EXERCISES = Object.assign({}, ...Object.values(settings.pages).map((page) => page.exercises));
