// Draws the view, and starts the page.

function draw() {
  const [board, now] = [byId("board"), shown()];
  board.replaceChildren();
  drawGrid(board);
  (game === "shogi" ? drawShogi : drawStones)(board, now.cells, now.moves);
  if (!view.candidate) {
    if (byId("show-ownership").checked) drawOwnership(board, now.cells, positions[view.at].ownership);
    if (byId("show-candidates").checked) drawMarks(board);
  }
  writeText(now);
  drawTables();
  drawCursor();
}

document.body.classList.add(game);
for (const part of document.querySelectorAll("[data-game]")) part.hidden = part.dataset.game !== game;
for (const part of document.querySelectorAll(".needs-moves")) part.toggleAttribute("hidden", !END);
byId("letters").checked = game === "shogi" && (review.plain || !hasJapaneseFont());
byId("switches").onchange = draw;
for (const type of ["click", "pointermove"]) byId("graph").addEventListener(type, onGraph);
frameBoard(byId("board"));
writeHeader();
drawGraph();
listenToKeys();
followAddress();
