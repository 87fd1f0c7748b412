// The map. Plotly is given only what is near the view: as SVG, or as one picture if that is a lot.

const MOST_VECTOR_POINTS = 12000;
const MOST_MARKERS = 1500;
const OVERHANG = 0.25; // of the view, drawn on each side of it for panning
const CELL = 9; // pixels within which crowded demand is pooled
const POLES = [[-30, -30], [30, 30], [-30, 30], [30, -30], [-42, 0], [42, 0], [0, -42], [0, 42]];

class NetworkMap {
  constructor(element, scaleBar, data, set) {
    Object.assign(this, { element, scaleBar, data, set });
    const { steps, doubling } = data.demand;
    this.weights = Float64Array.from(steps, (step) => 2 ** (step / doubling));
  }

  async start() {
    await this.fit(this.data.views.first);
    this.element.on("plotly_relayout", () => {
      const [x, y] = [this.element.layout.xaxis.range, this.element.layout.yaxis.range];
      this.look((x[0] + x[1]) / 2, (y[0] + y[1]) / 2, (x[1] - x[0]) / this.size.width);
    });
  }

  get size() {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  fit([[left, bottom], [right, top]], room = 1) {
    const { width, height } = this.size;
    const pixel = room * Math.max((right - left) / width, (top - bottom) / height);
    return this.look((left + right) / 2, (bottom + top) / 2, pixel);
  }

  // Show the whole robust set, with its surroundings.
  fitSet() {
    const [low, high] = this.data.views.near.map((corner) => [...corner]);
    for (const { x, y } of [this.set.lines, this.set.points]) {
      [x, y].forEach((values, axis) => {
        for (const value of values) {
          low[axis] = Math.min(low[axis], value);
          high[axis] = Math.max(high[axis], value);
        }
      });
    }
    return this.fit([low, high], 1.1);
  }

  zoom(factor) {
    return this.look(this.view.x, this.view.y, this.view.pixel / factor);
  }

  // Centre the map on a point, with some number of units to a pixel.
  look(x, y, pixel) {
    this.view = { x, y, pixel: Math.min(Math.max(pixel, 0.01), 1e6) };
    const { streets, robust, allowed, outline, candidates, colours } = this.data;
    const around = this.box(OVERHANG);
    const roads = [streets, robust.lines].map((lines) => visible(lines, around));
    const count = roads[0].points + roads[1].points;
    const width = Math.min(Math.max(110 / Math.sqrt(count + 1), 0.3), 2);
    const ring = { color: "white", size: candidates.names.length ? 9 : 5, line: { color: colours.ink, width: 1.2 } };
    this.backdrop = [
      this.strokes(roads, colours.street, width),
      this.strokes([visible(allowed.lines, around)], `${colours.allowed}99`, 2 * width, "allowed streets"),
      this.dots(allowed.points, colours.allowed, () => ({ size: 6 }), "allowed points"),
      this.strokes([visible(outline, around)], colours.allowed, 2, "allowed area", "dash"),
      { traces: [this.demand(around)] },
      this.dots(candidates, colours.ink, () => ring, "candidates"),
    ];
    const square = (count) => ({ symbol: "square", size: count > 40 ? 7 : 13, line: { color: "white", width: 1 } });
    this.existing = this.dots(this.data.existing, colours.existing, square, "existing facilities");
    this.drawScale();
    return this.show(this.set);
  }

  show(set) {
    this.set = set;
    const layers = [...this.backdrop, ...this.robust(this.box(OVERHANG)), this.existing];
    const traces = [...layers.flatMap((layer) => layer.traces ?? []), ...this.labels()];
    const images = layers.flatMap((layer) => layer.images ?? []);
    const { left, right, bottom, top } = this.box(0);
    const layout = {
      ...this.size,
      font: FONT,
      margin: { l: 0, r: 0, t: 0, b: 0 },
      xaxis: { visible: false, range: [left, right] },
      yaxis: { visible: false, range: [bottom, top] },
      // Of pictures with the very same place, Plotly draws only the first.
      images: images.map((image, i) => ({ ...image, x: image.x + i * 1e-6 })),
      annotations: this.flags(),
      dragmode: "pan",
      hovermode: "closest",
      showlegend: false,
    };
    return Plotly.react(this.element, traces, layout, { ...CONFIG, scrollZoom: true });
  }

  box(overhang) {
    const { x, y, pixel } = this.view;
    const [dx, dy] = Object.values(this.size).map((side) => side * pixel * (0.5 + overhang));
    return { left: x - dx, right: x + dx, bottom: y - dy, top: y + dy };
  }

  robust(around) {
    const colour = this.data.colours.robust;
    const lines = visible(this.set.lines, around);
    const { points } = this.set;
    const crowded = Math.max(lines.points, indicesInside(points.x, points.y, around).length) > MOST_MARKERS;
    const marker = (count) => ({ size: crowded ? 4 : count > 5 ? 9 : 15 });
    return [
      this.strokes([lines], colour, crowded ? 1.5 : 5, "robust segments"),
      this.dots(points, colour, marker, "robust points"),
    ];
  }

  // `marker` gives the style for the number of points that are near the view.
  dots({ x, y }, color, marker, name) {
    const inside = indicesInside(x, y, this.box(OVERHANG));
    if (inside.length > MOST_MARKERS) {
      return this.picture(color, (pen, px, py) => {
        for (const i of inside) pen.fillRect(px(x[i]) - 1, py(y[i]) - 1, 2, 2);
      });
    }
    const where = { x: inside.map((i) => x[i]), y: inside.map((i) => y[i]) };
    const style = { color, ...marker(inside.length) };
    return { traces: [{ name, ...where, mode: "markers", marker: style, hoverinfo: "skip" }] };
  }

  strokes(groups, color, width, name = "streets", dash = "solid") {
    if (groups.reduce((sum, group) => sum + group.points, 0) > MOST_VECTOR_POINTS) {
      return this.picture(color, (pen, px, py) => {
        pen.lineWidth = width;
        for (const group of groups) paint(pen, group, px, py);
      });
    }
    const trace = { name, x: [], y: [], mode: "lines", line: { color, width, dash }, hoverinfo: "skip" };
    for (const { lines, chosen } of groups) {
      for (const line of chosen) {
        for (let i = lines.starts[line]; i < lines.starts[line + 1]; i++) {
          append(trace, [lines.x[i], lines.y[i]]);
        }
        append(trace, [null, null]);
      }
    }
    return { traces: [trace] };
  }

  picture(colour, draw) {
    const { left, right, bottom, top } = this.box(OVERHANG);
    const { pixel } = this.view;
    const density = Math.min(devicePixelRatio, 2);
    const canvas = document.createElement("canvas");
    canvas.width = ((right - left) / pixel) * density;
    canvas.height = ((top - bottom) / pixel) * density;
    const pen = canvas.getContext("2d", { willReadFrequently: true });
    pen.scale(density, density);
    pen.strokeStyle = pen.fillStyle = colour;
    draw(pen, (x) => (x - left) / pixel, (y) => (top - y) / pixel);
    const place = { xref: "x", yref: "y", x: left, y: top, sizex: right - left, sizey: top - bottom };
    return { images: [{ ...place, source: canvas.toDataURL(), sizing: "stretch", layer: "below" }] };
  }

  demand(around) {
    const { x, y } = this.data.demand;
    const inside = indicesInside(x, y, around);
    let discs = inside.map((i) => ({ x: x[i], y: y[i], weight: this.weights[i] }));
    for (let cell = CELL; discs.length > MOST_MARKERS; cell *= 1.5) {
      discs = pooled(discs, cell * this.view.pixel);
    }
    const most = Math.max(...discs.map((disc) => disc.weight));
    const shares = discs.reduce((sum, disc) => sum + disc.weight / most, 0);
    const widest = Math.min(34, this.size.width / 3 / Math.sqrt(shares));
    const size = discs.map((disc) => widest * Math.sqrt(disc.weight / most));
    return {
      name: "demand",
      x: discs.map((disc) => disc.x),
      y: discs.map((disc) => disc.y),
      mode: "markers",
      marker: { color: this.data.colours.demand, opacity: 0.3, size, line: { width: 0 } },
      hoverinfo: "skip",
    };
  }

  // The names of nodes and places, what hovering tells, and the compared sites with the best on top.
  labels() {
    const { names, entries, sites, existing, candidates, colours } = this.data;
    const at = (points) => ({ x: points.map((xy) => xy?.[0]), y: points.map((xy) => xy?.[1]) });
    const marked = [...sites].reverse();
    const named = ({ x, y, names }, color) => ({
      x: x.slice(0, names.length),
      y: y.slice(0, names.length),
      mode: "markers+text",
      text: names.map(plain),
      textposition: "bottom center",
      textfont: { color, weight: 600, shadow: "0 0 2px white, 0 0 3px white, 0 0 4px white" },
      marker: { size: 14, opacity: 0 },
      hoverinfo: "skip",
    });
    return [
      named(existing, colours.existing),
      named(candidates, colours.ink),
      {
        ...at(names.xy),
        mode: "markers+text",
        text: names.labels.map((name) => `  ${plain(name)}`),
        textposition: "top right",
        marker: { color: colours.ink, size: 4 },
        hoverinfo: "skip",
      },
      {
        ...at(entries.xy),
        mode: "markers",
        marker: { color: colours.robust, opacity: 0 },
        hovertext: entries.labels.map((name, i) => tip(name, entries.alphas[i])),
        hoverinfo: "text",
      },
      {
        ...at(marked.map((site) => site.xy)),
        mode: "markers",
        marker: { color: marked.map((site) => site.colour), size: 8, line: { color: "white", width: 1 } },
        hovertext: marked.map((site) => tip(`${site.mark} ${site.place}`, site.alpha)),
        hoverinfo: "text",
      },
    ];
  }

  // The sites' marks stand off where there is most room, so that they hide nothing.
  flags() {
    const sites = this.data.sites.filter((site) => site.xy);
    const taken = sites.map(({ xy: [x, y] }) => [x / this.view.pixel, -y / this.view.pixel]);
    const flags = sites.map(({ xy: [x, y], mark, colour, place, alpha, allowed }, i) => {
      const end = ([dx, dy]) => [taken[i][0] + dx, taken[i][1] + dy];
      const room = ([a, b]) => Math.min(41, ...taken.map(([c, d]) => Math.hypot(a - c, b - d)));
      const [ax, ay] = POLES.reduce((best, pole) => (room(end(pole)) > room(end(best)) ? pole : best));
      taken.push(end([ax, ay]));
      return {
        x,
        y,
        ax,
        ay,
        text: `<b>${mark}</b>`,
        hovertext: allowed ? tip(place, alpha) : `${plain(place)}<br>not an allowed site`,
        font: { color: "white" },
        width: 16,
        bgcolor: colour,
        arrowcolor: colour,
        arrowhead: 0,
        arrowwidth: 1.2,
      };
    });
    return flags.reverse();
  }

  drawScale() {
    if (!this.data.metres) return;
    const metresAPixel = this.data.metres * this.view.pixel;
    const power = 10 ** Math.floor(Math.log10(130 * metresAPixel));
    const metres = power * [5, 2, 1].find((step) => step * power <= 131 * metresAPixel);
    this.scaleBar.hidden = false;
    this.scaleBar.style.width = `${metres / metresAPixel}px`;
    this.scaleBar.textContent = metres < 1000 ? `${figure(metres)} m` : `${figure(metres / 1000)} km`;
  }
}

function tip(what, alpha) {
  return `${plain(what)}<br>robust from alpha ≈ ${figure(alpha)}`;
}

// The lines whose bounding boxes meet a box, and how many points they have.
function visible(lines, { left, right, bottom, top }) {
  const { starts, x, y } = lines;
  const chosen = [];
  let points = 0;
  for (let line = 0; line < starts.length - 1; line++) {
    let beyond = 15; // a bit for each side of the box that all points so far lie beyond
    for (let i = starts[line]; i < starts[line + 1]; i++) {
      beyond &= (x[i] < left) | ((x[i] > right) << 1) | ((y[i] < bottom) << 2) | ((y[i] > top) << 3);
    }
    if (beyond) continue;
    chosen.push(line);
    points += starts[line + 1] - starts[line];
  }
  return { lines, chosen, points };
}

function indicesInside(x, y, { left, right, bottom, top }) {
  const inside = [];
  for (let i = 0; i < x.length; i++) {
    if (left <= x[i] && x[i] <= right && bottom <= y[i] && y[i] <= top) inside.push(i);
  }
  return inside;
}

// Short paths, because the time to stroke one grows faster than its length.
function paint(pen, { lines: { starts, x, y }, chosen }, px, py) {
  for (let first = 0; first < chosen.length; first += 200) {
    pen.beginPath();
    for (const line of chosen.slice(first, first + 200)) {
      pen.moveTo(px(x[starts[line]]), py(y[starts[line]]));
      for (let i = starts[line] + 1; i < starts[line + 1]; i++) pen.lineTo(px(x[i]), py(y[i]));
    }
    pen.stroke();
  }
}

function pooled(discs, side) {
  const cells = new Map();
  for (const disc of discs) {
    const key = Math.floor(disc.x / side) * 2 ** 26 + Math.floor(disc.y / side);
    const cell = cells.get(key);
    if (!cell) {
      cells.set(key, disc);
      continue;
    }
    cell.weight += disc.weight;
    cell.x += ((disc.x - cell.x) * disc.weight) / cell.weight;
    cell.y += ((disc.y - cell.y) * disc.weight) / cell.weight;
  }
  return [...cells.values()];
}
