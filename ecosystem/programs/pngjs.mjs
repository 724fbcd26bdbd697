import { compare } from '../compare.cjs';
import { PNG } from 'pngjs';
const make = (n) => {
  const p = new PNG({ width: n, height: n });
  p.data.fill(n);
  return PNG.sync.write(p);
};

const items = [2, 3, 4, 5].map(make);
await compare(items, {
  parallel: (source) =>
    source
      .map((buf) => {
        const png = PNG.sync.read(buf);
        for (let i = 0; i < png.data.length; i++) png.data[i] ^= 255;
        return PNG.sync.write(png);
      })
      .collect(),
  loop: (list) =>
    list.map((buf) => {
      const png = PNG.sync.read(buf);
      for (let i = 0; i < png.data.length; i++) png.data[i] ^= 255;
      return PNG.sync.write(png);
    }),
});
