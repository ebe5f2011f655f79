// The keyboard, and the buttons that stand for keys.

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
  b: () => follow(comparison(view.at)[0], view.at - 1),
};
const BUTTONS = { first: "Home", back: "ArrowLeft", forward: "ArrowRight", last: "End", leave: "Escape" };

// Every other key is left to the browser.
function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (/^[1-9]$/.test(event.key)) follow(positions[view.at].candidates[event.key - 1], view.at);
  const key = event.key === "B" ? "b" : event.key;
  if (!Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  KEYS[key]();
}

function listenToKeys() {
  document.addEventListener("keydown", onKey);
  for (const [id, key] of Object.entries(BUTTONS)) byId(id).onclick = KEYS[key];
}
