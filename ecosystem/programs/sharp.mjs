import { compare } from '../compare.cjs';
import sharp from 'sharp';
const files = await Promise.all(
  [8, 9, 10, 11].map((n) =>
    sharp({ create: { width: n, height: n, channels: 3, background: 'red' } })
      .png()
      .toBuffer(),
  ),
);

const items = files;
await compare(items, {
  parallel: (source) => source.mapAsync((buf) => sharp(buf).resize(4).webp().toBuffer()).collect(),
  loop: (list) => Promise.all(list.map((buf) => sharp(buf).resize(4).webp().toBuffer())),
});
