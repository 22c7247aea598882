// From the JSON that `trace each` sends to tracks of events. Times are in microseconds.
const OPENING = '{"traceEvents":[';
const CLOSING = '],"otherData":';

function arrange(json) {
  const { traceEvents, otherData } = JSON.parse(json);
  const tracks = new Map();
  const events = [];
  for (const { name, ph: phase, ts, dur = 0, pid, tid, cat, args } of traceEvents) {
    if (phase !== "M") {
      const { step, source } = args;
      events.push({ name, start: ts, duration: dur, layer: cat, step, source, track: tracks.get(tid) });
    } else if (name === "thread_name") {
      tracks.set(tid, { name: args.name, group: pid, slices: [], instants: [] });
    }
  }
  events.sort((a, b) => a.start - b.start);
  const origin = events[0]?.start;
  let length = 0;
  events.forEach((event, index) => {
    event.index = index;
    event.start -= origin;
    length = Math.max(length, event.start + event.duration);
    (event.duration > 0 ? event.track.slices : event.track.instants).push(event);
  });
  const inOrder = [...tracks.values()].sort((a, b) => a.group - b.group);
  return { ...otherData, json, events, length, tracks: inOrder };
}

// Other text may come between documents, as from `echo hello > AUX`, and Ctrl-C may cut one short.
export class TraceReader {
  #onTrace;
  #partial = "";
  #lines = null; // of the document that has begun

  constructor(onTrace) {
    this.#onTrace = onTrace;
  }

  write(text) {
    const lines = text.split("\n");
    lines[0] = this.#partial + lines[0];
    this.#partial = lines.pop();
    for (const line of lines) this.#take(line.trimEnd());
  }

  #take(line) {
    if (line === OPENING) this.#lines = [];
    this.#lines?.push(line);
    if (this.#lines === null || !line.startsWith(CLOSING)) return;
    const json = this.#lines.join("\n");
    this.#lines = null;
    try {
      this.#onTrace(arrange(json));
    } catch (error) {
      console.warn("What came from COM2 is not a trace:", error);
    }
  }
}
