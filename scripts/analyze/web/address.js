// The address ends in the number of the move that is on show.

const addressed = () => Number.parseInt(location.hash.slice(1), 10) || 0;

function writeAddress() {
  if (addressed() !== view.at) history.replaceState(null, "", `#${view.at}`);
}

function followAddress() {
  window.onhashchange = () => go(addressed());
  // Browsers refuse a flood of addresses, so a held key or a drag writes one only when it ends.
  for (const type of ["keyup", "pointerup", "click"]) window.addEventListener(type, writeAddress);
  go(addressed());
}
