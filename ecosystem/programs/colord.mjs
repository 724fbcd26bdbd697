// Configures colord with the names, a11y and mix plugins.
import { compare } from '../compare.cjs';
import { colord, extend } from 'colord';
import a11yPlugin from 'colord/plugins/a11y';
import mixPlugin from 'colord/plugins/mix';
import namesPlugin from 'colord/plugins/names';

extend([namesPlugin, a11yPlugin, mixPlugin]);

const items = ['navy', 'tomato', '#333333', 'gold', 'rebeccapurple', 'rgb(0, 100, 0)'];
await compare(items, {
  parallel: (source) =>
    source
      .filter((color) => colord(color).isReadable('white'))
      .map((color) => colord(color).mix('white', 0.3).toHex())
      .collect(),
  loop: (list) =>
    list
      .filter((color) => colord(color).isReadable('white'))
      .map((color) => colord(color).mix('white', 0.3).toHex()),
});
