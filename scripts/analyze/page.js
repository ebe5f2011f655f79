"use strict";
// Draws a review. Text from the record reaches the page only through textContent.

const byId = (id) => document.getElementById(id);
const review = JSON.parse(byId("review").textContent);
const { game, positions } = review;
const END = positions.length - 1;
const SIDES = ["Black", "White"];
const SIZE = game === "shogi" ? 9 : Math.sqrt(positions[0].cells.length);
const CELL = 100;
const GRAPH = { width: 640, height: 150 };
const OWNERSHIP_STEPS = 10;
const GLYPHS = "・歩香桂銀角飛金玉と杏圭全馬龍";
const LETTERS = ". P L N S B R G K +P +L +N +S +B +R".split(" ");
const KING = 8;
const TURNING_POINTS = positions.flatMap((position, at) => (position.played?.grade ? [at] : []));

// The moves played, and perhaps a candidate's line with how much of it is on the board.
const view = { at: 0, line: null, steps: 0 };

const percent = (rate) => `${Math.round(100 * rate)}%`;
const unpacked = (text) => Array.from(text, (letter) => letter.charCodeAt(0) - 48);
const clamped = (value, low, high) => Math.min(Math.max(value, low), high);
const isFlipped = () => byId("flip").checked;
const hasLetters = () => byId("letters").checked;
const nameOf = (move) => (hasLetters() ? move.name : move.label);

// Without a Japanese font, every character is drawn as the same empty box.
function hasJapaneseFont() {
  const [pawn, king] = ["歩", "玉"].map((glyph) => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(glyph, 0, 10);
    return canvas.toDataURL();
  });
  return pawn !== king;
}

function shape(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function centre(cell) {
  const shown = isFlipped() ? SIZE * SIZE - 1 - cell : cell;
  return [CELL * ((shown % SIZE) + 0.5), CELL * (Math.floor(shown / SIZE) + 0.5)];
}

function circle(board, cell, r, kind) {
  const [cx, cy] = centre(cell);
  return shape(board, "circle", { cx, cy, r, class: kind });
}

function square(board, cell, side, kind, opacity) {
  const [x, y] = centre(cell).map((middle) => middle - side / 2);
  const more = opacity === undefined ? {} : { opacity };
  shape(board, "rect", { x, y, width: side, height: side, class: kind, ...more });
}

function caption(board, [x, y], text, size, kind) {
  shape(board, "text", { x, y, "font-size": size, class: kind }, text);
}

function starLines() {
  if (game !== "go") return game === "shogi" ? [3, 6] : [2, 6];
  if (SIZE < 7) return [];
  const edge = SIZE < 12 ? 2.5 : 3.5;
  return [edge, SIZE - edge, ...(SIZE % 2 && SIZE > 13 ? [SIZE / 2] : [])];
}

function coordinates(index) {
  if (game === "go") return ["ABCDEFGHJKLMNOPQRST"[index], SIZE - index];
  if (game === "othello") return ["abcdefgh"[index], index + 1];
  return [9 - index, (hasLetters() ? "abcdefghi" : "一二三四五六七八九")[index]];
}

function drawGrid(board) {
  const inset = game === "go" ? CELL / 2 : 0;
  const far = SIZE * CELL - inset;
  let d = "";
  for (let at = inset; at <= far; at += CELL) d += `M${at} ${inset}V${far}M${inset} ${at}H${far}`;
  shape(board, "path", { d, class: "grid" });
  for (const x of starLines()) {
    for (const y of starLines()) shape(board, "circle", { cx: CELL * x, cy: CELL * y, r: 9, class: "star" });
  }
  const size = 16 + 1.2 * SIZE;
  for (let index = 0; index < SIZE; index++) {
    const [column, row] = coordinates(index);
    const [x, y] = centre(index * (SIZE + 1));
    caption(board, [x, -30], column, size, "coordinate");
    caption(board, [game === "shogi" ? SIZE * CELL + 24 : -34, y], row, size, "coordinate");
  }
}

function drawPiece(board, [x, y], piece, scale = 1) {
  const turn = piece >> 4 !== Number(isFlipped()) ? 180 : 0;
  const transform = `translate(${x} ${y}) rotate(${turn}) scale(${scale})`;
  const group = shape(board, "g", { transform });
  shape(group, "path", { d: "M0 -44L30 -32L39 43H-39L-30 -32Z", class: "piece" });
  const kind = piece & 15;
  const [text, size] = hasLetters() ? [LETTERS[kind], 46] : [GLYPHS[kind], 54];
  caption(group, [0, 5], text, size, kind > KING ? "glyph promoted" : "glyph");
}

function drawHand(board, seat, counts) {
  const isNear = seat === Number(isFlipped());
  const x = isNear ? SIZE * CELL + 98 : -62;
  const held = [6, 5, 7, 4, 3, 2, 1].filter((kind) => counts[kind]);
  const y = (slot) => (isNear ? SIZE * CELL - 40 - 105 * slot : 40 + 105 * slot);
  caption(board, [x, y(0)], "▲△"[seat], 48, "coordinate");
  held.forEach((kind, index) => {
    drawPiece(board, [x, y(index + 1)], (seat << 4) | kind, 0.8);
    if (counts[kind] > 1) caption(board, [x + 34, y(index + 1) + 46], counts[kind], 28, "coordinate");
  });
}

function drawShogi(board, cells, moves) {
  const last = moves.at(-1);
  for (const cell of [last?.from, last?.to]) if (cell != null) square(board, cell, CELL, "moved");
  cells.slice(0, 81).forEach((piece, cell) => piece && drawPiece(board, centre(cell), piece));
  for (const seat of [0, 1]) drawHand(board, seat, cells.slice(81 + 8 * seat));
}

function drawStones(board, cells, moves) {
  const radius = game === "go" ? 48 : 42;
  cells.forEach((stone, cell) => stone && circle(board, cell, radius, `stone-${stone}`));
  const numbers = new Map(moves.map((move, index) => [move.to, index + 1]));
  for (const [cell, number] of numbers) {
    if (!cells[cell]) continue;
    if (view.line) caption(board, centre(cell), number, 50, `on-${cells[cell]}`);
    else circle(board, cell, 15, "moved").style.opacity = 1;
  }
}

function drawOwnership(board, cells, ownership) {
  unpacked(ownership).forEach((step, cell) => {
    const strength = Math.abs(step / OWNERSHIP_STEPS - 1);
    const owner = step > OWNERSHIP_STEPS ? 1 : 2;
    if (strength > 0.25 && cells[cell] !== owner) square(board, cell, 50 * strength, `owner-${owner}`, 0.75);
  });
}

function drawArrow(board, move, kind) {
  if (move.from === null) return;
  const [[x1, y1], [x2, y2]] = [centre(move.from), centre(move.to)];
  const share = 28 / Math.hypot(x2 - x1, y2 - y1); // clear of the pieces' names
  const [dx, dy] = [share * (x2 - x1), share * (y2 - y1)];
  shape(board, "line", { x1: x1 + dx, y1: y1 + dy, x2: x2 - dx, y2: y2 - dy, class: `arrow ${kind}` });
}

function drawCandidates(board, { candidates, played }) {
  const r = { go: 47, othello: 34, shogi: 23 }[game];
  const aside = game === "shogi" ? 29 : 0; // a piece to be taken stays legible
  const placed = candidates.map((move, rank) => [move, rank ? "other" : "best"]).reverse();
  for (const [move, kind] of placed) drawArrow(board, move, kind);
  for (const [move, kind] of placed.filter(([move]) => move.to !== null)) {
    const [cx, cy] = centre(move.to).map((middle) => middle + aside);
    shape(board, "circle", { cx, cy, r, class: `candidate ${kind}` }).onclick = () => follow(move);
    caption(board, [cx, cy], Math.round(100 * move.winRate), 0.95 * r, "figure");
  }
  if (played?.to != null) circle(board, played.to, game === "go" ? 52 : 44, `played ${played.grade ?? "sound"}`);
}

function drawBoard() {
  const board = byId("board");
  const position = positions[view.at];
  const cells = unpacked(position.cells);
  const moves = view.line?.slice(0, view.steps) ?? (view.at ? [positions[view.at - 1].played] : []);
  for (const move of moves) for (const [cell, content] of move.changes ?? []) cells[cell] = content;
  board.replaceChildren();
  drawGrid(board);
  (game === "shogi" ? drawShogi : drawStones)(board, cells, moves);
  if (view.line) return;
  if (byId("show-ownership").checked) drawOwnership(board, cells, position.ownership);
  if (byId("show-candidates").checked) drawCandidates(board, position);
}

const graphX = (at) => (GRAPH.width * at) / Math.max(END, 1);
const graphY = (at) => GRAPH.height * (1 - positions[at].winRate);

function drawGraph() {
  const graph = byId("graph");
  const { width, height } = GRAPH;
  graph.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const curve = positions.map((_, at) => `L${graphX(at)} ${graphY(at)}`).join("");
  shape(graph, "path", { d: `M0 ${height}${curve}H${width}V${height}Z`, class: "area" });
  shape(graph, "path", { d: `M0 ${height / 2}H${width}`, class: "even" });
  shape(graph, "path", { id: "cursor", class: "cursor" });
  for (const at of TURNING_POINTS) {
    const kind = `turning-point ${positions[at].played.grade}`;
    shape(graph, "circle", { cx: graphX(at), cy: clamped(graphY(at), 5, height - 5), r: 5, class: kind });
  }
}

function addRow(table, texts, action) {
  const row = table.insertRow();
  for (const text of texts) row.insertCell().textContent = text;
  if (action) {
    row.tabIndex = 0;
    row.onclick = action;
    row.onkeydown = (event) => event.key === "Enter" && action();
  }
  return row;
}

const lineText = (line) => line.map(nameOf).join(" ");
const fall = (played) => played.winRates.map(percent).join(" → ");

function listCandidates({ candidates, played, seat }) {
  byId("turn").textContent = candidates.length ? `${SIDES[seat]} to play` : "The game is over";
  const grade = played?.grade ? `, ${played.grade}` : "";
  byId("played").textContent = played ? `Played ${nameOf(played)}: ${fall(played)}${grade}` : "";
  byId("played").className = played?.grade ?? "";
  const table = byId("candidates");
  table.replaceChildren();
  candidates.forEach((move, rank) => {
    const visits = `${move.visits.toLocaleString("en")} visits`;
    const texts = [nameOf(move), percent(move.winRate), visits, lineText(move.line.slice(1))];
    const row = addRow(table, texts, () => (move.line === view.line ? go(view.at) : follow(move)));
    row.cells[0].className = rank ? "other" : "best";
    row.classList.toggle("current", move.line === view.line);
  });
}

function listTurningPoints() {
  const table = byId("turning-points");
  table.replaceChildren();
  for (const at of TURNING_POINTS) {
    const { played, candidates, seat } = positions[at];
    const better = `better ${nameOf(candidates[0])}`;
    const texts = [at + 1, nameOf(played), fall(played), played.grade, better];
    const { cells } = addRow(table, texts, () => go(at));
    cells[1].className = `side ${SIDES[seat].toLowerCase()}`;
    cells[3].className = played.grade;
  }
  if (!TURNING_POINTS.length) addRow(table, ["No move lost much."]);
}

function whereText() {
  if (view.line) return `Variation, ${view.steps} of ${view.line.length}: ${nameOf(view.line[view.steps - 1])}`;
  return view.at ? `Move ${view.at} of ${END}: ${nameOf(positions[view.at - 1].played)}` : "Start";
}

function draw() {
  const position = positions[view.at];
  drawBoard();
  listCandidates(position);
  byId("cursor").setAttribute("d", `M${graphX(view.at)} 0V${GRAPH.height}`);
  byId("where").textContent = whereText();
  byId("standing").textContent = position.standing;
  byId("comment").textContent = position.comment;
  byId("comment-box").hidden = !position.comment;
  const { rows } = byId("turning-points");
  TURNING_POINTS.forEach((at, index) => rows[index].classList.toggle("current", at === view.at));
}

function go(at) {
  Object.assign(view, { at: clamped(at, 0, END), line: null });
  draw();
}

// Stones keep their numbers, so their line shows whole. Pieces move, so theirs goes step by step.
function follow(candidate) {
  if (!candidate?.line.length) return;
  Object.assign(view, { line: candidate.line, steps: game === "go" ? candidate.line.length : 1 });
  draw();
}

function step(moves) {
  if (!view.line) return go(view.at + moves);
  view.steps = Math.min(view.steps + moves, view.line.length);
  return view.steps > 0 ? draw() : go(view.at);
}

const KEYS = {
  ArrowLeft: () => step(-1),
  ArrowRight: () => step(1),
  PageUp: () => step(-10),
  PageDown: () => step(10),
  ArrowUp: () => go(TURNING_POINTS.findLast((at) => at < view.at) ?? view.at),
  ArrowDown: () => go(TURNING_POINTS.find((at) => at > view.at) ?? view.at),
  Home: () => go(0),
  End: () => go(END),
  Escape: () => go(view.at),
};

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (/^[1-9]$/.test(event.key)) follow(positions[view.at].candidates[event.key - 1]);
  if (!Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
}

function onGraph(event) {
  if (event.type === "pointermove" && !event.buttons) return;
  const { left, width } = byId("graph").getBoundingClientRect();
  go(Math.round((END * (event.clientX - left)) / width));
}

function start() {
  SIDES.forEach((side, seat) => (byId(side.toLowerCase()).textContent = review.players[seat] || side));
  byId("facts").textContent = [review.name, review.description, review.result].filter(Boolean).join(" · ");
  byId("ownership-switch").hidden = game !== "go";
  byId("flip-switch").hidden = byId("letters-switch").hidden = game !== "shogi";
  byId("letters").checked = game === "shogi" && (review.plain || !hasJapaneseFont());
  const side = SIZE * CELL;
  const frame = game === "shogi" ? [-125, -55, side + 290, side + 80] : [-70, -65, side + 100, side + 95];
  byId("board").setAttribute("viewBox", frame.join(" "));
  byId("board").classList.add(game);
  const buttons = { first: KEYS.Home, back: KEYS.ArrowLeft, forward: KEYS.ArrowRight, last: KEYS.End };
  for (const [id, action] of Object.entries(buttons)) byId(id).onclick = action;
  byId("switches").onchange = () => {
    listTurningPoints();
    draw();
  };
  for (const type of ["click", "pointermove"]) byId("graph").addEventListener(type, onGraph);
  document.addEventListener("keydown", onKey);
  drawGraph();
  listTurningPoints();
  window.onhashchange = () => go(Number.parseInt(location.hash.slice(1), 10) || 0);
  window.onhashchange();
}

start();
