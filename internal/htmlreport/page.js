// The script of a report. The types of its data are declared in page.go.

const $ = (id) => document.getElementById(id);

// Data and text

async function unpack(part) {
  const binary = atob($(`part-${part}`).textContent);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const index = await unpack("index");
const fileNumbers = new Map(index.files.map((name, i) => [name, i]));
const findingsIn = Map.groupBy(index.findings, (f) => f.item.file);
let answers; // a promise, once they are needed

// These characters would reorder the text around them.
const reordering = /[\u202a-\u202e\u2066-\u2069]/g;
const visible = (text) => text.replace(reordering, (c) => `<U+${c.charCodeAt(0).toString(16).toUpperCase()}>`);

// element makes an element. Strings among the children become text, never markup.
function element(tag, className, ...children) {
  const e = document.createElement(tag);
  if (className) e.className = className;
  for (const child of children.flat()) e.append(typeof child === "string" ? visible(child) : child);
  return e;
}

const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
const place = ({ file, line }) => (file ? element("span", "place", `${file}:${line}`) : []);

// link makes an anchor, which leads to a place if the page has that file.
function link({ file, line, absent }, ...children) {
  const a = element("a", "", ...children);
  if (file && !absent) a.href = `#${encodeURIComponent(file).replaceAll("%2F", "/")}:${line ?? 0}`;
  return a;
}

const itemList = (items) => element("ul", "", items.map((it) => element("li", "", link(it, it.text, place(it)))));

// Findings

const badge = ({ check, severity }) => Object.assign(element("span", `check is-${severity}`, check), { title: severity });

// Each filter is named for a property of a finding, and lists its values in order.
const filters = { check: [...new Set(index.findings.map((f) => f.check))].sort(), severity: ["error", "warning", "note"] };
const isChosen = (finding) => Object.keys(filters).every((key) => ["", finding[key]].includes($(key).value));

function filterFindings() {
  findingLinks.forEach((a, i) => (a.hidden = !isChosen(index.findings[i])));
  const shown = findingLinks.filter((a) => !a.hidden).length;
  const findings = count(findingLinks.length, "finding");
  $("summary").textContent = `${shown < findingLinks.length ? `${shown} of ` : ""}${findings} · ${count(index.files.length, "file")} · mode ${index.mode}`;
}

// The source

const markKinds = [
  { name: "value", title: "Value" },
  { name: "call", title: "Dynamic call" },
  { name: "func", title: "Function" },
];
const keywords = new Set(
  `break case chan const continue default defer else fallthrough for func go goto if
  import interface map package range return select struct switch type var`.split(/\s+/),
);
// A comment, a literal, or what may be marked.
const tokens = /(\/\/[^\n]*?(?=\r?\n|$)|\/\*[^]*?\*\/)|("[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|`[^`]*`|\d[\w.]*)|[\p{L}_][\p{L}\p{Nd}_]*|\(/gu;
const linesPerBlock = 200; // the browser lays out only the blocks in sight

const view = { file: null, lines: [], marks: [], cursor: null };

function markElement(text, kind, answer) {
  const mark = element("span", `mark ${markKinds[kind].name}`, text);
  mark.tabIndex = -1;
  mark.role = "button";
  return Object.assign(mark, { kind, answer });
}

// renderLines returns an element for each line of a source.
function renderLines({ text, marks = [] }) {
  const marked = new Map();
  for (let i = 0, offset = 0; i < marks.length; i += 3) marked.set((offset += marks[i]), i);

  const lines = [element("div", "line")];
  const add = (piece, className) =>
    piece.split(/\r?\n/).forEach((part, i) => {
      if (i > 0) lines.push(element("div", "line"));
      if (part) lines.at(-1).append(className ? element("span", className, part) : visible(part));
    });
  let done = 0;
  for (const { 0: token, 1: comment, 2: literal, index: offset } of text.matchAll(tokens)) {
    const i = marked.get(offset);
    const className = comment ? "comment" : literal ? "literal" : keywords.has(token) ? "keyword" : "";
    if (i === undefined && !className) continue;
    add(text.slice(done, offset));
    if (i === undefined) add(token, className);
    else lines.at(-1).append(markElement(token, marks[i + 1], marks[i + 2]));
    done = offset + token.length;
  }
  add(text.slice(done).replace(/\r?\n$/, ""));
  lines.forEach((line, i) => (line.dataset.line = i + 1));
  return lines;
}

function renderFile(file, source) {
  const lines = renderLines(source);
  const blocks = [];
  for (let i = 0; i < lines.length; i += linesPerBlock) {
    blocks.push(element("div", "block", lines.slice(i, i + linesPerBlock)));
  }
  for (const [first, last] of source.unreached ?? []) {
    for (const line of lines.slice(first - 1, last)) line.classList.add("unreached");
  }
  for (const finding of (findingsIn.get(file) ?? []).filter(isChosen).toReversed()) {
    const { severity, item, steps = [] } = finding;
    const line = lines[item.line - 1];
    line?.classList.add("faulty");
    line?.after(element("div", "finding", badge(finding), element("span", "severity", severity), item.text, itemList(steps)));
  }
  if (source.unexplored) blocks.unshift(element("p", "warning", "Run the report with -test to explore this file."));
  $("name").textContent = visible(file);
  $("code").replaceChildren(...blocks);
  $("code").scrollTop = 0;
  Object.assign(view, { file, lines, marks: [...$("code").querySelectorAll(".mark")], cursor: null });
}

// Answers

function renderSection({ title, items = [], more, incomplete, note }, table) {
  const total = items.length + (more ?? 0);
  return element("section", "",
    element("h3", "", total ? `${title} (${total.toLocaleString("en")})` : title),
    incomplete ? element("p", "warning", element("b", "", "Incomplete: "), `${incomplete}.`) : [],
    itemList(items.map((i) => table.items[i])),
    more ? element("p", "note", `And ${more.toLocaleString("en")} more, left out of this page.`) : [],
    note ? element("p", "note", note) : []);
}

function showAnswer(...children) {
  $("answer").replaceChildren(...children);
  $("answer").scrollTop = 0;
}

async function ask(mark) {
  $("code").querySelector(".asked")?.classList.remove("asked");
  mark.classList.add("asked");
  const table = await (answers ??= unpack("answers"));
  const { subject, sections } = table.answers[mark.answer];
  showAnswer(
    element("h2", "", markKinds[mark.kind].title),
    element("p", "asked", mark.textContent === "(" ? "(…)" : mark.textContent),
    itemList([subject]),
    ...sections.map((i) => renderSection(table.sections[i], table)));
}

function explainUnreached() {
  showAnswer(
    element("h2", "", "Not reachable"),
    element("p", "note", "No entry point leads to this function, so the analysis has no answers for it."));
}

// Navigation

// route shows the place that the address names, or else the first finding.
async function route() {
  const hash = location.hash;
  let { file, line } = parseHash(hash) ?? index.findings[0]?.item ?? {};
  if (!fileNumbers.has(file)) [file, line] = [index.files[0], 0];
  if (file === undefined) return;
  if (file !== view.file) {
    const source = await unpack(fileNumbers.get(file));
    if (hash !== location.hash) return; // a later route has taken over
    renderFile(file, source);
  }
  choose($("files"), fileLinks[fileNumbers.get(file)]);
  if (!isAt(index.findings[currentFinding], file, line)) currentFinding = index.findings.findIndex((f) => isAt(f, file, line));
  choose($("findings"), findingLinks[currentFinding]);
  $("code").querySelector(".chosen")?.classList.remove("chosen");
  view.cursor = view.lines[line - 1];
  view.cursor?.classList.add("chosen");
  view.cursor?.scrollIntoView({ block: "center" });
  $("code").focus({ preventScroll: true });
}

const isAt = (finding, file, line) => finding?.item.file === file && finding.item.line === line;

function parseHash(hash) {
  const [, file, line] = hash.match(/^#(.*):(\d+)$/) ?? [];
  try {
    return file && { file: decodeURIComponent(file), line: Number(line) };
  } catch {
    return undefined; // mistyped
  }
}

function choose(list, a) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  a?.setAttribute("aria-current", "true");
  a?.scrollIntoView({ block: "nearest" });
  // A list is one tab stop, however long; the arrows move within it.
  const stop = a && !a.hidden ? a : list.querySelector("a[href]:not([hidden])");
  list.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
  stop?.setAttribute("tabindex", "0");
}

let currentFinding = -1;

function stepFinding(step) {
  const n = findingLinks.length;
  if (findingLinks.every((a) => a.hidden)) return;
  do currentFinding = (currentFinding < 0 && step < 0 ? n - 1 : currentFinding + step + n) % n;
  while (findingLinks[currentFinding].hidden);
  findingLinks[currentFinding].click();
}

const lineOf = (e) => Number(e.closest(".line").dataset.line);

// stepMark moves the cursor to the next or previous mark, or to one on another line.
function stepMark(step, byLine) {
  const { marks, cursor } = view;
  const at = marks.indexOf(cursor);
  const line = cursor ? lineOf(cursor) : 0;
  let next = marks[at + step];
  if (byLine || at < 0) {
    const from = byLine ? line + step : line;
    next = step > 0 ? marks.find((m) => lineOf(m) >= from) : marks.findLast((m) => lineOf(m) <= from);
  }
  if (!next) return false;
  view.cursor = next;
  next.focus();
}

function stepLink(container, step) {
  const links = [...container.querySelectorAll("a[href]:not([hidden])")];
  links[links.indexOf(document.activeElement) + step]?.focus();
}

function filterFiles() {
  const want = $("filter").value.toLowerCase();
  fileLinks.forEach((a, i) => (a.hidden = !index.files[i].toLowerCase().includes(want)));
  for (const folder of $("files").children) folder.hidden = !folder.querySelector("a:not([hidden])");
}

// actionFor returns what a key does. An action that returns false leaves the key to the browser.
function actionFor({ key, target }) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (key === "Escape") return () => (view.marks.includes(view.cursor) ? view.cursor : $("code")).focus();
  if (target === $("filter")) {
    if (key === "Enter") return () => fileLinks.find((a) => !a.hidden)?.click();
    return step > 0 && (() => stepLink($("files"), step));
  }
  if (target.matches("select")) return false;
  if (key === "/") return () => ($("filter").focus(), $("filter").select());
  if (key === "n" || key === "p") return () => stepFinding(key === "n" ? 1 : -1);
  if ($("code").contains(target)) {
    if (step) return () => stepMark(step, true);
    if (key === "ArrowRight" || key === "ArrowLeft") return () => stepMark(key === "ArrowRight" ? 1 : -1, false);
    return (key === "Enter" || key === " ") && target.matches(".mark") && (() => ask(target));
  }
  const list = target.closest(".scroll");
  return step && list && (() => stepLink(list, step));
}

// Start

const findingLinks = index.findings.map((f) => link(f.item, badge(f), place(f.item), f.item.text));
const fileLinks = index.files.map((file) => {
  const n = findingsIn.get(file)?.length;
  return link({ file }, file.slice(file.lastIndexOf("/") + 1), n ? element("span", "check", String(n)) : []);
});
for (const a of [...findingLinks, ...fileLinks]) a.tabIndex = -1;

document.title = `${index.title} · pointsto report`;
$("title").textContent = visible(index.title);
for (const [key, values] of Object.entries(filters)) {
  const counts = Map.groupBy(index.findings, (f) => f[key]);
  $(key).append(...values.filter((v) => counts.has(v)).map((v) => new Option(`${v} (${counts.get(v).length})`, v)));
  $(key).addEventListener("change", async () => {
    filterFindings();
    view.file = null; // so that it is drawn again
    await route();
    $(key).focus();
  });
}
$("choices").hidden = findingLinks.length === 0;
filterFindings();
findingLinks.forEach((a, i) => {
  a.addEventListener("click", () => (currentFinding = i));
  $("findings").append(a);
});
if (findingLinks.length === 0) $("findings").append(element("p", "note", "The checks found nothing."));
for (const [folder, files] of Map.groupBy(index.files, (file) => file.slice(0, file.lastIndexOf("/") + 1))) {
  const links = files.map((file) => fileLinks[fileNumbers.get(file)]);
  $("files").append(element("div", "", folder ? element("div", "folder", folder) : [], links));
}

$("filter").addEventListener("input", filterFiles);
addEventListener("hashchange", route);
addEventListener("keydown", (event) => {
  const action = !event.ctrlKey && !event.metaKey && !event.altKey && actionFor(event);
  if (action && action() !== false) event.preventDefault();
});
addEventListener("click", ({ target }) => {
  if (target.matches(".mark")) ask((view.cursor = target));
  else if (target.closest(".unreached")) explainUnreached();
  else if (target.closest("a[href]")?.hash === location.hash) route(); // the address stays, so no event follows
});
await route();
