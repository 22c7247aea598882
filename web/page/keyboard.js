// From the browser's keys to what an ANSI terminal would send.
const SEQUENCES = new Map(Object.entries({
  Enter: "\r", Backspace: "\x7F", Tab: "\t", Escape: "\x1B",
  ArrowUp: "\x1B[A", ArrowDown: "\x1B[B", ArrowRight: "\x1B[C", ArrowLeft: "\x1B[D",
  Home: "\x1B[H", End: "\x1B[F", Insert: "\x1B[2~", Delete: "\x1B[3~",
  PageUp: "\x1B[5~", PageDown: "\x1B[6~",
}));
const CONTROL_LETTERS = /^[acdekluwz]$/i; // the browser keeps the others, such as paste and reload

export const control = (letter) => String.fromCharCode(letter.charCodeAt(0) & 0x1F);

function sequenceOf({ key, ctrlKey, shiftKey, altKey, metaKey, isComposing }) {
  if (altKey || metaKey || isComposing) return undefined;
  if (ctrlKey) return !shiftKey && CONTROL_LETTERS.test(key) ? control(key) : undefined;
  return shiftKey && (key === "Tab" || key === "Insert") ? undefined : SEQUENCES.get(key);
}

// Text is taken from a field, so that pasting, dead keys and a phone's keyboard all work.
export function attachKeyboard(field, send) {
  const sendText = () => {
    send(field.value.replaceAll("\n", "\r"));
    field.value = "";
  };
  field.addEventListener("input", (event) => event.isComposing || sendText());
  field.addEventListener("compositionend", sendText);
  field.addEventListener("keydown", (event) => {
    const sequence = sequenceOf(event);
    if (sequence === undefined) return;
    event.preventDefault();
    send(sequence);
  });
  // A character that nothing else on the page wants is meant for the screen.
  addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey, defaultPrevented }) => {
    if (/^\S$/u.test(key) && !ctrlKey && !metaKey && !altKey && !defaultPrevented) field.focus();
  });
  sendText(); // what was typed while the page was loading
}
