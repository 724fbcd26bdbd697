import { tintOf } from './picture.js';

export const formatMs = (ms) => `${Math.round(ms).toLocaleString('en')} ms`;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

/** One thread's rows, joined into runs of neighbours that do not cross the edge of a chunk. */
function runsOf(rows, chunk) {
  const runs = [];
  for (const { row, start, end } of rows.toSorted((a, b) => a.start - b.start)) {
    const run = runs.at(-1);
    if (run?.last === row - 1 && row % chunk !== 0) Object.assign(run, { last: row, end });
    else runs.push({ first: row, last: row, start, end });
  }
  return runs;
}

/** Draws a lane for each thread, with a block for each run of rows between `start` and `end`. */
export function drawTimeline(container, { rows, start, end, chunk, report }) {
  const percent = (ms) => `${(100 * ms) / (end - start)}%`;
  const threads = [...new Set(rows.map(({ thread }) => thread))].sort((a, b) => a - b);

  const lanes = threads.flatMap((thread) => {
    const own = rows.filter((row) => row.thread === thread);
    const blocks = runsOf(own, chunk).map((run) => {
      const block = element('i', '');
      block.title = `rows ${run.first} to ${run.last}, ${formatMs(run.end - run.start)}`;
      block.style.left = percent(run.start - start);
      block.style.width = percent(run.end - run.start);
      block.style.background = `rgb(${tintOf(thread)})`;
      return block;
    });
    const share = report?.threads.find(({ index }) => index === thread);
    const chunks = share ? ` in ${counted(share.chunks, 'chunk')}` : '';
    return [
      element('span', '', share?.isCaller ? 'UI thread' : `thread ${thread}`),
      element('div', 'lane', ...blocks),
      element('span', 'totals', counted(own.length, 'row') + chunks),
    ];
  });

  const ticks = [0, 0.25, 0.5, 0.75, 1].map((at) =>
    element('span', '', formatMs(at * (end - start))),
  );
  container.replaceChildren(...lanes, element('div', 'axis', ...ticks));
}
