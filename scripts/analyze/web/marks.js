// The marks on the board: candidates with their figures, and the move that was played.

const TAG = { width: 88, height: 34, piece: 34 };
// Where a shogi move's tag may go, from the centre of its square. The first free place is taken.
const TAG_PLACES = [0, 125, -125].flatMap((dx) => [36, -36, 0, 72, -72].map((dy) => [dx, dy]));

function drawArrow(board, move, kind) {
  if (move.from === null) return;
  const [[x1, y1], [x2, y2]] = [centre(move.from), centre(move.to)];
  const share = 28 / Math.hypot(x2 - x1, y2 - y1); // clear of the pieces' names
  const [dx, dy] = [share * (x2 - x1), share * (y2 - y1)];
  shape(board, "line", { x1: x1 + dx, y1: y1 + dy, x2: x2 - dx, y2: y2 - dy, class: `arrow ${kind}` });
}

function drawDisc(group, move) {
  const r = game === "go" ? 47 : 40;
  circle(group, move.to, r, "candidate");
  caption(group, centre(move.to), move.figure, r * Math.min(0.95, 2.45 / move.figure.length), "figure");
}

// Several of shogi's moves may share a square. `taken` holds the boxes of the tags so far.
function drawTag(group, move, isAlone, taken) {
  const [cx, cy] = centre(move.to);
  const beside = move.drop && !isAlone ? TAG.piece : 0;
  const [width, height] = [TAG.width + beside, TAG.height];
  const isFree = (box) =>
    box.y > -CELL / 2 && box.y < SIZE * CELL &&
    taken.every(({ x, y, width }) => Math.abs(y - box.y) >= height || box.x >= x + width || x >= box.x + box.width);
  const boxes = TAG_PLACES.map(([dx, dy]) => ({ x: cx + dx - width / 2, y: cy + dy - height / 2, width, height }));
  const box = boxes.find(isFree) ?? boxes[0];
  taken.push(box);
  if (move.drop && isAlone) drawPiece(group, [cx, cy - 12], move.drop, 0.75).classList.add("drop");
  shape(group, "rect", { ...box, rx: 9, class: "candidate" });
  const y = box.y + height / 2;
  if (beside) drawPiece(group, [box.x + beside / 2 + 2, y], move.drop, 0.44).classList.add("drop");
  caption(group, [box.x + beside + TAG.width / 2, y], move.figure, Math.min(28, 118 / move.figure.length), "figure");
}

function drawCandidates(board, moves, from) {
  const kinds = moves.map((_, rank) => (rank ? "other" : "best"));
  moves.forEach((move, rank) => drawArrow(board, move, kinds[rank]));
  const taken = [];
  moves.forEach((move, rank) => {
    if (move.to === null) return;
    const group = shape(board, "g", { class: `mark ${kinds[rank]}` });
    group.onclick = () => follow(move, from);
    if (game !== "shogi") return drawDisc(group, move);
    drawTag(group, move, moves.filter((other) => other.to === move.to).length === 1, taken);
  });
}

function drawRing(board, played) {
  if (played?.to != null) circle(board, played.to, game === "go" ? 54 : 47, `played ${played.grade ?? "sound"}`);
}

// A turning point shows what was better. Any other position shows what may come next.
function drawMarks(board) {
  const [better] = comparison(view.at);
  const from = better ? view.at - 1 : view.at;
  drawRing(board, positions[from].played);
  drawCandidates(board, better ? [better] : positions[from].candidates, from);
}
