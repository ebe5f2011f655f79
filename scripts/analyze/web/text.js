// The words about the board that is on show.

function writeHeader() {
  SIDES.forEach((side, seat) => (byId(side.toLowerCase()).textContent = review.players[seat] || side));
  byId("facts").textContent = [review.name, review.description, review.result].filter(Boolean).join(" · ");
  byId("notices").textContent = review.notices.join(" ");
  byId("engine").textContent = review.engine;
  byId("figure-legend").textContent = `Figures are the mover's ${review.figures}.`;
}

function whereText({ at, candidate, steps }) {
  if (candidate) return `Variation, ${steps} of ${candidate.line.length}: ${nameOf(candidate.line[steps - 1])}`;
  return at ? `Move ${at} of ${END}: ${nameOf(moveOf(at))}` : "Start";
}

function writePlayed(paragraph) {
  const played = moveOf(view.at);
  if (!played) return;
  paragraph.append(`${SIDES[played.seat]} played ${nameOf(played)}`);
  [...played.falls, played.grade].filter(Boolean).forEach((text, index) => {
    paragraph.append(index ? ", " : ": ", element(paragraph, "span", text));
  });
  paragraph.className = played.grade ?? "";
}

function writeLine(paragraph, { candidate, from, steps }) {
  paragraph.append(`In place of the game, from move ${from + 1}: `);
  candidate.line.forEach((move, index) => {
    paragraph.append(element(paragraph, "span", nameOf(move), index + 1 === steps ? "current" : ""), " ");
  });
}

function writeText({ cells, seat }) {
  const { at, candidate } = view;
  const comment = candidate ? "" : positions[at].comment;
  const discs = SIDES.map((side, seat) => `${side} ${cells.filter((cell) => cell === seat + 1).length}`);
  const texts = {
    where: whereText(view),
    turn: seat === null ? "The game is over" : `${SIDES[seat]} to play`,
    discs: game === "othello" ? discs.join(" · ") : "",
    "standing-title": candidate ? "Black's win rate in this line" : "Black's win rate",
    standing: (candidate ?? positions[at]).standing,
    "candidates-title": `Candidates for move ${at + 1}`,
    played: "",
    comment,
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  byId("played").className = "";
  (candidate ? writeLine : writePlayed)(byId("played"), view);
  byId("comment-box").hidden = !comment;
  byId("candidates-box").hidden = !positions[at].candidates.length || (Boolean(candidate) && view.from < at);
  byId("comparison").hidden = Boolean(candidate) && view.from === at;
  byId("leave").hidden = !candidate;
  byId("first").hidden = byId("last").hidden = Boolean(candidate);
}
