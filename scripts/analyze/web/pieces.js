// Shogi's pieces and hands.

const GLYPHS = "・歩香桂銀角飛金玉と杏圭全馬龍";
const LETTERS = ". P L N S B R G K +P +L +N +S +B +R".split(" ");
const KING = 8;

// Without a Japanese font, every character is drawn as the same empty box.
function hasJapaneseFont() {
  const [pawn, king] = ["歩", "玉"].map((glyph) => {
    const canvas = document.createElement("canvas");
    canvas.getContext("2d").fillText(glyph, 0, 10);
    return canvas.toDataURL();
  });
  return pawn !== king;
}

function drawPiece(board, [x, y], piece, scale = 1) {
  const turn = piece >> 4 !== Number(isFlipped()) ? 180 : 0;
  const transform = `translate(${x} ${y}) rotate(${turn}) scale(${scale})`;
  const group = shape(board, "g", { transform });
  shape(group, "path", { d: "M0 -44L30 -32L39 43H-39L-30 -32Z", class: "piece" });
  const kind = piece & 15;
  const [text, size] = hasLetters() ? [LETTERS[kind], 46] : [GLYPHS[kind], 54];
  caption(group, [0, 5], text, size, kind > KING ? "glyph promoted" : "glyph");
  return group;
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
