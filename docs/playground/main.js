import { pointAt } from './mandelbrot.js';
import { paintRow } from './picture.js';
import { MOST_THREADS, now, parallelRows, startWorkers, timeLoop } from './render.js';
import { timeSimd } from './simd.js';
import { drawTimeline, formatMs } from './timeline.js';

const CHUNK_SIZES = [0, 1, 4, 16, 45, 90, 180, 360];
const LIMITS = [250, 500, 1000, 2500, 10_000, 100_000];
const WHOLE_SET = { x: -0.6, y: 0, span: 3.9 };

const $ = (id) => document.getElementById(id);
const form = $('controls');
const canvas = $('picture');
const context = canvas.getContext('2d');
const loopTimes = new Map();
let place = WHOLE_SET;
let running;

const settings = () => ({
  threads: form.elements.threads.valueAsNumber,
  chunk: CHUNK_SIZES[form.elements.chunk.valueAsNumber],
  limit: LIMITS[form.elements.limit.valueAsNumber],
});

const currentView = () => ({
  ...place,
  width: canvas.width,
  height: canvas.height,
  limit: settings().limit,
});

function showSettings() {
  const { threads, chunk, limit } = settings();
  $('threads-shown').value = threads || 'Auto';
  $('chunk-shown').value = chunk || 'Auto';
  $('limit-shown').value = limit.toLocaleString('en');
  $('code').textContent = `const rows = range(${canvas.height})
  .using((thread) => thread)
  .map((row, thread) =>
    drawRow(view, row, thread))
  .numThreads(${threads || 'NumThreads.Auto'})
  .chunkSize(${chunk || 'ChunkSize.Auto'})
  .withSignal(signal);

for await (const r of rows) paint(r);`;
}

function showTimes(times) {
  const longest = Math.max(times.parallel ?? 0, times.loop ?? 0);
  for (const side of ['parallel', 'loop']) {
    $(`${side}-time`).textContent = times[side] ? formatMs(times[side]) : '–';
    $(`${side}-bar`).style.width = times[side] ? `${(100 * times[side]) / longest}%` : 0;
  }
}

/** Paints the view and its timeline as rows arrive, and gives the milliseconds that it took. */
async function draw(view, signal) {
  const run = { ...settings(), rows: [], start: now(), report: undefined };
  const showRun = () => drawTimeline($('timeline'), { ...run, end: now() });
  const ticker = setInterval(showRun, 200);
  try {
    for await (const row of parallelRows(view, run, signal, (report) => (run.report = report))) {
      signal.throwIfAborted();
      paintRow(context, row);
      run.rows.push(row);
    }
    $('decision').textContent = run.report.decision;
    return now() - run.start;
  } finally {
    clearInterval(ticker);
    if (running.signal === signal) showRun();
  }
}

async function compare(view, signal) {
  const key = JSON.stringify(view);
  showTimes({ loop: loopTimes.get(key) });
  $('status').textContent = 'Starting workers…';
  await startWorkers(settings().threads);
  signal.throwIfAborted();
  $('status').textContent = 'Drawing…';
  const parallel = await draw(view, signal);
  if (!loopTimes.has(key)) {
    showTimes({ parallel });
    $('status').textContent = 'Timing the plain loop…';
    loopTimes.set(key, await timeLoop(view, signal));
  }
  const loop = loopTimes.get(key);
  showTimes({ parallel, loop });
  return `${(loop / parallel).toFixed(2)} times the loop’s speed`;
}

async function start() {
  running?.abort();
  const { signal } = (running = new AbortController());
  context.clearRect(0, 0, canvas.width, canvas.height);
  $('decision').textContent = '';
  $('cancel').disabled = false;
  $('reset').disabled = place === WHOLE_SET;
  const outcome = await compare(currentView(), signal).catch((error) =>
    signal.aborted ? 'Cancelled' : String(error),
  );
  // A newer run has the page now.
  if (running.signal !== signal) return;
  $('status').textContent = outcome;
  $('cancel').disabled = true;
}

function moveTo(next) {
  place = next;
  start();
}

form.addEventListener('input', showSettings);
form.addEventListener('change', start);
form.addEventListener('submit', (event) => {
  event.preventDefault();
  start();
});
$('cancel').addEventListener('click', () => running.abort());
$('reset').addEventListener('click', () => moveTo(WHOLE_SET));
$('simd').addEventListener('change', () => timeSimd(currentView()));
$('count').addEventListener('click', () => timeSimd(currentView()));
canvas.addEventListener('click', ({ offsetX, offsetY }) => {
  const ratio = canvas.width / canvas.clientWidth;
  moveTo({ ...pointAt(currentView(), offsetX * ratio, offsetY * ratio), span: place.span / 4 });
});

$('machine').textContent = `${navigator.hardwareConcurrency} cores · ${
  crossOriginIsolated ? 'isolated: threads share memory' : 'not isolated: threads use messages'
}`;
form.elements.threads.max = MOST_THREADS;
showSettings();
start();
