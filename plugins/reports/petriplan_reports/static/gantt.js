// A Gantt chart, from the data of gantt.py.
//
// Plotly's bars are one element each, which is too slow for thousands of tasks. Here the tasks of
// one colour are one filled outline, and only those in view are drawn.
class PetriplanGantt {
  static BAR = 0.36; // half a bar's height, in lanes
  static LETTER = 6.6; // a label's width per character, in pixels
  static FADED = "#e4e7eb";

  constructor(plot, { gantt, layout }, config) {
    Object.assign(this, { plot, layout, config, products: gantt.products });
    this.lanes = gantt.lanes.map(({ name, kinds, starts }, lane) =>
      starts.map((start, index) => {
        const [product, operation, duration] = gantt.kinds[kinds[index]];
        return { lane, machine: name, product, operation, start, duration, end: start + duration };
      }),
    );
    this.path = gantt.path.map(([lane, index]) => this.lanes[lane][index]);
    this.whole = [...layout.xaxis.range];
    this.view = { range: this.whole, product: -1, path: true };
    this.controls = new PetriplanGanttControls(this, gantt.key);
  }

  resize(size) {
    const first = !this.size;
    this.size = size;
    this.show({});
    if (!first) return;
    this.plot.on("plotly_relayout", () => this.show({ range: this.plot.layout.xaxis.range }));
    this.plot.on("plotly_doubleclick", () => this.show({ range: this.whole }));
  }

  // Change some of the view: the range of time, the one product in colour, the critical path.
  show(changes) {
    const { range, path } = Object.assign(this.view, changes);
    const tasks = this.lanes.flat().filter((task) => task.end >= range[0] && task.start <= range[1]);
    const scale = (this.size.width - this.layout.margin.l) / (range[1] - range[0]);
    const traces = [...this.bars(tasks, scale), this.labels(tasks, scale)];
    if (path) traces.push(this.criticalPath(scale));
    const layout = structuredClone({ ...this.layout, ...this.size });
    layout.xaxis.range = [...range];
    Plotly.react(this.plot, traces, layout, { ...this.config, doubleClick: false });
  }

  // Scale the range in view about its middle and move it, by a share of its length.
  move(factor, shift = 0) {
    const [[from, to], [first, last]] = [this.view.range, this.whole];
    const length = Math.min((to - from) * factor, last - first);
    const wanted = (from + to) / 2 + (shift - 0.5) * length;
    const start = Math.max(first, Math.min(wanted, last - length));
    this.show({ range: [start, start + length] });
  }

  taskAt({ clientX, clientY }) {
    const box = this.plot.querySelector(".nsewdrag").getBoundingClientRect();
    if (clientX < box.left || clientX > box.right) return undefined;
    const [from, to] = this.view.range;
    const pixel = (to - from) / box.width;
    const time = from + (clientX - box.left) * pixel;
    const lane = this.lanes[Math.floor(((clientY - box.top) / box.height) * this.lanes.length)] ?? [];
    const within = (slack) => lane.find((task) => task.start - slack <= time && time <= task.end + slack);
    return within(0) ?? within(2 * pixel);
  }

  faded(task) {
    return this.view.product >= 0 && task.product !== this.view.product;
  }

  bars(tasks, scale) {
    const groups = new Map();
    for (const task of tasks) {
      const colour = this.faded(task) ? PetriplanGantt.FADED : this.products[task.product].colour;
      if (!groups.has(colour)) groups.set(colour, []);
      groups.get(colour).push(task);
    }
    // A gap parts two tasks, where they are wide enough to spare it.
    const inset = (task) => (task.duration * scale > 4 ? 0.5 : task.duration ? 0 : -0.75) / scale;
    return [...groups].map(([fillcolor, group]) => ({
      ...this.outline(group, inset),
      name: "tasks",
      fill: "toself",
      fillcolor,
      line: { width: 0, simplify: false },
    }));
  }

  outline(tasks, inset) {
    const [x, y] = [[], []];
    for (const task of tasks) {
      const [left, right] = [task.start + inset(task), task.end - inset(task)];
      const [top, bottom] = [task.lane - PetriplanGantt.BAR, task.lane + PetriplanGantt.BAR];
      x.push(left, right, right, left, left, null);
      y.push(top, top, bottom, bottom, top, null);
    }
    return { type: "scatter", mode: "lines", hoverinfo: "skip", x, y };
  }

  criticalPath(scale) {
    const trace = this.outline(this.path, () => 0);
    this.path.slice(1).forEach((task, index) => {
      const before = this.path[index];
      const edge = Math.sign(task.lane - before.lane) * PetriplanGantt.BAR;
      trace.x.push(before.end, task.start, null);
      trace.y.push(before.lane + edge, task.lane - edge, null);
    });
    const roomy = (this.path.at(-1)?.end * scale) / this.path.length > 12;
    return { ...trace, name: "critical path", line: { color: "black", width: roomy ? 2 : 1, simplify: false } };
  }

  // Each task gets the longest label that fits what is seen of it.
  labels(tasks, scale) {
    const trace = { type: "scatter", mode: "text", hoverinfo: "skip", x: [], y: [], text: [] };
    const color = [];
    const [from, to] = this.view.range;
    const tall = this.size.height / this.lanes.length >= 14;
    for (const task of tall ? tasks : []) {
      const [left, right] = [Math.max(task.start, from), Math.min(task.end, to)];
      const room = ((right - left) * scale - 4) / PetriplanGantt.LETTER;
      const { name, ink } = this.products[task.product];
      const label = [`${name} ${task.operation}`, name].find((text) => text.length <= room);
      if (!label || this.faded(task)) continue;
      trace.x.push((left + right) / 2);
      trace.y.push(task.lane);
      trace.text.push(label.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`));
      color.push(ink);
    }
    return { ...trace, name: "labels", textfont: { size: 11, color } };
  }
}
