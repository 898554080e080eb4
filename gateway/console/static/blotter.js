// Keeps the selected rows across live updates, keeps a ticket through Back and reload, and fills in its mirror.
// Both pages work without it.
"use strict";

function keepSelection(form) {
  const boxes = () => [...form.querySelectorAll("input[name=id]")];
  const count = document.getElementById("selected-count");
  let chosen = new Set();

  // A row that leaves the page is dropped from the selection, so nothing unseen is acted on.
  function note() {
    chosen = new Set(boxes().filter((box) => box.checked).map((box) => box.value));
    count.textContent = `${chosen.size} selected`;
    const all = document.getElementById("select-all");
    if (!all) return;
    all.hidden = false;
    all.checked = chosen.size === boxes().length;
    all.indeterminate = chosen.size > 0 && !all.checked;
  }

  form.addEventListener("change", ({ target }) => {
    if (target.id === "select-all") for (const box of boxes()) box.checked = target.checked;
    note();
  });
  new MutationObserver(() => {
    for (const box of boxes()) box.checked = chosen.has(box.value);
    note();
  }).observe(document.getElementById("table"), { childList: true });
  document.addEventListener("keydown", (event) => {
    if (event.key === "x" && !event.ctrlKey && !event.metaKey) event.target.closest("tr")?.querySelector("input[name=id]")?.click();
  });
  addEventListener("pageshow", note);
  note();
}

function fillMirror(sell, buy) {
  sell.addEventListener("input", async () => {
    const cusip = sell.value.trim();
    if (buy.value === buy.dataset.filled) buy.value = ""; // it was the mirror of another pool
    if (cusip.length !== 9) return;
    const response = await fetch(`${sell.dataset.mirrors}?cusip=${encodeURIComponent(cusip)}`);
    const mirror = response.ok && !response.redirected ? await response.text() : "";
    if (sell.value.trim() !== cusip || buy.value) return;
    buy.value = buy.dataset.filled = mirror;
    buy.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

// Back and reload ask for a blank ticket. This entry of the history gets its own again, with its reference, so that a
// ticket whose answer was lost is known when it is reviewed, and is not sent twice.
function keepTicket(form) {
  const fields = [...form.querySelectorAll("input:not([type=hidden], [type=checkbox]), textarea, select")];
  const person = document.querySelector(".user span")?.textContent;
  const kept = history.state?.ticket;
  if (form.matches("[data-blank]") && kept?.person === person) {
    for (const field of fields) field.value = kept.values[field.name] ?? field.value;
    if (form.elements.buy_cusip) form.elements.buy_cusip.dataset.filled = kept.mirror;
  }
  function keep() {
    const values = Object.fromEntries(fields.map((field) => [field.name, field.value]));
    history.replaceState({ ticket: { person, values, mirror: form.elements.buy_cusip?.dataset.filled } }, "");
  }
  for (const type of ["input", "submit"]) form.addEventListener(type, keep);
  keep();
}

if (document.querySelector("form.ticket")) keepTicket(document.querySelector("form.ticket"));
if (document.getElementById("selection")) keepSelection(document.getElementById("selection"));
const gold = document.querySelector("[data-mirrors]");
if (gold) fillMirror(gold, gold.form.elements.buy_cusip);
