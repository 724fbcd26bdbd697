import { deepStrictEqual } from 'node:assert';
import { par } from 'pariter';
import { fillWithNoise } from '../support/noise.js';

const size = 12_000_000;
const contrast = 1.2;

function tone(level) {
  if (level < 64) return level * 0.5;
  if (level < 192) return Math.round(32 + (level - 64) * contrast);
  return Math.min(255, 186 + (level - 192) * 1.1);
}

export const createInput = () => ({ size, levels: fillWithNoise(new Uint8Array(size), 256) });

export const pariter = ({ levels }, tune) =>
  tune(par(levels))
    .map((level) => tone(level))
    .collect(Uint8Array);

export function kernel({ levels }, from, to, parts) {
  const toned = new Uint8Array(to - from);
  for (let i = from; i < to; i++) toned[i - from] = tone(levels[i]);
  parts.push(toned);
  return parts;
}

export const slice = ({ levels }, from, to) => ({ levels: levels.slice(from, to) });
export const start = () => [];

export function merge(states) {
  const parts = states.flat();
  return parts.length === 1 ? parts[0] : Buffer.concat(parts);
}

export const check = (actual, expected) => deepStrictEqual(Buffer.compare(actual, expected), 0);
