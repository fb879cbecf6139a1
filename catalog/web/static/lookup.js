// Answers the home page's forms on the published site, from the files in lookup/.
// Text reaches the page through text nodes only.
"use strict";

const asked = Object.fromEntries([...new URLSearchParams(location.search)].map(([key, text]) => [key, text.trim()]));
const place = document.getElementById("answer-place");
const MAX_MATCHES = 100;
const OCTAL = /^(?:k *= *\d+[ ,;:]+)?(?:octal +)?[([]? *([0-7]+(?:[ ,;]+[0-7]+)+) *[)\]]?(?:_?8| octal)?$/;
const FILLERS = ["rate", "r", "code", "the", "of"];

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

const link = (href, text) => Object.assign(element("a", text), { href });
const labelLink = (label) => Object.assign(link(`code/${label}/`, label), { className: "label" });
const paragraph = (...children) => Object.assign(element("p", ...children), { className: "name" });
const convention = () => Object.assign(element("p", place.dataset.convention), { className: "caption" });

function table(titles, rows) {
  const line = (tag, cells) => element("tr", ...cells.map((cell) => element(tag, cell)));
  const listing = element("table", line("th", titles), ...rows.map((row) => line("td", row)));
  return Object.assign(element("div", Object.assign(listing, { className: "listing" })), { className: "scroll" });
}

async function load(name) {
  const response = await fetch(`lookup/${name}.json`).catch(() => null);
  if (!response?.ok) throw new Error("The index could not be loaded. Open this site through a web server, and try again.");
  return response.json();
}

function wholeNumber(name) {
  if (!/^\d{1,6}$/.test(asked[name] ?? "")) throw new Error(`Give ${name} as a whole number.`);
  return Number(asked[name]);
}

function sentence([text, label, command, url]) {
  const words = label ? [labelLink(label), text.slice(label.length)] : [text];
  return [paragraph(...words, ...(url ? [" ", link(url, url)] : [])), ...(command ? [element("pre", command)] : [])];
}

async function checkCell(q, n, k) {
  const sizes = await load("sizes");
  if (q > sizes.at(-1)) throw new Error(`q = ${q} is past the limit: use a field of at most ${sizes.at(-1)} elements.`);
  if (!sizes.includes(q)) throw new Error(`${q} is not a prime power, so there is no field GF(${q}).`);
  if (k < 1 || k >= n) throw new Error(`k = ${k} and n = ${n}, but a code needs 0 < k < n.`);
}

function notWorkedOut(q, n, k, degree, type) {
  const options = `--q ${q} --n ${n} --k ${k} --degree ${degree}${type ? ` --type ${type}` : ""}`;
  const singleton = (n - k) * (Math.floor(degree / k) + 1) + degree + 1;
  return [
    element("h2", `(${n}, ${k}, ${degree}) over GF(${q})${type ? `, ${type}` : ""}: no code is stored`),
    paragraph(`No such code can exceed free distance ${singleton} (Singleton).`),
    paragraph("This site holds no more on so large a cell. For the other bounds, and what the stored codes imply:"),
    element("pre", `catalog best ${options}`),
  ];
}

async function ofCell(q, n, k, degree, type) {
  const names = await load("answers");
  const name = [`${q}-${n}`, `${q}-longer`].find((each) => names.includes(each));
  const { sentences, answers } = name ? await load(`answers/${name}`) : { answers: {} };
  const found = answers[`${n}/${k}/${degree}/${type ?? ""}`];
  if (!found) return notWorkedOut(q, n, k, degree, type);
  const [headline, numbers, grid, nearest] = found;
  const rows = nearest.map(([cell, distance, label]) => [cell, distance, labelLink(label)]);
  return [
    element("h2", headline),
    ...numbers.flatMap((number) => sentence(sentences[number])),
    ...(grid ? [paragraph(link(grid, "See the table."))] : []),
    ...(rows.length ? [element("h3", "Nearest stored codes"), table(["code", "free distance", "label"], rows)] : []),
  ];
}

async function byParameters(q, n, k, degree, type) {
  await checkCell(q, n, k);
  if (degree !== null) return ofCell(q, n, k, degree, type);
  const rows = (await load("fields")).includes(q) ? await load(`gf${q}`) : [];
  const lines = rows
    .filter((row) => row[0] === n && row[1] === k && row[3] === type)
    .map(([, , degree, , label, distance, bound, status, grid]) => [link(grid, degree), distance, bound, status, labelLink(label)]);
  if (!lines.length) return [paragraph(place.dataset.noDegree), ...await ofCell(q, n, k, 0, type)];
  const title = `(${n}, ${k}) over GF(${q})${type ? `, ${type}` : ""}`;
  return [element("h2", title), table(["degree", "free distance", "upper bound", "status", "label"], lines)];
}

async function byRate() {
  const rate = /^(\d{1,4}) *\/ *(\d{1,4})$/.exec(asked.rate ?? "");
  if (!rate) throw new Error("Give the rate as k/n, such as 1/2.");
  const [k, n, degree] = [Number(rate[1]), Number(rate[2]), wholeNumber("K") - 1];
  if (degree < 1) throw new Error("Give a constraint length K of 2 or more.");
  const label = (await load("rates"))[`${k}/${n}/${degree}`];
  if (!label) return byParameters(2, n, k, degree, null);
  const [, distance, , octals, lengths, gain, standards] = (await load("codes")).find((code) => code[0] === label);
  const status = (await load("gf2")).find((row) => String(row.slice(0, 4)) === String([n, k, degree, null]))[7];
  return [
    element("h2", `Rate ${k}/${n}, K = ${lengths}${octals.length ? `, octal ${octals[0]}` : ""}`),
    paragraph(`Free distance ${distance}; ${status}. Of the stored codes with that distance and ${(2 ** degree).toLocaleString("en")} states, `, labelLink(label), " has the best spectrum."),
    paragraph(gain),
    ...(standards.length ? [paragraph(`It is the code of ${standards.join("; ")}.`)] : []),
    paragraph(link(`code/${label}/#error-rates`, "See its curves and its gain"), ", or ",
      link(`rate/${k}/${n}/#degree-${degree}`, `the table of rate ${k}/${n}`), " for the standards of this size."),
    convention(),
  ];
}

const plain = (text) => text.toLowerCase().replaceAll(",", "").replace(/ *([=/]) */g, "$1");

function hasWord(word, label, names) {
  const [, n, k, degree] = label.split(".").map(Number);
  const rate = /^(\d{1,4})\/(\d{1,4})$/.exec(word);
  if (rate) return rate[1] * n === rate[2] * k;
  return word === `k=${degree + 1}` || new RegExp(`(?<![a-z0-9])${word.replace(/[^a-z0-9]/g, "\\$&")}`).test(names);
}

// The rules of catalog/store/reading/names.py. The first of them that finds a code counts.
function rulesFor(text) {
  const octal = OCTAL.exec(text)?.[1].replace(/\b0+(?=\d)/g, "").replace(/[ ,]*;[ ,]*/g, ";").replace(/[ ,]+/g, " ");
  const inOrder = (generators) => generators.split(" ").sort().join(" ");
  const words = plain(text).replace(/[()]/g, " ").split(/\s+/).filter((word) => word && !FILLERS.includes(word));
  return octal ? [
    ([, , , octals]) => octals.some((each) => each.replaceAll("; ", ";") === octal),
    ([, , , octals]) => octals.some((each) => !/[;,]/.test(each) && inOrder(each) === inOrder(octal)),
  ] : [
    ([label]) => label === text,
    ([, , names]) => names.some((name) => plain(name).includes(plain(text) || text)),
    ([label, , names]) => names.length && words.length && words.every((word) => hasWord(word, label, plain(names.join("\n")))),
  ];
}

async function byName() {
  const [text, codes] = [asked.name.toLowerCase(), await load("codes")];
  const matches = rulesFor(text).map((rule) => codes.filter(rule)).find((found) => found.length) ?? [];
  if (!matches.length) return [paragraph(`No stored code has “${asked.name.slice(0, 200)}” as its label, its octal, or a part of its name. A block code is found by its n and k, at degree 0.`)];
  const lines = matches.slice(0, MAX_MATCHES).map(([label, distance, names, octals, lengths, , standards]) => paragraph(
    element("b", names.find((name) => name.toLowerCase().includes(text)) ?? names[0] ?? "Unnamed"),
    `: free distance ${distance}${lengths ? `, K = ${lengths}` : ""}${octals.length ? `, octal ${octals[0]}` : ""}. `,
    standards?.length ? `It is the code of ${standards.join("; ")}. ` : "", labelLink(label)));
  const more = matches.length > MAX_MATCHES ? [paragraph(`These are the first ${MAX_MATCHES} of ${matches.length}.`)] : [];
  return [...lines, ...more, ...(matches.some(([, , , octals]) => octals.length) ? [convention()] : [])];
}

async function answer() {
  if (asked.name) return byName();
  if (asked.rate || asked.K) return byRate();
  if (!(asked.q || asked.n || asked.k)) return null;
  const [q, n, k] = ["q", "n", "k"].map(wholeNumber);
  const types = [...document.querySelector("form.lookup [name=type]").options].map((option) => option.value);
  if (!types.includes(asked.type ?? "")) throw new Error("There is no such type. Choose one from the list.");
  return byParameters(q, n, k, asked.degree ? wholeNumber("degree") : null, asked.type || null);
}

function show(className, children) {
  const node = Object.assign(element("div", ...children), { id: "answer", className });
  place.replaceWith(node);
}

for (const control of document.querySelectorAll("form.lookup [name]")) control.value = asked[control.name] ?? "";
answer().then((children) => children && show("card", children), (error) => show("message-error", [error.message]));
