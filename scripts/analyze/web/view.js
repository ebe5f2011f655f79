// What is being looked at, and the ways to change it.

// A position of the game; or `steps` moves of a candidate's line, which leaves the game at `from`.
const view = { at: 0, candidate: null, from: 0, steps: 0 };

function go(at) {
  Object.assign(view, { at: clamped(at, 0, END), candidate: null });
  draw();
}

// Stones keep their numbers, so their line shows whole. Pieces move, so theirs goes step by step.
function follow(candidate, from) {
  if (!candidate?.line.length) return;
  Object.assign(view, { candidate, from, steps: game === "go" ? candidate.line.length : 1 });
  draw();
}

function step(moves) {
  if (!view.candidate) return go(view.at + moves);
  view.steps = Math.min(view.steps + moves, view.candidate.line.length);
  return view.steps > 0 ? draw() : go(view.at);
}

// The board that is on show, the moves to mark on it, and who is to play, if anyone.
function shown() {
  const { at, candidate, from, steps } = view;
  const position = positions[candidate ? from : at];
  const cells = unpacked(position.cells);
  if (!candidate) return { cells, moves: at ? [moveOf(at)] : [], seat: position.seat };
  const moves = candidate.line.slice(0, steps);
  for (const move of moves) for (const [cell, content] of move.changes) cells[cell] = content;
  return { cells, moves, seat: moves.at(-1).seat };
}

// If move `number` is a turning point, the better move and then the one that was played.
function comparison(number) {
  const played = moveOf(number);
  if (!played?.grade) return [];
  return positions[number - 1].candidates.filter((move, rank) => !rank || move.name === played.name);
}
