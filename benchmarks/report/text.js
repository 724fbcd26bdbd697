import { formatFigure, formatRatio, formatTarget, formatTime } from './numbers.js';

/** Lines of aligned cells. `align` has an `l` or an `r` for each column. */
export function formatTable(rows, align) {
  const width = (column) => Math.max(...rows.map((cells) => cells[column].length));
  const pad = (cell, column) => cell[align[column] === 'r' ? 'padStart' : 'padEnd'](width(column));
  return rows.map((cells) => `  ${cells.map(pad).join('  ')}`.trimEnd());
}

function formatComparison({ label = '', sides }) {
  const rows = sides.map(({ name, ms, spread, variant = '' }) => [
    name,
    formatTime(ms),
    `${Math.round(spread * 100)}%`,
    `${formatRatio(sides[0].ms / ms)}×`,
    variant,
  ]);
  return formatTable([[label, 'median', 'spread', 'speed', ''], ...rows], 'lrrrl');
}

/** What a row measured, for the terminal. The spread is the interquartile range over the median. */
export function formatRow({ comparisons, figures, skipped }) {
  const figureCells = (figure) => [figure.label, formatFigure(figure), formatTarget(figure)];
  return [
    ...comparisons.flatMap(formatComparison),
    ...formatTable(figures.map(figureCells), 'lrl'),
    ...skipped.map((reason) => `  skipped ${reason}`),
    '',
  ].join('\n');
}
