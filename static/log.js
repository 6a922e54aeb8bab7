// The log with no signal. Each entry is stored on the phone before it is sent, under a key that the
// server remembers, so it arrives exactly once however often it is sent.

const form = document.getElementById("log");
const RETRY_MS = 15_000;
const TEXT = ["date", "cause", "sex", "weighed", "place", "land", "tag", "who"];
// These are usually the same from one deer to the next.
const KEPT = ["date", "weighed", "place", "land", "who"];
const shelf = `hindsight-log ${form?.dataset.owner} `;
let sending = false;
let correcting = null;
let dated = "";

const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
const newKey = () => [...crypto.getRandomValues(new Uint32Array(4))].map((n) => n.toString(36)).join("-");
const say = (text) => (document.getElementById("said").textContent = text);
const keep = (entry) => localStorage.setItem(shelf + entry.key, JSON.stringify(entry));
const drop = (entry) => localStorage.removeItem(shelf + entry.key);
const waiting = () =>
  Object.keys(localStorage)
    .filter((name) => name.startsWith(shelf))
    .map((name) => JSON.parse(localStorage.getItem(name)))
    .sort((one, other) => one.at - other.at);

// A page that was kept, or left open overnight, must not offer yesterday.
function keepTheDate() {
  if (!correcting && [dated, form.elements.date.defaultValue].includes(form.elements.date.value)) {
    form.elements.date.value = form.elements.date.defaultValue = dated = today();
  }
}

function valueOf(name, text) {
  if (name === "milk" || name === "pregnant") return text === "yes";
  const number = Number(text.replace(",", "."));
  return TEXT.includes(name) || Number.isNaN(number) ? text : number;
}

// A carcass is one species' entry. An outing is every species'.
function entriesIn(typed) {
  const { key, animal, ...fields } = typed;
  const [chosen, sort] = (animal ?? "").split(" ");
  const herds = animal ? [chosen] : correcting ? [correcting.herd] : form.dataset.herds.split(" ");
  const label = animal ? form.querySelector("[name=animal]:checked + span").textContent : "Outing";
  return herds.map((herd) => {
    const own = Object.entries(fields)
      .map(([name, text]) => [name.replace(`${herd}.`, ""), text.trim()])
      .filter(([name, text]) => text && !name.includes("."))
      .map(([name, text]) => [name, valueOf(name, text)]);
    const body = { ...Object.fromEntries(own), ...(sort && { animal: sort }) };
    return { key: newKey(), at: Date.now(), book: form.dataset.book, page: form.dataset.page, herd, label, body, typed };
  });
}

function markFaults(faults) {
  for (const note of form.querySelectorAll(".error")) note.textContent = "";
  for (const field of form.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  for (const { field, message } of faults) {
    const note = form.querySelector(`[id="error-${field}"], [id$="-${field}"].error`);
    if (!note) say(message);
    else note.textContent = message;
    note?.closest("details")?.setAttribute("open", "");
    if (form.elements[field]?.tagName) form.elements[field].ariaInvalid = true;
  }
}

function correct(entry) {
  if (entry.book !== form.dataset.book || entry.page !== form.dataset.page) {
    return location.assign(`${entry.page}?book=${entry.book}#${entry.key}`);
  }
  correcting = entry;
  for (const [name, text] of Object.entries(entry.typed)) if (form.elements[name]) form.elements[name].value = text;
  say("This was not logged. Correct it, and log it again.");
  markFaults(entry.faults);
  form.scrollIntoView();
}

function element(tag, text, more = {}) {
  return Object.assign(document.createElement(tag), { textContent: text, ...more });
}

function draw() {
  const rows = waiting().map((entry) => {
    const row = element("li", "", { className: entry.faults ? "refused" : "" });
    const state = entry.faults ? `Not logged: ${entry.faults[0].message}` : (entry.held ?? "Waiting for a signal");
    row.append(element("span", `${entry.label}, ${entry.body.date ?? "no date"}`));
    row.firstChild.append(element("small", state));
    if (entry.faults) {
      row.append(element("button", "Correct", { className: "quiet", onclick: () => correct(entry) }));
      const discard = () => confirm("Throw this entry away?") && (drop(entry), draw());
      row.append(element("button", "Discard", { className: "quiet", onclick: discard }));
    }
    return row;
  });
  document.getElementById("waiting").hidden = !rows.length;
  document.querySelector("#waiting ul").replaceChildren(...rows);
}

// Whether the server has dealt with it, one way or the other.
async function deliver(entry) {
  const reply = await fetch(`/api/v1/estates/${entry.herd}/${entry.book}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "Idempotency-Key": entry.key, "UTC-Offset": -new Date().getTimezoneOffset() },
    body: JSON.stringify(entry.body),
    signal: AbortSignal.timeout(RETRY_MS),
  });
  if (reply.status === 401) keep({ ...entry, held: "Waiting for you to sign in again" });
  if ([401, 408, 429].includes(reply.status) || reply.status >= 500) return false;
  // Reading the answer shows that it is Hindsight's, and not a hotel's sign-in page.
  const answer = await reply.json();
  if (reply.ok && !answer.id) return false;
  if (reply.ok) drop(entry);
  else keep({ ...entry, faults: answer.errors?.length ? answer.errors : [{ field: "", message: answer.detail }] });
  return true;
}

async function refresh() {
  const reply = await fetch(`${form.dataset.page}?book=${form.dataset.book}`);
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  if (page.getElementById("logged")) document.getElementById("logged").replaceWith(page.getElementById("logged"));
}

async function send() {
  if (sending) return;
  sending = true;
  try {
    const next = () => waiting().find((entry) => !entry.faults);
    while (next()) {
      while (next()) if (!(await deliver(next()))) return;
      draw();
      await refresh();
    }
  } catch {
    // There is no signal. Everything is still on the phone.
  } finally {
    sending = false;
    draw();
  }
}

async function logIt(event) {
  keepTheDate();
  const typed = Object.fromEntries(new FormData(form));
  if (form.dataset.book === "carcasses" && !typed.animal) {
    event.preventDefault();
    return markFaults([{ field: "animal", message: "Choose which it was" }]);
  }
  const entries = entriesIn(typed);
  entries.forEach(keep); // If the phone cannot store it, this throws, and the form is posted as it is.
  event.preventDefault();
  if (correcting) drop(correcting);
  correcting = null;
  form.reset();
  for (const name of KEPT) if (form.elements[name]) form.elements[name].value = typed[name];
  markFaults([]);
  say(`${entries[0].label} noted, ${typed.date === today() ? "today" : `for ${typed.date}`}.`);
  draw();
  await send();
  const refused = waiting().find((entry) => entry.faults && entries.some((own) => own.key === entry.key));
  if (refused && !form.querySelector("[name=animal]:checked")) correct(refused);
}

if (form) {
  if (!form.querySelector("[aria-invalid]")) keepTheDate();
  form.addEventListener("submit", logIt);
  addEventListener("online", send);
  addEventListener("storage", draw);
  document.addEventListener("visibilitychange", () => document.hidden || (keepTheDate(), send()));
  setInterval(send, RETRY_MS);
  const asked = waiting().find((entry) => entry.faults && `#${entry.key}` === location.hash);
  if (asked) correct(asked);
  send();
  navigator.storage?.persist?.();
  navigator.serviceWorker?.register("/static/log-worker.js", { scope: form.dataset.page });
}
