// The board's grid, and where each cell is drawn.

const SIZE = game === "shogi" ? 9 : Math.sqrt(positions[0].cells.length);
const CELL = 100;

function frameBoard(board) {
  const side = SIZE * CELL;
  const frame = game === "shogi" ? [-125, -55, side + 290, side + 80] : [-70, -65, side + 100, side + 95];
  board.setAttribute("viewBox", frame.join(" "));
  document.body.style.setProperty("--aspect", frame[2] / frame[3]);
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
