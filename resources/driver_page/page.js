"use strict";
// A record of ticks is { at: when it last changed, stops: their keys }, under PREFIX, driver and day.
const PREFIX = "vrpstudio.ticks.";
const HOUR = 3600 * 1000;
const KEPT = 14 * 24 * HOUR;
const KEPT_UNDATED = 12 * HOUR; // longer than any gap in a day's work, and shorter than a night

function read(key, lifetime) {
  try {
    const record = JSON.parse(localStorage.getItem(key));
    return Array.isArray(record.stops) && Date.now() - record.at < lifetime ? record : null;
  } catch (error) {
    return null;
  }
}

function write(key, stops) {
  try {
    localStorage.setItem(key, JSON.stringify({ at: Date.now(), stops: Array.from(stops) }));
  } catch (error) {
    document.getElementById("unsaved").hidden = false;
  }
}

// The keys of the records, once the old ones are dropped. Null where storage is denied.
function storedKeys() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    keys.filter((key) => !read(key, KEPT)).forEach((key) => localStorage.removeItem(key));
    return keys;
  } catch (error) {
    return null;
  }
}

// The first of the streets that are passed on the way to a step, or else the step itself.
function wayTo(step) {
  const before = step.previousElementSibling;
  return before && before.classList.contains("pass") ? wayTo(before) : step;
}

function keepTicks(section, keys) {
  const part = (selector) => section.querySelector(selector);
  const boxes = Array.from(section.querySelectorAll("input"));
  const doneBefore = section.querySelectorAll(".past .done").length;
  const undated = "undated" in section.dataset;
  const driver = `${PREFIX}${section.dataset.driver}.${undated ? "undated." : ""}`;
  const key = driver + section.dataset.day;
  const lifetime = undated ? KEPT_UNDATED : KEPT;
  const stored = () => new Set((read(key, lifetime) || { stops: [] }).stops);

  // Without a date, only the driver knows whether an earlier page was for today.
  const records = keys.filter((other) => undated && other.startsWith(driver) && other !== key);
  const latest = records.map((other) => read(other, lifetime)).filter(Boolean).sort((a, b) => b.at - a.at)[0];
  let offered = boxes.filter((box) => latest && !read(key, lifetime) && latest.stops.includes(box.value));

  function show() {
    const done = boxes.filter((box) => box.checked).length;
    part(".progress").hidden = !boxes.length;
    part(".progress span").textContent = `${doneBefore + done} of ${doneBefore + boxes.length} done`;
    part(".next").hidden = done === boxes.length;
    part(".clear").hidden = !done;
    part(".earlier").hidden = !offered.length;
    part(".earlier button").textContent =
      `Same day? Keep ${offered.length} tick${offered.length === 1 ? "" : "s"} from the earlier page`;
  }

  function restore() {
    const stops = stored();
    boxes.forEach((box) => (box.checked = stops.has(box.value)));
    show();
  }

  // Only these boxes change in the record, which another page of the same day may share.
  function tick(changed, checked) {
    const stops = stored();
    changed.forEach((box) => {
      box.checked = checked;
      stops[checked ? "add" : "delete"](box.value);
    });
    write(key, stops);
    offered = [];
    show();
  }

  section.addEventListener("change", (event) => tick([event.target], event.target.checked));
  part(".earlier button").addEventListener("click", () => tick(offered, true));
  part(".clear button").addEventListener("click", () => confirm("Clear every tick?") && tick(boxes, false));
  part(".next").addEventListener("click", () => wayTo(boxes.find((box) => !box.checked).parentNode).scrollIntoView());
  addEventListener("storage", (event) => event.key === key && restore());
  restore();
}

function start() {
  const keys = storedKeys();
  document.getElementById("unsaved").hidden = keys !== null;
  document.querySelectorAll("section").forEach((section) => keepTicks(section, keys || []));
}

// Chromium can give a file that reads localStorage at once a store that is empty and never saved.
// It does not once the browser has answered the page, whatever the question.
if (navigator.storage && navigator.storage.persisted) navigator.storage.persisted().then(start, start);
else start();
