// Draws a trace on a canvas, with zoom, pan and selection. The work of a frame grows with the
// canvas's width, not with the number of events.
const AXIS_HEIGHT = 24;
const TRACK_HEIGHT = 36;
const SLICE = { top: 3, height: 19 };
const INSTANT = { top: 24, height: 9 };
const MARK_WIDTH = 2;
const REACH = 6; // how many pixels the pointer may miss by
const LABEL_SPACING = 80;
const MIN_LABELLED_WIDTH = 24;
const MIN_SPAN = 10;
const ZOOM_STEP = 2;
const WHEEL_PIXELS_PER_STEP = 200;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function formatTime(microseconds, digits = 3) {
  const [size, unit] = microseconds < 1e3 ? [1, "µs"] : microseconds < 1e6 ? [1e3, "ms"] : [1e6, "s"];
  return `${Number((microseconds / size).toFixed(digits))} ${unit}`;
}

// The index of the first event that ends at `time` or later. Those of one list never overlap.
function firstFrom(events, time) {
  let [low, high] = [0, events.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (events[middle].start + events[middle].duration < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

// The least of 1, 2, 5, 10, 20 and so on that is at least `value`.
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= value);
}

export class Timeline {
  #canvas;
  #onSelect;
  #trace = { tracks: [], events: [], length: 0 };
  #from = 0;
  #span = MIN_SPAN;
  #selected;

  constructor(canvas, onSelect) {
    this.#canvas = canvas;
    this.#onSelect = onSelect;
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.addEventListener("keydown", (event) => this.#press(event));
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.#point(event);
    });
    canvas.addEventListener("pointermove", (event) => {
      if (event.buttons === 0) this.#point(event);
      else this.#view(this.#from - event.movementX * this.#timePerPixel, this.#span);
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#from += event.deltaX * this.#timePerPixel;
      this.#zoom(ZOOM_STEP ** (event.deltaY / WHEEL_PIXELS_PER_STEP), this.#timeAt(event.offsetX));
    }, { passive: false });
  }

  show(trace) {
    this.#trace = trace;
    this.#canvas.style.height = `${AXIS_HEIGHT + trace.tracks.length * TRACK_HEIGHT}px`;
    this.#select(undefined);
    this.fit();
  }

  fit() { this.#view(0, Infinity); }
  zoomIn() { this.#zoom(1 / ZOOM_STEP); }
  zoomOut() { this.#zoom(ZOOM_STEP); }

  get #timePerPixel() { return this.#span / (this.#canvas.clientWidth - MARK_WIDTH); }
  #timeAt(x) { return this.#from + x * this.#timePerPixel; }
  #xOf(time) { return (time - this.#from) / this.#timePerPixel; }
  #shows(event) { return event?.start >= this.#from && event.start <= this.#from + this.#span; }

  #view(from, span) {
    const whole = Math.max(this.#trace.length, MIN_SPAN);
    this.#span = clamp(span, MIN_SPAN, whole);
    this.#from = clamp(from, 0, whole - this.#span);
    this.#draw();
  }

  // The moment `fixed` keeps its place on the canvas.
  #zoom(factor, fixed) {
    fixed ??= this.#shows(this.#selected) ? this.#selected.start : this.#from + this.#span / 2;
    const span = Math.max(this.#span * factor, MIN_SPAN);
    this.#view(fixed - (fixed - this.#from) * span / this.#span, span);
  }

  #select(event) {
    this.#selected = event;
    this.#onSelect(event);
    this.#draw();
  }

  #stepTo(index) {
    const event = this.#trace.events.at(clamp(index, 0, this.#trace.events.length - 1));
    if (!this.#shows(event)) this.#view(event.start - this.#span / 2, this.#span);
    this.#select(event);
  }

  #press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const index = this.#selected?.index ?? -1;
    switch (event.key) {
      case "ArrowLeft": this.#stepTo(index - 1); break;
      case "ArrowRight": this.#stepTo(index + 1); break;
      case "Home": this.#stepTo(0); break;
      case "End": this.#stepTo(Infinity); break;
      case "+": case "=": this.zoomIn(); break;
      case "-": this.zoomOut(); break;
      case "0": this.fit(); break;
      default: return;
    }
    event.preventDefault();
  }

  #point({ offsetX, offsetY }) {
    const track = this.#trace.tracks[Math.floor((offsetY - AXIS_HEIGHT) / TRACK_HEIGHT)];
    if (!track) return;
    const time = this.#timeAt(offsetX);
    const distance = (event) => Math.max(event.start - time, time - event.start - event.duration, 0);
    const nearest = (events) => {
      const next = firstFrom(events, time);
      return events.slice(Math.max(next - 1, 0), next + 1)
        .filter((event) => distance(event) <= REACH * this.#timePerPixel)
        .sort((a, b) => distance(a) - distance(b))[0];
    };
    const [slice, instant] = [nearest(track.slices), nearest(track.instants)];
    const amongSlices = (offsetY - AXIS_HEIGHT) % TRACK_HEIGHT < INSTANT.top;
    const found = amongSlices ? slice ?? instant : instant ?? slice;
    if (found && found !== this.#selected) this.#select(found);
  }

  #draw() {
    const canvas = this.#canvas;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (width <= MARK_WIDTH) return;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(`--${name}`);
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = `11px ${style.fontFamily}`;
    pen.textBaseline = "middle";

    this.#drawGrid(pen, colour, width, height);
    for (const track of this.#trace.tracks) {
      this.#drawEvents(pen, colour, track.slices);
      this.#drawEvents(pen, colour, track.instants);
    }
    if (this.#selected) {
      const [x, y, boxWidth, boxHeight] = this.#boxOf(this.#selected);
      pen.strokeStyle = colour("text");
      pen.lineWidth = 2;
      pen.strokeRect(x - 1, y - 1, boxWidth + 2, boxHeight + 2);
    }
  }

  #drawGrid(pen, colour, width, height) {
    pen.fillStyle = colour("line");
    for (let y = AXIS_HEIGHT; y < height; y += TRACK_HEIGHT) pen.fillRect(0, y, width, 1);
    const interval = roundUp(LABEL_SPACING * this.#timePerPixel);
    const first = Math.ceil(this.#from / interval) * interval;
    for (let time = first; time < this.#from + this.#span; time += interval) {
      const x = Math.round(this.#xOf(time));
      const label = ` ${formatTime(time, 6)}`;
      pen.fillStyle = colour("line");
      pen.fillRect(x, 0, 1, height);
      pen.fillStyle = colour("faint");
      if (x + pen.measureText(label).width < width) pen.fillText(label, x + 1, AXIS_HEIGHT / 2);
    }
  }

  #drawEvents(pen, colour, events) {
    let index = firstFrom(events, this.#from);
    while (index < events.length && events[index].start <= this.#from + this.#span) {
      const event = events[index];
      const [x, y, width, height] = this.#boxOf(event);
      pen.fillStyle = colour(event.layer);
      pen.fillRect(x, y, width, height);
      if (width >= MIN_LABELLED_WIDTH) {
        pen.save();
        pen.beginPath();
        pen.rect(x, y, width - MARK_WIDTH, height);
        pen.clip();
        pen.fillStyle = colour("page");
        pen.fillText(` ${event.name}`, Math.max(x, 0), y + height / 2);
        pen.restore();
      }
      // Those that this one hides are passed over.
      index = Math.max(index + 1, firstFrom(events, this.#timeAt(x + width)));
    }
  }

  // Cut to a little more than the canvas, and a pixel short, which parts it from its neighbour.
  #boxOf({ start, duration, track }) {
    const lane = duration > 0 ? SLICE : INSTANT;
    const [left, right] = [start, start + duration].map((time) =>
      Math.round(clamp(this.#xOf(time), -REACH, this.#canvas.clientWidth + REACH)));
    const top = AXIS_HEIGHT + this.#trace.tracks.indexOf(track) * TRACK_HEIGHT + lane.top;
    return [left, top, Math.max(right - left - 1, MARK_WIDTH), lane.height];
  }
}
