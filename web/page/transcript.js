// What COM1 printed, as text to scroll back through, copy, or hear from a screen reader.
const MAX_LINES = 2000;
const MAX_LINE_LENGTH = 4096;
const REDRAW_MS = 100;
const SECOND_SCREEN = "?1049";
const TOKEN = /\x1B\[([0-9;?]*)([@-~])|([^\x00-\x1F\x7F]+)|[^]/g;
const UNFINISHED_SEQUENCE = /\x1B(\[[0-9;?]{0,16})?$/;

export class Transcript {
  #view;
  #lastLine = document.createTextNode("");
  #finished = []; // lines that are not yet in the view
  #line = [];
  #column = 0;
  #held = "";
  #fullScreen = false; // what `monitor` and `player` draw is no text to keep
  #redraw = null;

  constructor(view) {
    this.#view = view;
    view.append(this.#lastLine);
  }

  write(text) {
    text = this.#held + text;
    this.#held = UNFINISHED_SEQUENCE.exec(text)?.[0] ?? "";
    const whole = text.slice(0, text.length - this.#held.length);
    for (const [token, argument, action, printable] of whole.matchAll(TOKEN)) {
      if (argument === SECOND_SCREEN) this.#fullScreen = action === "h";
      else if (this.#fullScreen) continue;
      else if (printable) for (const character of printable) this.#put(character);
      else this.#obey(action ?? token, Number(argument) || 1);
    }
    this.#redraw ??= setTimeout(() => this.#show(), REDRAW_MS);
  }

  #put(character) {
    if (this.#column >= MAX_LINE_LENGTH) this.#obey("\n");
    this.#line[this.#column++] = character;
  }

  // Only what the line editor does within one line.
  #obey(action, count) {
    if (action === "\n") {
      this.#finished.push(`${this.#line.join("")}\n`);
      this.#line = [];
    }
    if (action === "\n" || action === "\r") this.#column = 0;
    else if (action === "\t") this.#put(action);
    else if (action === "\b" || action === "D") this.#column = Math.max(this.#column - count, 0);
    else if (action === "C") this.#column = Math.min(this.#column + count, this.#line.length);
    else if (action === "K" || action === "J") this.#line.length = this.#column;
  }

  #show() {
    const view = this.#view;
    const following = view.scrollHeight - view.scrollTop < 1.2 * view.clientHeight;
    this.#lastLine.before(...this.#finished.splice(0).slice(-MAX_LINES));
    this.#lastLine.data = this.#line.join("");
    for (let extra = view.childNodes.length - MAX_LINES; extra > 0; extra--) view.firstChild.remove();
    if (following) view.scrollTop = view.scrollHeight;
    this.#redraw = null;
  }
}
