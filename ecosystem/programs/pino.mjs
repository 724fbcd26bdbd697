import { compare } from '../compare.cjs';
import pino from 'pino';
const logger = pino({ level: 'info' });

const items = [1, 2, 3, 4];
await compare(items, {
  parallel: (source) =>
    source
      .map((n) => {
        logger.debug({ n }, 'processing');
        return n * 2;
      })
      .collect(),
  loop: (list) =>
    list.map((n) => {
      logger.debug({ n }, 'processing');
      return n * 2;
    }),
});
