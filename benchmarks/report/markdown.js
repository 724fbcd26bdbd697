import { formatFigure, formatRatio, formatTime } from './numbers.js';

function table(head, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [head, head.map(() => '---'), ...rows].map(line).join('\n');
}

/** Every side's speed against the baseline, with a column a side. */
function speedTable(rows) {
  const sidesOf = (row) => row.comparisons[0].sides;
  const [baseline, ...names] = new Set(rows.flatMap((row) => sidesOf(row).map(({ name }) => name)));
  const cells = (row) => {
    const sides = sidesOf(row);
    const speed = (name) => {
      const side = sides.find((candidate) => candidate.name === name);
      return side ? `${formatRatio(sides[0].ms / side.ms)}×` : '';
    };
    return [row.title, formatTime(sides[0].ms), ...names.map(speed)];
  };
  return table(['Workload', baseline, ...names], rows.map(cells));
}

function figureTable(rows) {
  const cells = ({ title, figures }) =>
    figures.map((figure, index) => [index === 0 ? title : '', figure.label, formatFigure(figure)]);
  return table(['Workload', 'Figure', 'Measured'], rows.flatMap(cells));
}

/** One suite's table. Where every row has several sides, their speeds say more than its figures. */
export function suiteTable(rows) {
  const areRaces = rows.every(({ comparisons }) => comparisons[0]?.sides.length > 2);
  return areRaces ? speedTable(rows) : figureTable(rows);
}

export function describeMachine({ cpu, cores, system, node }) {
  return `${cpu}, ${cores} cores, ${system}, Node ${node.slice(1)}.`;
}
