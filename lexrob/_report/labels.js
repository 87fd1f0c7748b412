// The map's words, as SVG. Each takes the first free place, in order of importance.

const GRAIN = 3; // pixels
const LINE = 15; // pixels from one line of text to the next
const LABEL_FONT = "12px system-ui, sans-serif"; // as in map.css
const MOST_PLACE_NAMES = 300; // in view; of more, too few would find room to be of use
const NARROW = 420; // pixels: on a narrower map, the flag of a user's site leaves out the cross street
const BEARINGS = [[0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1], [1, 0], [-1, 0]];
const ruler = document.createElement("canvas").getContext("2d");

// Which parts of the view are taken. A box is its middle, its width and its height.
class Room {
  constructor({ width, height }) {
    Object.assign(this, { width, height, columns: Math.ceil(width / GRAIN) + 1 });
    this.taken = new Uint8Array(this.columns * (Math.ceil(height / GRAIN) + 1));
  }

  take(box) {
    this.eachRow(box, (start, stop) => this.taken.fill(1, start, stop));
  }

  // How much of a box is taken; infinite if it sticks out of the view.
  clash(box) {
    const [[x, y], width, height] = box;
    if (Math.min(x, this.width - x) < width / 2 || Math.min(y, this.height - y) < height / 2) return Infinity;
    let count = 0;
    this.eachRow(box, (start, stop) => {
      for (let cell = start; cell < stop; cell++) count += this.taken[cell];
    });
    return count;
  }

  eachRow([[x, y], width, height], visit) {
    const cell = (at, most) => Math.floor(Math.min(Math.max(at, 0), most) / GRAIN);
    const [left, right] = [cell(x - width / 2, this.width), cell(x + width / 2, this.width)];
    for (let row = cell(y - height / 2, this.height); row <= cell(y + height / 2, this.height); row++) {
      visit(row * this.columns + left, row * this.columns + right + 1);
    }
  }
}

class MapLabels {
  // `covered` are the boxes of what lies on the map already. Robust lines may be crossed at need.
  constructor(view, covered, sites, robustLines) {
    Object.assign(this, { view, room: new Room(view), robust: new Room(view), shapes: [], flags: [] });
    this.sites = sites
      .filter(({ xy }) => xy && this.room.clash([view.toScreen(...xy), 0, 0]) < Infinity)
      .map((site) => ({ ...site, at: view.toScreen(...site.xy) }))
      .sort((a, b) => b.named - a.named);
    for (const box of [...covered, ...this.sites.map(({ at }) => [at, 14, 14])]) this.room.take(box);
    const { chosen, points } = visible(robustLines, view.box());
    for (const line of points > MOST_VECTOR_POINTS ? [] : chosen) {
      for (const point of view.pacedAlong(view.pointsOf(robustLines, line), GRAIN)) this.robust.take([point, 0, 0]);
    }
  }

  // The compared sites. Their flags stand off on poles, so that they hide as little as can be.
  addFlags() {
    const { view, room } = this;
    const [poles, flags, dots] = [[], [], []];
    for (const { at, flag, colour, named, own, tip } of this.sites) {
      const lines = flag.slice(0, own && view.width < NARROW ? 2 : undefined).map((text, i) => shortened(text, Math.min(view.width * 0.6, 240), !i));
      const width = Math.max(...lines.map((text, i) => widthOf(text, !i))) + 12;
      const height = lines.length * LINE + 6;
      const boxes = [16, 30, 50, 75, 105].flatMap((gap) => boxesAround(at, width, height, gap));
      for (const [middle] of boxes) middle[0] = Math.min(Math.max(middle[0], width / 2 + 2), view.width - width / 2 - 2);
      const poleTo = (box) => [at, nearestIn(box, at)];
      const crossed = (box) => paced(poleTo(box), GRAIN).filter((point) => apart(point, at) > 14 && room.clash([point, 0, 0]));
      const clashes = boxes.map((box) =>
        fromBox(at, box) < 8 ? Infinity : 10 * (room.clash(box) + crossed(box).length) + this.robust.clash(box),
      );
      const box = boxes[clashes.indexOf(Math.min(...clashes))];
      const [[x, y]] = box;
      room.take([box[0], width + 4, height + 4]);
      for (const point of paced(poleTo(box), GRAIN)) room.take([point, 2, 2]);
      this.flags.push({ box, at, tips: [tip] });
      const texts = lines.map((text, i) =>
        shape("text", { x, y: y + (i - (lines.length - 1) / 2) * LINE, class: i ? "" : "title" }, text),
      );
      const cloth = shape("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 3, fill: colour, stroke: colour });
      poles.push(shape("path", { d: `M${poleTo(box).join("L")}`, stroke: colour, class: "pole" }));
      flags.unshift(shape("g", { class: own ? "flag own" : "flag" }, cloth, ...texts));
      dots.unshift(shape("circle", { cx: at[0], cy: at[1], r: named ? 6 : 4, fill: colour, class: "site" }));
    }
    this.shapes.push(...poles, ...flags, ...dots);
  }

  // The names of points, where there is room and none of the others is nearer to the name.
  addPlaces({ x, y, names }, colour) {
    const inside = indicesInside(x, y, this.view.box()).filter((i) => names[i]);
    for (const i of inside.length > MOST_PLACE_NAMES ? [] : inside) {
      const at = this.view.toScreen(x[i], y[i]);
      const text = shortened(names[i], this.view.width * 0.7, true);
      const boxes = [11, 16, 24].flatMap((gap) => boxesAround(at, widthOf(text, true) + 4, LINE, gap));
      const isOurs = (box) => inside.every((k) => fromBox(this.view.toScreen(x[k], y[k]), box) > fromBox(at, box) - 1);
      const box = boxes.find((box) => !this.room.clash(box) && isOurs(box));
      if (!box) continue;
      this.room.take(box);
      this.shapes.push(shape("text", { x: box[0][0], y: box[0][1], fill: colour, class: "place" }, text));
    }
  }

  flagAt(pixel) {
    return this.flags.find(({ box }) => !fromBox(pixel, box));
  }
}

function boxesAround([x, y], width, height, gap) {
  return BEARINGS.map(([across, down]) => {
    const away = gap / Math.hypot(across, down);
    return [[x + across * (away + width / 2), y + down * (away + height / 2)], width, height];
  });
}

function nearestIn([middle, ...sides], point) {
  return point.map((at, axis) => Math.min(Math.max(at, middle[axis] - sides[axis] / 2), middle[axis] + sides[axis] / 2));
}

function fromBox(point, box) {
  return apart(point, nearestIn(box, point));
}

function widthOf(text, bold = false) {
  ruler.font = `${bold ? 600 : 400} ${LABEL_FONT}`;
  return ruler.measureText(text).width;
}

function shortened(text, most, bold) {
  const letters = [...text];
  while (letters.length > 1 && widthOf(text, bold) > most) text = `${letters.slice(0, --letters.length).join("").trimEnd()}…`;
  return text;
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
