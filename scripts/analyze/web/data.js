"use strict";
// The review, and the helpers that all the parts share.
// Text from the record reaches the page only through textContent.

const byId = (id) => document.getElementById(id);
const review = JSON.parse(byId("review").textContent);
const { game, positions } = review;
const END = positions.length - 1;
const SIDES = ["Black", "White"];

// Moves count from 1, and position N is the one after move N.
const moveOf = (number) => positions[number - 1]?.played;
const TURNING_POINTS = [...positions.keys()].filter((number) => moveOf(number)?.grade);

const unpacked = (text) => Array.from(text, (letter) => letter.charCodeAt(0) - 48);
const clamped = (value, low, high) => Math.min(Math.max(value, low), high);
const isFlipped = () => byId("flip").checked;
const hasLetters = () => byId("letters").checked;
const nameOf = (move) => (hasLetters() ? move.name : move.label);

function element(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function shape(parent, tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}
