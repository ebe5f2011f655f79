// The tables of candidates and of turning points.

// A cell's texts stay whole, and wrap between one another. The row's button serves the keyboard.
function addRow(table, [name, ...cells], action, isCurrent) {
  const row = Object.assign(table.insertRow(), { isCurrent });
  element(row.insertCell(), "button", name);
  for (const texts of cells) {
    const cell = row.insertCell();
    for (const text of [texts].flat()) cell.append(element(cell, "span", text), " ");
  }
  row.onclick = () => {
    action();
    byId("left").scrollIntoView({ block: "nearest" });
  };
  return row;
}

function listMoves(table, moves, from) {
  table.replaceChildren();
  moves.forEach((move, rank) => {
    const isCurrent = () => move === view.candidate;
    const isCompared = from < view.at;
    const name = (isCompared ? ["Better ", "Played "][rank] : "") + nameOf(move);
    const texts = [name, ...move.values, move.line.slice(1).map(nameOf).join(" ")];
    const row = addRow(table, texts, () => (isCurrent() ? go(view.at) : follow(move, from)), isCurrent);
    row.cells[0].className = !rank ? "best" : isCompared ? moveOf(view.at).grade : "other";
  });
}

function listTurningPoints(table) {
  table.replaceChildren();
  for (const number of TURNING_POINTS) {
    const played = moveOf(number);
    const verdict = [played.grade, `better ${nameOf(comparison(number)[0])}`];
    const texts = [number, nameOf(played), played.falls, verdict];
    const { cells } = addRow(table, texts, () => go(number), () => number === view.at);
    cells[1].className = `side ${SIDES[played.seat].toLowerCase()}`;
    cells[3].firstChild.className = played.grade;
  }
  byId("no-turning-points").hidden = TURNING_POINTS.length > 0;
}

// A table is made anew only when its content changes, so that the keyboard's focus stays in it.
const listed = {};

function drawTables() {
  const [at, letters] = [view.at, hasLetters()];
  if (listed.letters !== letters) listTurningPoints(byId("turning-points"));
  if (listed.letters !== letters || listed.at !== at) {
    listMoves(byId("comparison"), comparison(at), at - 1);
    listMoves(byId("candidates"), positions[at].candidates, at);
  }
  Object.assign(listed, { at, letters });
  for (const row of document.querySelectorAll("tr")) row.classList.toggle("current", row.isCurrent());
}
