import { poolNames } from '../sides/pools.js';
import { formatRatio } from './numbers.js';

const WIDTH = 760;
const LEFT = 116;
const RIGHT = 56;
const TOP = 58;
const BAR = 15;
const HEADING = 24;
const GAP = 12;

const escape = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const text = (x, y, content, attributes = '') =>
  `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${escape(content)}</text>`;

/** A row's bars. Of the pool libraries, only the fastest is drawn. */
function barsOf({ comparisons: [{ sides }] }) {
  const named = (names) => sides.filter(({ name }) => names.includes(name));
  const bestPool = named(poolNames).sort((a, b) => a.ms - b.ms)[0];
  return [
    { label: 'pariter', colour: '#0b6bcb', side: named(['pariter'])[0] },
    { label: 'best pool', colour: '#e08a1e', side: bestPool },
    { label: 'raw threads', colour: '#9aa4af', side: named(['threads'])[0] },
    { label: 'rayon (Rust)', colour: '#5b6672', side: named(['rayon'])[0] },
  ]
    .filter(({ side }) => side)
    .map((bar) => ({ ...bar, speed: sides[0].ms / bar.side.ms }));
}

/** The comparison as an SVG bar chart of speeds against the plain loop. */
export function drawChart(rows, caption) {
  const groups = rows.map((row) => ({ title: row.title, bars: barsOf(row) }));
  const fastest = Math.max(1, ...groups.flatMap(({ bars }) => bars.map(({ speed }) => speed)));
  const x = (speed) => LEFT + (speed / fastest) * (WIDTH - LEFT - RIGHT);
  const marks = [];
  let y = TOP;
  for (const { title, bars } of groups) {
    marks.push(text(16, y + 16, title, 'font-size="13" font-weight="600"'));
    y += HEADING;
    const loopLine = `M${x(1).toFixed(1)} ${y - 2}v${bars.length * BAR + 2}`;
    marks.push(`<path d="${loopLine}" stroke="#1f2328" stroke-dasharray="3 2"/>`);
    for (const { label, colour, speed } of bars) {
      const width = Math.max(1, x(speed) - LEFT).toFixed(1);
      // A label that would cross the loop's line goes after it.
      const end = x(speed) < x(1) && x(speed) > x(1) - 46 ? x(1) : x(speed);
      marks.unshift(
        `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR - 3}" fill="${colour}"/>`,
      );
      marks.push(
        text(LEFT - 8, y + 10, label, 'text-anchor="end"'),
        text(end + 5, y + 10, `${formatRatio(speed)}×`),
      );
      y += BAR;
    }
    y += GAP;
  }
  const heading = 'Speed against a plain loop (dashed); longer is faster';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" viewBox="0 0 ${WIDTH} ${y}" role="img" font-family="system-ui, sans-serif" font-size="11.5" fill="#1f2328">`,
    `<title>${heading}</title>`,
    '<rect width="100%" height="100%" rx="6" fill="#fff"/>',
    text(16, 28, heading, 'font-size="16" font-weight="600"'),
    text(16, 47, caption, 'fill="#59636e"'),
    ...marks,
    '</svg>\n',
  ].join('\n');
}
