// Go's stones and Othello's discs.

const OWNERSHIP_STEPS = 10;

function drawStones(board, cells, moves) {
  const radius = game === "go" ? 48 : 42;
  cells.forEach((stone, cell) => stone && circle(board, cell, radius, `stone-${stone}`));
  const numbers = new Map(moves.map((move, index) => [move.to, index + 1]));
  for (const [cell, number] of numbers) {
    if (!cells[cell]) continue;
    if (view.candidate) caption(board, centre(cell), number, 50, `on-${cells[cell]}`);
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
