// Keeps the parts of a page that are marked data-live up to date. It changes only what differs, so the reader keeps
// their place, their focus and whatever they are typing. See ui/live.html.
"use strict";

(() => {
  const warning = document.getElementById("live-warning");
  const EVERY = Number(warning.dataset.seconds) * 1000;
  const TIMEOUT = 15000;
  const title = document.title;
  let timer;
  let isBusy = false;

  // Two elements are the same one if this is. So a form never turns into another under the reader's finger.
  const keyOf = (element) => [element.nodeName, ...["id", "name", "action"].map((each) => element.getAttribute(each))].join();
  const isElement = (node) => node?.nodeType === Node.ELEMENT_NODE;

  function morph(old, fresh) {
    if (old.isEqualNode(fresh) || old.matches("textarea, select")) return;
    if (old.matches("[data-chart]") && fresh.matches("[data-chart]")) return redraw(old, fresh);
    for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
      const value = fresh.getAttribute(name);
      if (name === "open" || value === old.getAttribute(name)) continue;
      if (value === null) old.removeAttribute(name);
      else old.setAttribute(name, value);
    }
    const unmatched = [...old.children];
    const wanted = [...fresh.childNodes].map((node) => {
      const at = isElement(node) ? unmatched.findIndex((each) => keyOf(each) === keyOf(node)) : -1;
      if (at < 0) return node;
      morph(unmatched[at], node);
      return unmatched.splice(at, 1)[0];
    });
    unmatched.forEach((each) => each.remove());
    arrange(old, wanted);
  }

  // An element that is moved loses the focus, so new nodes go in around those that stay.
  function arrange(parent, wanted) {
    let next = parent.firstChild;
    const dropNext = () => {
      const dropped = next;
      next = next.nextSibling;
      dropped.remove();
    };
    for (const node of wanted) {
      while (isElement(node) && next && !isElement(next)) dropNext();
      if (node === next || (!isElement(node) && node.isEqualNode(next))) next = next.nextSibling;
      else parent.insertBefore(node, next);
    }
    while (next) dropNext();
  }

  function redraw(old, fresh) {
    const [data, freshData] = [old, fresh].map((figure) => figure.querySelector("script"));
    if (data.textContent === freshData.textContent) return;
    data.textContent = freshData.textContent;
    old.querySelector("canvas").ariaLabel = fresh.querySelector("canvas").ariaLabel;
    document.dispatchEvent(new Event("chartchange"));
  }

  // The browser holds the top of the window still. If the reader has scrolled to the focus, that is held instead.
  function keepingPlace(change) {
    const focused = document.activeElement;
    const top = () => focused.getBoundingClientRect().top;
    const before = top();
    const isInUse = scrollY > 0 && focused.closest("[data-live]") && before > 0 && before < innerHeight;
    change();
    if (isInUse && focused.isConnected) scrollBy(0, top() - before);
  }

  // `cause` names the paragraph of the warning to show, or is empty when all is well.
  function warn(cause) {
    warning.hidden = !cause;
    for (const each of warning.querySelectorAll("[data-cause]")) each.hidden = each.dataset.cause !== cause;
    warning.querySelector("[data-since]").textContent = document.getElementById("live-time").textContent;
    document.body.classList.toggle("not-live", Boolean(cause));
    const count = Number(document.querySelector("[data-unanswered]")?.dataset.unanswered || 0);
    document.title = (cause ? "NOT UPDATING · " : count ? `(${count}) ALARM · ` : "") + title;
  }

  async function update() {
    const response = await fetch(location.href, { headers: { "HX-Request": "true" }, signal: AbortSignal.timeout(TIMEOUT) });
    if (response.headers.has("HX-Refresh") || response.redirected || response.status === 403) return "signed-out";
    const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!response.ok || !fresh.getElementById("live-time")) return "failing";
    if (document.querySelector("form[aria-busy=true]")) return ""; // it has been sent, and the page is about to go
    const charts = () => [...document.querySelectorAll("[data-chart]")];
    const drawn = charts();
    keepingPlace(() => document.querySelectorAll("[data-live]").forEach((part) => morph(part, fresh.getElementById(part.id))));
    if (charts().some((each) => !drawn.includes(each))) document.dispatchEvent(new Event("chartchange"));
    return "";
  }

  // One request waits for the last, so a slow server is never asked for more. A hidden tab asks less often.
  async function refresh() {
    if (isBusy) return;
    isBusy = true;
    clearTimeout(timer);
    warn(await update().catch(() => "unreachable"));
    isBusy = false;
    timer = setTimeout(refresh, document.hidden ? 6 * EVERY : EVERY);
  }

  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  warn("");
  timer = setTimeout(refresh, EVERY);
})();
