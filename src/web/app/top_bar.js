// The gallery, files that are opened or dropped, and what can be kept without a result.

/** @import {Work} from "./types.js" */
import {PopUp, button} from "../controls.js";
import {html} from "../dom.js";
import {save} from "../export_menu.js";
import {themeButton} from "../theme.js";
import {largestText, linkTo, newWork} from "./address.js";

/** @type {[string, string][]} The name and the text of each shipped model. */
export const gallery = JSON.parse(document.getElementById("gallery")?.textContent ?? "[]");

/** Throws if it cannot be a model. @param {File} file */
async function workFrom(file) {
  if (file.size > largestText) throw new Error(`${file.name} is too large for a model.`);
  const bytes = await file.arrayBuffer();
  let text = new TextDecoder().decode(bytes);
  // Old .ode files are seldom in UTF-8.
  if (text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  if (/\.(xml|sbml)$/i.test(file.name) || /^\s*<(\?xml|sbml)/.test(text)) {
    throw new Error(
      "This page does not read SBML. The installed program turns it into YAML, which can be opened here: furca convert model.xml > model.yaml",
    );
  }
  return newWork(file.name, text.replace(/\r\n?/g, "\n"));
}

export class TopBar {
  /** @param {() => Work} current @param {() => string | undefined} modelName
   * @param {(work: Work) => void} onOpen */
  constructor(current, modelName, onOpen) {
    this.onOpen = onOpen;
    this.notice = html("p", {id: "notice", role: "status"});
    const choices = gallery.map(([file, text]) =>
      button(file.replace(".yaml", ""), () => {
        examples.close();
        this.open(newWork(file, text));
      }),
    );
    const list = html("div", {id: "gallery-list"}, ...choices);
    const examples = new PopUp(
      "examples",
      "Examples",
      list,
      new AbortController().signal,
      () => {},
    );

    const chooser = html("input", {
      id: "chooser",
      type: "file",
      accept: ".yaml,.yml,.ode,.xml,.sbml",
      hidden: "",
    });
    chooser.addEventListener("change", async () => {
      await this.openFile(chooser.files?.[0]);
      chooser.value = "";
    });
    addEventListener("dragover", (event) => {
      if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    });
    addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (file) event.preventDefault();
      this.openFile(file);
    });

    const saveText = () => {
      const {file, text} = current();
      save(
        new Blob([text], {type: "text/plain"}),
        modelName() ?? "",
        file.replace(/.*\./, "text."),
      );
    };
    const controls = html(
      "div",
      {class: "controls"},
      examples.element,
      button("Open", () => chooser.click(), {id: "open"}),
      button("Save", saveText, {id: "save", title: "Save the model's text"}),
      button("Copy link", () => this.copyLink(linkTo(current())), {id: "link"}),
      chooser,
      themeButton(),
    );
    const name = html(
      "p",
      {class: "brand"},
      html("strong", {}, "furca"),
      html("span", {}, "Type equations, and see their whole bifurcation diagram."),
    );
    this.element = html("div", {id: "top"}, name, controls, this.notice);
  }

  /** @param {Work} work */
  open(work) {
    this.say("");
    this.onOpen(work);
  }

  /** @param {string} text */
  say(text) {
    this.notice.replaceChildren(
      ...(text
        ? [html("span", {}, text), " ", button("Close", () => this.say(""), {class: "link"})]
        : []),
    );
  }

  /** @param {File | undefined} file */
  async openFile(file) {
    try {
      if (file) this.open(await workFrom(file));
    } catch (error) {
      this.say(error instanceof Error ? error.message : `${error}`);
    }
  }

  /** @param {string} link */
  async copyLink(link) {
    const reach =
      location.protocol === "file:"
        ? " Others can put what follows its # after the address of their own copy."
        : "";
    try {
      await navigator.clipboard.writeText(link);
      this.say(`The link is copied. It holds the model and the view.${reach}`);
    } catch {
      this.say(
        `The browser keeps the clipboard to itself. The page's address is the link.${reach}`,
      );
    }
  }
}
