// Configures culori's tree-shakeable build by registering the colour spaces it may parse.
import { formatHex, modeHsl, modeOklch, modeRgb, parse, useMode } from 'culori/fn';
import { compare } from '../compare.cjs';

const toRgb = useMode(modeRgb);
[modeHsl, modeOklch].forEach((mode) => useMode(mode));

const normalise = (css) => {
  const colour = parse(css);
  return colour ? formatHex(toRgb(colour)) : 'unsupported';
};

const items = ['tomato', 'hsl(200 80% 40%)', 'oklch(0.7 0.12 150)', '#abc', 'lab(50 20 20)'];

await compare(items, {
  parallel: (source) => source.map((css) => ({ css, hex: normalise(css) })).collect(),
  loop: (list) => list.map((css) => ({ css, hex: normalise(css) })),
});
