// The map: its view, and the layers, labels and tooltip that follow the view and the set.

const SPARE = [24, 72]; // pixels across and down, which keep sites from under the buttons
const QUICK = 40; // milliseconds: a map that takes longer to draw waits for a gesture to pause
const part = (id) => document.getElementById(id);

class NetworkMap {
  constructor(data, set) {
    Object.assign(this, { data, set, element: part("map"), tooltip: new Tooltip(part("tip"), part("tip-ring")) });
    const sites = data.sites.filter((site) => site.xy);
    this.sites = { x: sites.map(({ xy }) => xy[0]), y: sites.map(({ xy }) => xy[1]), tips: sites.map(({ tip }) => tip) };
  }

  async start() {
    await this.reset();
    followGestures(this);
    part("reset").addEventListener("click", () => this.reset());
    part("zoom-in").onclick = () => this.zoom(2);
    part("zoom-out").onclick = () => this.zoom(0.5);
    part("fit").onclick = () => this.fitSet();
    part("whole").onclick = () => this.fit(this.data.views.whole);
    part("cropped").hidden = !this.data.cropped;
  }

  get size() {
    return { width: this.element.clientWidth, height: this.element.clientHeight };
  }

  reset() {
    return this.fit(this.data.views.first);
  }

  fit(box) {
    this.fitted = box;
    return this.look(View.around(box, this.size, SPARE));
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
    return this.fit([low, high]);
  }

  // Follow a change of size, as for printing.
  resize() {
    const { x, y, pixel } = this.view;
    return this.fitted ? this.fit(this.fitted) : this.look(new View(x, y, pixel, this.size));
  }

  zoom(factor) {
    this.fitted = null;
    return this.look(this.view.moved(this.view.middle, this.view.middle, factor));
  }

  // Follow a gesture: stretch what is drawn at once, and draw anew when there is time.
  move(from, to, factor = 1) {
    this.fitted = null;
    this.tooltip.hide();
    const [drawn, view] = [this.layers.view, (this.view = this.view.moved(from, to, factor))];
    const [x, y] = view.toScreen(...drawn.toMap([0, 0]));
    this.element.style.setProperty("--moved", `translate(${x}px, ${y}px) scale(${drawn.pixel / view.pixel})`);
    this.drawScale();
    clearTimeout(this.waiting);
    this.waiting = setTimeout(() => this.settle(), this.took < QUICK ? 0 : 150);
  }

  settle() {
    if (this.view !== this.layers.view) this.look(this.view);
  }

  look(view) {
    const start = performance.now();
    clearTimeout(this.waiting);
    this.view = view;
    this.layers = new Layers(this.data, view);
    this.element.style.removeProperty("--moved");
    this.drawScale();
    const drawn = this.draw();
    this.took = performance.now() - start;
    return drawn;
  }

  show(set) {
    this.set = set;
    listSet(set, this.data.noun);
    return this.draw();
  }

  draw() {
    const { data, set, layers } = this;
    const drawn = layers.draw(this.element, set);
    const markers = layers.markers.map(({ at, size }) => [at, size, size]);
    const labels = (this.labels = new MapLabels(layers.view, [...markers, ...this.controls()], data.sites, set.lines));
    const streets = new StreetLabels(labels, data.streets);
    streets.addAround(data.sites[0]);
    labels.addFlags();
    labels.addPlaces(data.existing, data.colours.existing);
    labels.addPlaces(data.candidates, data.colours.ink);
    labels.addPlaces(data.nodes, data.colours.ink);
    for (const site of data.sites.slice(1).filter(({ named }) => named)) streets.addAround(site);
    streets.addRest();
    part("labels").replaceChildren(...labels.shapes);
    // With this, the drawing also fits on paper where a browser prints without telling its width.
    const { width, height } = layers.view;
    for (const svg of this.element.querySelectorAll(".main-svg, #labels")) svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.tooltip.hide();
    return drawn;
  }

  // The boxes of the buttons and of the scale bar.
  controls() {
    return [part("map-buttons"), part("scale")].map(({ offsetLeft, offsetTop, offsetWidth, offsetHeight }) => [
      [offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2],
      offsetWidth,
      offsetHeight,
    ]);
  }

  // Tell what is at a pixel. A street counts where the pointer is not right on a point.
  point(pixel, reach = MOUSE) {
    const { data, set, view } = this;
    const point = nearestPoint([this.sites, set.points, data.existing, data.candidates], view, pixel, reach);
    const isOnPoint = point && apart(point.at, pixel) < reach * 0.7;
    const found = isOnPoint ? point : (this.labels.flagAt(pixel) ?? nearestLine(set.lines, view, pixel, reach) ?? point);
    if (found) this.tooltip.show(found);
    else this.tooltip.hide();
  }

  hint(text) {
    const hint = part("hint");
    hint.textContent = text;
    hint.hidden = false;
    clearTimeout(this.hinting);
    this.hinting = setTimeout(() => (hint.hidden = true), 1500);
  }

  drawScale() {
    if (!this.data.metres) return;
    const metresAPixel = this.data.metres * this.view.pixel;
    const power = 10 ** Math.floor(Math.log10(130 * metresAPixel));
    const metres = power * [5, 2, 1].find((step) => step * power <= 131 * metresAPixel);
    const bar = part("scale");
    bar.hidden = false;
    bar.style.width = `${(100 * metres) / metresAPixel / this.view.width}%`;
    bar.textContent = metres < 1000 ? `${figure(metres)} m` : `${figure(metres / 1000)} km`;
  }
}

// The set in words: its first nodes or candidates, and its first places along streets.
function listSet({ nodes, first, along }, noun) {
  const fill = (list, tips, count, noun) => {
    const rest = count - tips.length;
    const more = rest ? [`and ${figure(rest)} more ${noun}${rest > 1 ? "s" : ""}`] : [];
    const item = (text) => Object.assign(document.createElement("li"), { textContent: text });
    const titles = tips.map(titleOf);
    const isShared = (title) => titles.indexOf(title) < titles.lastIndexOf(title);
    const names = tips.map((tip, i) => (isShared(titles[i]) ? tip.split("\n", 2).join(" · ") : titles[i]));
    list.replaceChildren(...[...names, ...more].map(item));
    list.parentElement.hidden = !count;
  };
  fill(part("robust-sites"), first.slice(0, 10), nodes, noun);
  fill(part("robust-streets"), along.first.slice(0, 5), along.count, "place");
}
