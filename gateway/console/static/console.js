// Keeps pages live and adds keys. Every page works without it.
"use strict";

const POLL_MILLISECONDS = 1000;
const shown = new Map(); // each live part's HTML, as the server last sent it
const TYPED = "typed"; // in sessionStorage, which ends with the tab
let pressed = null;
let displaced = []; // fields with text, which a live update has taken off the page
let behind = false; // the page has missed a change

// The demo's link carries a token in its fragment, which browsers never send. Only on this machine does it
// sign in unasked: elsewhere a stranger's link could make someone work under the stranger's name.
function signInFromLink(form) {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token || !form.elements.token) return;
  history.replaceState(null, "", location.pathname + location.search);
  form.elements.token.value = token;
  if (["127.0.0.1", "localhost", "[::1]"].includes(location.hostname)) form.submit();
}

async function fetchPage(address) {
  const response = await fetch(address, { signal: AbortSignal.timeout(15000) });
  const signIn = response.redirected && new URL(response.url).pathname.match(/^(.*)\/sign-in$/);
  if (signIn) location.assign(`${signIn[0]}?next=${encodeURIComponent(location.pathname.slice(signIn[1].length) + location.search)}`);
  if (signIn || !response.ok) throw new Error(response.statusText);
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

const FIELDS = "input:not([type=hidden], [type=password]), textarea, select";
const TEXTS = "textarea, input:not([type])";

// A refused form comes back with what was typed as its defaults, so a field's default says nothing.
function filledIn(field) {
  return field.type === "checkbox" ? field.checked : field.options ? field.selectedIndex > 0 : field.value !== "";
}

// Puts typed fields back. Text whose field has left the page is shown in a notice, until the field returns.
function putBack(fields) {
  displaced = [...displaced, ...fields].filter((field) => {
    const place = field.id && document.getElementById(field.id);
    if (place) place.replaceWith(field);
    return !place && field.value && field.matches(TEXTS);
  });
  const notice = document.getElementById("displaced");
  const text = displaced.map((field) => `“${field.value}”`).join(", ");
  notice.hidden = !text;
  if (notice.lastElementChild.textContent !== text) notice.lastElementChild.textContent = text;
}

function selectedIn(part) {
  const selection = getSelection();
  return !selection.isCollapsed && selection.getRangeAt(0).intersectsNode(part);
}

// Replaces the parts that changed, and keeps the focus, the focused row's place, what was unfolded and what was typed.
// Replacing what someone is clicking or copying would lose that, so such a part waits, unless it is urgent.
function adopt(page) {
  let paused = false;
  behind = false;
  for (const fresh of page.querySelectorAll("[data-live]")) {
    const part = document.getElementById(fresh.id);
    if (!part || shown.get(fresh.id) === fresh.innerHTML) continue;
    if (!part.matches("[data-urgent]") && (selectedIn(part) || part.contains(pressed))) {
      behind = true;
      paused ||= selectedIn(part);
      continue;
    }
    shown.set(fresh.id, fresh.innerHTML);
    const focused = part.contains(document.activeElement) ? document.activeElement : null;
    const top = focused?.getBoundingClientRect().top;
    const unfolded = [...part.querySelectorAll("details[open]")].map((details) => details.id);
    const typed = [...part.querySelectorAll(FIELDS)].filter((field) => field.id && (field === focused || filledIn(field)));
    part.replaceChildren(...fresh.childNodes);
    for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
    putBack(typed);
    if (!focused) continue;
    const href = focused.getAttribute("href");
    const again = document.getElementById(focused.id) ?? (href && part.querySelector(`[href="${CSS.escape(href)}"]`));
    again?.focus({ preventScroll: true });
    if (again && scrollY > 0) scrollBy(0, again.getBoundingClientRect().top - top);
  }
  document.getElementById("paused").hidden = !paused;
}

// With no answer, nothing may go on saying what is so now.
function showUnknown() {
  behind = true;
  document.getElementById("stale").hidden = false;
  for (const state of document.querySelectorAll("[data-now]")) {
    state.className = "state queued";
    state.textContent = "Unknown";
    shown.delete(state.closest("[data-live]")?.id);
  }
}

async function poll() {
  const state = document.body.dataset;
  const began = performance.now();
  try {
    if (document.hidden) return;
    let page = await fetchPage(state.poll);
    const latest = page.body.dataset;
    const active = latest.activity !== state.activity && document.querySelector("main [data-activity]");
    const moved = behind || active || latest.event !== state.event || document.querySelector("[data-every-poll]");
    if (moved && state.refresh) page = await fetchPage(state.refresh);
    document.getElementById("stale").hidden = true;
    state.event = page.body.dataset.event;
    state.activity = page.body.dataset.activity;
    adopt(page);
  } catch {
    showUnknown();
  } finally {
    // A slow gateway is asked less often.
    setTimeout(poll, POLL_MILLISECONDS + Math.min(2 * (performance.now() - began), 5000));
  }
}

// What was typed on a page comes back if a sign-in or an error page interrupted it, and only for the same person.
function keepTyping() {
  const fields = () => [...document.querySelectorAll(`main form[method=post] :is(${FIELDS})`)].filter((field) => field.type !== "file" && field.type !== "checkbox");
  const person = document.querySelector(".user span")?.textContent;
  const place = `${person} ${location.pathname}${location.search}`;
  const kept = JSON.parse(sessionStorage.getItem(TYPED));
  if (document.forms["sign-in"] || document.getElementById("problem")) {
    if (kept) sessionStorage.setItem(TYPED, JSON.stringify({ ...kept, interrupted: true }));
    return;
  }
  sessionStorage.removeItem(TYPED);
  if (kept?.interrupted && kept.place === place) {
    for (const field of fields()) field.value = kept.values[field.id || field.name] ?? field.value;
  }
  // The page that refuses a form may no longer have that form.
  if (document.getElementById("errors") && kept?.place.startsWith(`${person} `)) {
    const lost = (kept.posted ?? []).filter(([name]) => !fields().some((field) => field.name === name && field.value));
    putBack(lost.map(([, value]) => Object.assign(document.createElement("textarea"), { value })));
  }
  // An amendment's field that was left alone must follow the order, which a colleague may change meanwhile.
  const edited = (field) => field.value && field.value !== field.form.elements[`was_${field.name}`]?.value;
  let posted = [];
  document.addEventListener("submit", ({ target }) => (posted = [...target.querySelectorAll(TEXTS)].map((field) => [field.name, field.value])));
  addEventListener("pagehide", () => {
    const values = Object.fromEntries(fields().filter(edited).map((field) => [field.id || field.name, field.value]));
    sessionStorage.setItem(TYPED, JSON.stringify({ place, values, posted }));
  });
}

// A second click on a form that is on its way would send it twice.
function submitOnce(event) {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (performance.now() - form.dataset.sent < 3000) event.preventDefault();
  else form.dataset.sent = performance.now();
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.closest("input:not([type=checkbox]), textarea, select")) {
    if (event.key === "Escape") event.target.blur();
  } else if (event.key === "/") {
    event.preventDefault();
    document.getElementById("search")?.focus();
    document.getElementById("search")?.select();
  } else if (event.key === "j" || event.key === "k") {
    const rows = [...document.querySelectorAll("a.row")];
    const at = rows.indexOf(event.target.closest("tr")?.querySelector("a.row"));
    rows[at < 0 ? 0 : at + (event.key === "j" ? 1 : -1)]?.focus();
  }
}

document.addEventListener("keydown", onKey);
for (const type of ["pointerdown", "pointerup", "pointercancel", "contextmenu"]) {
  document.addEventListener(type, (event) => (pressed = type === "pointerdown" ? event.target : null));
}
document.addEventListener("click", (event) => {
  if (!event.target.closest("a, .pick") && getSelection().isCollapsed) event.target.closest("tr")?.querySelector("a.row")?.click();
});
for (const part of document.querySelectorAll("[data-live]")) shown.set(part.id, part.innerHTML);
document.addEventListener("submit", submitOnce);
history.replaceState(history.state, "", location.href); // so that Back or a reload asks for this page, and does not post a form again
try {
  keepTyping();
} catch {
  // A browser that forbids storage still gets the rest.
}
document.getElementById("errors")?.scrollIntoView({ block: "nearest" });
if (document.forms["sign-in"]) signInFromLink(document.forms["sign-in"]);
if (document.body.dataset.poll) setTimeout(poll, POLL_MILLISECONDS);
// A keyboard must be able to scroll a table that is wider than a narrow window.
function reachWideTables() {
  for (const { parentElement: box } of document.querySelectorAll("table")) if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
}
new ResizeObserver(reachWideTables).observe(document.body);
new MutationObserver(reachWideTables).observe(document.body, { childList: true, subtree: true });
