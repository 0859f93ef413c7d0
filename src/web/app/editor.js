// The text of the model, with colours and with its mistake marked.

import {defaultKeymap, history, historyKeymap} from "@codemirror/commands";
import {
  HighlightStyle,
  StreamLanguage,
  bracketMatching,
  syntaxHighlighting,
} from "@codemirror/language";
import {setDiagnostics} from "@codemirror/lint";
import {EditorView, keymap, lineNumbers} from "@codemirror/view";
import {tags} from "@lezer/highlight";
import {html} from "../dom.js";

const name = /^[\p{L}_][\p{L}\p{N}_]*/u;

/** To a YAML grammar a formula is one string. These tokens suit formulas, and .ode files too. */
const language = StreamLanguage.define({
  languageData: {commentTokens: {line: "#"}},
  token(stream) {
    if (stream.match(/^#.*/)) return "comment";
    if (stream.sol() && stream.match(/^(name|description)(?=:)/)) return "keyword";
    if (/^(name|description):/.test(stream.string) && stream.match(/^.+/)) return null;
    if (stream.sol() && stream.match(/^(\w+(?=:)|(par|param|init|aux|number|done|@)(?!\S))/))
      return "keyword";
    if (stream.match(/^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i)) return "number";
    if (stream.match(name)) {
      if (stream.match(/^(\([^()]*\)|\[[^\]]*\]|')?\s*(:|=(?!=))/, false)) return "propertyName";
      return stream.peek() === "(" ? "typeName" : null;
    }
    stream.next();
    return null;
  },
});

const style = HighlightStyle.define([
  {tag: tags.comment, class: "comment"},
  {tag: tags.keyword, class: "section"},
  {tag: tags.number, class: "number"},
  {tag: tags.propertyName, class: "defined"},
  {tag: tags.typeName, class: "called"},
]);

export class Editor {
  /** @param {(text: string) => void} onEdit */
  constructor(onEdit) {
    this.isSetting = false;
    this.view = new EditorView({
      extensions: [
        lineNumbers(),
        history(),
        bracketMatching(),
        language,
        syntaxHighlighting(style),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({"aria-label": "Model", "aria-describedby": "mistake"}),
        // A file that is dropped is opened, and not put into the text.
        EditorView.domEventHandlers({drop: (event) => Boolean(event.dataTransfer?.files.length)}),
        EditorView.updateListener.of(({docChanged, state}) => {
          if (docChanged && !this.isSetting) onEdit(state.doc.toString());
        }),
      ],
    });
    this.mistake = html("p", {id: "mistake", role: "alert"});
    this.element = html("div", {id: "editor"}, this.view.dom, this.mistake);
  }

  /** Undo brings the earlier text back. @param {string} text */
  setText(text) {
    this.isSetting = true;
    this.view.dispatch({changes: {from: 0, to: this.view.state.doc.length, insert: text}});
    this.isSetting = false;
  }

  /** @param {string} error as the program gives it; "" for none @param {string} file */
  mark(error, file) {
    const {state} = this.view;
    const own = error.startsWith(`${file}:`) ? error.slice(file.length + 1) : error;
    const [, row, column, message = own.trim()] = /^(\d+):(\d+): (.*)/s.exec(own) ?? [];
    this.mistake.textContent = row ? `Line ${row}: ${message}` : message;
    if (!row) return this.view.dispatch(setDiagnostics(state, []));
    const line = state.doc.line(Math.min(Math.max(Number(row), 1), state.doc.lines));
    const before = [...line.text].slice(0, Number(column) - 1).join("").length;
    const length = /^([\p{L}\p{N}_.]+|.?)/u.exec(line.text.slice(before))?.[0].length ?? 0;
    const from = line.from + before;
    this.view.dispatch(
      setDiagnostics(state, [{from, to: from + length, severity: "error", message}]),
    );
  }
}
