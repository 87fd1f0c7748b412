// The two charts, and what they share with the map.

const FONT = { family: "system-ui, sans-serif", size: 13 };
const CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

// Plotly reads a few HTML tags in text.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function figure(value, digits = 6) {
  const precision = value < 10 ** digits ? { maximumSignificantDigits: digits } : { maximumFractionDigits: 0 };
  return value.toLocaleString("en-US", precision);
}

function drawChart(element, traces, xaxis, yaxis, more) {
  const axis = ({ title, ...rest }) => ({
    title: { text: title, standoff: 10 },
    fixedrange: true,
    automargin: true,
    zeroline: false,
    exponentformat: "B",
    ...rest,
  });
  const layout = {
    width: element.clientWidth,
    height: element.clientHeight,
    font: FONT,
    margin: { l: 10, r: 10, t: 10, b: 10 },
    xaxis: axis(xaxis),
    yaxis: axis({ rangemode: "tozero", ...yaxis }),
    ...more,
  };
  return Plotly.react(element, traces, layout, CONFIG);
}

function drawExcess(element, { sites, colours, criterion }, set) {
  const ranks = Array.from(sites[0].excess, (_, i) => i + 1);
  const peaks = sites.map(({ excess }) => excess.reduce((a, b) => Math.max(a, b)));
  const enough = 6 * Math.max(...set.alphas, sites[0].alpha) || Infinity; // the band stays visible
  const top = 1.08 * Math.min(Math.max(...peaks), enough) || 1;
  const band = {
    x: [...set.alphas].flatMap((_, i) => [i + 0.5, i + 1.5]),
    y: [...set.alphas].flatMap((alpha) => Array(2).fill(Math.min(alpha, 2 * top))),
    mode: "none",
    fill: "tozeroy",
    fillcolor: `${colours.robust}22`,
    hoverinfo: "skip",
    showlegend: false,
  };
  const lines = sites.map((site, i) => ({
    name: peaks[i] > top ? `${site.mark} (off the top)` : site.mark,
    x: ranks,
    y: site.excess,
    mode: ranks.length > 40 ? "lines" : "lines+markers",
    line: { color: site.colour, width: i ? 1.5 : 3.5 },
    marker: { size: i ? 5 : 8 },
  }));
  const xaxis = {
    title: "rank (1 is the site's worst scenario)",
    range: [0.5, ranks.length + 0.5],
    showgrid: false,
    dtick: ranks.length <= 12 ? 1 : undefined,
  };
  const yaxis = { title: `${criterion} above the ideal`, range: [-0.02 * top, top] };
  const legend = { orientation: "h", yanchor: "bottom", y: 1, traceorder: "normal" };
  return drawChart(element, [band, ...lines], xaxis, yaxis, { legend, hovermode: "x unified" });
}

function drawGrowth(element, { entries, least, colours, noun }, set) {
  const steps = {
    x: [least[0], ...entries.alphas],
    y: [0, ...entries.alphas.map((_, i) => i + 1)],
    mode: "lines",
    line: { color: colours.robust, shape: "hv" },
    hovertext: ["alpha_min", ...entries.labels.map(plain)],
    hoverinfo: "x+y+text",
  };
  const [x] = set.alphas;
  const now = { type: "line", yref: "paper", x0: x, x1: x, y0: 0, y1: 1, line: { dash: "dot", width: 1.5 } };
  const shapes = set.same && x <= entries.alphas.at(-1) ? [now] : [];
  const yaxis = { title: `robust ${noun}s`, dtick: entries.alphas.length <= 12 ? 1 : undefined };
  return drawChart(element, [steps], { title: "alpha (dotted: as chosen)", rangemode: "tozero" }, yaxis, { shapes });
}
