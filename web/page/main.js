// Joins the parts of the page to the machine.
import { openDisc } from "./disc.js";
import { attachKeyboard, control } from "./keyboard.js";
import { DISC_LETTER, Machine } from "./machine.js";
import { Timeline, formatTime } from "./timeline.js";
import { TraceReader } from "./trace.js";
import { Transcript } from "./transcript.js";

const element = (id) => document.getElementById(id);
const count = (number) => number.toLocaleString("en");

function say(id, text, isError = false) {
  element(id).textContent = text;
  element(id).classList.toggle("error", isError);
}

function showDetails(event) {
  const length = event?.duration ? `, for ${formatTime(event.duration)}` : "";
  say("step", event?.step ?? "");
  say("place", event ? `${event.source} · ${event.track.name} · at ${formatTime(event.start)}${length}`
                     : "");
}

function summarise({ recorded, dropped, length }) {
  if (recorded === 0) return "This command did no I/O.";
  const rest = dropped > 0 ? ` The ${count(dropped)} after them were left out.` : "";
  return `${count(recorded)} event${recorded === 1 ? "" : "s"} in ${formatTime(length)}.${rest}`;
}

function save(json) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
  link.download = "pitland-trace.json";
  link.click();
  URL.revokeObjectURL(link.href);
}

function showTrace(trace) {
  say("command", trace.command);
  say("summary", summarise(trace));
  element("tracks").replaceChildren(...trace.tracks.map(({ name }) =>
    Object.assign(document.createElement("li"), { textContent: name, title: name })));
  element("plot").hidden = trace.recorded === 0;
  for (const id of ["zoom-in", "zoom-out", "fit", "save"]) element(id).disabled = trace.recorded === 0;
  element("save").onclick = () => save(trace.json);
  timeline.show(trace);
}

async function insert(file) {
  try {
    const disc = await openDisc(file, () =>
      say("disc", `${file.name} can no longer be read. Choose it again.`, true));
    await machine.insert(disc);
    say("disc", `${file.name} is in drive ${DISC_LETTER}.`);
    element("disc-commands").hidden = false;
    element("keys").focus({ preventScroll: true });
  } catch (error) {
    say("disc", `${file.name} was not put in: ${error.message}.`, true);
  }
}

function attachTray() {
  element("choose").onclick = () => element("file").click();
  element("file").onchange = ({ target }) => {
    if (target.files.length > 0) insert(target.files[0]);
    target.value = ""; // so that the same file can be chosen again
  };
  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
    });
  }
  addEventListener("drop", ({ dataTransfer: { files } }) => {
    if (files.length === 1) insert(files[0]);
    else say("disc", "Drop one .iso file: the drive holds one disc.", true);
  });
}

function press(keys) {
  machine.type(keys);
  element("keys").focus();
}

const timeline = new Timeline(element("timeline"), showDetails);
const transcript = new Transcript(element("transcript"));
const traces = new TraceReader(showTrace);
const machine = new Machine({
  screen: element("screen"),
  onConsole: (text) => transcript.write(text),
  onAux: (text) => traces.write(text),
});

attachKeyboard(element("keys"), (keys) => machine.type(keys));
attachTray();
const ERASE_LINE = control("e") + control("u");
for (const button of document.querySelectorAll(".commands button"))
  button.onclick = () => press(`${ERASE_LINE}${button.textContent}\r`);
element("interrupt").onclick = () => press(control("c"));
element("zoom-in").onclick = () => timeline.zoomIn();
element("zoom-out").onclick = () => timeline.zoomOut();
element("fit").onclick = () => timeline.fit();

say("state", "Booting…");
machine.booted.then(
  () => say("state", `D: is the boot disc, C: a scratch disk, ${DISC_LETTER} yours.`),
  (error) => say("state", `Cannot start: ${error.message}`, true));
