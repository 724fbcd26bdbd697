import { range } from 'pariter';
import { formatMs } from './timeline.js';

const $ = (id) => document.getElementById(id);

/** Only arithmetic, a loop and captured numbers, so pariter can compile it to SIMD. */
function escapeTime(view, pixel) {
  const scale = view.span / view.width;
  const cx = view.x + ((pixel % view.width) - view.width / 2) * scale;
  const cy = view.y + (Math.floor(pixel / view.width) - view.height / 2) * scale;
  let steps = 0;
  for (let x = 0, y = 0; steps < view.limit && x * x + y * y <= 4; steps++) {
    const next = x * x - y * y + cx;
    y = 2 * x * y + cy;
    x = next;
  }
  return steps;
}

let times = {};
let timedView;
let running;

/** Counts the iterations of the view with SIMD on or off, as the switch says, and shows the time. */
export async function timeSimd(view) {
  running?.abort();
  const { signal } = (running = new AbortController());
  const isOn = $('simd').checked;
  if (timedView !== JSON.stringify(view)) [times, timedView] = [{}, JSON.stringify(view)];
  $('simd-status').textContent = 'Counting…';
  try {
    let report;
    const steps = await range(view.width * view.height)
      .map((pixel) => escapeTime(view, pixel))
      .simd(isOn)
      .withSignal(signal)
      .onReport((given) => (report = given))
      .sum();
    times[isOn ? 'simd' : 'js'] = report.wallMs;
    $('simd-status').textContent =
      `${steps.toLocaleString('en')} iterations. ${report.simd.reason}`;
  } catch (error) {
    if (!signal.aborted) $('simd-status').textContent = String(error);
  }
  const longest = Math.max(...Object.values(times));
  for (const side of ['simd', 'js']) {
    $(`${side}-time`).textContent = times[side] ? formatMs(times[side]) : '–';
    $(`${side}-bar`).style.width = times[side] ? `${(100 * times[side]) / longest}%` : 0;
  }
}
