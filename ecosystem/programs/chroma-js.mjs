// Configures chroma-js with brand colour names and a scale tuned through its setters.
import { compare } from '../compare.cjs';
import chroma from 'chroma-js';

chroma.colors.brand = '#0b5fff';
chroma.colors.paper = '#fdfaf3';

const heat = chroma.scale(['paper', 'brand']);
heat.mode('lab');
heat.domain([0, 100]);

const items = [0, 12, 40, 75, 100];
await compare(items, {
  parallel: (source) =>
    source
      .map((load) => ({
        fill: heat(load).hex(),
        distance: Math.round(chroma.deltaE(heat(load), 'brand')),
      }))
      .collect(),
  loop: (list) =>
    list.map((load) => ({
      fill: heat(load).hex(),
      distance: Math.round(chroma.deltaE(heat(load), 'brand')),
    })),
});
