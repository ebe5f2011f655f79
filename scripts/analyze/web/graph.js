// The graph of Black's win rate.

const GRAPH = { width: 640, height: 130, mostTicks: 8 };

const graphX = (at) => (GRAPH.width * at) / Math.max(END, 1);
const graphY = (at) => GRAPH.height * (1 - positions[at].winRate);

// The numbers are outside the drawing, so that they keep their size on a small screen.
function drawTicks() {
  const gap = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((gap) => END / gap <= GRAPH.mostTicks) ?? 1000;
  for (let at = 0; at <= END; at += gap) {
    element(byId("ticks"), "span", at).style.left = `${(100 * graphX(at)) / GRAPH.width}%`;
  }
}

function drawGraph() {
  const graph = byId("graph");
  const { width, height } = GRAPH;
  graph.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const curve = positions.map((_, at) => `L${graphX(at)} ${graphY(at)}`).join("");
  shape(graph, "path", { d: `M0 ${height}${curve}H${width}V${height}Z`, class: "area" });
  shape(graph, "path", { d: `M0 ${height / 2}H${width}`, class: "even" });
  shape(graph, "path", { id: "cursor", class: "cursor" });
  for (const at of TURNING_POINTS) {
    const kind = `turning-point ${moveOf(at).grade}`;
    shape(graph, "circle", { cx: graphX(at), cy: clamped(graphY(at), 6, height - 6), r: 6, class: kind });
  }
  drawTicks();
}

function drawCursor() {
  byId("cursor").setAttribute("d", `M${graphX(view.at)} 0V${GRAPH.height}`);
}

function onGraph(event) {
  // Only a mouse drags. A finger that moves is scrolling the page.
  if (event.type === "pointermove" && !(event.buttons && event.pointerType === "mouse")) return;
  const { left, width } = byId("graph").getBoundingClientRect();
  go(Math.round((END * (event.clientX - left)) / width));
}
