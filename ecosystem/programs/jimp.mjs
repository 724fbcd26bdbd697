import { compare } from '../compare.cjs';
import { Jimp } from 'jimp';
const files = await Promise.all(
  [8, 9, 10, 11].map((n) =>
    new Jimp({ width: n, height: n, color: 0xff0000ff }).getBuffer('image/png'),
  ),
);

const items = files;
await compare(items, {
  parallel: (source) =>
    source
      .mapAsync(async (buf) =>
        (await Jimp.read(buf)).resize({ w: 4 }).greyscale().getBuffer('image/png'),
      )
      .collect(),
  loop: (list) =>
    Promise.all(
      list.map(async (buf) =>
        (await Jimp.read(buf)).resize({ w: 4 }).greyscale().getBuffer('image/png'),
      ),
    ),
});
