const digits = (count) => new Intl.NumberFormat('en', { maximumSignificantDigits: count });
const [two, three] = [digits(2), digits(3)];

export function formatTime(ms) {
  return ms < 1 ? `${three.format(ms * 1000)} µs` : `${three.format(ms)} ms`;
}

export function formatRatio(ratio) {
  return ratio < 0.1 ? two.format(ratio) : ratio.toFixed(ratio < 10 ? 2 : 1);
}

export function formatFigure({ value, unit }) {
  return unit === '×' ? `${formatRatio(value)}×` : `${three.format(value)} ${unit}`.trim();
}

export function formatTarget({ atLeast, atMost, met }) {
  if (atLeast === undefined && atMost === undefined) return '';
  const bound = atMost === undefined ? `≥ ${three.format(atLeast)}` : `≤ ${three.format(atMost)}`;
  return `${bound}: ${met ? 'met' : 'missed'}`;
}
