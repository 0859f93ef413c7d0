// The page follows the system's theme, until its button says otherwise.

import {iconButton} from "./controls.js";

const storageKey = "furca-theme";

/** A browser may refuse storage to a file. The choice then lasts as long as the page.
 * @param {(storage: Storage) => string | null | void} use */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch (error) {
    if (error instanceof DOMException) return null;
    throw error;
  }
}

/** Sets `data-theme` on the document, which viewer.css reads. */
export function themeButton() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const usual = () => (system.matches ? "dark" : "light");
  let choice = withStorage((storage) => storage.getItem(storageKey));
  const theme = () => choice || usual();
  const apply = () => {
    document.documentElement.dataset.theme = theme();
    toggle.ariaPressed = `${theme() === "dark"}`;
  };
  const toggle = iconButton("moon", "theme", "Dark theme", () => {
    const other = theme() === "dark" ? "light" : "dark";
    choice = other === usual() ? "" : other;
    withStorage((storage) => storage.setItem(storageKey, choice ?? ""));
    apply();
  });
  system.addEventListener("change", apply);
  apply();
  return toggle;
}
