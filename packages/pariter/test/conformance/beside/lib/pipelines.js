import { par } from 'pariter';

export const places = (items) =>
  par(items)
    .using(() => import('./work.js'))
    .map((_, work) => work.place);

export const placesBy = (items, init) =>
  par(items)
    .using(init)
    .map((_, work) => work.place);
