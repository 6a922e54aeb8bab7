// Conveniences only: every page works without this file.

// A rule's slider and its number box follow each other.
for (const rule of document.querySelectorAll(".rule")) {
  const slider = rule.querySelector("[type=range]");
  const box = rule.querySelector("[name$='.amount']");
  const unit = rule.querySelector("[name$='.how']");
  const follow = () => {
    const amount = Number(box.value.replace(/,(?=\d{3})/g, "").replace(",", ".")) || 0;
    const herd = Number(slider.dataset.herd);
    const reach = { number: herd / 2, down_to: herd * 1.5 }[unit.value];
    slider.max = reach === undefined ? 100 : Math.ceil(Math.max(reach, amount, 10));
    slider.value = amount;
  };
  slider.addEventListener("input", () => (box.value = slider.value));
  box.addEventListener("input", follow);
  unit.addEventListener("input", follow);
  follow();
  slider.hidden = false;
}

// A grid behaves like a spreadsheet: arrows and Enter move between rows, and a block can be pasted.
for (const grid of document.querySelectorAll("[data-grid] tbody")) {
  const cells = (row) => [...row.querySelectorAll("input:not([type=hidden]), select")];
  const rows = () => [...grid.rows].filter((row) => cells(row).length);
  const place = (cell) => [rows().indexOf(cell.closest("tr")), cells(cell.closest("tr")).indexOf(cell)];

  const rowAt = (index) => {
    const last = rows().at(-1);
    if (index < rows().length || !last.querySelector("[name^='row.']")) return rows()[index];
    const row = last.cloneNode(true);
    const next = (name) => name.replace(/\d+/, (number) => Number(number) + 1);
    for (const cell of row.querySelectorAll("[name]")) {
      Object.assign(cell, { name: next(cell.name), id: next(cell.name), value: "", ariaInvalid: null });
      if (cell.ariaLabel) cell.ariaLabel = next(cell.ariaLabel);
    }
    row.querySelector("a")?.remove();
    return grid.appendChild(row);
  };

  grid.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
    if (!step || !event.target.matches("input")) return;
    event.preventDefault();
    const [y, x] = place(event.target);
    const row = rowAt(y + step);
    if (row) cells(row)[x].focus();
  });

  grid.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [y, x] = place(event.target);
    text.split(/\r?\n/).forEach((line, down) => {
      const row = rowAt(y + down);
      line.split("\t").forEach((value, across) => {
        const cell = row && cells(row)[x + across];
        if (cell) cell.value = value.trim();
        if (cell?.value && cell.closest(".more")) document.getElementById("show-more").checked = true;
      });
    });
    grid.dispatchEvent(new Event("input", { bubbles: true }));
  });
}

// Typing that has not been saved is not lost to a stray click.
for (const form of document.querySelectorAll("[data-guard]")) {
  const hold = (event) => event.preventDefault();
  form.addEventListener("input", (event) => event.target.type !== "checkbox" && addEventListener("beforeunload", hold));
  form.addEventListener("submit", () => removeEventListener("beforeunload", hold));
}

// A form that redraws itself on each change leaves these parts alone, or typing would lose its place.
addEventListener("change", (event) => event.target.closest("[data-quiet]") && event.stopPropagation(), true);

document.querySelector("[aria-invalid]")?.focus();
document.addEventListener("htmx:error", () => (document.getElementById("offline").hidden = false));
document.addEventListener("htmx:after:request", () => (document.getElementById("offline").hidden = true));

// A chart gives its values under the pointer or a finger.
const tip = Object.assign(document.body.appendChild(document.createElement("div")), { id: "tip", hidden: true });
for (const name of ["pointermove", "pointerdown"]) {
  addEventListener(name, ({ target, pageX, pageY }) => {
    tip.hidden = !target.dataset?.tip;
    if (tip.hidden) return;
    tip.textContent = target.dataset.tip;
    const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${Math.max(4, Math.min(pageX - tip.offsetWidth / 2, room))}px`;
    tip.style.top = `${pageY - tip.offsetHeight - 16}px`;
  });
}
