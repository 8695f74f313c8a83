// The little behaviour that pages share. It is attached by data- attributes, because inline script is forbidden.
"use strict";

(() => {
  const root = document.documentElement;

  function toggleTheme() {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const theme = (root.dataset.theme || system) === "dark" ? "light" : "dark";
    root.dataset.theme = theme;
    // Choosing what the system already prefers goes back to following it.
    document.cookie = `theme=${theme}; path=/; samesite=lax; max-age=${theme === system ? 0 : 365 * 86400}`;
    document.dispatchEvent(new Event("themechange"));
  }

  function fillDown(button) {
    const controls = (row) => row.querySelectorAll("input:not([type=hidden]), select");
    const first = button.closest("tr");
    for (let row = first.nextElementSibling; row; row = row.nextElementSibling) {
      controls(row).forEach((control, at) => (control.value = controls(first)[at].value));
    }
  }

  async function copy(button) {
    const source = document.getElementById(button.dataset.copy);
    getSelection().selectAllChildren(source);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Selected: copy it now"; // browsers offer no clipboard over plain HTTP
    }
  }

  document.addEventListener("click", ({ target }) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
    const button = target.closest("button");
    if (!button) return;
    if ("toggleTheme" in button.dataset) toggleTheme();
    if ("copy" in button.dataset) copy(button);
    if ("fillDown" in button.dataset) fillDown(button);
    if ("back" in button.dataset) history.back();
    if ("toggleSidebar" in button.dataset) {
      const open = document.getElementById("sidebar").classList.toggle("open");
      button.setAttribute("aria-expanded", open);
    }
  });

  // Once a poll has been told to reload the page, it stops. Another would start the reload again, before it had ended.
  document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
    if (!detail.xhr.getResponseHeader("HX-Refresh")) return;
    detail.elt.addEventListener("htmx:beforeRequest", (event) => event.preventDefault());
  });

  document.addEventListener("keydown", (event) => {
    const menu = document.querySelector(".menu[open]");
    if (event.key === "Escape" && menu) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
    const search = document.getElementById("portal-search");
    if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
      event.preventDefault();
      search.focus();
    }
  });

  document.addEventListener("submit", (event) => {
    const form = event.target;
    if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
    if (form.ariaBusy === "true" || (form.dataset.confirm && !confirm(form.dataset.confirm))) {
      event.preventDefault();
      return;
    }
    // Stops a double click from posting twice. It lapses, because an answer that is a file leaves the page in place.
    form.ariaBusy = "true";
    setTimeout(() => (form.ariaBusy = null), 4000);
  });

  // A field that only some kinds of file use is shown, and sent, only with those.
  function showFieldsOfKind() {
    for (const control of document.querySelectorAll("[data-for-kinds]")) {
      const isUsed = control.dataset.forKinds.split(" ").includes(control.form.elements.kind.value);
      control.closest(".field").hidden = control.disabled = !isUsed;
    }
  }
  document.addEventListener("change", showFieldsOfKind);
  showFieldsOfKind();

  // The sidebar can be taller than the window, so bring this page's entry into view.
  const entry = document.querySelector(".sidebar [aria-current]");
  if (entry?.getBoundingClientRect().bottom > innerHeight) {
    entry.closest("div").scrollTop = entry.getBoundingClientRect().top - innerHeight / 2;
  }

  document.querySelector('.form [aria-invalid="true"]')?.focus();
})();
